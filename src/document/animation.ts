import { latin1Text } from "../base/buffers.js";
import { Span } from "../base/span.js";
import { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "../psd/descriptor-codec.js";
import { readLayerMetadata, writeLayerMetadata } from "../psd/layer-metadata.js";
import type { PsdDocument } from "./document.js";
import type { Layer } from "./layer.js";

// A frame animation. One of the plug-in resources lists the frames, and each layer has its state in them.

export interface Animation {
  /** In order. Each has its id under FrID, and its delay in hundredths of a second under FrDl. */
  frames: Descriptor[];
  active: number;
  /** How often it plays; 0 is for ever. */
  loops: number;
}

const FIRST_PLUG_IN_ID = 4000;
const LAYER_STATES = "mlst";

function plugInId(document: PsdDocument, key: string): number | undefined {
  return document.file.resources.find(
    ({ id, data }) => id >= FIRST_PLUG_IN_ID && id < 5000 && latin1Text(data.slice(0, 4).bytes()) === key,
  )?.id;
}

export function frameIdOf(frame: Descriptor): number {
  return frame.number("FrID") ?? 0;
}

function storedAnimation(document: PsdDocument): Descriptor | undefined {
  const reader = document.resourceReader(plugInId(document, "mani") ?? -1);
  reader?.skip(12);
  while (reader && reader.remaining >= 12) {
    reader.skip(4);
    const [key, section] = [reader.key(), reader.section(reader.u32(), "animation")];
    if (key === "AnDs") return readVersionedDescriptor(section);
  }
  return undefined;
}

/** A document without an animation is one frame. */
export function animationOf(document: PsdDocument): Animation {
  const stored = storedAnimation(document);
  const [sequence] = stored?.objects("FSts") ?? [];
  const frames = (sequence?.numbers("FsFr") ?? []).flatMap(
    (id) => stored?.objects("FrIn").find((frame) => frameIdOf(frame) === id) ?? [],
  );
  if (frames.length === 0)
    return { frames: [new Descriptor("null", { FrID: values.integer(1) })], active: 0, loops: 0 };
  const active = Math.max(0, Math.min(frames.length - 1, sequence.number("AFrm") ?? 0));
  return { frames, active, loops: sequence.number("LCnt") ?? 0 };
}

function idList(ids: readonly number[]): Value {
  return values.list(ids.map(values.integer));
}

export function setAnimation(document: PsdDocument, { frames, active, loops }: Animation): void {
  const sequence = new Descriptor("null", {
    FsID: values.integer(0),
    AFrm: values.integer(active),
    FsFr: idList(frames.map(frameIdOf)),
    LCnt: values.integer(loops),
  });
  const descriptor = new Descriptor("null", {
    AFSt: values.integer(0),
    FrIn: values.list(frames.map(values.object)),
    FSts: values.list([values.object(sequence)]),
  });
  const sections = new ByteWriter().key("8BIMAnDs").section(writeVersionedDescriptor(new ByteWriter(), descriptor));
  sections.key("8BIMRoll").section(new ByteWriter().zeros(8));
  let id = plugInId(document, "mani") ?? FIRST_PLUG_IN_ID;
  while (id !== plugInId(document, "mani") && document.resource(id)) id++;
  document.setResource(id, new ByteWriter().key("maniIRFR").section(sections).toBytes());
  // This one only repeats the number of frames.
  const summaryId = plugInId(document, "mfri");
  if (summaryId) document.setResource(summaryId, undefined);
}

/** The layer's whole state by the id of each frame. A stored state has only what differs from the one before it. */
function statesOf(stored: Descriptor | undefined): Map<number, Record<string, Value>> {
  const states = new Map<number, Record<string, Value>>();
  let state: Record<string, Value> = {};
  for (const changes of stored?.objects("LaSt") ?? []) {
    state = { ...state, ...Object.fromEntries(changes.items) };
    for (const id of changes.numbers("FrLs")) states.set(id, state);
  }
  return states;
}

function recordLayer(layer: Layer, { frames, active }: Animation): void {
  const items = readLayerMetadata(layer.block("shmd"));
  const old = items.find(({ key }) => key === LAYER_STATES);
  const states = statesOf(old && readVersionedDescriptor(new ByteReader(Span.of(old.data), "frame states")));
  const ids = frames.map(frameIdOf);
  const entries = ids.map((id, i) => {
    // A new frame starts as the one before it, and a new layer is the same in all frames.
    const known = states.get(id) ?? states.get(ids[i - 1]);
    const state = new Descriptor("null", { ...known, FrLs: idList([id]) });
    if (known && i !== active) return state;
    const blending = Object.fromEntries(state.object("blendOptions")?.items ?? []);
    const blendOptions = new Descriptor("null", { ...blending, Opct: values.percent(100 * layer.opacity) });
    return state.set("enab", values.bool(layer.visible)).set("blendOptions", values.object(blendOptions));
  });
  const list = new Descriptor("null", {
    LaID: values.integer(layer.id),
    LaSt: values.list(entries.map(values.object)),
  });
  const data = writeVersionedDescriptor(new ByteWriter(), list).pad(4).toBytes();
  const others = items.filter((item) => item !== old);
  layer.setBlock("shmd", writeLayerMetadata([{ signature: "8BIM", key: LAYER_STATES, flags: 0, data }, ...others]));
}

/** Notes the visibility and opacity that the layers have now as theirs in the active frame. */
export function recordActiveFrame(document: PsdDocument): void {
  const animation = animationOf(document);
  for (const layer of document.descendants()) recordLayer(layer, animation);
}
