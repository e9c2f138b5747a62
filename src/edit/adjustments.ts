import {
  type AdjustmentSettings,
  defaultAdjustment,
  kindOf,
  readAdjustment,
  typeInRequest,
  writeAdjustment,
} from "../adjustments/index.js";
import { JobError } from "../base/errors.js";
import { EMPTY_RECT } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { writePixelMask } from "../document/pixels.js";
import { LayerFlag } from "../psd/records.js";
import { createSamples } from "../raster/samples.js";
import type { LayerEdit } from "../schema/layers.js";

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
