import { defaultAdjustment, kindOf, readAdjustment, typeInRequest, writeAdjustment } from "../adjustments/index.js";
import { JobError } from "../base/errors.js";
import type { Rect } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import type { EditContext } from "../edit/context.js";
import { startAdjustment } from "../edit/layers/index.js";
import type { Framing } from "../edit/pictures/index.js";
import { framedRaster, pictureFrameOf, setFramedPixels } from "../edit/pictures/index.js";
import { setFillColor } from "../edit/shapes/index.js";
import type { Raster } from "../raster/raster.js";
import type { LayerEdit } from "../schema/layers.js";

// The fields that give a layer its content, for the types that need no file of their own.

/** A request's image: at its own size in the corner of `frame`, or centred and scaled to it. */
export async function loadRaster(
  { source, placement }: NonNullable<LayerEdit["image"]>,
  frame: Rect,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const framing: Framing = placement
    ? { mode: placement, across: 0.5, down: 0.5 }
    : { mode: "native", across: 0, down: 0, overhangs: true };
  return framedRaster(await context.load(source), frame, framing, document, context);
}

export async function editPixels(layer: Layer, { image }: LayerEdit, context: EditContext): Promise<void> {
  if (!image) return;
  const frame = image.placement ? pictureFrameOf(layer) : layer.bounds;
  const raster = await loadRaster(image, frame, layer.document, context);
  setFramedPixels(layer, raster, image.placement ? frame : raster.bounds);
}

export function editSolidColor(layer: Layer, { fill }: LayerEdit, context: EditContext): void {
  if (!fill) return;
  const { red = 0, green = 0, blue = 0 } = fill.solidColor.rgb;
  setFillColor(layer, [red, green, blue], context);
}

export function editAdjustment(layer: Layer, { adjustments }: LayerEdit): void {
  if (!adjustments) return;
  const type = typeInRequest(adjustments);
  const old = readAdjustment(layer);
  if (old && old.type !== type)
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" adjusts ${old.type}, not ${adjustments.type}`);
  const start = old ?? defaultAdjustment(type);
  const settings = kindOf(type).fromRequest?.(start, adjustments, layer) ?? start;
  (old ? writeAdjustment : startAdjustment)(layer, settings);
}
