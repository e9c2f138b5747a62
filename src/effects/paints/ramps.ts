import { allocate, bytesAt, scoped, upload } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import type { Stop } from "../../psd/gradients.js";

/** One component of a gradient, at even steps from end to end. */
export type Ramp = Float64Array;

export const RAMP_SIZE = 4097;

type Stops = readonly Stop<number>[];

/** A cubic from `from` to `to` with the given slopes at its ends. */
export function hermite(from: number, to: number, leaving: number, arriving: number, t: number): number {
  const rise = to - from;
  return from + t * (leaving + t * (3 * rise - 2 * leaving - arriving + t * (leaving + arriving - 2 * rise)));
}

/** No ramp overshoots its stops. */
function between(from: number, to: number, value: number): number {
  return Math.max(Math.min(from, to), Math.min(Math.max(from, to), value));
}

/** Holds the end values, and between two stops asks `segment` with the later one's index. */
function piecewise(stops: Stops, segment: (index: number, share: number) => number): Ramp {
  return new Float64Array(RAMP_SIZE).map((_, step) => {
    const position = step / (RAMP_SIZE - 1);
    let index = 0;
    let end = stops.length;
    while (index < end) {
      const middle = (index + end) >> 1;
      if (stops[middle].location > position) end = middle;
      else index = middle + 1;
    }
    if (index === 0 || index === stops.length) return stops[Math.max(0, index - 1)].value;
    const start = stops[index - 1].location;
    return segment(index, (position - start) / (stops[index].location - start));
  });
}

export function stripedRamp(stops: Stops): Ramp {
  return piecewise(stops, (index) => stops[index - 1].value);
}

export function classicRamp(stops: Stops, smoothness: number): Ramp {
  return scoped(() => {
    const numbers = upload(
      Float64Array.from(stops.flatMap(({ location, midpoint, value }) => [location, midpoint, value])),
    );
    const table = allocate(RAMP_SIZE * 8);
    kernels.classicRamp(table, RAMP_SIZE, numbers, stops.length, smoothness);
    return new Float64Array(bytesAt(table, RAMP_SIZE * 8).slice().buffer);
  });
}

/** A spline through the stops and their midpoints that overshoots none of them. */
export function smoothRamp(stops: Stops): Ramp {
  const knots = stops.flatMap((stop, i) => {
    if (i === 0) return [stop];
    const { location, value } = stops[i - 1];
    const middle = location + (stop.location - location) * stop.midpoint;
    return [{ ...stop, location: middle, value: (value + stop.value) / 2 }, stop];
  });
  const slopes = knots.map((knot, i) => {
    const [before, after] = [knots[i - 1] ?? knot, knots[i + 1] ?? knot];
    const slope = (after.value - before.value) / (after.location - before.location || 1);
    if (before !== knot && after !== knot) return slope;
    return slope * (knot.location > 0 && knot.location < 1 ? 0.4 : 0.7);
  });
  return piecewise(knots, (index, share) => {
    const from = knots[index - 1].value;
    const to = knots[index].value;
    const length = knots[index].location - knots[index - 1].location;
    const value = hermite(from, to, slopes[index - 1] * length, slopes[index] * length, share);
    return between(from, to, value);
  });
}
