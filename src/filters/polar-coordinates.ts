import { heightOf, type Rect, widthOf } from "../base/rect.js";
import { directionWith, fillSloping, limit } from "../raster/plane-math.js";
import type { SourceMap } from "../raster/remap.js";
import { defineDistortion, ellipseIn, planeFunction, radiiOf } from "./parts/distortion.js";
import { choice } from "./parts/parameters.js";

// The rectangle's top edge is the centre of the disc. Its width runs once around, anticlockwise from the top.

function toDisc(frame: Rect): SourceMap {
  const { x, y, across, down } = ellipseIn(frame);
  return (xs, ys) => {
    const upwards = fillSloping(xs, 0, -1 / down, y / down);
    const rightwards = fillSloping(ys, 1 / across, 0, -x / across);
    const radii = radiiOf(upwards, rightwards);
    directionWith(upwards, rightwards).scaleAndOffset(-widthOf(frame), frame.right + 0.5);
    ys.copyFrom(radii).scaleAndOffset(heightOf(frame), frame.top + 0.5);
    // Only the sides wrap around.
    limit(ys, frame.top + 0.5, frame.bottom - 0.5);
  };
}

function toRectangle(frame: Rect): SourceMap {
  const { x, y, across, down } = ellipseIn(frame);
  const [width, height] = [widthOf(frame), heightOf(frame)];
  const sinesOf = planeFunction((turn) => Math.sin(2 * Math.PI * turn));
  const cosinesOf = planeFunction((turn) => Math.cos(2 * Math.PI * turn));
  return (xs, ys) => {
    const turns = fillSloping(xs, 1 / width, 0, (0.5 - frame.left) / width);
    const radii = fillSloping(ys, 0, 1 / height, (-0.5 - frame.top) / height);
    const cosines = cosinesOf(turns);
    xs.copyFrom(sinesOf(turns)).multiply(radii).scaleAndOffset(-across, x);
    radii.multiply(cosines).scaleAndOffset(-down, y);
  };
}

export const polarCoordinates = defineDistortion({
  title: "Polar Coordinates",
  code: "Plr ",
  name: "polar",
  parameters: { convert: choice("Cnvr", "Cnvr", { rectToPolar: "RctP", polarToRect: "PlrR" }) },
  sampling: ({ convert }) => (convert === "rectToPolar" ? "bilinear_wrapping" : "bilinear_repeating"),
  map: ({ frame }, { convert }) => (convert === "rectToPolar" ? toDisc(frame) : toRectangle(frame)),
});
