import type { ColorSpace } from "../color/color-space.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { type Adjustment, type AdjustmentKind, readShorts, storeBlock, writeShorts } from "./kind.js";

export interface ChannelMixer {
  type: "channel_mixer";
  /** The first row then makes a grey. */
  monochrome: boolean;
  /** For each of four output channels: the percentages of four input channels, and a constant. */
  rows: number[][];
}

/** Each channel's key in RGB and in CMYK. */
const CHANNEL_KEYS = [["Rd  ", "Cyn "], ["Grn ", "Mgnt"], ["Bl  ", "Ylw "], ["Blck"]];

function unchangedRow(channel: number): number[] {
  return [0, 1, 2, 3, 4].map((source) => (source === channel ? 100 : 0));
}

/** For each output channel, the weights of up to four channels and then a constant. */
export function mixing(rows: readonly (readonly number[])[], { depth }: ColorSpace): Adjustment {
  const weights = Float32Array.from(rows.flatMap((row) => [0, 1, 2, 3, 4].map((i) => row[i] ?? 0)));
  return ({ colors: [{ pointer, bytes }] }) =>
    kernels.mixChannels(pointer, bytes, rows.length, upload(weights), depth === 32 ? Infinity : 1);
}

function prepare({ monochrome, rows }: ChannelMixer, space: ColorSpace): Adjustment {
  const shares = rows.map((row) => row.map((percent) => Math.trunc((percent * 1024) / 100) / 1024));
  if (space.model !== "cmyk") return mixing(monochrome ? new Array(3).fill(shares[0]) : shares.slice(0, 3), space);
  // The percentages are of ink, and the planes hold its opposite.
  const inks = monochrome ? [...new Array(3).fill([0, 0, 0, 0, 0]), shares[0]] : shares;
  const opposite = (row: number[]): number[] => row.with(4, 1 - row.reduce((sum, share) => sum + share, 0));
  return mixing(inks.map(opposite), space);
}

export const channelMixer: AdjustmentKind<ChannelMixer> = {
  classIds: ["ChnM", "channelMixer"],
  fromDescriptor(descriptor, old) {
    const monochrome = descriptor.bool("Mnch") ?? old?.monochrome ?? false;
    const rows = CHANNEL_KEYS.map((outputs, channel) => {
      const row = (monochrome ? ["Gry "] : outputs).map((key) => descriptor.object(key)).find(Boolean);
      if (!row) return old?.monochrome === monochrome ? old.rows[channel] : unchangedRow(channel);
      return [...CHANNEL_KEYS, ["Cnst"]].map((keys) => keys.map((key) => row.number(key)).find(Boolean) ?? 0);
    });
    return { type: "channel_mixer", monochrome, rows };
  },
  read(reader) {
    const [, monochrome] = readShorts(reader, 2);
    const rows = CHANNEL_KEYS.map((_, c) => (c > 0 && reader.remaining < 10 ? unchangedRow(c) : readShorts(reader, 5)));
    return { type: "channel_mixer", monochrome: monochrome !== 0, rows };
  },
  write: (layer, { monochrome, rows }) =>
    storeBlock(layer, "mixr", writeShorts(new ByteWriter(), [1, Number(monochrome), ...rows.flat()])),
  prepare,
  models: ["rgb", "cmyk"],
  roughly: ["lab"],
};
