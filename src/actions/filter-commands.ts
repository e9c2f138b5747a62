import { settingsFromDescriptor } from "../adjustments/index.js";
import { JobError } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import { SMART_OBJECT_BLOCKS } from "../document/layer-kinds.js";
import { writePixels } from "../document/pixels.js";
import { addSmartFilter, filterPixels } from "../edit/filters.js";
import { FILTERS } from "../edit/smart-objects/filters.js";
import { Descriptor } from "../psd/descriptor.js";
import { shownPixels } from "../render/filter-mask.js";
import { releaseText } from "../text/document-engine.js";
import { FieldsDescriptor } from "./descriptors.js";
import { unsupported } from "./fields.js";
import { targetLayers } from "./references.js";
import type { Command } from "./session.js";
import { adjustmentIn } from "./set.js";
import { codeOf } from "./terms.js";

/** Whether a command is a filter, or an adjustment that is applied to pixels as one is. */
export function isFilter(name: string): boolean {
  return Object.hasOwn(FILTERS, codeOf(name)) || settingsFromDescriptor(new Descriptor(codeOf(name))) !== undefined;
}

/** A smart object takes it as a smart filter, which keeps every key. */
export const applyFilter: Command = async (step, session) => {
  adjustmentIn(step);
  const options = new FieldsDescriptor(step);
  for (const layer of targetLayers(step, session)) {
    if (layer.kind === "smartObject") {
      await addSmartFilter(layer, options, step.className, session.context);
      step.accept(...Object.keys(step.json));
    } else if (layer.kind === "pixel") filterPixels(layer, options, session.context);
    else
      throw new JobError(
        "layer_type_invalid",
        `Layer "${layer.name}" has no pixels of its own to filter: rasterize it first`,
      );
  }
};

function rasterize(layer: Layer): void {
  if (layer.kind === "text") releaseText(layer);
  else if (layer.kind !== "smartObject" && layer.kind !== "pixel")
    throw unsupported(`Rasterizing a ${layer.kind} layer`);
  if (layer.kind === "smartObject") writePixels(layer, shownPixels(layer));
  for (const key of [...SMART_OBJECT_BLOCKS, "TySh", "tySh"]) layer.setBlock(key, undefined);
}

export const rasterizeLayer: Command = (step, session) => {
  step.choice("what", { type: true, placed: true, entire: true });
  for (const layer of targetLayers(step, session)) rasterize(layer);
};
