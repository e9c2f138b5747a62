// The fill, stroke and outline of shapes and fill layers.

export { redrawFill } from "./redraw.js";
export {
  type ShapeStyle,
  setFillColor,
  setShapeStyle,
  setStrokeColor,
  setVectorMask,
  setVectorMaskFlag,
  shapeStyleOf,
} from "./shapes.js";
