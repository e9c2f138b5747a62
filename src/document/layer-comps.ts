import type { Point } from "../base/matrix.js";
import { Span } from "../base/span.js";
import { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "../psd/descriptor-codec.js";
import { readLayerMetadata, writeLayerMetadata } from "../psd/layer-metadata.js";
import { findBlock, type LayerRecord, withBlock } from "../psd/records.js";
import { ResourceId } from "../psd/resources.js";
import type { PsdDocument } from "./document.js";
import type { Layer } from "./layer.js";
import { inLayer } from "./pixels.js";

// The document lists its comps, and each layer has its state in every one of them. A state gives only what differs from
// the one before it, and its offset counts from where the layer is now.

export interface LayerComp {
  id: number;
  name: string;
  /** Which settings of the layers it has recorded. */
  has: { visibility: boolean; position: boolean; appearance: boolean };
}

const METADATA_BLOCK = "shmd";
const COMP_SETTINGS = "cmls";

function compList(document: PsdDocument): Descriptor | undefined {
  const reader = document.resourceReader(ResourceId.layerComps);
  return reader && readVersionedDescriptor(reader);
}

export function compsOf(document: PsdDocument): LayerComp[] {
  return (compList(document)?.objects("list") ?? []).map((comp) => {
    const captured = comp.number("capturedInfo") ?? 0;
    const has = { visibility: (captured & 1) > 0, position: (captured & 2) > 0, appearance: (captured & 4) > 0 };
    return { id: comp.number("compID") ?? 0, name: comp.text("Nm  ") ?? "", has };
  });
}

export function setAppliedComp(document: PsdDocument, { id }: LayerComp): void {
  const list = compList(document)?.set("lastAppliedComp", values.integer(id));
  if (list) document.setResource(ResourceId.layerComps, writeVersionedDescriptor(new ByteWriter(), list).toBytes());
}

/** Adds a comp to the document's list, as the one that is applied, and gives its id. */
export function listComp(document: PsdDocument, name: string, has: LayerComp["has"]): number {
  const id = Math.max(0, ...compsOf(document).map((comp) => comp.id)) + 1;
  const comp = new Descriptor("Comp", {
    "Nm  ": values.text(name),
    compID: values.integer(id),
    capturedInfo: values.integer(Number(has.visibility) + 2 * Number(has.position) + 4 * Number(has.appearance)),
  });
  comp.stringIds.add("Comp");
  const list = compList(document) ?? new Descriptor("CompList");
  list.stringIds.add("list");
  list.set("list", values.list([...list.list("list"), values.object(comp)])).set("lastAppliedComp", values.integer(id));
  document.setResource(ResourceId.layerComps, writeVersionedDescriptor(new ByteWriter(), list).toBytes());
  return id;
}

export function compSettingsIn({ blocks }: LayerRecord): Descriptor | undefined {
  const item = readLayerMetadata(findBlock(blocks, METADATA_BLOCK)?.data).find(({ key }) => key === COMP_SETTINGS);
  return item && readVersionedDescriptor(new ByteReader(Span.of(item.data), "layer comps"));
}

export function withCompSettings(record: LayerRecord, settings: Descriptor): LayerRecord {
  const data = writeVersionedDescriptor(new ByteWriter(), settings).pad(4).toBytes();
  const others = readLayerMetadata(findBlock(record.blocks, METADATA_BLOCK)?.data).filter(
    ({ key }) => key !== COMP_SETTINGS,
  );
  const block = writeLayerMetadata([{ signature: "8BIM", key: COMP_SETTINGS, flags: 0, data }, ...others]);
  return { ...record, blocks: withBlock(record.blocks, METADATA_BLOCK, Span.of(block)) };
}

/** A fresh copy of the layer's states, which are its `layerSettings`. */
export function readCompSettings(layer: Layer): Descriptor | undefined {
  return inLayer(layer, () => compSettingsIn(layer.record));
}

export function writeCompSettings(layer: Layer, settings: Descriptor): void {
  layer.record = withCompSettings(layer.record, settings);
}

/** A layer's whole state in a comp. Undefined if the layer was made after the comp. */
export function stateInComp(settings: Descriptor, compId: number): Descriptor | undefined {
  const state = new Descriptor();
  for (const changes of settings.objects("layerSettings")) {
    const blending = [state, changes].flatMap((each) => [...(each.object("blendOptions")?.items ?? [])]);
    for (const [key, value] of changes.items) state.set(key, value);
    state.set("blendOptions", values.object(new Descriptor("null", Object.fromEntries(blending))));
    if (changes.numbers("compList").includes(compId)) return state;
  }
  return undefined;
}

export function offsetIn(state: Descriptor | undefined): Point {
  const offset = state?.object("Ofst");
  return { x: offset?.number("Hrzn") ?? 0, y: offset?.number("Vrtc") ?? 0 };
}

/** Changes the offset that each of the layer's states has, its own or inherited. */
export function mapCompOffsets(settings: Descriptor, change: (offset: Point) => Point): void {
  for (const [index, state] of settings.objects("layerSettings").entries()) {
    if (index > 0 && !state.has("Ofst")) continue;
    const { x, y } = change(offsetIn(state));
    const [Hrzn, Vrtc] = [x, y].map((distance) => values.integer(Math.round(distance)));
    if (x !== 0 || y !== 0 || state.has("Ofst"))
      state.set("Ofst", values.object(new Descriptor("null", { Hrzn, Vrtc })));
  }
}
