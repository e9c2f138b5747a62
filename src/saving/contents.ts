import { isAbsolute, relative, sep } from "node:path";
import { Span } from "../base/span.js";
import type { PsdDocument } from "../document/document.js";
import { linkedFiles, replaceLinkedFile } from "../document/smart-lists.js";
import { withEvenRows } from "../psd/even-rows.js";
import { isPsd } from "../psd/file.js";
import { withRelativePath } from "../psd/link-path.js";
import type { LinkedFile } from "../psd/linked-files.js";
import { findBlock } from "../psd/records.js";
import type { SaveContext } from "./context.js";

// The files behind smart objects, as a saved PSD needs them.

/** How Photoshop shows a filter mask: in red, at 50%. */
const FILTER_MASK_DISPLAY = Uint8Array.of(0, 0, 255, 255, 0, 0, 0, 0, 0, 0, 0, 50);

/** Beside smart filters, Photoshop is reported to refuse a document if one inside it has a packed row of odd length. */
export function completeSmartFilters(document: PsdDocument): void {
  if (!document.block("FEid")) return;
  if (!document.block("FMsk")) document.setBlock("FMsk", FILTER_MASK_DISPLAY);
  const openedBlocks = document.opened?.file.blocks ?? [];
  for (const entry of linkedFiles(document)) {
    // What Photoshop itself saved beside smart filters stays as it is.
    const isProven = entry.stored && findBlock(openedBlocks, "FEid");
    const even = !isProven && !entry.link && entry.data && isPsd(entry.data) && withEvenRows(entry.data);
    if (even) replaceLinkedFile(document, entry, { ...entry, data: Span.of(even), stored: undefined });
  }
}

/** Where a linked file is on this machine, if the job has been told of it. */
async function placeOf(entry: LinkedFile, context: SaveContext): Promise<string | undefined> {
  const path = entry.stored ? (await context.loadLinked?.(entry))?.origin : entry.link?.originalPath;
  return path && isAbsolute(path) ? path : undefined;
}

/** Makes the paths of linked files count from the `folder` that the PSD goes to, so that both can move together. */
export async function relinkFrom(folder: string, document: PsdDocument, context: SaveContext): Promise<void> {
  for (const entry of linkedFiles(document).filter(({ link }) => link)) {
    const place = await placeOf(entry, context);
    const path = place && relative(folder, place).replaceAll(sep, "/");
    if (path && path !== entry.link?.relativePath) replaceLinkedFile(document, entry, withRelativePath(entry, path));
  }
}
