import type { ColorSpace } from "../color/color-space.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import type { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { Descriptor } from "../psd/descriptor.js";
import { tabulate } from "../raster/table.js";
import type { HueShiftEdit } from "../schema/adjustments.js";
import { HUE_RANGE_IDS } from "../schema/constants.js";
import { type Adjustment, type AdjustmentKind, readShorts, storeBlock, writeShorts } from "./kind.js";
import { merged } from "./requests.js";

/** Degrees, and two percentages. */
export interface HueShift {
  hue: number;
  saturation: number;
  lightness: number;
}

export interface HueRange extends HueShift {
  /** The hues at which the range starts to fade in, is full, starts to fade out, and ends. */
  edges: readonly number[];
}

export interface HueSaturation {
  type: "hue_saturation";
  colorize: boolean;
  /** Used in place of the others when `colorize` is on. Its hue runs from 0 to 360. */
  tint: HueShift;
  master: HueShift;
  /** Reds, yellows, greens, cyans, blues and magentas. */
  ranges: HueRange[];
}

const NO_SHIFT = { hue: 0, saturation: 0, lightness: 0 };
const CENTERS = [0, 60, 120, 180, 240, 300];
const EDGE_KEYS = ["BgnR", "BgnS", "EndS", "EndR"];
/** The bytes before the swatches that newer versions show for the ranges. */
const SETTINGS_BYTES = 100;

function readShift(reader: ByteReader): HueShift {
  return { hue: reader.i16(), saturation: reader.i16(), lightness: reader.i16() };
}

function shortsOf({ hue, saturation, lightness }: HueShift): number[] {
  return [hue > 180 ? hue - 360 : hue, saturation, lightness];
}

function fromDescriptor(descriptor: Descriptor, old?: HueSaturation): HueSaturation {
  const settings: HueSaturation = {
    type: "hue_saturation",
    colorize: descriptor.bool("Clrz") ?? old?.colorize ?? false,
    tint: old?.tint ?? { ...NO_SHIFT, saturation: 25 },
    master: old?.master ?? NO_SHIFT,
    ranges:
      old?.ranges.map((range) => ({ ...range })) ??
      CENTERS.map((hue) => ({ ...NO_SHIFT, edges: [315, 345, 15, 45].map((edge) => (edge + hue) % 360) })),
  };
  for (const entry of descriptor.objects("Adjs")) {
    const [hue, saturation, lightness] = ["H   ", "Strt", "Lght"].map((key) => entry.number(key) ?? 0);
    const range = settings.ranges[(entry.number("LclR") ?? 0) - 1];
    if (range) {
      const edges = EDGE_KEYS.map((key, i) => entry.number(key) ?? range.edges[i]);
      Object.assign(range, { hue, saturation, lightness, edges });
    } else if (settings.colorize) settings.tint = { hue: (hue + 360) % 360, saturation, lightness };
    else settings.master = { hue, saturation, lightness };
  }
  return settings;
}

/** Every hue that 8-bit colours can have, and red again. */
const HUES = 6 * 255 + 1;

/** A range acts this many degrees later than its edges say, as measured. */
const RANGE_LAG = 0.5;

/** Photoshop holds a slider's percentage as a byte, rounded down from all but .95. */
function asByte(percent: number): number {
  return Math.sign(percent) * Math.floor(Math.min(100, Math.abs(percent)) * 2.55 + 0.06);
}

function saturationGain(percent: number): number {
  const byte = asByte(percent);
  return byte > 0 ? Math.min(128, 256 / (256 - byte)) : 1 + byte / 255;
}

function weightAt(degrees: number, { edges }: HueRange): number {
  const [full, fading, end, at] = [...edges.slice(1), degrees].map((hue) => (((hue - edges[0]) % 360) + 360) % 360);
  if (at < full) return at / full;
  return at <= fading ? 1 : Math.max(0, (end - at) / Math.max(1e-6, end - fading));
}

/** Colorize takes its hue in 256 steps, as a true angle around the grey axis. The result runs from 0 to 6. */
function tintHue(degrees: number): number {
  const step = Math.floor(((degrees % 360) * 256) / 360);
  const sector = Math.floor((step * 6) / 256);
  const within = step - Math.ceil((sector * 256) / 6);
  const share = (steps: number): number =>
    steps >= 42 ? 1 : 0.5 + (Math.sqrt(3) / 2) * Math.tan(2 * Math.PI * (steps / 256 - 1 / 12));
  return sector + (sector % 2 === 0 ? share(within) : 1 - share(42 - within));
}

function colorize({ hue, saturation, lightness }: HueShift): Adjustment {
  return ({ colors: [{ pointer, bytes }] }) =>
    kernels.colorize(pointer, bytes, tintHue(hue), asByte(saturation) / 255, asByte(lightness) / 255);
}

