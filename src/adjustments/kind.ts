import type { ColorModel, ColorSpace } from "../color/color-space.js";
import type { Layer } from "../document/layer.js";
import type { ByteReader } from "../psd/byte-reader.js";
import type { ByteWriter } from "../psd/byte-writer.js";
import type { Descriptor } from "../psd/descriptor.js";
import type { Surface } from "../raster/surface.js";
import type { AdjustmentsEdit } from "../schema/adjustments.js";

/** Changes the colours of a surface in place. */
export type Adjustment = (surface: Surface) => void;

/** All that is known about one kind of adjustment: how it is stored, what it does, and how requests speak of it. */
export interface AdjustmentKind<Settings> {
  /** The class of its descriptor in an action or a smart filter: the code and the long name. */
  classIds: readonly string[];
  /** What the descriptor leaves out stays as in `old`, or else takes its default. */
  fromDescriptor(descriptor: Descriptor, old?: Settings): Settings;
  /** `reader` is at the start of the block that gives the layer its kind. */
  read(reader: ByteReader, layer: Layer): Settings;
  write(layer: Layer, settings: Settings): void;

  prepare(settings: Settings, space: ColorSpace): Adjustment;
  /** The models in which it follows Photoshop; all, if absent. */
  models?: ColorModel[];
  /** Those in which its RGB rule stands in, with a warning. In any other it is not drawn. */
  roughly?: ColorModel[];
  /** How our drawing of these settings differs from Photoshop's, if it does. */
  caveat?(settings: Settings): string | undefined;

  /** Its `type` in a request, if that is not its own name. */
  requestType?: AdjustmentsEdit["type"];
  /** `old`, with the changes of a request. Absent if only actions can set this kind. */
  fromRequest?(old: Settings, request: AdjustmentsEdit, layer: Layer): Settings;
  /** The fields of a request that would give these settings, for a manifest. */
  toRequest?(settings: Settings, layer: Layer): Partial<AdjustmentsEdit>;
}

export function readShorts(reader: ByteReader, count: number): number[] {
  return Array.from({ length: count }, () => reader.i16());
}

export function writeShorts(writer: ByteWriter, numbers: readonly number[]): ByteWriter {
  for (const number of numbers) writer.u16(Math.round(number));
  return writer;
}

/** Stores a block. The record of the preset that the old values came from goes. */
export function storeBlock(layer: Layer, key: string, writer: ByteWriter): void {
  layer.setBlock(key, writer.pad(4).toBytes());
  layer.setBlock("CgEd", undefined);
}

const CHANNEL_CODES = [["Rd  ", "Cyn ", "Lght", "Gry "], ["Grn ", "Mgnt", "A   "], ["Bl  ", "Yllw", "B   "], ["Blck"]];

/** The entries of Levels or Curves, with the old ones of the channels that they leave out. */
export function withOtherChannels<Entry extends { channel: number }>(given: Entry[], old: Entry[] = []): Entry[] {
  return [...old.filter((entry) => !given.some(({ channel }) => channel === entry.channel)), ...given];
}

/** The channel that an entry of Levels or Curves refers to: 0 for the composite, then from 1 on. */
export function channelOf(entry: Descriptor): number {
  const reference = entry.get("Chnl");
  const code = (reference?.type === "obj " ? reference.value[0]?.key : entry.enum("Chnl")) ?? "";
  return CHANNEL_CODES.findIndex((codes) => codes.includes(code)) + 1;
}
