// Moving, scaling and turning a layer.

export { ALIGNMENTS, checkedMatrix, fittingMatrix } from "./matrices.js";
export { frameOf, transformLayer } from "./transform-layer.js";
