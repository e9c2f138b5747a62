import { Kept } from "../base/kept.js";
import { areaOf } from "../base/rect.js";
import { type CodedWarning, collectWarnings } from "../base/warnings.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { resizeDocument } from "../edit/canvas/index.js";
import { applyComp, findComp } from "../edit/comps/index.js";
import type { EditContext } from "../edit/context.js";
import { drawingKeyOf, quietly } from "../edit/context.js";
import { scaleSmartFilters } from "../edit/smart-objects/index.js";
import { fontsOf, redrawText, usedFonts } from "../edit/text/index.js";
import type { PsdFile } from "../psd/records.js";
import { hasSoundText, readText } from "../text/stored-text.js";
import type { Filling } from "./changes.js";

// What comes before a row's own changes: its layer comp, and then its scale.

interface Prepared {
  document: PsdDocument;
  warnings: CodedWarning[];
}

/** Scaling takes longer than a row, so a batch's threads each do it once for each comp. */
const scaled = new Kept<PsdFile, Map<string, Prepared>>();

/** A resize keeps Photoshop's letters where ours would differ at all. Here sharpness counts for more. */
async function sharpenText(layer: Layer, context: EditContext): Promise<void> {
  const fonts = await fontsOf(context);
  const missing = usedFonts(readText(layer)).filter((name) => !fonts.find(name));
  if (missing.length === 0) return redrawText(layer, context);
  const message = `The text's pixels are resampled, since the font ${missing.join(", ")} is missing`;
  if (layer.isShown) context.warn("not_redrawn", message, layer.name);
}

async function scaleDocument(document: PsdDocument, scale: number, context: EditContext): Promise<void> {
  const [width, height] = [document.header.width, document.header.height].map((side) =>
    Math.max(1, Math.round(side * scale)),
  );
  for (const layer of document.descendants())
    scaleSmartFilters(layer, scale, (layer.isShown ? context : quietly(context)).warn);
  await resizeDocument(document, width, height, { resample: "bicubic", scaleStyles: true }, context);
  for (const layer of document.descendants().filter(hasSoundText))
    await sharpenText(layer, layer.isShown ? context : quietly(context));
}

export async function prepare(
  document: PsdDocument,
  { comp, scale = 1 }: Filling,
  context: EditContext,
): Promise<void> {
  if (comp !== undefined) await applyComp(document, findComp(document, comp), context);
  if (scale !== 1) await scaleDocument(document, scale, context);
}

function pixelBytesOf(document: PsdDocument): number {
  const { channels, depth } = document.space;
  return document.descendants().reduce((sum, { bounds }) => sum + (areaOf(bounds) * (channels + 1) * depth) / 8, 0);
}

/** As `prepare`, for a template that has just been opened. It may give another document in its place. */
export async function prepared(template: PsdDocument, filling: Filling, context: EditContext): Promise<PsdDocument> {
  const { comp, scale = 1 } = filling;
  const file = template.opened?.file;
  if (!context.repeats || scale === 1 || !file || template.isEdited) {
    await prepare(template, filling, context);
    return template;
  }
  const key = JSON.stringify([comp, scale, drawingKeyOf(context)]);
  const versions = scaled.get(file) ?? new Map<string, Prepared>();
  let version = versions.get(key);
  if (!version) {
    const { warn, warnings } = collectWarnings();
    await prepare(template, filling, { ...context, warn });
    version = { document: template, warnings };
    scaled.set(file, versions.set(key, version), versions.size * pixelBytesOf(template));
  }
  for (const { code, message, layer } of version.warnings) context.warn(code, message, layer);
  return version.document.clone();
}
