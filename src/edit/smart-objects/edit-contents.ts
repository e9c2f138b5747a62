import { attempt, JobError } from "../../base/errors.js";
import { Span } from "../../base/span.js";
import { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { readPlacement } from "../../document/placement.js";
import { saveDocument } from "../../document/save.js";
import { addLinkedFile, findLinkedFile } from "../../document/smart-lists.js";
import { isPsd } from "../../psd/file.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";
import { savePsd } from "../saving/save-psd.js";
import { pictureContent, rememberContent } from "./content.js";
import { idFrom } from "./files.js";
import { repoint, WHOLE } from "./frames.js";
import { drawContent } from "./redraw.js";

// The layers inside a smart object: opening them, and putting them back once they are edited.

const opened = new WeakMap<Span, PsdDocument>();

/** The id of the file that a smart object shows. Undefined for any other layer, and for a damaged one. */
export function contentsIdOf(layer: Layer): string | undefined {
  return layer.kind === "smartObject" ? attempt(() => readPlacement(layer).fileId) : undefined;
}

/** The smart objects that show the same file, `layer` among them. */
export function sharersOf(layer: Layer): Layer[] {
  const id = contentsIdOf(layer);
  return layer.document.descendants().filter((other) => other === layer || (id && contentsIdOf(other) === id));
}

function embeddedDocument(layer: Layer): (LinkedFile & { data: Span }) | undefined {
  const id = contentsIdOf(layer);
  const entry = id === undefined ? undefined : findLinkedFile(layer.document, id);
  return entry?.data && !entry.link && isPsd(entry.data) ? { ...entry, data: entry.data } : undefined;
}

/** The PSD or PSB that a smart object embeds, as a document of the caller's own. Undefined if it embeds none. */
export function openContents(layer: Layer): PsdDocument | undefined {
  const data = embeddedDocument(layer)?.data;
  if (!data) return undefined;
  const document = opened.get(data) ?? inLayer(layer, () => PsdDocument.open(data));
  opened.set(data, document);
  return document.clone();
}

/**
 * Makes `contents` what the layer and its sharers show, in the same frame. Writing the file takes time, so that waits
 * until its bytes are asked for, unless the document `willBeSaved` with all that a saved file should have.
 */
export async function storeContents(
  layer: Layer,
  contents: PsdDocument,
  willBeSaved: boolean,
  context: EditContext,
): Promise<void> {
  const old = embeddedDocument(layer);
  if (!old) throw new JobError("layer_type_invalid", `Layer "${layer.name}" embeds no layers`);
  const document = contents.clone();
  const picture = renderDocument(document, context);
  const data = willBeSaved
    ? Span.of((await savePsd(document, () => picture, context)).toBytes())
    : Span.deferred(() => saveDocument(document, picture.raster, () => {}).toBytes());
  const content = pictureContent(picture);
  rememberContent(data, content);
  const id = idFrom(old.id, willBeSaved ? data.bytes() : "edited");
  const sharers = sharersOf(layer);
  addLinkedFile(layer.document, { id, name: old.name, fileType: old.fileType, data }, old.id);
  for (const sharer of sharers) {
    repoint(sharer, id, content, WHOLE, false);
    await drawContent(sharer, content, context);
  }
}
