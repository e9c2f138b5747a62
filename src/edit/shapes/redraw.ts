import { isPixelShift } from "../../base/matrix.js";
import { contains, EMPTY_RECT, grow, intersect, isEmpty } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { writePixels } from "../../document/pixels.js";
import { reachOfEffects, shownEffects } from "../../effects/index.js";
import { rasterize } from "../../raster/field.js";
import { createRaster } from "../../raster/raster.js";
import { layerContent } from "../../render/content.js";
import type { EditContext } from "../context.js";
import { type LayerChange, transformPixels } from "../transform/layer-change.js";

/** How far beyond the canvas a shape's pixels are stored, at most. */
const MOST_OVERHANG = 512;

/** Stores a shape's pixels anew. A plain fill stores none, as in Photoshop, and is drawn from its data. */
export function redrawFill(layer: Layer, { warn }: EditContext): void {
  const { canvas, space } = layer.document;
  writePixels(layer, createRaster(EMPTY_RECT, space.channels, space.depth));
  // Effects must not take the edge of the canvas for the shape's own.
  const area = grow(canvas, Math.min(MOST_OVERHANG, reachOfEffects(shownEffects(layer))));
  const content =
    layer.firstKey(VECTOR_MASK_BLOCKS) && layerContent(layer, { warn, area, shows: () => true, textGamma: 1 });
  if (content && content.kind === "paint")
    writePixels(layer, rasterize(content.paint, intersect(content.bounds, area), space.channels, space.depth));
}

/** Stored pixels end at the canvas, so only those of a shape that lies well inside it can simply be shifted. */
export function transformFill(layer: Layer, change: LayerChange, context: EditContext): void {
  const isWhole = !isEmpty(layer.bounds) && contains(change.oldCanvas ?? layer.document.canvas, grow(layer.bounds, 1));
  if (isWhole && isPixelShift(change.matrix) && layer.fillType === "solid") transformPixels(layer, change);
  else redrawFill(layer, context);
}
