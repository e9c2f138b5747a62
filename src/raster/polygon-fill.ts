import { checkpoint } from "../base/limits.js";
import type { Point } from "../base/matrix.js";
import { areaOf, heightOf, widthOf } from "../base/rect.js";
import { floatsAt } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, lazyField } from "./field.js";

// Exact area coverage, also where outlines overlap. In each pixel row, the edges that part inside from outside add
// the area to their right to cells that a kernel then sums. Cells are integers, so no pixel depends on the plane.

export type Polygon = readonly Point[];
export type FillRule = "nonzero" | "evenodd";

/** Whether a point is filled, given how often each of several outlines winds around it. */
export type InsideTest = (windings: Int32Array) => boolean;

interface Edge {
  outline: number;
  top: number;
  bottom: number;
  xAtTop: number;
  xAtBottom: number;
  /** 1 downwards, -1 upwards, 0 level. */
  direction: number;
  /** Its extent in the current row. */
  left: number;
  right: number;
}

/** The cells of one pixel row. */
interface Row {
  cells: Int32Array;
  left: number;
  windings: Int32Array;
  isInside: InsideTest;
}

const FULL = 1 << 20;
/** Bands are cut no thinner than this to find where edges cross. */
const THINNEST_BAND = 1 / 64;
/** A tangle of more edges than this is sampled in even bands. */
const CROWD = 128;

export function obeys(rule: FillRule, winding: number): boolean {
  return rule === "nonzero" ? winding !== 0 : (winding & 1) === 1;
}

/** Visits each side of each polygon from its upper end. `direction` is 1 where it runs down, and -1 where up. */
export function eachSide(
  outlines: readonly (readonly Polygon[])[],
  visit: (upper: Point, lower: Point, direction: number, outline: number) => void,
): void {
  for (const [outline, polygons] of outlines.entries()) {
    for (const polygon of polygons) {
      if (!polygon.every(({ x, y }) => Number.isFinite(x + y))) continue;
      for (const [i, from] of polygon.entries()) {
        const to = polygon[(i + 1) % polygon.length];
        const [upper, lower] = from.y <= to.y ? [from, to] : [to, from];
        visit(upper, lower, Math.sign(to.y - from.y), outline);
      }
    }
  }
}

function edgesOf(outlines: readonly (readonly Polygon[])[]): Edge[] {
  const edges: Edge[] = [];
  eachSide(outlines, (a, b, direction, outline) => {
    edges.push({ outline, top: a.y, bottom: b.y, xAtTop: a.x, xAtBottom: b.x, direction, left: 0, right: 0 });
  });
  return edges.sort((a, b) => a.top - b.top);
}

function xAt({ top, bottom, xAtTop, xAtBottom }: Edge, y: number): number {
  if (y >= bottom) return xAtBottom;
  return y <= top ? xAtTop : xAtTop + ((xAtBottom - xAtTop) * (y - top)) / (bottom - top);
}

/** Adds `amount` to everything right of the edge between two heights. */
function addEdge({ cells, left }: Row, edge: Edge, top: number, bottom: number, amount: number): void {
  const from = Math.min(xAt(edge, top), xAt(edge, bottom));
  const to = Math.max(xAt(edge, top), xAt(edge, bottom));
  let added = 0;
  for (let x = Math.max(left, Math.floor(from)); x < left + cells.length; x++) {
    if (x >= to) {
      cells[x - left] += amount - added;
      return;
    }
    const start = Math.max(from, x);
    const end = Math.min(to, x + 1);
    const share =
      to === from ? x + 1 - from : (start - from + (end - start) * (x + 1 - (start + end) / 2)) / (to - from);
    const area = Math.round(share * amount);
    cells[x - left] += area - added;
    added = area;
  }
}

function crosses(sorted: readonly Edge[], y: number): boolean {
  return sorted.some((edge, i) => i > 0 && xAt(edge, y) < xAt(sorted[i - 1], y) - 1e-7);
}

