import { type ColorSpace, colorSpace, linearToSrgb, srgbToLinear } from "../color/color-space.js";
import { convertPlanes } from "../color/convert.js";
import { kernels } from "../kernels/kernels.js";
import { createSamples } from "../raster/samples.js";
import { KernelPlane, type Surface } from "../raster/surface.js";
import { clamp01, lookUp, lookUpSmoothly, tabulate } from "../raster/table.js";
import type { Adjustment } from "./kind.js";

/** From a channel's value to its new one, both from 0 to 1. */
export type ToneCurve = (value: number) => number;

const DEEP_TABLE_SIZE = 4097;
/** Fine enough for the darkest levels of linear light. */
const LINEAR_TABLE_SIZE = 16385;

export const UNCHANGED: Adjustment = () => {};

export function inTurn(...steps: Adjustment[]): Adjustment {
  return (surface) => {
    for (const step of steps) step(surface);
  };
}

/** Sends each channel through its curve, if it has one. */
export function toneAdjustment(space: ColorSpace, curveOf: (channel: number) => ToneCurve | undefined): Adjustment {
  const [size, apply] = space.depth === 8 ? [256, lookUp] : [DEEP_TABLE_SIZE, lookUpSmoothly];
  const tables = Array.from({ length: space.channels }, (_, channel) => {
    const curve = curveOf(channel);
    return curve && tabulate(size, (value) => clamp01(curve(value)));
  });
  return ({ colors }) => {
    for (const [c, table] of tables.entries()) if (table) apply(colors[c], colors[c], table);
  };
}

/** One curve for every channel that holds tone, which Lab's a and b do not. */
export function uniformAdjustment(space: ColorSpace, curve: ToneCurve): Adjustment {
  return toneAdjustment(space, (channel) => (space.model === "lab" && channel > 0 ? undefined : curve));
}

/** The entries of Levels or Curves that act on a channel, in order: its own, then the composite's. */
export function entriesFor<T extends { channel: number }>(entries: T[], channel: number, space: ColorSpace): T[] {
  // An action calls the one channel of a grey document black.
  const own = space.model === "grayscale" ? [1, 4] : [channel + 1];
  const wanted = space.model === "lab" && channel > 0 ? own : [...own, 0];
  return wanted.flatMap((number) => entries.filter((entry) => entry.channel === number));
}

export function chain(curves: ToneCurve[]): ToneCurve | undefined {
  return curves.length > 0 ? (value) => curves.reduce((result, curve) => clamp01(curve(result)), value) : undefined;
}

/** A new plane with each pixel's lightness, as Threshold and Gradient Map see it. */
export function lumaOf({ area, colors }: Surface, { model }: ColorSpace): KernelPlane {
  const luma = new KernelPlane(area);
  if (model !== "rgb" && model !== "cmyk") return luma.copyFrom(colors[0]);
  kernels.luma(luma.pointer, colors[0].pointer, luma.bytes);
  return model === "cmyk" ? luma.multiply(colors[3]) : luma;
}

/** The power that best stands for the space's tone curve. */
export function gammaOf(space: ColorSpace): number {
  if (!space.profile || (space.model !== "rgb" && space.model !== "grayscale")) return 2.2;
  const gray = new Array(space.channels).fill(createSamples(16, 1, 0.5));
  const [[lightness]] = convertPlanes(gray, { ...space, depth: 16 }, colorSpace("lab", 16));
  const gamma = -3 * Math.log2((lightness / 655.35 + 16) / 116);
  return Math.abs(gamma - 2.2) > 0.05 ? gamma : 2.2;
}

/** Runs an adjustment of linear light on RGB, which is that already at 32 bits. */
export function inLinearLight(space: ColorSpace, adjust: Adjustment): Adjustment {
  if (space.depth === 32) return adjust;
  const gamma = gammaOf(space);
  const [decode, encode]: ToneCurve[] =
    gamma === 2.2 ? [srgbToLinear, linearToSrgb] : [(value) => value ** gamma, (value) => value ** (1 / gamma)];
  const [rgb, toEncoded] = [{ ...space, channels: 3 }, tabulate(LINEAR_TABLE_SIZE, encode)];
  const lookUpEncoded = space.depth === 8 ? lookUp : lookUpSmoothly;
  return inTurn(uniformAdjustment(rgb, decode), adjust, ({ colors }) => {
    for (const plane of colors.slice(0, 3)) lookUpEncoded(plane, plane, toEncoded);
  });
}
