import { heightOf, rectAt, widthOf } from "../base/rect.js";
import { colorSpace } from "../color/color-space.js";
import { writePng } from "../images/png.js";
import { createRaster, planesOf, type Raster } from "../raster/raster.js";
import { changeDepth, type Samples } from "../raster/samples.js";

// How closely two pictures match, for `verify` and for tests.

export interface Comparison {
  /** `exact`: 99% of the content pixels are within 2 of 255 levels. `close`: 95% are within 10. */
  match: "exact" | "close" | "different";
  /** Shares of the content pixels. */
  within2: number;
  within10: number;
  /** Each pixel's error in its worst channel. */
  errors: Uint8Array;
}

const SAMPLED_PIXELS = 20_000;
const ERROR_GAIN = 8;
const PNG_LEVEL = 6;

/** The index of a pixel of the commonest colour. */
function backgroundIndex(planes: readonly Samples[]): number {
  const counts = new Map<number, number>();
  let [best, most] = [0, 0];
  for (let i = 0; i < planes[0].length; i += Math.ceil(planes[0].length / SAMPLED_PIXELS)) {
    const color = planes.reduce((key, plane) => (key * 257 + plane[i]) % 2 ** 44, 0);
    const count = (counts.get(color) ?? 0) + 1;
    counts.set(color, count);
    if (count > most) [best, most] = [i, count];
  }
  return best;
}

/** Both have the same size and planes. Pixels that are plain background in both do not count, so emptiness earns nothing. */
export function compareRasters(reference: Raster, other: Raster): Comparison {
  const [wanted, got] = [reference, other].map((raster) => planesOf(raster).map((plane) => changeDepth(plane, 8)));
  const [errors, isContent] = [new Uint8Array(wanted[0].length), new Uint8Array(wanted[0].length)];
  const background = backgroundIndex(wanted);
  for (const [p, plane] of wanted.entries()) {
    const [ours, plain] = [got[p], plane[background]];
    for (let i = 0; i < plane.length; i++) {
      errors[i] = Math.max(errors[i], Math.abs(plane[i] - ours[i]));
      if (Math.abs(plane[i] - plain) > 2 || Math.abs(ours[i] - plain) > 2) isContent[i] = 1;
    }
  }
  const histogram = new Float64Array(256);
  for (let i = 0; i < errors.length; i++) histogram[errors[i]] += isContent[i];
  const upTo = (levels: number): number => histogram.subarray(0, levels + 1).reduce((sum, count) => sum + count);
  const share = (levels: number): number => (upTo(255) === 0 ? 1 : upTo(levels) / upTo(255));
  const [within2, within10] = [share(2), share(10)];
  return { match: within2 >= 0.99 ? "exact" : within10 >= 0.95 ? "close" : "different", within2, within10, errors };
}

/** A PNG of two 8-bit sRGB pictures and their amplified error, side by side. */
export function differencePicture(reference: Raster, other: Raster, errors: Uint8Array): Promise<Uint8Array> {
  const [width, height] = [widthOf(reference.bounds), heightOf(reference.bounds)];
  const amplified = errors.map((error) => Math.min(255, error * ERROR_GAIN));
  const panels = [reference.colors, other.colors, [amplified, amplified, amplified]];
  const { bounds, colors } = createRaster(rectAt(0, 0, 3 * width, height), 3, 8);
  for (const [p, panel] of panels.entries()) {
    for (const [c, plane] of panel.entries()) {
      for (let y = 0; y < height; y++) colors[c].set(plane.subarray(y * width, (y + 1) * width), (3 * y + p) * width);
    }
  }
  return writePng({ raster: { bounds, colors }, space: colorSpace("rgb", 8), pixelsPerInch: 72 }, PNG_LEVEL);
}
