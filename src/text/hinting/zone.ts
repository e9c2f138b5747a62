// Coordinates are in 64ths of a pixel, with y pointing up, as TrueType's instructions expect them.

export const PIXEL = 64;

export interface Vector {
  x: number;
  y: number;
}

export type Axis = keyof Vector;

export interface ZonePoint {
  /** Where the instructions have moved it to. */
  readonly now: Vector;
  /** Where it started. */
  readonly original: Vector;
  /** The same, not rounded to 64ths, which keeps distances and proportions true. */
  readonly exact: Vector;
  readonly touched: Record<Axis, boolean>;
  onCurve: boolean;
}

/** The points that instructions move: a glyph's, or the twilight ones that belong to no outline. */
export interface Zone {
  readonly points: readonly ZonePoint[];
  /** The index of each contour's last point. */
  readonly ends: readonly number[];
}

/** Halves go away from zero, so that a mirrored glyph is hinted alike. */
export function nearest(value: number): number {
  return value < 0 ? -Math.round(-value) : Math.round(value);
}

export function zonePoint(x: number, y: number, onCurve: boolean = true): ZonePoint {
  const original = { x: nearest(x), y: nearest(y) };
  return { now: { ...original }, original, exact: { x, y }, touched: { x: false, y: false }, onCurve };
}

export function contoursOf({ points, ends }: Zone): ZonePoint[][] {
  return ends.map((end, i) => points.slice(i > 0 ? ends[i - 1] + 1 : 0, end + 1));
}

/** A point between two touched ones keeps its share of the way; one beyond them moves with the nearer. */
function follow(point: ZonePoint, first: ZonePoint, second: ZonePoint, axis: Axis): void {
  const [low, high] = first.exact[axis] <= second.exact[axis] ? [first, second] : [second, first];
  const start = point.original[axis];
  if (start <= low.original[axis]) point.now[axis] = start + low.now[axis] - low.original[axis];
  else if (start >= high.original[axis]) point.now[axis] = start + high.now[axis] - high.original[axis];
  else {
    const share = (point.exact[axis] - low.exact[axis]) / (high.exact[axis] - low.exact[axis] || Infinity);
    point.now[axis] = low.now[axis] + nearest(share * (high.now[axis] - low.now[axis]));
  }
}

/** Makes the points that no instruction has moved along `axis` follow their touched neighbours. */
export function interpolateUntouched(zone: Zone, axis: Axis): void {
  for (const contour of contoursOf(zone)) {
    const touched = contour.flatMap((point, i) => (point.touched[axis] ? [i] : []));
    for (const [n, from] of touched.entries()) {
      const to = touched[(n + 1) % touched.length];
      for (let i = (from + 1) % contour.length; i !== to; i = (i + 1) % contour.length)
        follow(contour[i], contour[from], contour[to], axis);
    }
  }
}
