import { mapRect } from "../base/matrix.js";
import { heightOf, intersect, isEmpty, type Rect, rectAt, translate, widthOf } from "../base/rect.js";
import { convertRaster } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { writePixels } from "../document/pixels.js";
import type { Raster } from "../raster/raster.js";
import { cropRaster } from "../raster/raster.js";
import { resizeRaster } from "../raster/resample.js";
import type { LayerEdit } from "../schema/layers.js";
import type { EditContext } from "./context.js";
import { openPictureAtScale } from "./inputs.js";
import { fittingMatrix } from "./transform-matrix.js";

/** An image in a document's colours: at its own size in the corner of `frame`, or centred and scaled to it. */
export async function loadRaster(
  { source, placement }: NonNullable<LayerEdit["image"]>,
  frame: Rect,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const scaleFor = (nominal: Rect): number =>
    placement && !isEmpty(frame) ? fittingMatrix(placement, nominal, frame)[0] : 1;
  const picture = await openPictureAtScale(await context.load(source), scaleFor, context);
  const raster = convertRaster(picture.raster, picture.space, document.space);
  if (!placement || isEmpty(frame)) return { ...raster, bounds: translate(raster.bounds, frame.left, frame.top) };
  const box = mapRect(fittingMatrix(placement, raster.bounds, frame), raster.bounds);
  const [width, height] = [widthOf(box), heightOf(box)].map((side) => Math.max(1, Math.round(side)));
  const placed = rectAt(
    frame.left + ((widthOf(frame) - width) >> 1),
    frame.top + ((heightOf(frame) - height) >> 1),
    width,
    height,
  );
  return cropRaster(resizeRaster(raster, placed, "bicubic"), intersect(placed, frame));
}

export async function editPixels(layer: Layer, { image }: LayerEdit, context: EditContext): Promise<void> {
  const frame = image?.placement && isEmpty(layer.bounds) ? layer.document.canvas : layer.bounds;
  if (image) writePixels(layer, await loadRaster(image, frame, layer.document, context), false);
}
