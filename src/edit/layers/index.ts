// Adding, arranging, blending, masking, merging and rasterizing layers of any kind.

export { startAdjustment } from "./adjustments.js";
export { addEmptyLayer, deleteLayer, type Place, placeLayer, releaseChildren } from "./arrange.js";
export { backgroundOf, convertBackground, setBackground } from "./background.js";
export { isLoneBackground, setBlending, setClipped } from "./blending.js";
export { copyLayer, shareLists } from "./copy-layer.js";
export { adjustmentLabel, copyName, numberedName } from "./default-names.js";
export { replaceEffects, scaleEffects } from "./effects.js";
export {
  dropRenderedVectorMask,
  requireMask,
  setMaskFlag,
  setMaskFromPicture,
  setMaskParameters,
  transformPixelMask,
} from "./masks.js";
export {
  blendPlainly,
  drawnAlone,
  keepOnlyContent,
  mergeDown,
  mergeInto,
  mergeLayers,
  mergeVisible,
  rasterizeAll,
  rasterizeContent,
} from "./merge.js";
export { addPattern } from "./patterns.js";
export { isTinted, tintLayer } from "./tint.js";
