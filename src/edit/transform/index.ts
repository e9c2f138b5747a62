// Moving, scaling, turning and distorting a layer.

export { bendingOf, distortLayer, perspectiveOf, type Warp, warpLayer } from "./distort-layer.js";
export { ALIGNMENTS, checkedMatrix, fittingMatrix } from "./matrices.js";
export { frameOf, transformLayer } from "./transform-layer.js";
