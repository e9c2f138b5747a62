import { compose, type Matrix, type Point, translation } from "../base/matrix.js";
import type { Polygon } from "../raster/polygon-fill.js";
import { patchPoint } from "../raster/warp-styles.js";
import type { TextPath } from "./model.js";

// The geometry of text that follows a curve or fills a shape.

const STEPS_PER_CURVE = 128;

/** A stretch of a line, from its left to its right. */
export type Gap = readonly [number, number];

/** The stretch of a curve that text runs along, measured by its length. */
export class Track {
  private readonly points: Point[];
  private readonly distances = [0];

  constructor({ points, range, flipped }: Pick<TextPath, "points" | "range" | "flipped">) {
    const count = (points.length - 1) / 3;
    const [first, last] = [points[0], points[points.length - 1]];
    const isClosed = Math.hypot(last.x - first.x, last.y - first.y) < 0.01;
    const limited = (place: number): number => Math.max(0, Math.min(isClosed ? 2 * count : count, place));
    // Each time that the text is dragged round a closed curve adds a lap to its range.
    const laps = isClosed ? count * Math.floor(range[0] / count) : 0;
    const from = limited(range[0] - laps);
    // On a closed curve the stretch may pass the point where it was begun.
    const to = limited(range[1] - laps + (isClosed && range[1] <= range[0] ? count : 0));
    const pointAt = (place: number): Point => {
      const wrapped = place > count ? place - count : place;
      const index = Math.min(count - 1, Math.floor(wrapped));
      const curve = points.slice(3 * index, 3 * index + 4);
      return patchPoint([curve, curve], wrapped - index, 0);
    };
    const steps = Math.max(1, Math.ceil(Math.abs(to - from) * STEPS_PER_CURVE));
    this.points = Array.from({ length: steps + 1 }, (_, i) => pointAt(from + ((to - from) * i) / steps));
    if (flipped) this.points.reverse();
    for (const [i, { x, y }] of this.points.slice(1).entries())
      this.distances.push(this.distances[i] + Math.hypot(x - this.points[i].x, y - this.points[i].y));
  }

  get length(): number {
    return this.distances[this.distances.length - 1];
  }

  /** Takes a straight line of text to the curve, so that they touch at `distance` along both. */
  matrixAt(distance: number): Matrix {
    const [here, before, after] = [0, -1, 1].map((step) => this.pointAt(distance + step));
    const angle = Math.atan2(after.y - before.y, after.x - before.x);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return compose(translation(-distance, 0), [cos, sin, -sin, cos, here.x, here.y]);
  }

  private pointAt(distance: number): Point {
    const { points, distances } = this;
    let [low, high] = [0, points.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (distances[middle] <= distance) low = middle;
      else high = middle;
    }
    const share = (distance - distances[low]) / (distances[high] - distances[low] || Infinity);
    const [from, to] = [points[low], points[high]];
    return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
  }
}

/** The stretches, from left to right, that lie inside a shape all the way from `top` to `bottom`. */
export function gapsIn(shape: Polygon, top: number, bottom: number): Gap[] {
  // What each edge sweeps within the band is taken; between those stretches the band is wholly in or wholly out.
  const taken: { left: number; right: number; crosses: boolean }[] = [];
  for (const [i, from] of shape.entries()) {
    const to = shape[(i + 1) % shape.length];
    if (Math.max(from.y, to.y) <= top || Math.min(from.y, to.y) > bottom) continue;
    const ends = [from, to].map(({ x, y }) => {
      const within = Math.max(top, Math.min(bottom, y));
      return within === y ? x : x + ((to.x - from.x) * (within - y)) / (to.y - from.y);
    });
    taken.push({ left: Math.min(...ends), right: Math.max(...ends), crosses: from.y > bottom !== to.y > bottom });
  }
  const gaps: Gap[] = [];
  let [reached, isInside] = [-Infinity, false];
  for (const { left, right, crosses } of taken.sort((a, b) => a.left - b.left)) {
    if (isInside && left > reached) gaps.push([reached, left]);
    [reached, isInside] = [Math.max(reached, right), isInside !== crosses];
  }
  return gaps;
}
