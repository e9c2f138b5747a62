import type { ColorSpace } from "../color/color-space.js";
import { hermite } from "../effects/paints/ramps.js";
import { kernels } from "../kernels/kernels.js";
import { ByteWriter } from "../psd/byte-writer.js";
import type { KernelPlane } from "../raster/surface.js";
import { clamp01 } from "../raster/table.js";
import {
  type Adjustment,
  type AdjustmentKind,
  channelOf,
  readShorts,
  storeBlock,
  withOtherChannels,
  writeShorts,
} from "./kind.js";
import { channelNumber, merged, withChannelNames } from "./requests.js";
import { chain, entriesFor, type ToneCurve, toneAdjustment } from "./tones.js";

export interface ChannelLevels {
  /** 0 for the composite, then the document's channels from 1 on. */
  channel: number;
  /** The black and white points, from 0 to 255. */
  input: readonly number[];
  output: readonly number[];
  gamma: number;
}

export interface Levels {
  type: "levels";
  /** A channel that is not listed stays as it is. */
  channels: ChannelLevels[];
}

const NEUTRAL_LEVELS = { input: [0, 255], output: [0, 255], gamma: 1 };

/** The last two of the first records are reserved; the rest follow a marker. */
const [FIRST_RECORDS, USED_RECORDS, ALL_RECORDS] = [29, 27, 62];

function recordOf({ input, output, gamma }: Omit<ChannelLevels, "channel">): number[] {
  return [...input, ...output, Math.round(gamma * 100)];
}

/** A power curve. One that brightens would leave black vertically, so a cubic toe limits its slope to 2 ^ gamma. */
function gammaCurve(gamma: number): ToneCurve {
  const toe = gamma > 1 ? 2 ** (1 - (gamma * gamma) / (gamma - 1)) : 0;
  const height = toe ** (1 / gamma);
  return (value) =>
    value < toe ? hermite(0, height, 2 ** gamma * toe, height / gamma, value / toe) : value ** (1 / gamma);
}

export function levelsCurve({ input, output, gamma }: Omit<ChannelLevels, "channel">, space: ColorSpace): ToneCurve {
  const bend = gammaCurve(gamma);
  const stored = (value: number): number => (space.depth === 8 ? Math.round(value * 255 + 1e-6) / 255 : value);
  return (value) => {
    const stretched = stored(clamp01((value * 255 - input[0]) / Math.max(1e-6, input[1] - input[0])));
    return (output[0] + stored(bend(stretched)) * (output[1] - output[0])) / 255;
  };
}

/** At 32 bits nothing is clipped. */
function levelLight(plane: KernelPlane, { input, output, gamma }: ChannelLevels): void {
  const range = Math.max(1, input[1] - input[0]);
  plane.scaleAndOffset(255 / range, -input[0] / range);
  if (gamma !== 1) kernels.raise(plane.pointer, plane.bytes, 1 / gamma, true);
  plane.scaleAndOffset((output[1] - output[0]) / 255, output[0] / 255);
}

function prepare({ channels }: Levels, space: ColorSpace): Adjustment {
  if (space.depth !== 32)
    return toneAdjustment(space, (c) =>
      chain(entriesFor(channels, c, space).map((entry) => levelsCurve(entry, space))),
    );
  return ({ colors }) => {
    for (const [c, plane] of colors.entries())
      for (const entry of entriesFor(channels, c, space)) levelLight(plane, entry);
  };
}

export const levels: AdjustmentKind<Levels> = {
  classIds: ["Lvls", "levels"],
  fromDescriptor(descriptor, old) {
    const given = descriptor.objects("Adjs").map((entry) => {
      const [input, output] = ["Inpt", "Otpt"].map((key) => [entry.numbers(key)[0] ?? 0, entry.numbers(key)[1] ?? 255]);
      return { channel: channelOf(entry), input, output, gamma: entry.number("Gmm ") ?? 1 };
    });
    return { type: "levels", channels: withOtherChannels(given, old?.channels) };
  },
  read(reader) {
    reader.skip(2);
    const channels = Array.from({ length: Math.min(USED_RECORDS, reader.remaining / 10) }, (_, channel) => ({
      channel,
      input: readShorts(reader, 2),
      output: readShorts(reader, 2),
      gamma: reader.u16() / 100,
    }));
    const changes = (entry: ChannelLevels): boolean =>
      entry.gamma > 0 && recordOf(entry).join() !== recordOf(NEUTRAL_LEVELS).join();
    return { type: "levels", channels: channels.filter(changes) };
  },
  write(layer, { channels }) {
    const writer = new ByteWriter().u16(2);
    for (let channel = 0; channel < ALL_RECORDS; channel++) {
      if (channel === FIRST_RECORDS) writer.key("Lvls").u16(3).u16(ALL_RECORDS);
      writeShorts(writer, recordOf(channels.findLast((entry) => entry.channel === channel) ?? NEUTRAL_LEVELS));
    }
    storeBlock(layer, "levl", writer);
  },
  prepare,
  // Of two entries for a channel, the later one is stored.
  fromRequest(old, request, layer) {
    const channels = [...old.channels];
    for (const { channel: name, input, output, gamma } of request.levels?.adjustment ?? []) {
      const channel = channelNumber(name, layer);
      const before = channels.findLast((entry) => entry.channel === channel) ?? { ...NEUTRAL_LEVELS, channel };
      channels.push(merged(before, { input, output, gamma }));
    }
    return { ...old, channels };
  },
  toRequest({ channels }, layer) {
    const adjustment = withChannelNames(channels, layer).map(({ channel, input, gamma, output }) => ({
      type: "levelsAdjustment" as const,
      channel,
      input: [...input],
      gamma,
      output: [...output],
    }));
    return { levels: { adjustment } };
  },
};
