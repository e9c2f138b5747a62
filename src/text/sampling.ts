import type { Point } from "../base/matrix.js";
import { areaOf, EMPTY_RECT, heightOf, type Rect, roundOut, widthOf } from "../base/rect.js";
import { floatsAt } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { lazyField, sampleField } from "../raster/field.js";
import type { Polygon } from "../raster/polygon-fill.js";
import { checkRasterSize } from "../raster/raster.js";
import type { PlacedBytes } from "../raster/samples.js";

// Photoshop does not measure how much of a pixel a letter covers. It counts the samples of a finer grid that are inside.

export interface SampleGrid {
  /** Samples to a pixel, across and down. */
  readonly samples: Point;
  /** In half samples: how far each run of ink is lengthened at either end. */
  readonly widening?: number;
  /** Whether ink also marks the sample below it. */
  readonly deepens?: boolean;
  /** From the share of a pixel's samples that are inked to its value, from 0 to 255. */
  tone(share: number): number;
}

type Run = [start: number, end: number];

/** For each row of samples, the stretches of its middle line that lie inside. Rows count `perPixel` to a unit. */
export function runsInside(polygons: readonly Polygon[], perPixel: number): Map<number, Run[]> {
  const crossings = new Map<number, { x: number; direction: number }[]>();
  for (const polygon of polygons) {
    for (const [i, from] of polygon.entries()) {
      const to = polygon[(i + 1) % polygon.length];
      const [top, bottom] = [Math.min(from.y, to.y) * perPixel, Math.max(from.y, to.y) * perPixel];
      for (let row = Math.ceil(top - 0.5); row + 0.5 < bottom; row++) {
        const x = from.x + ((to.x - from.x) * ((row + 0.5) / perPixel - from.y)) / (to.y - from.y);
        if (!crossings.has(row)) crossings.set(row, []);
        crossings.get(row)?.push({ x, direction: Math.sign(to.y - from.y) });
      }
    }
  }
  const rows = new Map<number, Run[]>();
  for (const [row, found] of crossings) {
    const runs: Run[] = [];
    let winding = 0;
    for (const { x, direction } of found.sort((a, b) => a.x - b.x)) {
      if (winding === 0) runs.push([x, x]);
      winding += direction;
      runs[runs.length - 1][1] = x;
    }
    rows.set(row, runs);
  }
  return rows;
}

/** The samples that a run inks, in half samples. A run that passes between two samples still inks one. */
function inked([start, end]: Run, { samples, widening = 0 }: SampleGrid): Run {
  const [first, after] = [Math.ceil(start * samples.x - 0.5), Math.floor(end * samples.x + 0.5)];
  const nearest = Math.floor(((start + end) / 2) * samples.x);
  return after > first
    ? [2 * first - widening, 2 * after + widening]
    : [2 * nearest - widening, 2 * nearest + 2 + widening];
}

function merged(runs: readonly Run[]): Run[] {
  const apart: Run[] = [];
  for (const [start, end] of runs.toSorted((a, b) => a[0] - b[0])) {
    const last = apart.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else apart.push([start, end]);
  }
  return apart;
}

function inkedRows(polygons: readonly Polygon[], grid: SampleGrid): [row: number, runs: Run[]][] {
  const rows = new Map<number, Run[]>();
  for (const [row, runs] of runsInside(polygons, grid.samples.y)) {
    const marks = runs.filter(([start, end]) => end > start).map((run) => inked(run, grid));
    for (const marked of grid.deepens ? [row, row + 1] : [row])
      rows.set(marked, [...(rows.get(marked) ?? []), ...marks]);
  }
  return [...rows].flatMap(([row, runs]) => (runs.length > 0 ? [[row, merged(runs)]] : []));
}

function pixelBounds(rows: readonly [number, Run[]][], across: number, down: number): Rect {
  if (rows.length === 0) return EMPTY_RECT;
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const [row, runs] of rows) {
    bounds.left = Math.min(bounds.left, runs[0][0] / across);
    bounds.right = Math.max(bounds.right, runs[runs.length - 1][1] / across);
    bounds.top = Math.min(bounds.top, row / down);
    bounds.bottom = Math.max(bounds.bottom, (row + 1) / down);
  }
  return roundOut(bounds);
}

/** The pixels of a shape, by counting samples. */
export function countSamples(polygons: readonly Polygon[], grid: SampleGrid): PlacedBytes {
  const [across, down] = [2 * grid.samples.x, grid.samples.y];
  const rows = inkedRows(polygons, grid);
  const bounds = pixelBounds(rows, across, down);
  checkRasterSize(bounds, 1, 8);
  // As in filling a polygon, each end of a run changes the cells that a kernel then sums along the row.
  const counts = lazyField(() => (plane) => {
    const { area } = plane.fill(0);
    const cells = new Int32Array(floatsAt(plane.pointer, 0).buffer, plane.pointer, areaOf(area));
    const addEdge = (y: number, edge: number, sign: number): void => {
      const x = Math.floor(edge / across);
      const before = edge - x * across;
      const line = (y - area.top) * widthOf(area) - area.left;
      if (x < area.right) cells[line + Math.max(x, area.left)] += sign * (across - before);
      if (x + 1 < area.right) cells[line + Math.max(x + 1, area.left)] += sign * before;
    };
    for (const [row, runs] of rows) {
      const y = Math.floor(row / down);
      for (const [start, end] of y >= area.top && y < area.bottom ? runs : []) {
        addEdge(y, start, 1);
        addEdge(y, end, -1);
      }
    }
    kernels.sumCells(plane.pointer, plane.stride, heightOf(area), 1 / 255);
  });
  const tones = Array.from({ length: across * down + 1 }, (_, count) => grid.tone(count / (across * down)));
  return { bounds, samples: (sampleField(counts, bounds, 8) as Uint8Array).map((count) => tones[count]) };
}
