import { Memo } from "../base/memo.js";
import { type Axis, forBytes, type Resampler, type Weights, weigh } from "./resample-weights.js";
import { LANES } from "./surface.js";

/** All that the resampling along one axis depends on. */
export interface AxisSetting extends Axis {
  method: Resampler;
  /** The target pixels. */
  first: number;
  count: number;
  /** Whether it is the first pass, along the rows. */
  isAcross: boolean;
  asPlaced: boolean;
  hasAlpha: boolean;
}

export interface AxisPlan {
  colors: Weights;
  alpha: Weights;
  /** `colors` for a first pass over bytes. */
  byteColors?: Weights<Int16Array>;
  /** By which the edges of the frame multiply the alpha. Absent if all are 1. */
  shares?: Float32Array;
}

/** The rows of a batch mostly put pictures of one size into one frame. */
const knownPlans = new Memo<AxisPlan>(16);

/** How much of each target pixel along one axis the source covers. */
function coverage({ from, to }: Axis, first: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.max(0, Math.min(to, first + i + 1) - Math.max(from, first + i)));
}

/** What each target pixel makes of an opaque source. */
function sumsOf({ taps, starts, weights }: Weights): number[] {
  const sums = new Array<number>(starts.length).fill(0);
  for (let at = 0; at < weights.length; at++) sums[Math.floor(at / taps)] += weights[at];
  return sums;
}

function newPlan(axis: AxisSetting): AxisPlan {
  const { method, first, count, isAcross, asPlaced, hasAlpha } = axis;
  const multiple = isAcross ? LANES : 1;
  const colors = weigh(axis, first, count, method, false, multiple);
  const alpha = asPlaced ? weigh(axis, first, count, method, true, multiple) : colors;
  const isFiltered = method === "nearest_neighbor" || (asPlaced && axis.size >= axis.to - axis.from);
  const covered = coverage(axis, first, count).map((share) => (isFiltered ? 1 : share));
  const faded = asPlaced && !hasAlpha ? sumsOf(alpha) : undefined;
  // Only the first pass is clipped; the second may make up for it.
  const limited = (sum: number): number => (Math.abs(sum - 1) < 1e-4 || (sum > 1 && isAcross) ? 1 : sum);
  const shares = Float32Array.from(covered, (share, i) => share * limited(faded?.[i] ?? 1));
  return {
    colors,
    alpha,
    byteColors: isAcross ? forBytes(colors) : undefined,
    shares: shares.some((share) => share !== 1) ? shares : undefined,
  };
}

/** The plan is shared, and must not be changed. */
export function planAxis(axis: AxisSetting): AxisPlan {
  return knownPlans.get(JSON.stringify(axis), () => newPlan(axis));
}
