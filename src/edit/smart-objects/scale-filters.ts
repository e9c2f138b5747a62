import { adjustmentFromDescriptor } from "../../adjustments/index.js";
import type { Warn } from "../../base/warnings.js";
import type { Layer } from "../../document/layer.js";
import { findFilter } from "../../filters/index.js";
import { type Descriptor, values } from "../../psd/descriptor.js";
import { changeSmartFilters } from "./edit-filters.js";
import { filterNameOf, filterOptionsOf } from "./filter-stack.js";

/** These work on shares of the frame, or on each pixel alone. */
const SAME_AT_ANY_SIZE = ["twirl", "pinch", "spherize", "polar", "radialBlur", "solarize", "average"];
/** A distance that rounding or its range takes further from its aim than this share looks different. */
const TOLERANCE = 0.2;

/** Gives whether the filter then looks as it did. */
function scaleOptions(options: Descriptor, factor: number, layer: Layer): boolean {
  const filter = findFilter(options.classId);
  if (!filter) return adjustmentFromDescriptor(options, layer, () => {}) !== undefined;
  const distances = Object.values(filter.parameters).filter(({ isDistance }) => isDistance);
  let isNear = true;
  for (const { code, read, stored } of distances) {
    const wanted = Number(read(options)) * factor;
    const value = stored(values.double(wanted));
    if (value) options.set(code, value);
    isNear &&= Math.abs(Number(read(options)) - wanted) <= TOLERANCE * Math.abs(wanted);
  }
  const repeatsMap = options.enum("DspM") === "Tile";
  return distances.length > 0 ? isNear && !repeatsMap : SAME_AT_ANY_SIZE.includes(filter.name);
}

/** Multiplies the distances in a layer's smart filters, for a document that is about to be scaled. It draws nothing. */
export function scaleSmartFilters(layer: Layer, factor: number, warn: Warn): void {
  const stack = layer.descriptor(layer.firstKey(["SoLd", "SoLE"]) ?? "")?.object("filterFX");
  if (!stack) return;
  changeSmartFilters(layer, (entries) => {
    for (const entry of entries) {
      const isSame = scaleOptions(filterOptionsOf(entry), factor, layer);
      const message = `The smart filter ${filterNameOf(entry)} cannot follow the scale, so it may look different`;
      if (!isSame && entry.bool("enab") !== false && stack.bool("enab") !== false)
        warn("approximated", message, layer.name);
    }
  });
}
