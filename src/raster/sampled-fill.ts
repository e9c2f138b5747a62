import { checkpoint } from "../base/limits.js";
import type { Point } from "../base/matrix.js";
import { areaOf, heightOf, widthOf } from "../base/rect.js";
import { floatsAt } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, lazyField } from "./field.js";
import { cutAtExtremes, distanceToChord, type Flatness, flattenPath, type Path } from "./path.js";
import type { InsideTest, Polygon } from "./polygon-fill.js";
import { eachSide } from "./polygon-fill.js";

// Photoshop's anti-aliasing of shapes: a pixel's level is how many of its 17 × 15 = 255 sample points are inside.

const SAMPLES = { across: 17, down: 15 } as const;
/** Photoshop holds a curve's points in steps of this many to a sample. */
const SAMPLE_STEPS = 16;
/** In samples, as fitted to Photoshop's shapes. It also settles an edge that runs exactly through sample points. */
const NUDGE = { across: 1 / 128, down: 1 / 32 };
/** More edges than this in a row take long enough to look at the job's clock. */
const CROWD = 128;

/** In samples. It crosses the sample rows from `first` up to `end`. */
interface Edge {
  outline: number;
  first: number;
  end: number;
  xAtFirst: number;
  slope: number;
  /** 1 downwards, -1 upwards. */
  direction: number;
  /** Where it crosses the current row. */
  x: number;
  /** 1 if the inside begins there, -1 if it ends, else 0. */
  change: number;
}

function inSamples({ x, y }: Point): Point {
  return { x: x * SAMPLES.across + NUDGE.across, y: y * SAMPLES.down + NUDGE.down };
}

/** Photoshop halves a curve until, in whole samples, its control points lie within one sample of its chord. */
export const isFlatInSamples: Flatness = (curve) => {
  const whole = (samples: number): number => Math.floor(Math.round(samples * SAMPLE_STEPS) / SAMPLE_STEPS);
  const [a, b, c, d] = curve.map(({ x, y }) => ({ x: whole(x * SAMPLES.across), y: whole(y * SAMPLES.down) }));
  const [across, down] = [Math.abs(d.x - a.x), Math.abs(d.y - a.y)];
  const roughLength = Math.max(across, down) + Math.min(across, down) / 2;
  const allowed = roughLength > 0 ? roughLength / Math.hypot(across, down) : 1;
  return !(Math.max(distanceToChord(b, a, d), distanceToChord(c, a, d)) > allowed + 1e-9);
};

/** The polygons that Photoshop fills in place of a path. */
export function shapePolygons(path: Path): Polygon[] {
  return flattenPath(path.map(cutAtExtremes), isFlatInSamples);
}

function edgesOf(outlines: readonly (readonly Polygon[])[]): Edge[] {
  const edges: Edge[] = [];
  const sampled = outlines.map((polygons) => polygons.map((polygon) => polygon.map(inSamples)));
  eachSide(sampled, (upper, lower, direction, outline) => {
    const [first, end] = [Math.round(upper.y), Math.round(lower.y)];
    if (first === end) return;
    const slope = (lower.x - upper.x) / (lower.y - upper.y);
    const xAtFirst = upper.x + slope * (first + 0.5 - upper.y);
    edges.push({ outline, first, end, xAtFirst, slope, direction, x: 0, change: 0 });
  });
  return edges.sort((a, b) => a.first - b.first);
}

/** Moves the edges to a sample row, and says whether they are still in order from left to right. */
function advance(edges: readonly Edge[], row: number): boolean {
  let [isInOrder, previous] = [true, -Infinity];
  for (const edge of edges) {
    edge.x = edge.xAtFirst + edge.slope * (row - edge.first);
    isInOrder &&= previous <= edge.x;
    previous = edge.x;
  }
  return isInOrder;
}

/** Sorts the edges of a row, and marks those that part inside from outside. */
function markChanges(edges: Edge[], windings: Int32Array, isInside: InsideTest): void {
  edges.sort((a, b) => a.x - b.x);
  let inside = Number(isInside(windings.fill(0)));
  for (const edge of edges) {
    windings[edge.outline] += edge.direction;
    edge.change = Number(isInside(windings)) - inside;
    inside += edge.change;
  }
}

/** Adds a sample row to the cells of a pixel row, whose running sum counts the samples. */
function addRow(cells: Int32Array, left: number, edges: readonly Edge[]): void {
  for (const { x, change } of edges) {
    const sample = Math.max(0, Math.round(x) - left * SAMPLES.across);
    const [pixel, before] = [Math.floor(sample / SAMPLES.across), sample % SAMPLES.across];
    if (pixel < cells.length) cells[pixel] += change * (SAMPLES.across - before);
    if (pixel + 1 < cells.length) cells[pixel + 1] += change * before;
  }
}

/** The share of each pixel's samples that pass a test on several outlines, such as their union or difference. */
export function sampledField(outlines: readonly (readonly Polygon[])[], isInside: InsideTest): Field {
  return lazyField(() => {
    const edges = edgesOf(outlines);
    const windings = new Int32Array(outlines.length);
    const ground = isInside(windings) ? SAMPLES.across * SAMPLES.down : 0;
    return (plane) => {
      const { area } = plane.fill(0);
      const width = widthOf(area);
      const allCells = new Int32Array(floatsAt(plane.pointer, 0).buffer, plane.pointer, areaOf(area));
      let active: Edge[] = [];
      let [next, soonestEnd] = [0, -Infinity];
      for (let y = area.top; y < area.bottom; y++) {
        const cells = allCells.subarray((y - area.top) * width, (y - area.top + 1) * width);
        cells[0] = ground;
        for (let row = y * SAMPLES.down; row < (y + 1) * SAMPLES.down; row++) {
          const hasOtherEdges = row >= soonestEnd || edges[next]?.first <= row;
          if (hasOtherEdges) {
            active = active.filter(({ end }) => end > row);
            for (; edges[next]?.first <= row; next++) if (edges[next].end > row) active.push(edges[next]);
            soonestEnd = active.reduce((soonest, { end }) => Math.min(soonest, end), Infinity);
          }
          // The test is slow, and its answers hold for as long as the same edges keep their order.
          if (!advance(active, row) || hasOtherEdges) markChanges(active, windings, isInside);
          addRow(cells, area.left, active);
        }
        if (active.length > CROWD) checkpoint();
      }
      kernels.sumCells(plane.pointer, plane.stride, heightOf(area), 1 / (SAMPLES.across * SAMPLES.down));
    };
  });
}
