import { viewOf } from "../../native-free-codecs/bytes.js";
import type { Point } from "../base/matrix.js";
import type { Path } from "../raster/path.js";
import type { FillRule } from "../raster/polygon-fill.js";
import type { ByteReader } from "./byte-reader.js";

// Path records, as vector masks and saved paths hold them. Coordinates are shares of the canvas, in 8.24 fixed point.

export const RECORD_BYTES = 26;
const ONE = 2 ** 24;
export const Selector = { closedSubpath: 0, openSubpath: 3, initialFill: 8 } as const;
const KNOT_SELECTORS = [1, 2, 4, 5];
export const OPERATIONS = ["exclude", "unite", "subtract", "intersect"] as const;
export const NONZERO_RULE = 2;

/** Subpaths that are filled together, and how the result joins the components before it. */
export interface PathComponent {
  operation: (typeof OPERATIONS)[number];
  rule: FillRule;
  path: Path;
}

export interface StoredPath {
  /** Whether a path without components covers everything. */
  startsFilled: boolean;
  components: PathComponent[];
}

interface StoredSubpath {
  closed: boolean;
  /** Undefined for a subpath that continues the component before it. */
  operation?: PathComponent["operation"];
  rule: FillRule;
  /** For each knot: the control point before it, its anchor, and the control point after it. */
  points: Point[];
}

function toBeziers({ points, closed }: StoredSubpath): Path[number] {
  return { closed, points: closed ? [...points.slice(1), ...points.slice(0, 2)] : points.slice(1, -1) };
}

/** Reads to the end of `reader`, into the pixels of a canvas of this size. */
export function readPathRecords(reader: ByteReader, width: number, height: number): StoredPath {
  const subpaths: StoredSubpath[] = [];
  let startsFilled = false;
  while (reader.remaining >= RECORD_BYTES) {
    const record = reader.section(RECORD_BYTES, "path record");
    const selector = record.u16();
    if (selector === Selector.initialFill) startsFilled = record.u16() !== 0;
    else if (selector === Selector.closedSubpath || selector === Selector.openSubpath) {
      const [, operation, flags] = [record.u16(), OPERATIONS[record.u16()], record.u16()];
      const rule = flags & NONZERO_RULE ? "nonzero" : "evenodd";
      subpaths.push({ closed: selector === Selector.closedSubpath, operation, rule, points: [] });
    } else if (KNOT_SELECTORS.includes(selector)) {
      const point = (): Point => ({ y: (record.i32() / ONE) * height, x: (record.i32() / ONE) * width });
      subpaths.at(-1)?.points.push(point(), point(), point());
    }
  }
  const components: (PathComponent & { path: Path[number][] })[] = [];
  for (const subpath of subpaths.filter(({ points }) => points.length > 0)) {
    const { operation, rule } = subpath;
    if (operation || components.length === 0) components.push({ operation: operation ?? "unite", rule, path: [] });
    components[components.length - 1].path.push(toBeziers(subpath));
  }
  return { startsFilled, components };
}

export function fixedShare(share: number): number {
  return Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, Math.round(share * ONE)));
}

/** A copy of the records with every point moved by `move`, which works in shares of the canvas. */
export function movePathRecords(records: Uint8Array, move: (point: Point) => Point): Uint8Array {
  const moved = Uint8Array.from(records);
  const view = viewOf(moved);
  for (let record = 0; record + RECORD_BYTES <= moved.length; record += RECORD_BYTES) {
    if (!KNOT_SELECTORS.includes(view.getUint16(record))) continue;
    for (let at = record + 2; at < record + RECORD_BYTES; at += 8) {
      const { x, y } = move({ y: view.getInt32(at) / ONE, x: view.getInt32(at + 4) / ONE });
      view.setInt32(at, fixedShare(y));
      view.setInt32(at + 4, fixedShare(x));
    }
  }
  return moved;
}
