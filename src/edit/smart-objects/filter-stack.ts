import { adjustmentFromDescriptor } from "../../adjustments/index.js";
import type { BlendMode } from "../../base/blend-modes.js";
import { checkpoint } from "../../base/limits.js";
import { grow, intersect, isEmpty, union } from "../../base/rect.js";
import type { Warn } from "../../base/warnings.js";
import type { Layer } from "../../document/layer.js";
import type { Placement } from "../../document/placement.js";
import { blendModeOf } from "../../psd/blend-keys.js";
import { latin1Text } from "../../psd/byte-reader.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { Descriptor } from "../../psd/descriptor.js";
import { type Paint, rasterize, rasterPaint } from "../../raster/field.js";
import { planesOf, type Raster } from "../../raster/raster.js";
import { KernelPlane, Surface } from "../../raster/surface.js";
import { blend, crossfade } from "../../render/blend.js";
import type { Filter } from "./filter-parts.js";
import { FILTERS } from "./filters.js";

interface Step extends Filter {
  mode: BlendMode;
  opacity: number;
}

/** A layer's enabled smart filters, first to last, and the names of those that cannot be applied. */
export interface FilterStack {
  readonly steps: readonly Step[];
  readonly unknown: readonly string[];
}

export function filterOf(entry: Descriptor, layer: Layer, warn: Warn): Filter | undefined {
  const id = latin1Text(new ByteWriter().u32(entry.number("filterID") ?? 0).toBytes());
  const options = entry.object("Fltr") ?? new Descriptor(id);
  const name = [options.classId, id].find((key) => Object.hasOwn(FILTERS, key));
  if (name) return FILTERS[name](options);
  const adjust = adjustmentFromDescriptor(options, layer, warn);
  if (!adjust) return undefined;
  const apply = (raster: Raster): Raster => {
    const paint: Paint = (surface) => {
      rasterPaint(raster)(surface);
      adjust(surface);
    };
    return rasterize(paint, raster.bounds, raster.colors.length, 32);
  };
  return { reach: 0, apply };
}

export function filterStackOf(layer: Layer, { descriptor }: Placement, warn: Warn): FilterStack {
  const stack = descriptor.object("filterFX");
  const [steps, unknown]: [Step[], string[]] = [[], []];
  for (const entry of stack?.bool("enab") === false ? [] : (stack?.objects("filterFXList") ?? [])) {
    if (entry.bool("enab") === false) continue;
    const [filter, blending] = [filterOf(entry, layer, warn), entry.object("blendOptions")];
    const mode = blendModeOf(blending?.enum("Md  ") ?? "") ?? "normal";
    if (filter)
      steps.push({ ...filter, mode, opacity: Math.max(0, Math.min(1, (blending?.number("Opct") ?? 100) / 100)) });
    else
      unknown.push(
        entry.text("Nm  ")?.replace(/&(&?)|\.\.\.$/g, "$1") || (entry.object("Fltr")?.classId ?? "without a name"),
      );
  }
  return { steps, unknown };
}

/** `before` moved towards `after`, or with `after` blended onto it. */
function mixed(layer: Layer, before: Raster, after: Raster, mode: BlendMode, opacity: number): Raster {
  if (mode === "normal" && opacity === 1) return after;
  const { space } = layer.document;
  const paint: Paint = (surface) => {
    const source = new Surface(surface.area, space.channels);
    rasterPaint(before)(surface);
    rasterPaint(after)(source);
    if (mode !== "normal") blend({ surface, space }, source, source.alpha, { mode, opacity, fill: 1 });
    else crossfade({ surface, space }, source, new KernelPlane(surface.area).fill(1), opacity);
  };
  return rasterize(paint, after.bounds, space.channels, 32);
}

/** A layer's pixels after some filters. They see the canvas and whatever lies beyond it; past that, the edge repeats. */
export function filteredRaster(layer: Layer, steps: readonly Step[], placed: Raster, warn: Warn): Raster {
  if (steps.length === 0 || isEmpty(placed.bounds)) return placed;
  for (const { approximation } of steps) if (approximation) warn("approximated", approximation, layer.name);
  const { channels, depth } = layer.document.space;
  const reach = steps.reduce((sum, step) => sum + step.reach, 1);
  const area = intersect(grow(placed.bounds, reach), union(layer.document.canvas, placed.bounds));
  const plain = rasterize(rasterPaint(placed), area, channels, 32);
  const filtered = steps.reduce((before, step) => {
    checkpoint();
    const after = step.apply(before);
    for (const plane of planesOf(after).slice(depth === 32 ? channels : 0))
      for (let i = 0; i < plane.length; i++) plane[i] = Math.max(0, Math.min(1, plane[i]));
    return mixed(layer, before, after, step.mode, step.opacity);
  }, plain);
  return rasterize(rasterPaint(filtered), area, channels, depth);
}
