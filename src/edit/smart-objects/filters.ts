import type { Descriptor } from "../../psd/descriptor.js";
import { bleedColors } from "../../raster/bleed.js";
import { boxBlurred, cellAveraged, convolved, gaussianBlurred, rankFiltered, type Tap } from "../../raster/convolve.js";
import type { Raster } from "../../raster/raster.js";
import { DISTORTIONS } from "./distortions.js";
import {
  combined,
  detailing,
  type Filter,
  type Operation,
  placedFloats,
  setting,
  spread,
  spreading,
} from "./filter-parts.js";

/** Under one pixel, Photoshop's radius blurs more than that standard deviation would. */
function gaussianOf(options: Descriptor): [reach: number, Operation] {
  const radius = setting(options, "Rds ", 0.1, 1000);
  const sigma = radius < 1 ? Math.sqrt(radius * radius + 0.72 * radius * (1 - radius)) : radius;
  return [3.5 * sigma, (source) => gaussianBlurred(source, sigma)];
}

/** One pixel's step at the filter's angle, which turns anticlockwise. */
function directionOf(options: Descriptor): [number, number] {
  const angle = (setting(options, "Angl", -360, 360) * Math.PI) / 180;
  return [Math.cos(angle), -Math.sin(angle)];
}

function motionBlur(options: Descriptor): Filter {
  const [distance, [dx, dy]] = [Math.round(setting(options, "Dstn", 1, 2000)), directionOf(options)];
  // The line takes one tap from each row or column that it crosses.
  const longer = Math.max(Math.abs(dx), Math.abs(dy));
  const steps = Math.round(distance * longer);
  const taps = Array.from({ length: steps + 1 }, (_, i): Tap => {
    const along = (i - Math.floor(steps / 2)) / longer;
    return [along * dx, along * dy, 1 / (steps + 1)];
  });
  return spreading(distance / 2 + 2, (source) => convolved(source, taps));
}

function unsharpMask(options: Descriptor): Filter {
  const [amount, threshold] = [setting(options, "Amnt", 1, 500) / 100, setting(options, "Thsh", 0, 255) / 255];
  const sharpened = (value: number, average: number): number => {
    const detail = (value - average) * amount;
    return value + Math.sign(detail) * Math.max(0, Math.abs(detail) - threshold);
  };
  const [reach, blurred] = gaussianOf(options);
  const colors = detailing(reach, blurred, sharpened);
  const alphaFor = (raster: Raster): Float32Array | undefined =>
    raster.alpha &&
    combined(raster.alpha as Float32Array, blurred(placedFloats(raster, raster.alpha)).samples, sharpened);
  return { reach: colors.reach, apply: (raster) => ({ ...colors.apply(raster), alpha: alphaFor(raster) }) };
}

function emboss(options: Descriptor): Filter {
  const [half, amount] = [setting(options, "Hght", 1, 100) / 2, setting(options, "Amnt", 1, 500) / 100];
  const [dx, dy] = directionOf(options).map((step) => step * half);
  const side = (raster: Raster, sign: number): Raster =>
    spread(raster, (source) => convolved(source, [[sign * dx, sign * dy, 1]]));
  const apply = (raster: Raster): Raster => {
    const [lit, shaded] = [side(raster, 1), side(raster, -1)];
    const relief = (c: number): Float32Array =>
      combined(lit.colors[c] as Float32Array, shaded.colors[c], (a, b) => 128 / 255 + (a - b) * amount);
    return { ...raster, colors: raster.colors.map((_, c) => relief(c)) };
  };
  return { reach: Math.ceil(half) + 1, apply };
}

function mosaic(options: Descriptor): Filter {
  const size = Math.round(setting(options, "ClSz", 2, 200));
  // Cells count from the document's corner.
  const into = (edge: number): number => ((edge % size) + size) % size;
  const apply = (raster: Raster): Raster =>
    spread(raster, (source) => cellAveraged(source, size, into(raster.bounds.left), into(raster.bounds.top)));
  return { reach: 2 * size, apply };
}

/** Clear pixels take the colour of what is near them, so that they do not darken the edge. */
function ranking(radius: number, rank: number): Filter {
  const apply = (raster: Raster): Raster => ({
    bounds: raster.bounds,
    colors: bleedColors(raster, 2 * radius).colors.map(
      (plane) => rankFiltered(placedFloats(raster, plane), radius, rank).samples,
    ),
    alpha: raster.alpha && rankFiltered(placedFloats(raster, raster.alpha), radius, 1 - rank).samples,
  });
  return { reach: radius + 1, apply };
}

function median(options: Descriptor): Filter {
  return ranking(Math.floor(setting(options, "Rds ", 1, 500)), 0.5);
}

function extreme(options: Descriptor, rank: number): Filter {
  const isRound = ["Rndn", "roundness"].includes(options.enum("preserveShape") ?? "");
  const filter = ranking(Math.round(setting(options, "Rds ", 1, 500)), rank);
  return { ...filter, approximation: isRound ? "Minimum and Maximum keep squareness, not roundness" : undefined };
}

