import { kindOf, readAdjustment } from "../../adjustments/index.js";
import type { Layer } from "../../document/layer.js";
import type { AdjustmentType } from "../../document/layer-kinds.js";
import type { AdjustmentsEdit } from "../../schema/adjustments.js";

/** A request's `adjustments` for the types that it can set, and the type alone for the others. */
export type ManifestAdjustments = Omit<AdjustmentsEdit, "type"> & { type: AdjustmentsEdit["type"] | AdjustmentType };

export function describeAdjustment(layer: Layer): { adjustments: ManifestAdjustments } | undefined {
  const settings = readAdjustment(layer);
  return settings && { adjustments: { type: settings.type, ...kindOf(settings.type).toRequest?.(settings, layer) } };
}
