import { concatBytes } from "../../../native-free-codecs/bytes.js";
import { bufferOf } from "../../base/buffers.js";
import { IDENTITY } from "../../base/matrix.js";
import { sameRect } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { findLayer } from "../../document/find.js";
import { Layer } from "../../document/layer.js";
import { withLayerId } from "../../document/new-records.js";
import { decodedRecord } from "../../document/save.js";
import { shareLinkedFiles } from "../../document/smart-lists.js";
import { detachText } from "../../text/full-text.js";
import { transformCanvas } from "../canvas/canvas.js";
import { convertLayers } from "../canvas/convert-document.js";
import type { EditContext } from "../context.js";
import { makeOwnInstance } from "../smart-objects/files.js";
import { type Place, placeLayer } from "./arrange.js";
import { convertBackground } from "./background.js";

/** Layers refer to patterns by id, so these lists can simply be joined. */
const PATTERN_LISTS = ["Patt", "Pat2", "Pat3"];
const SHARED_SETTINGS = ["Txt2", "FMsk"];

/** A copy, under new ids, of a layer from a document with the same canvas and colours. It is in no list yet. */
export function adoptedLayer(layer: Layer, document: PsdDocument): Layer {
  const { channelFormat } = layer.document;
  const id = document.nextId();
  const own = new Layer(layer.document, layer.record, layer.id);
  if (layer.document.block("Txt2") !== document.block("Txt2")) detachText(own);
  const record = channelFormat.large === document.header.large ? own.record : decodedRecord(own.record, channelFormat);
  const copy = new Layer(
    document,
    withLayerId(record, id),
    id,
    layer.divider && withLayerId(layer.divider, document.nextId()),
  );
  if (layer.kind === "smartObject") makeOwnInstance(copy, layer);
  for (const child of layer.children) document.insert(adoptedLayer(child, document), copy);
  return copy;
}

/** Gives `to` the files and patterns that the layers of `from` refer to. */
export function shareLists(from: PsdDocument, to: PsdDocument): void {
  // These are settings, so the first document's will do. Saving puts the text engine's entries right.
  for (const key of SHARED_SETTINGS) if (!to.block(key)) to.setBlock(key, from.block(key)?.bytes());
  shareLinkedFiles(from, to);
  for (const key of PATTERN_LISTS) {
    const [ours, theirs] = [to, from].map((document) => document.block(key)?.bytes() ?? new Uint8Array(0));
    if (!bufferOf(ours).includes(bufferOf(theirs)))
      to.setBlock(key, concatBytes([ours, new Uint8Array(-ours.length & 3), theirs]));
  }
}

/** Copies a layer of any document to a place in `document`. It keeps its position in pixels. */
export async function copyLayer(
  original: Layer,
  document: PsdDocument,
  place: Place,
  context: EditContext,
): Promise<Layer> {
  const source = original.document.clone();
  const layer = findLayer(source, { id: original.id });
  if (layer.isBackground) convertBackground(layer, layer.name);
  source.remove(layer);
  source.layers.length = 0;
  source.insert(layer);
  source.extraChannels = [];
  if (original.document !== document) {
    convertLayers(source, document.space);
    // Paths are stored as shares of the canvas.
    if (!sameRect(source.canvas, document.canvas))
      await transformCanvas(source, document.canvas, { matrix: IDENTITY, resample: "bicubic" }, context);
    shareLists(source, document);
  }
  return placeLayer(adoptedLayer(layer, document), place);
}
