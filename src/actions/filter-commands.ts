import { settingsFromDescriptor } from "../adjustments/index.js";
import { JobError } from "../base/errors.js";
import { rgbColor } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { SMART_OBJECT_BLOCKS } from "../document/layer-kinds.js";
import { writePixels } from "../document/pixels.js";
import { addLinkedFile } from "../document/smart-lists.js";
import { addSmartFilter, filterPixels } from "../edit/filters.js";
import { entryFor } from "../edit/smart-objects/files.js";
import { findFilter } from "../filters/index.js";
import { Descriptor } from "../psd/descriptor.js";
import { filePathValue, readFilePath } from "../psd/file-paths.js";
import { codeOf } from "../psd/terms.js";
import { shownPixels } from "../render/filter-mask.js";
import { FieldsDescriptor } from "./descriptors.js";
import { unsupported } from "./fields.js";
import { filterOptionsIn } from "./filter-options.js";
import { targetLayers } from "./references.js";
import type { Command, Session } from "./session.js";
import { adjustmentIn } from "./set.js";

/** Whether a command is a filter, or an adjustment that is applied to pixels as one is. */
export function isFilter(name: string): boolean {
  return findFilter(name) !== undefined || settingsFromDescriptor(new Descriptor(codeOf(name))) !== undefined;
}

/** A file of the job goes into the document, so that a smart filter finds it there again. */
async function listFiles(options: Descriptor, { document, files, context }: Session): Promise<void> {
  for (const [key, item] of options.items) {
    const path = item.type === "Pth " && readFilePath(item);
    if (!path || !files.holds(path)) continue;
    const entry = entryFor(await context.load(files.sourceOf(path)), document.layers[0], false);
    addLinkedFile(document, entry);
    options.set(key, filePathValue(entry.id));
  }
}

/** A smart object takes it as a smart filter. */
export const applyFilter: Command = async (step, session) => {
  const filter = findFilter(step.className);
  if (!filter) adjustmentIn(step);
  const options = filter ? filterOptionsIn(step, filter) : new FieldsDescriptor(step);
  await listFiles(options, session);
  const colors = { foreground: rgbColor(0, 0, 0), background: rgbColor(255, 255, 255) };
  for (const layer of targetLayers(step, session)) {
    if (layer.kind === "smartObject") await addSmartFilter(layer, options, colors, session.context);
    else if (layer.kind === "pixel") await filterPixels(layer, options, colors, session.context);
    else
      throw new JobError(
        "layer_type_invalid",
        `Layer "${layer.name}" has no pixels of its own to filter: rasterize it first`,
      );
  }
};

function rasterize(layer: Layer): void {
  if (layer.kind !== "text" && layer.kind !== "smartObject" && layer.kind !== "pixel")
    throw unsupported(`Rasterizing a ${layer.kind} layer`);
  if (layer.kind === "smartObject") writePixels(layer, shownPixels(layer));
  for (const key of [...SMART_OBJECT_BLOCKS, "TySh", "tySh"]) layer.setBlock(key, undefined);
}

export const rasterizeLayer: Command = (step, session) => {
  step.choice("what", { type: true, placed: true, entire: true });
  for (const layer of targetLayers(step, session)) rasterize(layer);
};