/** Fills a slice of the row in which no edge begins or ends, and returns the edges in it. */
function fillBand(row: Row, tangle: readonly Edge[], top: number, bottom: number): Edge[] {
  const middle = (top + bottom) / 2;
  const edges = tangle.filter((edge) => edge.top <= middle && edge.bottom > middle);
  if (edges.length > 1) edges.sort((a, b) => xAt(a, middle) - xAt(b, middle));
  if (bottom - top > THINNEST_BAND && (crosses(edges, top) || crosses(edges, bottom))) {
    fillBand(row, edges, top, middle);
    return fillBand(row, edges, middle, bottom);
  }
  const { windings, isInside } = row;
  const height = Math.round(bottom * FULL) - Math.round(top * FULL);
  let inside = isInside(windings);
  for (const edge of edges) {
    windings[edge.outline] += edge.direction;
    if (isInside(windings) === inside) continue;
    inside = !inside;
    addEdge(row, edge, top, bottom, inside ? height : -height);
  }
  for (const edge of edges) windings[edge.outline] -= edge.direction;
  return edges;
}

/** Fills edges whose extents overlap. Between two such tangles the windings hold for the row's whole height. */
function fillTangle(row: Row, tangle: readonly Edge[], y: number): void {
  const cuts = [y, y + 1];
  if (tangle.length > CROWD) for (let cut = y; cut < y + 1; cut += THINNEST_BAND) cuts.push(cut);
  else {
    for (const { top, bottom } of tangle) {
      if (top > y) cuts.push(top);
      if (bottom < y + 1) cuts.push(bottom);
    }
  }
  if (cuts.length > 2) cuts.sort((a, b) => a - b);
  let passed: Edge[] = [];
  for (let i = 1; i < cuts.length; i++) if (cuts[i] > cuts[i - 1]) passed = fillBand(row, tangle, cuts[i - 1], cuts[i]);
  for (const edge of passed) row.windings[edge.outline] += edge.direction;
}

function fillRow(row: Row, edges: Edge[], y: number): void {
  for (const edge of edges) {
    const from = edge.direction === 0 ? edge.xAtTop : xAt(edge, y);
    edge.left = Math.min(from, xAt(edge, y + 1));
    edge.right = Math.max(from, xAt(edge, y + 1));
  }
  edges.sort((a, b) => a.left - b.left);
  if (row.isInside(row.windings.fill(0))) row.cells[0] = FULL;
  for (let first = 0, end = 1; first < edges.length && edges[first].left < row.left + row.cells.length; first = end++) {
    for (let { right } = edges[first]; end < edges.length && edges[end].left <= right; end++)
      right = Math.max(right, edges[end].right);
    fillTangle(row, edges.slice(first, end), y);
  }
}

/** The share of each pixel that passes a test on several outlines, such as their union or difference. */
export function regionField(outlines: readonly (readonly Polygon[])[], isInside: InsideTest): Field {
  return lazyField(() => {
    const edges = edgesOf(outlines);
    const windings = new Int32Array(outlines.length);
    return (plane) => {
      const { area } = plane.fill(0);
      const width = widthOf(area);
      const cells = new Int32Array(floatsAt(plane.pointer, 0).buffer, plane.pointer, areaOf(area));
      let active: Edge[] = [];
      for (let y = area.top, next = 0; y < area.bottom; y++) {
        active = active.filter((edge) => edge.bottom > y);
        for (; next < edges.length && edges[next].top < y + 1; next++)
          if (edges[next].bottom > y) active.push(edges[next]);
        if (active.length > CROWD) checkpoint();
        const start = (y - area.top) * width;
        fillRow({ cells: cells.subarray(start, start + width), left: area.left, windings, isInside }, active, y);
      }
      kernels.sumCells(plane.pointer, plane.stride, heightOf(area), 1 / FULL);
    };
  });
}
