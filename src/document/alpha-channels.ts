import { viewOf } from "../../native-free-codecs/bytes.js";
import { invalidParameters } from "../base/errors.js";
import type { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { channelSamples, geometryOf } from "../psd/channels.js";
import { ResourceId } from "../psd/resources.js";
import type { Samples } from "../raster/samples.js";
import { MAX_CHANNELS, type PsdDocument } from "./document.js";

// The channels after the colours. Their names and looks are in resources, which list a merged image's transparency first.

const DISPLAY_BYTES = 13;

export interface AlphaChannel {
  name: string;
  id: number;
  /** The overlay's colour, its opacity, and whether it marks the masked or the selected areas. */
  display: Uint8Array;
}

/** Red at half opacity, over the masked areas. */
function usualDisplay(): Uint8Array {
  return new ByteWriter().u16(0).u16(65535).zeros(6).u16(50).u8(1).toBytes();
}

function listed<T>(document: PsdDocument, id: number, read: (reader: ByteReader) => T, headerBytes: number = 0): T[] {
  const reader = document.resourceReader(id);
  const entries: T[] = [];
  reader?.skip(Math.min(headerBytes, reader.remaining));
  while (reader && reader.remaining > 0) entries.push(read(reader));
  return entries;
}

function allListed(document: PsdDocument): AlphaChannel[] {
  const first = Number(document.file.mergedHasAlpha);
  const names = listed(document, ResourceId.channelNames, (reader) => reader.unicode());
  const legacyNames = listed(document, ResourceId.legacyChannelNames, (reader) => reader.pascal(1));
  const ids = listed(document, ResourceId.channelIds, (reader) => reader.u32());
  const displays = listed(
    document,
    ResourceId.channelDisplay,
    (reader) => reader.bytes(Math.min(DISPLAY_BYTES, reader.remaining)),
    4,
  );
  return Array.from({ length: first + document.extraChannels.length }, (_, i) => ({
    name: names[i] ?? legacyNames[i] ?? (i < first ? "Transparency" : `Alpha ${i + 1 - first}`),
    id: ids[i] ?? (i < first ? 0 : Math.max(0, ...ids) + i + 1),
    display: displays[i]?.length === DISPLAY_BYTES ? displays[i] : usualDisplay(),
  }));
}

export function alphaChannelsOf(document: PsdDocument): AlphaChannel[] {
  return allListed(document).slice(Number(document.file.mergedHasAlpha));
}

/** Lists `channels`, and gives the document their `planes`. */
function store(document: PsdDocument, channels: readonly AlphaChannel[], planes: PsdDocument["extraChannels"]): void {
  const all = [...allListed(document).slice(0, Number(document.file.mergedHasAlpha)), ...channels];
  const [legacyNames, names, ids, displays] = [
    new ByteWriter(),
    new ByteWriter(),
    new ByteWriter(),
    new ByteWriter().u32(1),
  ];
  for (const { name, id, display } of all) {
    legacyNames.pascal(name.replace(/[^ -~]/gu, "?").slice(0, 31), 1);
    names.unicode(`${name}\0`);
    ids.u32(id);
    displays.bytes(display);
  }
  const bytesOf = (writer: ByteWriter): Uint8Array | undefined => (all.length > 0 ? writer.toBytes() : undefined);
  document.setResource(ResourceId.legacyChannelNames, bytesOf(legacyNames));
  document.setResource(ResourceId.channelNames, bytesOf(names));
  document.setResource(ResourceId.channelIds, bytesOf(ids));
  document.setResource(ResourceId.channelDisplay, bytesOf(displays));
  document.setResource(ResourceId.legacyChannelDisplay, undefined);
  document.extraChannels = planes;
}

export function alphaChannelSamples(document: PsdDocument, index: number): Samples {
  return channelSamples(document.extraChannels[index], geometryOf(document.canvas, document.channelFormat));
}

export function setAlphaChannelSamples(document: PsdDocument, index: number, samples: Samples): void {
  store(document, alphaChannelsOf(document), document.extraChannels.with(index, samples));
}

/** Gives the new channel's index. */
export function addAlphaChannel(document: PsdDocument, name: string, samples: Samples): number {
  const channels = alphaChannelsOf(document);
  if (document.space.channels + channels.length + 2 > MAX_CHANNELS)
    throw invalidParameters(`A document cannot have more than ${MAX_CHANNELS} channels`);
  // Channels and layers draw their ids from one sequence.
  const id = Math.max(document.nextId(), ...channels.map((channel) => channel.id + 1));
  store(document, [...channels, { name, id, display: usualDisplay() }], [...document.extraChannels, samples]);
  return channels.length;
}

/** `color` has 16-bit red, green and blue, and `opacity` is a percentage. Both only tint the channel's overlay. */
export function describeAlphaChannel(
  document: PsdDocument,
  index: number,
  changes: { name?: string; color?: readonly number[]; opacity?: number },
): void {
  const channels = alphaChannelsOf(document);
  const { name = channels[index].name, color, opacity } = changes;
  const display = Uint8Array.from(channels[index].display);
  if (color) display.set(new ByteWriter().u16(0).u16(color[0]).u16(color[1]).u16(color[2]).u16(0).toBytes());
  if (opacity !== undefined) viewOf(display).setUint16(10, Math.round(opacity));
  store(document, channels.with(index, { ...channels[index], name, display }), document.extraChannels);
}

export function removeAlphaChannel(document: PsdDocument, index: number): void {
  store(document, alphaChannelsOf(document).toSpliced(index, 1), document.extraChannels.toSpliced(index, 1));
}
