import { dirname } from "node:path";
import { JobError } from "../base/errors.js";
import type { Picture } from "../color/color-space.js";
import type { PsdDocument } from "../document/document.js";
import { identifyLayers } from "../document/layer-ids.js";
import { isTooLargeForPsd, keepsStoredPreview, saveDocument, savedModeOf } from "../document/save.js";
import type { ByteWriter } from "../psd/byte-writer.js";
import { ResourceId } from "../psd/resources.js";
import { keepTextInStep } from "../text/keep-in-step.js";
import { completeComps } from "./comps.js";
import { completeSmartFilters, relinkFrom } from "./contents.js";
import type { SaveContext } from "./context.js";
import { reportLosses } from "./losses.js";
import { completeMasks } from "./masks.js";
import { factsOf, freshExif, freshXmp, thumbnailOf } from "./metadata.js";
import { withoutShownText } from "./undrawn-text.js";

/** Damage in a part that no edit has touched does not stop a save. That part stays as it was. */
async function unlessDamaged(step: () => void | Promise<void>, { warn }: SaveContext): Promise<void> {
  try {
    await step();
  } catch (error) {
    if (!(error instanceof JobError && ["FILE_CORRUPTED", "invalid_file_type"].includes(error.errorCode))) throw error;
    warn("damaged_file", `A damaged part is saved as it came: ${error.message}`);
  }
}

/** Brings whatever the file repeats, or works out from its layers, into step with the edits. */
async function settle(document: PsdDocument, picture: Picture, context: SaveContext, path?: string): Promise<void> {
  const { warn } = context;
  const facts = factsOf(picture, savedModeOf(document, picture.raster));
  const steps = [
    () => reportLosses(document, warn),
    () => identifyLayers(document),
    () => keepTextInStep(document, warn),
    () => completeComps(document),
    () => completeSmartFilters(document),
    () => (path ? relinkFrom(dirname(path), document, context) : undefined),
    ...document.descendants().map((layer) => () => completeMasks(layer)),
  ];
  for (const step of steps) await unlessDamaged(step, context);
  document.setResource(ResourceId.xmp, freshXmp(document, facts));
  document.setResource(ResourceId.exif, freshExif(document, facts));
}

/**
 * A document as a PSD or PSB, with only forms that Photoshop itself writes. `draw` gives its picture, and is not called
 * if the stored one holds. `path` is where the file goes, if that is on this machine.
 */
export async function savePsd(
  original: PsdDocument,
  draw: () => Picture | Promise<Picture>,
  context: SaveContext,
  path?: string,
): Promise<ByteWriter> {
  const { large } = original.header;
  if (large ? /\.psd$/i.test(path ?? "") : isTooLargeForPsd(original) && !/\.psb$/i.test(path ?? ""))
    context.warn(
      "format_changed",
      "The file is a PSB, Photoshop's format for large documents: give it the extension .psb",
    );
  const document = withoutShownText(original);
  if (keepsStoredPreview(document)) return saveDocument(document, undefined, context.warn);
  const picture = await draw();
  if (document.isEdited) await settle(document, picture, context, path);
  return saveDocument(document, picture.raster, context.warn, await thumbnailOf(picture));
}
