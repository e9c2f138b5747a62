import { invalidParameters } from "../../base/errors.js";
import type { Layer } from "../../document/layer.js";
import { findChannel, pixelMaskOf, readPixels, writePixelMask, writePixels } from "../../document/pixels.js";
import { MaskFlag, type MaskParameters, readMaskData, writeMaskData } from "../../psd/mask-data.js";
import { type Field, type Paint, planeOf, rasterize, rasterPaint, sampleField } from "../../raster/field.js";
import { cropRaster, inkBounds } from "../../raster/raster.js";
import { pixelMask } from "../../render/masks.js";
import { convertBackground } from "../background.js";
import type { EditContext } from "../context.js";
import { rasterizeContent } from "../merge.js";
import { storeMask } from "./paintable.js";

/** Gives a layer a mask with a field's values over the canvas, in place of any that it has. */
export function setMask(layer: Layer, field: Field): void {
  const { canvas, space } = layer.document;
  if (layer.isBackground) convertBackground(layer);
  writePixelMask(layer);
  storeMask(layer, sampleField(field, canvas, space.depth), canvas);
}

export function requireMask(layer: Layer): NonNullable<ReturnType<typeof pixelMaskOf>> {
  const mask = pixelMaskOf(layer);
  if (!mask) throw invalidParameters(`Layer "${layer.name}" has no mask`);
  return mask;
}

export function setMaskFlag(layer: Layer, flag: number, isSet: boolean): void {
  const mask = requireMask(layer);
  const data = findChannel(layer, mask.channelId)?.data;
  if (data) writePixelMask(layer, { ...mask, flags: isSet ? mask.flags | flag : mask.flags & ~flag, data });
}

export function setMaskParameters(layer: Layer, changes: MaskParameters): void {
  const data = readMaskData(layer.record);
  if (!data) throw invalidParameters(`Layer "${layer.name}" has no mask`);
  layer.update({ maskData: writeMaskData({ ...data, parameters: { ...data.parameters, ...changes } }) });
}

/** Makes what the mask hides clear, and removes it. */
export function applyMask(layer: Layer, context: EditContext): void {
  setMaskFlag(layer, MaskFlag.disabled, false);
  rasterizeContent(layer, context);
  const { channels, depth } = layer.document.space;
  const [pixels, mask] = [rasterPaint(readPixels(layer)), pixelMask(layer, layer.bounds)];
  const masked: Paint = (surface) => {
    pixels(surface);
    if (mask) surface.alpha.multiply(planeOf(mask.field, surface.area));
  };
  const raster = rasterize(masked, layer.bounds, channels, depth);
  writePixels(layer, cropRaster(raster, inkBounds(raster)), false);
  writePixelMask(layer);
}
