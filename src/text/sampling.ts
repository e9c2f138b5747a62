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

interface Run {
  start: number;
  end: number;
}

/** Runs by the number of their row. */
type Rows = Map<number, Run[]>;

interface Crossing {
  x: number;
  direction: number;
}

function listAt<T>(lists: Map<number, T[]>, row: number): T[] {
  const list = lists.get(row) ?? [];
  if (list.length === 0) lists.set(row, list);
  return list;
}

function runsBetween(crossings: Crossing[]): Run[] {
  const runs: Run[] = [];
  let winding = 0;
  for (const { x, direction } of crossings.sort((a, b) => a.x - b.x)) {
    if (winding === 0) runs.push({ start: x, end: x });
    winding += direction;
    runs[runs.length - 1].end = x;
  }
  return runs;
}

/** For each row of samples, the stretches of its middle line that lie inside. Rows count `perPixel` to a unit. */
export function runsInside(polygons: readonly Polygon[], perPixel: number): Rows {
  const crossings = new Map<number, Crossing[]>();
  for (const polygon of polygons) {
    polygon.forEach((from, i) => {
      const to = polygon[(i + 1) % polygon.length];
      const top = Math.min(from.y, to.y) * perPixel;
      const bottom = Math.max(from.y, to.y) * perPixel;
      const direction = Math.sign(to.y - from.y);
      for (let row = Math.ceil(top - 0.5); row + 0.5 < bottom; row++) {
        const x = from.x + ((to.x - from.x) * ((row + 0.5) / perPixel - from.y)) / (to.y - from.y);
        listAt(crossings, row).push({ x, direction });
      }
    });
  }
  const rows: Rows = new Map();
  crossings.forEach((found, row) => void rows.set(row, runsBetween(found)));
  return rows;
}

/** The samples that a run inks, in half samples. A run that passes between two samples still inks one. */
function inked({ start, end }: Run, { samples, widening = 0 }: SampleGrid): Run {
  const first = Math.ceil(start * samples.x - 0.5);
  const after = Math.floor(end * samples.x + 0.5);
  if (after > first) return { start: 2 * first - widening, end: 2 * after + widening };
  const nearest = Math.floor(((start + end) / 2) * samples.x);
  return { start: 2 * nearest - widening, end: 2 * nearest + 2 + widening };
}

function merged(runs: Run[]): Run[] {
  if (runs.length === 1) return runs;
  const apart: Run[] = [];
  for (const run of runs.sort((a, b) => a.start - b.start)) {
    const last = apart.at(-1);
    if (last && run.start <= last.end) last.end = Math.max(last.end, run.end);
    else apart.push(run);
  }
  return apart;
}

function inkedRows(polygons: readonly Polygon[], grid: SampleGrid): Rows {
  const rows: Rows = new Map();
  runsInside(polygons, grid.samples.y).forEach((runs, row) => {
    for (const run of runs) {
      if (!(run.end > run.start)) continue;
      listAt(rows, row).push(inked(run, grid));
      if (grid.deepens) listAt(rows, row + 1).push(inked(run, grid));
    }
  });
  rows.forEach((runs, row) => void rows.set(row, merged(runs)));
  return rows;
}

function pixelBounds(rows: Rows, across: number, down: number): Rect {
  if (rows.size === 0) return EMPTY_RECT;
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  rows.forEach((runs, row) => {
    bounds.left = Math.min(bounds.left, runs[0].start / across);
    bounds.right = Math.max(bounds.right, runs[runs.length - 1].end / across);
    bounds.top = Math.min(bounds.top, row / down);
    bounds.bottom = Math.max(bounds.bottom, (row + 1) / down);
  });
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
    const addEdge = (line: number, edge: number, sign: number): void => {
      const x = Math.floor(edge / across);
      const before = edge - x * across;
      if (x < area.right) cells[line + Math.max(x, area.left)] += sign * (across - before);
      if (x + 1 < area.right) cells[line + Math.max(x + 1, area.left)] += sign * before;
    };
    rows.forEach((runs, row) => {
      const y = Math.floor(row / down);
      if (y < area.top || y >= area.bottom) return;
      const line = (y - area.top) * widthOf(area) - area.left;
      for (const { start, end } of runs) {
        addEdge(line, start, 1);
        addEdge(line, end, -1);
      }
    });
    kernels.sumCells(plane.pointer, plane.stride, heightOf(area), 1 / 255);
  });
  const tones = Array.from({ length: across * down + 1 }, (_, count) => grid.tone(count / (across * down)));
  return { bounds, samples: (sampleField(counts, bounds, 8) as Uint8Array).map((count) => tones[count]) };
}
