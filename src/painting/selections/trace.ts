import { checkpoint } from "../../base/limits.js";
import type { Point } from "../../base/matrix.js";
import { heightOf, widthOf } from "../../base/rect.js";
import { distanceToChord, type Path, polygonPath } from "../../raster/path.js";
import { depthOf, fullScale } from "../../raster/samples.js";
import type { PixelSelection } from "./selection.js";

/** Right, down, left and up: each is a right turn from the one before. */
const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
/** For each direction, the pixel that lies ahead of a corner and to the right. */
const AHEAD_RIGHT = [
  [0, 0],
  [-1, 0],
  [-1, -1],
  [0, -1],
];

/** The corners of each loop around the pixels that are more than half selected, which lie on its right. */
function loopsAround({ bounds, samples }: PixelSelection): Point[][] {
  const [width, height, half] = [widthOf(bounds), heightOf(bounds), fullScale(depthOf(samples)) / 2];
  const isIn = (x: number, y: number): boolean =>
    x >= 0 && x < width && y >= 0 && y < height && samples[y * width + x] > half;
  const isTopEdgeDone = new Uint8Array(samples.length);
  const follow = (startX: number, startY: number): Point[] => {
    const corners: Point[] = [];
    let [x, y, direction] = [startX, startY, 0];
    do {
      if (direction === 0) isTopEdgeDone[y * width + x] = 1;
      [x, y] = [x + STEPS[direction][0], y + STEPS[direction][1]];
      const hasAheadRight = (turned: number): boolean => isIn(x + AHEAD_RIGHT[turned][0], y + AHEAD_RIGHT[turned][1]);
      const [left, right] = [(direction + 3) % 4, (direction + 1) % 4];
      const next = !hasAheadRight(direction) ? right : hasAheadRight(left) ? left : direction;
      if (next !== direction) corners.push({ x: bounds.left + x, y: bounds.top + y });
      direction = next;
    } while (x !== startX || y !== startY || direction !== 0);
    return corners;
  };
  const loops: Point[][] = [];
  for (let y = 0; y < height; y++) {
    checkpoint();
    for (let x = 0; x < width; x++)
      if (isIn(x, y) && !isIn(x, y - 1) && !isTopEdgeDone[y * width + x]) loops.push(follow(x, y));
  }
  return loops;
}

/** Leaves out the corners that lie within `tolerance` of the line through those that are kept. */
function simplified(loop: readonly Point[], tolerance: number): Point[] {
  const points = [...loop, loop[0]];
  const kept = new Set([0]);
  const spans = [[0, loop.length]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [first, last] = span;
    let [farthest, most] = [-1, tolerance];
    for (let i = first + 1; i < last; i++) {
      const distance = distanceToChord(points[i], points[first], points[last]);
      if (distance > most) [farthest, most] = [i, distance];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([first, farthest], [farthest, last]);
  }
  return loop.filter((_, i) => kept.has(i));
}

/** A selection's outline in straight lines, which keep within `tolerance` pixels of it. */
export function traceSelection(selection: PixelSelection, tolerance: number): Path {
  const polygons = loopsAround(selection).map((loop) => simplified(loop, tolerance));
  return polygons.filter(({ length }) => length >= 3).flatMap(polygonPath);
}
