import { attempt, JobError } from "../../base/errors.js";
import { oncePer } from "../../base/memo.js";
import { sameRect } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { readPlacement } from "../../document/placement.js";
import { saveDocument } from "../../document/save.js";
import { addLinkedFile, findLinkedFile } from "../../document/smart-lists.js";
import { isPsd } from "../../psd/file.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import type { LayerNotes } from "../../psd/records.js";
import { renderDocument } from "../../render/render.js";
import { savePsd } from "../../saving/save-psd.js";
import type { EditContext } from "../context.js";
import { WHOLE } from "../pictures/spot.js";
import { pictureContent, rememberContent } from "./content.js";
import { idFrom } from "./files.js";
import { nativeBox, repoint } from "./frames.js";
import { drawContent } from "./redraw.js";

// The layers inside a smart object: opening them, and putting them back once they are edited.

const parsed = oncePer((data: Span) => PsdDocument.open(data));

/** The id of the file that a smart object shows. Undefined for any other layer, and for a damaged one. */
export function contentsIdOf(layer: Layer): string | undefined {
  return layer.kind === "smartObject" ? attempt(() => readPlacement(layer).fileId) : undefined;
}

/** The smart objects that show the same file, `layer` among them. */
export function sharersOf(layer: Layer): Layer[] {
  const id = contentsIdOf(layer);
  return layer.document.descendants().filter((other) => other === layer || (id && contentsIdOf(other) === id));
}

function embeddedFile(layer: Layer): (LinkedFile & { data: Span }) | undefined {
  const id = contentsIdOf(layer);
  const entry = id === undefined ? undefined : findLinkedFile(layer.document, id);
  return entry?.data && !entry.link ? { ...entry, data: entry.data } : undefined;
}

/** The PSD or PSB that a smart object embeds, as a document of the caller's own. Undefined if it embeds none. */
export function openContents(layer: Layer): PsdDocument | undefined {
  const data = embeddedFile(layer)?.data;
  if (!data || !isPsd(data)) return undefined;
  const document = inLayer(layer, () => parsed(data)).clone();
  const { inside } = layer.notes;
  if (!inside) return document;
  for (const inner of document.descendants()) if (inside[inner.id]) inner.note(inside[inner.id]);
  // Getting its notes back is no edit.
  document.opened = { file: document.file, records: document.records() };
  return document;
}

function notesInside(document: PsdDocument): LayerNotes["inside"] {
  const noted = document.descendants().filter(({ record }) => record.notes);
  return Object.fromEntries(noted.map(({ id, notes }) => [id, { ...notes, undrawn: undefined }]));
}

/** A flat picture whose layers have been edited becomes a PSD. */
function layeredName(
  { name, fileType, data }: LinkedFile & { data: Span },
  { header }: PsdDocument,
): Pick<LinkedFile, "name" | "fileType"> {
  if (isPsd(data)) return { name, fileType };
  const stem = name.replace(/\.\w{2,4}$/, "");
  return header.large ? { name: `${stem}.psb`, fileType: "8BPB" } : { name: `${stem}.psd`, fileType: "8BPS" };
}

/**
 * Makes `contents` what the layer and its sharers show: in the same frame, unless their canvas has changed. Writing the
 * file takes time, so that waits until its bytes are asked for, unless the document `willBeSaved` with all that a saved
 * file should have.
 */
export async function storeContents(
  layer: Layer,
  contents: PsdDocument,
  willBeSaved: boolean,
  context: EditContext,
): Promise<void> {
  const old = embeddedFile(layer);
  if (!old) throw new JobError("layer_type_invalid", `Layer "${layer.name}" embeds no layers`);
  const document = contents.clone();
  const picture = renderDocument(document, context);
  const data = willBeSaved
    ? Span.of((await savePsd(document, () => picture, context)).toBytes())
    : Span.deferred(() => saveDocument(document, picture.raster, () => {}).toBytes());
  const content = pictureContent(picture);
  rememberContent(data, content);
  const before = openContents(layer);
  const keepsSize =
    before && sameRect(before.canvas, document.canvas) && before.pixelsPerInch === document.pixelsPerInch;
  const box = keepsSize ? WHOLE : nativeBox(content, readPlacement(layer));
  const id = idFrom(old.id, willBeSaved ? data.bytes() : "edited");
  const [sharers, inside] = [sharersOf(layer), notesInside(document)];
  addLinkedFile(layer.document, { id, ...layeredName(old, document), data }, old.id);
  for (const sharer of sharers) {
    repoint(sharer, id, content, box, false);
    sharer.note({ inside });
    await drawContent(sharer, content, context);
  }
}
