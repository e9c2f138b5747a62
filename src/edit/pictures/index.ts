// Putting a picture into pixels, and finding its subject.

export {
  type Framing,
  framedRaster,
  framingScales,
  pictureFrameOf,
  putPicture,
  setFramedPixels,
} from "./pixel-layers.js";
export { type Spot, WHOLE } from "./spot.js";
export { subjectOf } from "./subject.js";
