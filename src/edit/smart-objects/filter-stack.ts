import { adjustmentFromDescriptor } from "../../adjustments/index.js";
import { latin1Text } from "../../base/buffers.js";
import { JobError } from "../../base/errors.js";
import { union } from "../../base/rect.js";
import type { Warn } from "../../base/warnings.js";
import { type Color, colorIn, rgbColor } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import type { Placement } from "../../document/placement.js";
import { filterCacheOf } from "../../document/smart-lists.js";
import { findFilter } from "../../filters/index.js";
import type { ReadyFilter } from "../../filters/parts/filter.js";
import { applySteps, type FilterStep, recoloring } from "../../filters/parts/steps.js";
import { blendModeOf } from "../../psd/blend-keys.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { Descriptor } from "../../psd/descriptor.js";
import { readColor } from "../../psd/descriptor-colors.js";
import type { Raster } from "../../raster/raster.js";
import { clamp01 } from "../../raster/table.js";
import type { EditContext } from "../context.js";
import { isUnreadable } from "./content.js";
import { filterFileOf } from "./filter-files.js";

/** A layer's enabled smart filters, first to last, and those that cannot be applied. */
export interface FilterStack {
  readonly steps: readonly FilterStep[];
  readonly unknown: readonly { name: string; reason?: string }[];
  readonly apply: (placed: Raster) => Raster;
}

/** The filter or adjustment that a descriptor names by its class; undefined if we do not have it. */
export function readyFilterOf(options: Descriptor, layer: Layer, warn: Warn): ReadyFilter | undefined {
  const filter = findFilter(options.classId);
  if (filter) return filter.withOptions(options);
  const adjust = adjustmentFromDescriptor(options, layer, warn);
  return adjust && recoloring(adjust);
}

/** A filter without settings is stored by its id alone. */
export function filterOptionsOf(entry: Descriptor): Descriptor {
  const id = latin1Text(new ByteWriter().u32(entry.number("filterID") ?? 0).toBytes());
  const options = entry.object("Fltr") ?? new Descriptor(id);
  if (!findFilter(options.classId) && findFilter(id)) options.classId = id;
  return options;
}

async function stepOf(entry: Descriptor, layer: Layer, context: EditContext): Promise<FilterStep | undefined> {
  const filter = readyFilterOf(filterOptionsOf(entry), layer, context.warn);
  if (!filter) return undefined;
  const toolColor = (key: string, usual: Color): number[] =>
    colorIn(readColor(entry.object(key)) ?? usual, layer.document.space);
  const inputs = {
    foreground: toolColor("FrgC", rgbColor(0, 0, 0)),
    background: toolColor("BckC", rgbColor(255, 255, 255)),
    file: filter.file && (await filterFileOf(filter.file, layer.document, context)),
  };
  const blending = entry.object("blendOptions");
  const mode = blendModeOf(blending?.enum("Md  ") ?? "") ?? "normal";
  return { ...filter, inputs, mode, opacity: clamp01((blending?.number("Opct") ?? 100) / 100) };
}

/** Menus mark their shortcut letters with an ampersand. */
export function filterNameOf(entry: Descriptor): string {
  return entry.text("Nm  ")?.replace(/&(&?)|\.\.\.$/g, "$1") || (entry.object("Fltr")?.classId ?? "without a name");
}

export async function filterStackOf(layer: Layer, placement: Placement, context: EditContext): Promise<FilterStack> {
  const stack = placement.descriptor.object("filterFX");
  const entries = stack && stack.bool("enab") !== false ? stack.objects("filterFXList") : [];
  const steps: FilterStep[] = [];
  const unknown: FilterStack["unknown"][number][] = [];
  for (const entry of entries.filter((each) => each.bool("enab") !== false)) {
    try {
      const step = await stepOf(entry, layer, context);
      if (step) steps.push(step);
      else unknown.push({ name: filterNameOf(entry) });
    } catch (error) {
      if (!(error instanceof JobError && isUnreadable(error))) throw error;
      unknown.push({ name: filterNameOf(entry), reason: error.message });
    }
  }
  const storedFrame = steps.length > 0 ? filterCacheOf(layer)?.bounds : undefined;
  const apply = (placed: Raster): Raster => {
    const { space, canvas } = layer.document;
    for (const { approximation } of steps) if (approximation) context.warn("approximated", approximation, layer.name);
    return applySteps(placed, steps, {
      space,
      canvas,
      frame: union(canvas, placed.bounds),
      quad: placement.quad,
      storedFrame,
    });
  };
  return { steps, unknown, apply };
}
