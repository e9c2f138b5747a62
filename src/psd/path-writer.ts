import type { Point } from "../base/matrix.js";
import { type Subpath, samePoint } from "../raster/path.js";
import { ByteWriter } from "./byte-writer.js";
import { fixedShare, NONZERO_RULE, OPERATIONS, RECORD_BYTES, Selector, type StoredPath } from "./paths.js";

const FILL_RULE_SELECTOR = 6;
/** A knot whose two control points move on their own. */
const CornerKnot = { closed: 2, open: 5 } as const;
const CONTINUES_COMPONENT = 0xffff;

/** For each knot: the control point before it, its anchor, and the control point after it. */
function knotsOf({ points, closed }: Subpath): Point[][] {
  const knots: Point[][] = [];
  for (let i = 0; i < points.length; i += 3)
    knots.push([points[i - 1] ?? points[i], points[i], points[i + 1] ?? points[i]]);
  const last = knots[knots.length - 1];
  if (!closed || knots.length < 2 || !samePoint(last[1], points[0])) return knots;
  return [[last[0], ...knots[0].slice(1)], ...knots.slice(1, -1)];
}

/** The records of a path, in the pixels of a canvas of this size. */
export function writePathRecords({ startsFilled, components }: StoredPath, width: number, height: number): Uint8Array {
  const writer = new ByteWriter();
  const record = (content: ByteWriter): void => void writer.append(content.pad(RECORD_BYTES));
  record(new ByteWriter().u16(FILL_RULE_SELECTOR));
  record(new ByteWriter().u16(Selector.initialFill).u16(Number(startsFilled)));
  for (const [index, { operation, rule, path }] of components.entries()) {
    for (const [i, subpath] of path.entries()) {
      const knots = knotsOf(subpath);
      const start = new ByteWriter()
        .u16(subpath.closed ? Selector.closedSubpath : Selector.openSubpath)
        .u16(knots.length);
      start.u16(i === 0 ? OPERATIONS.indexOf(operation) : CONTINUES_COMPONENT);
      record(
        start
          .u16(rule === "nonzero" ? NONZERO_RULE : 1)
          .u32(0)
          .u32(index),
      );
      for (const knot of knots) {
        const content = new ByteWriter().u16(subpath.closed ? CornerKnot.closed : CornerKnot.open);
        for (const { x, y } of knot) content.u32(fixedShare(y / height)).u32(fixedShare(x / width));
        record(content);
      }
    }
  }
  return writer.toBytes();
}