function prepare(settings: HueSaturation, space: ColorSpace): Adjustment {
  if (settings.colorize) return colorize(settings.tint);
  const { master } = settings;
  const ranges = settings.ranges.filter(({ hue, saturation, lightness }) => hue || saturation || lightness);
  const sumAt = (turn: number, amount: (range: HueRange) => number): number =>
    ranges.reduce((sum, range) => sum + weightAt(turn * 360 - RANGE_LAG, range) * amount(range), 0);
  const byHue = Float32Array.from([
    ...tabulate(HUES, (turn) => (master.hue + sumAt(turn, ({ hue }) => hue)) / 60),
    ...tabulate(HUES, (turn) => {
      const add = (gain: number, range: HueRange): number =>
        Math.max(0, gain + weightAt(turn * 360 - RANGE_LAG, range) * (saturationGain(range.saturation) - 1));
      return saturationGain(master.saturation) * ranges.reduce(add, 1);
    }),
    ...tabulate(HUES, (turn) => asByte(sumAt(turn, ({ lightness }) => lightness)) / 255),
  ]);
  const levels = space.depth === 8 ? 255 : 0;
  return ({ colors: [{ pointer, bytes }] }) =>
    kernels.shiftHues(pointer, bytes, upload(byHue), HUES, asByte(master.lightness) / 255, levels);
}

function shiftHues(old: HueSaturation, { localRange, ...shift }: HueShiftEdit): HueSaturation {
  if (!localRange) {
    const key = old.colorize ? "tint" : "master";
    return { ...old, [key]: merged<HueShift>(old[key], shift) };
  }
  const { channelId = "REDS", beginRamp, beginSustain, endSustain, endRamp } = localRange;
  const index = HUE_RANGE_IDS.indexOf(channelId);
  const range = old.ranges[index];
  const edges = [beginRamp, beginSustain, endSustain, endRamp].map((edge, i) => edge ?? range.edges[i]);
  return { ...old, ranges: old.ranges.with(index, merged(range, { ...shift, edges })) };
}

function hueShifts({ colorize, tint, master, ranges }: HueSaturation): HueShiftEdit[] {
  if (colorize) return [tint];
  const local = ranges.map(({ edges: [beginRamp, beginSustain, endSustain, endRamp], ...shift }, i) => ({
    ...shift,
    localRange: { channelId: HUE_RANGE_IDS[i], beginRamp, beginSustain, endSustain, endRamp },
  }));
  return [master, ...local.filter(({ hue, saturation, lightness }) => hue || saturation || lightness)];
}

export const hueSaturation: AdjustmentKind<HueSaturation> = {
  classIds: ["HStr", "hueSaturation"],
  fromDescriptor,
  read(reader, layer) {
    const [, colorize] = [reader.u16(), reader.u8() !== 0, reader.u8()];
    const [tint, master] = [readShift(reader), readShift(reader)];
    // Photoshop 4's block has the six shifts without their edges.
    const ranges = layer.block("hue2")
      ? CENTERS.map(() => ({ edges: readShorts(reader, 4), ...readShift(reader) }))
      : fromDescriptor(new Descriptor()).ranges.map(({ edges }) => ({ edges, ...readShift(reader) }));
    return { type: "hue_saturation", colorize, tint: { ...tint, hue: (tint.hue + 360) % 360 }, master, ranges };
  },
  write(layer, { colorize, tint, master, ranges }) {
    const writer = new ByteWriter().u16(2).u8(Number(colorize)).u8(0);
    writeShorts(writer, [...shortsOf(tint), ...shortsOf(master)]);
    for (const range of ranges) writeShorts(writer, [...range.edges, ...shortsOf(range)]);
    writer.bytes(layer.block("hue2")?.slice(SETTINGS_BYTES) ?? new Uint8Array(0));
    layer.setBlock("hue ", undefined);
    storeBlock(layer, "hue2", writer);
  },
  prepare,
  models: ["rgb", "cmyk"],
  roughly: ["lab"],
  fromRequest(old, { hueSaturation }, layer) {
    const { colorize, hueSaturationAdjustments = [] } = hueSaturation ?? {};
    // A new layer's numbers start at 0, where Photoshop's dialog starts Colorize at a saturation of 25.
    const tint = colorize && layer.kind !== "adjustment" ? NO_SHIFT : undefined;
    return hueSaturationAdjustments.reduce(shiftHues, merged(old, { colorize, tint }));
  },
  toRequest: (settings) => ({
    hueSaturation: { colorize: settings.colorize, hueSaturationAdjustments: hueShifts(settings) },
  }),
};
