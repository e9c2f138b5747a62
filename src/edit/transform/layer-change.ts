import { isPixelShift, type Matrix, mapRect } from "../../base/matrix.js";
import { type Rect, roundOut, sameRect, translate } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPixels, writePixels } from "../../document/pixels.js";
import type { Resampler } from "../../raster/resample.js";
import { transformRaster, withoutDust } from "../../raster/transform.js";

/** A move of a layer, or of everything when the canvas is cropped, resized or turned. */
export interface LayerChange {
  /** From old canvas pixels to new ones. */
  matrix: Matrix;
  resample: Resampler;
  /** Present when the whole document changes. It has its new canvas already. */
  oldCanvas?: Rect;
}

/** Maps the layer's stored pixels. A shift by whole pixels leaves them compressed as they are. */
export function transformPixels(layer: Layer, { matrix, resample }: LayerChange): void {
  const { pixelFrame } = layer.notes;
  const frame = pixelFrame && sameRect(pixelFrame.bounds, layer.bounds) && pixelFrame.frame;
  if (isPixelShift(matrix))
    layer.update({ bounds: translate(layer.bounds, Math.round(matrix[4]), Math.round(matrix[5])) });
  else writePixels(layer, transformRaster(readPixels(layer), matrix, resample));
  if (frame) layer.note({ pixelFrame: { frame: roundOut(withoutDust(mapRect(matrix, frame))), bounds: layer.bounds } });
}