/** The median, but only for pixels that are far from it. */
function dustAndScratches(options: Descriptor): Filter {
  const [filter, threshold] = [median(options), (setting(options, "Thsh", 0, 255) + 0.5) / 255];
  const apply = (raster: Raster): Raster => {
    const { colors } = filter.apply({ ...bleedColors(raster, 2 * filter.reach), alpha: undefined });
    const isDust = (i: number): boolean =>
      colors.some((plane, c) => Math.abs(plane[i] - raster.colors[c][i]) > threshold);
    return {
      ...raster,
      colors: raster.colors.map((plane, c) => plane.map((color, i) => (isDust(i) ? colors[c][i] : color))),
    };
  };
  return { ...filter, apply };
}

/** With the legacy setting and nothing else, it is Unsharp Mask. */
function smartSharpen(options: Descriptor): Filter {
  const isPlain =
    options.bool("useLegacy") &&
    options.enum("blur") === "GsnB" &&
    !options.bool("moreAccurate") &&
    !options.has("sdwM");
  return { ...unsharpMask(options), approximation: isPlain ? undefined : "Smart Sharpen is drawn as Unsharp Mask" };
}

/** From 0 to 1, and the same for the same `key`. */
function random(key: number): number {
  const mixed = Math.imul(key ^ (key >>> 16), 0x7feb352d);
  const again = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
  return ((again ^ (again >>> 16)) >>> 0) / 2 ** 32;
}

function addNoise(options: Descriptor): Filter {
  const [amount, seed] = [setting(options, "Nose", 0, 400) / 100, options.number("FlRs") ?? 0];
  const [draws, isGrey] = [options.enum("Dstr") === "Gsn " ? 3 : 1, options.bool("Mnch")];
  const noiseAt = (index: number, channel: number): number => {
    let sum = 0;
    for (let draw = 0; draw < draws; draw++) sum += 2 * random(seed + 16 * index + 3 * channel + draw) - 1;
    return sum * amount;
  };
  const apply = (raster: Raster): Raster => ({
    ...raster,
    colors: raster.colors.map((plane, c) => plane.map((color, i) => color + noiseAt(i, isGrey ? 0 : c))),
  });
  return { reach: 0, apply, approximation: "Add Noise has a grain of its own" };
}

function custom(options: Descriptor): Filter {
  const [scale, offset] = [setting(options, "Scl ", 1, 9999), setting(options, "Ofst", -9999, 9999) / 255];
  const weights = options.numbers("Mtrx").slice(0, 25);
  const taps = weights.map((weight, i): Tap => [(i % 5) - 2, Math.floor(i / 5) - 2, weight / scale]);
  const filtered = (raster: Raster): Float32Array[] =>
    bleedColors(raster, 4).colors.map((plane) =>
      convolved(placedFloats(raster, plane), taps).samples.map((sum) => sum + offset),
    );
  return { reach: 2, apply: (raster) => ({ ...raster, colors: filtered(raster) }) };
}

function boxBlur(options: Descriptor): Filter {
  const radius = Math.floor(setting(options, "Rds ", 1, 2000));
  return spreading(radius, (source) => boxBlurred(source, [{ radius, edgeWeight: 0 }]));
}

/** The mean of a pixel, its four sides and its four corners, under these weights. */
function threeByThree(middle: number, side: number, corner: number): Operation {
  const total = middle + 4 * side + 4 * corner;
  const taps = [-1, 0, 1].flatMap((dy) =>
    [-1, 0, 1].map((dx): Tap => [dx, dy, [middle, side, corner][Math.abs(dx) + Math.abs(dy)] / total]),
  );
  return (source) => convolved(source, taps);
}

/** By the class of a filter's options or, for one without any, by its four-character id. */
export const FILTERS: Record<string, (options: Descriptor) => Filter> = {
  GsnB: (options) => spreading(...gaussianOf(options)),
  boxblur: boxBlur,
  MtnB: motionBlur,
  UnsM: unsharpMask,
  HghP: (options) => detailing(...gaussianOf(options), (color, average) => color - average + 128 / 255),
  "Msc ": mosaic,
  Embs: emboss,
  "Mdn ": median,
  "Mnm ": (options) => extreme(options, 0),
  "Mxm ": (options) => extreme(options, 1),
  DstS: dustAndScratches,
  AdNs: addNoise,
  Cstm: custom,
  smartSharpen,
  ...DISTORTIONS,
  "Blr ": () => spreading(1, threeByThree(4, 1, 0)),
  BlrM: () => spreading(1, threeByThree(2, 2, 1)),
  Shrp: () => detailing(1, threeByThree(0, 1, 0), (color, average) => 2 * color - average),
  ShrM: () => detailing(1, threeByThree(0, 1, 1), (color, average) => 3 * color - 2 * average),
};
