import type { ColorSpace } from "../color/color-space.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { type Adjustment, type AdjustmentKind, readShorts, storeBlock, writeShorts } from "./kind.js";
import { levelsCurve } from "./levels.js";
import { merged } from "./requests.js";
import { toneAdjustment } from "./tones.js";

/** Each tonal range has three sliders of ±100: towards red, green and blue. */
export interface ColorBalance {
  type: "color_balance";
  shadows: readonly number[];
  midtones: readonly number[];
  highlights: readonly number[];
  preserveLuminosity: boolean;
}

/** Levels for each channel: shadows move the black point, highlights the white point, and midtones the gamma. */
function prepare(settings: ColorBalance, space: ColorSpace): Adjustment {
  const { shadows, midtones, highlights, preserveLuminosity } = settings;
  return toneAdjustment(space, (c) => {
    if (c > 2) return undefined;
    // Preserve Luminosity counts only the differences between a range's three sliders.
    const [black, lift, white] = preserveLuminosity
      ? [
          Math.max(...shadows) - shadows[c],
          midtones[c] - (Math.min(...midtones) + Math.max(...midtones)) / 2,
          highlights[c] - Math.min(...highlights),
        ]
      : [Math.max(0, -shadows[c]), midtones[c] + (shadows[c] + highlights[c]) / 2, Math.max(0, highlights[c])];
    return levelsCurve({ input: [black, 255 - white], output: [0, 255], gamma: 2 ** (lift / 100) }, space);
  });
}

export const colorBalance: AdjustmentKind<ColorBalance> = {
  classIds: ["ClrB", "colorBalance"],
  fromDescriptor(descriptor, old) {
    const sliders = (key: string, before?: readonly number[]): number[] =>
      [0, 1, 2].map((c) => descriptor.numbers(key)[c] ?? before?.[c] ?? 0);
    return {
      type: "color_balance",
      shadows: sliders("ShdL", old?.shadows),
      midtones: sliders("MdtL", old?.midtones),
      highlights: sliders("HghL", old?.highlights),
      preserveLuminosity: descriptor.bool("PrsL") ?? old?.preserveLuminosity ?? true,
    };
  },
  read: (reader) => ({
    type: "color_balance",
    shadows: readShorts(reader, 3),
    midtones: readShorts(reader, 3),
    highlights: readShorts(reader, 3),
    preserveLuminosity: reader.u8() !== 0,
  }),
  write(layer, { shadows, midtones, highlights, preserveLuminosity }) {
    const sliders = writeShorts(new ByteWriter(), [...shadows, ...midtones, ...highlights]);
    storeBlock(layer, "blnc", sliders.u8(Number(preserveLuminosity)));
  },
  prepare,
  models: ["rgb", "cmyk"],
  roughly: ["lab"],
  fromRequest: (old, { colorBalance: { shadowLevels, midtoneLevels, highlightLevels, preserveLuminosity } = {} }) =>
    merged(old, { shadows: shadowLevels, midtones: midtoneLevels, highlights: highlightLevels, preserveLuminosity }),
  toRequest({ shadows, midtones, highlights, preserveLuminosity }) {
    const [shadowLevels, midtoneLevels, highlightLevels] = [shadows, midtones, highlights].map((all) => [...all]);
    return { colorBalance: { shadowLevels, midtoneLevels, highlightLevels, preserveLuminosity } };
  },
};
