import { type AdjustmentSettings, writeAdjustment } from "../../adjustments/index.js";
import { EMPTY_RECT } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { writePixelMask } from "../../document/pixels.js";
import { LayerFlag } from "../../psd/records.js";
import { createSamples } from "../../raster/samples.js";

/** Makes a new, empty layer an adjustment layer, with the white mask that Photoshop gives one. */
export function startAdjustment(layer: Layer, settings: AdjustmentSettings): void {
  writeAdjustment(layer, settings);
  writePixelMask(layer, {
    bounds: EMPTY_RECT,
    outside: 255,
    flags: 0,
    data: createSamples(layer.document.space.depth, 0),
  });
  layer.setFlag(LayerFlag.pixelsIrrelevant, true);
}
