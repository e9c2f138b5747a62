import type { Stop } from "../../psd/gradients.js";

/** One component of a gradient, at a position from 0 to 1. */
export type Ramp = (position: number) => number;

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
  return (position) => {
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
  };
}

export function stripedRamp(stops: Stops): Ramp {
  return piecewise(stops, (index) => stops[index - 1].value);
}

/** Straight lines, moved by `smoothness` towards a Catmull-Rom spline whose end stops count twice. */
export function classicRamp(stops: Stops, smoothness: number): Ramp {
  return piecewise(stops, (index, share) => {
    const { midpoint, value: to } = stops[index];
    const from = stops[index - 1].value;
    const t = share < midpoint ? share / midpoint / 2 : 1 - (1 - share) / (1 - midpoint) / 2;
    const before = index > 1 ? stops[index - 2].value : from;
    const after = index + 1 < stops.length ? stops[index + 1].value : to;
    const straight = from + (to - from) * t;
    const curved = hermite(from, to, (to - before) / 2, (after - from) / 2, t);
    return between(from, to, straight + smoothness * (curved - straight));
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
