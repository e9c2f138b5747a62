export const RESAMPLERS = ["nearest_neighbor", "bilinear", "bicubic", "bicubic_smoother", "bicubic_sharper"] as const;
export type Resampler = (typeof RESAMPLERS)[number];

/** Distances are in source pixels. */
interface Filter {
  reach: number;
  weight(distance: number): number;
}

/** Keys' cubic with a = -sharpness, stretched by `width`. */
function cubic(sharpness: number, width: number): Filter {
  const weight = (distance: number): number => {
    const x = Math.abs(distance) / width;
    if (x >= 2) return 0;
    return x < 1 ? ((2 - sharpness) * x + sharpness - 3) * x * x + 1 : -sharpness * (((x - 5) * x + 8) * x - 4);
  };
  return { reach: 2 * width, weight };
}

/** The share of each source pixel in a box; a box one pixel wide interpolates linearly. */
function box(width: number): Filter {
  const reach = (width + 1) / 2;
  return { reach, weight: (distance) => Math.max(0, Math.min(1, reach - Math.abs(distance))) };
}

/** How far a reduction by `step` has gone towards a quarter of the size, beyond which the filters stay the same. */
function reduction(step: number): number {
  return 1 - Math.max(0.25, 1 / step);
}

// For a `step` of at least one source pixel per target pixel. The constants are from "Notes on Photoshop's Image
// Resize Algorithms", by the author of ResampleScope. Smart objects that Photoshop drew bear out
// Sharper's at three scales, and Smoother's at the edge of an enlargement.
const FILTERS: Record<Exclude<Resampler, "nearest_neighbor">, (step: number) => Filter> = {
  bilinear: (step) => box(step > 2 ? step : 1),
  bicubic: (step) => cubic(0.75, step),
  bicubic_smoother: (step) => cubic(0.625 + 0.5 * reduction(step), 1.15 * step),
  bicubic_sharper: (step) => cubic(1 + 1.6 * reduction(step), 1.05 * step),
};

/** For each target pixel along one axis: the first source pixel that it takes from, and `taps` weights. */
export interface Weights<Numbers = Float32Array> {
  taps: number;
  starts: Int32Array;
  weights: Numbers;
}

export interface Axis {
  /** Source pixels. */
  size: number;
  /** Where the source's two edges land. */
  from: number;
  to: number;
}

/** Before a larger reduction than this, Photoshop's bicubics average whole source pixels into this many bins a pixel. */
const BINS_PER_PIXEL = 4;

/**
 * The weights of `count` target pixels from `first` on. Each has a `multiple` of taps.
 * Taps that fall off the source go to its edge pixel or, with `fades`, count as nothing.
 */
export function weigh(
  axis: Axis,
  first: number,
  count: number,
  method: Resampler,
  fades: boolean,
  multiple: number = 1,
): Weights {
  const { size, from, to } = axis;
  const isBinned = method.startsWith("bicubic") && size > BINS_PER_PIXEL * (to - from);
  const bins = isBinned ? Math.max(1, Math.round(BINS_PER_PIXEL * (to - from))) : size;
  const edgeOf = (bin: number): number => Math.floor((bin * size) / bins);
  const step = bins / (to - from);
  const isExact = method === "nearest_neighbor" || (step === 1 && Number.isInteger(from));
  const filter = isExact ? box(1) : FILTERS[method](Math.max(1, step));
  const roundUp = (length: number): number => Math.ceil(length / multiple) * multiple;
  const span = isExact ? 1 : Math.ceil((Math.ceil(2 * filter.reach) * size) / bins);
  const taps = roundUp(Math.min(size, span));
  const [starts, weights] = [new Int32Array(count), new Float32Array(count * taps)];
  const inside = (bin: number): number => Math.max(0, Math.min(bins - 1, bin));
  for (let i = 0; i < count; i++) {
    const place = (first + i + 0.5 - from) * step - 0.5;
    // An enlargement never looks from beyond the outermost pixel's centre, so its edges fade only a little.
    const center = isExact ? inside(Math.round(place)) : step < 1 && fades ? inside(place) : place;
    const lowest = Math.floor(center - filter.reach) + 1;
    starts[i] = Math.min(edgeOf(inside(lowest)), roundUp(size) - taps);
    const row = i * taps;
    let total = 0;
    for (let bin = lowest; bin < center + filter.reach; bin++) {
      const weight = filter.weight(bin - center);
      total += weight;
      if (fades && bin !== inside(bin)) continue;
      const [start, end] = [edgeOf(inside(bin)), edgeOf(inside(bin) + 1)];
      for (let at = start; at < end; at++) weights[row + at - starts[i]] += weight / (end - start);
    }
    for (let tap = 0; tap < taps; tap++) weights[row + tap] /= total;
  }
  return { taps, starts, weights };
}

/** What the weights for bytes add up to. No filter has a weight of 2, so each fits 16 bits. */
export const BYTE_WEIGHT_UNIT = 1 << 14;
const BYTE_TAP_MULTIPLE = 8;

/** The weights as whole numbers. Each carries on what the last lost to rounding, so a flat colour stays as it is. */
export function forBytes({ taps, starts, weights }: Weights): Weights<Int16Array> {
  const padded = Math.ceil(taps / BYTE_TAP_MULTIPLE) * BYTE_TAP_MULTIPLE;
  const whole = new Int16Array(starts.length * padded);
  for (let i = 0; i < starts.length; i++) {
    for (let tap = 0, exact = 0, given = 0; tap < taps; tap++) {
      exact += weights[i * taps + tap] * BYTE_WEIGHT_UNIT;
      whole[i * padded + tap] = Math.round(exact) - given;
      given = Math.round(exact);
    }
  }
  return { taps: padded, starts, weights: whole };
}
