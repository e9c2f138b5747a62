import type { Layer } from "../document/layer.js";
import { readPixels, writePixelMask, writePixels } from "../document/pixels.js";
import type { EditContext } from "../edit/context.js";
import { convertBackground, rasterizeContent, setMaskFlag } from "../edit/layers/index.js";
import { MaskFlag } from "../psd/mask-data.js";
import { type Field, type Paint, planeOf, rasterize, rasterPaint, sampleField } from "../raster/field.js";
import { cropRaster, inkBounds } from "../raster/raster.js";
import { pixelMask } from "../render/masks.js";
import { storeMask } from "./paintable.js";

/** Gives a layer a mask with a field's values over the canvas, in place of any that it has. */
export function setMask(layer: Layer, field: Field): void {
  const { canvas, space } = layer.document;
  if (layer.isBackground) convertBackground(layer);
  writePixelMask(layer);
  storeMask(layer, sampleField(field, canvas, space.depth), canvas);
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
