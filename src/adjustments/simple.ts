import { type ColorSpace, whiteOf } from "../color/color-space.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { lookUp, type Table, tabulate } from "../raster/table.js";
import { type Adjustment, type AdjustmentKind, storeBlock } from "./kind.js";
import { lumaOf } from "./tones.js";

// The three adjustments with one setting or none.

export interface Invert {
  type: "invert";
}

export interface Posterize {
  type: "posterize";
  levels: number;
}

export interface Threshold {
  type: "threshold";
  /** From 1 to 255. */
  level: number;
}

function prepareInvert(): Adjustment {
  return ({ colors }) => {
    for (const plane of colors) plane.scaleAndOffset(-1, 1);
  };
}

function preparePosterize({ levels }: Posterize, { depth }: ColorSpace): Adjustment {
  const size = depth === 8 ? 256 : 32769;
  const table = tabulate(size, (value) => {
    const step = Math.floor((Math.round(value * (size - 1)) * levels) / size);
    return Math.floor((step * (size - 1)) / Math.max(1, levels - 1)) / (size - 1);
  });
  return ({ colors }) => {
    for (const plane of colors) lookUp(plane, plane, table);
  };
}

function prepareThreshold({ level }: Threshold, space: ColorSpace): Adjustment {
  const table: Table = tabulate(256, (luma) => Number(Math.round(luma * 255) >= level));
  const toneChannels = { lab: [0], cmyk: [3] }[space.model as string];
  return (surface) => {
    const luma = lumaOf(surface, space);
    for (const [c, plane] of surface.colors.entries()) {
      if (toneChannels?.includes(c) ?? true) lookUp(plane, luma, table);
      else plane.fill(whiteOf(space)[c]);
    }
  };
}

export const invert: AdjustmentKind<Invert> = {
  classIds: ["Invr", "invert"],
  fromDescriptor: () => ({ type: "invert" }),
  read: () => ({ type: "invert" }),
  write: (layer) => storeBlock(layer, "nvrt", new ByteWriter()),
  prepare: prepareInvert,
};

export const posterize: AdjustmentKind<Posterize> = {
  classIds: ["Pstr", "posterization", "posterize"],
  fromDescriptor: (descriptor, old) => ({ type: "posterize", levels: descriptor.number("Lvls") ?? old?.levels ?? 4 }),
  read: (reader) => ({ type: "posterize", levels: reader.u16() }),
  write: (layer, { levels }) => storeBlock(layer, "post", new ByteWriter().u16(levels)),
  prepare: preparePosterize,
};

export const threshold: AdjustmentKind<Threshold> = {
  classIds: ["Thrs", "thresholdClassEvent"],
  fromDescriptor: (descriptor, old) => ({ type: "threshold", level: descriptor.number("Lvl ") ?? old?.level ?? 128 }),
  read: (reader) => ({ type: "threshold", level: reader.u16() }),
  write: (layer, { level }) => storeBlock(layer, "thrs", new ByteWriter().u16(level)),
  prepare: prepareThreshold,
};
