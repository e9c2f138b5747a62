import type { ColorSpace } from "../color/color-space.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { type Adjustment, type AdjustmentKind, readShorts, storeBlock, writeShorts } from "./kind.js";

export interface SelectiveColor {
  type: "selective_color";
  absolute: boolean;
  /** Percentages of cyan, magenta, yellow and black for each of `COLOR_RANGES`. */
  ranges: number[][];
}

/** Reds, yellows, greens, cyans, blues, magentas, whites, neutrals and blacks. */
const COLOR_RANGES = ["Rds ", "Ylws", "Grns", "Cyns", "Bls ", "Mgnt", "Whts", "Ntrl", "Blks"];
const UNUSED_RECORD = [0, 0, 0, 0];

function prepare({ absolute, ranges }: SelectiveColor, space: ColorSpace): Adjustment {
  const entries = ranges.flatMap((percentages, range) => {
    const inks = percentages.map((percent) => percent / 100);
    // RGB has no black of its own, so the other three make it.
    const moves = inks.map((ink) => (space.model === "cmyk" ? -ink : -ink - (1 + ink) * inks[3]));
    return inks.some(Boolean) ? [[range, ...moves]] : [];
  });
  const corrections = Float32Array.from(entries.flat());
  return ({ colors }) => {
    const [{ pointer, bytes }] = colors;
    kernels.correctRanges(pointer, bytes, colors.length, upload(corrections), entries.length, absolute);
  };
}

export const selectiveColor: AdjustmentKind<SelectiveColor> = {
  classIds: ["SlcC", "selectiveColor"],
  fromDescriptor: (descriptor, old) => ({
    type: "selective_color",
    absolute: descriptor.has("Mthd") ? descriptor.enum("Mthd") === "Absl" : (old?.absolute ?? false),
    ranges: COLOR_RANGES.map((range, i) => {
      const entry = descriptor.objects("ClrC").find((correction) => correction.enum("Clrs") === range);
      return ["Cyn ", "Mgnt", "Ylw ", "Blck"].map((key, ink) => entry?.number(key) ?? old?.ranges[i][ink] ?? 0);
    }),
  }),
  read(reader) {
    const [, method] = readShorts(reader, 2 + UNUSED_RECORD.length);
    return { type: "selective_color", absolute: method !== 0, ranges: COLOR_RANGES.map(() => readShorts(reader, 4)) };
  },
  write: (layer, { absolute, ranges }) =>
    storeBlock(layer, "selc", writeShorts(new ByteWriter(), [1, Number(absolute), ...UNUSED_RECORD, ...ranges.flat()])),
  prepare,
  models: ["rgb", "cmyk"],
  roughly: ["lab"],
};
