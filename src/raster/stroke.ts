import { checkpoint } from "../base/limits.js";
import { invert, type Matrix, mapPoint, type Point, scaling } from "../base/matrix.js";
import { cutAtExtremes, type Flatness, flattenCurve, flattenPath, mapPath, type Subpath } from "./path.js";
import type { Polygon } from "./polygon-fill.js";
import { isFlatInSamples } from "./sampled-fill.js";

/** Lengths are pixels. */
export interface StrokeStyle {
  width: number;
  cap: "butt" | "round" | "square";
  join: "miter" | "round" | "bevel";
  miterLimit: number;
  /** Dashes and gaps in turn; empty for a solid line. */
  dashes: readonly number[];
  dashOffset: number;
  /** A stretch that the subpath has been through, and that its stroke is to share. */
  pen?: Matrix;
}

interface Vertex extends Point {
  /** False inside a curve, where the line bends smoothly whatever its join. */
  isCorner: boolean;
}

/** A flattened subpath. A line of one vertex is a dot, which needs a `heading`. */
interface Line {
  vertices: Vertex[];
  closed: boolean;
  heading?: Point;
}

const TOLERANCE = 0.005;
/** Points closer than this are one: the way from one to the other would be noise. */
const SHORTEST_STEP = 0.004;
const TANGENT_STEP = 0.01;
/** More dashes than this in one subpath are too fine to see, and are drawn as a solid line. */
const MAX_DASHES = 50_000;
/** How far, in multiples of their distance, a parallel line's corner may lie from the original's. */
const MAX_OVERLAP = 4;

function distance(a: Point, b: Point): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

function direction(from: Point, to: Point): Point {
  const length = distance(from, to);
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** In radians, clockwise. */
function turnBetween(a: Point, b: Point): number {
  return Math.atan2(a.x * b.y - a.y * b.x, a.x * b.x + a.y * b.y);
}

/** `point` moved `ahead` along a heading and `aside` to its right. */
function moved(point: Point, heading: Point, ahead: number, aside: number): Point {
  return { x: point.x + heading.x * ahead - heading.y * aside, y: point.y + heading.y * ahead + heading.x * aside };
}

function extend(vertices: Vertex[], { x, y }: Point, isCorner: boolean): void {
  const last = vertices.at(-1);
  if (last && distance(last, { x, y }) < SHORTEST_STEP) last.isCorner ||= isCorner;
  else vertices.push({ x, y, isCorner });
}

function lineThrough(vertices: Vertex[], closed: boolean): Line {
  if (closed && vertices.length > 1 && distance(vertices[0], vertices[vertices.length - 1]) < SHORTEST_STEP)
    vertices.pop();
  return { vertices, closed: closed && vertices.length > 1 };
}

/** The way that a Bézier sets out. */
function leavingHeading([start, ...rest]: readonly Point[]): Point {
  const towards = rest.find((point) => distance(start, point) >= SHORTEST_STEP);
  return towards ? direction(start, towards) : { x: 0, y: 0 };
}

/** Roughly the Bézier that runs `aside` to the right of a short one. */
function curveBeside([a, b, c, d]: readonly Point[], aside: number): Point[] {
  if (aside === 0 || distance(a, d) < SHORTEST_STEP) return [a, b, c, d];
  const start = moved(a, leavingHeading([a, b, c, d]), 0, aside);
  const end = moved(d, leavingHeading([d, c, b, a]), 0, -aside);
  const scale = distance(start, end) / distance(a, d);
  // Where the edge shrinks to a point it would pass for flat, and the line beside it would be cut too coarsely.
  if (scale < 0.5) return [a, b, c, d];
  const handle = (anchor: Point, from: Point, to: Point): Point => ({
    x: anchor.x + (to.x - from.x) * scale,
    y: anchor.y + (to.y - from.y) * scale,
  });
  return [start, handle(start, a, b), handle(end, d, c), end];
}

/** The subpath, cut into lines wherever Photoshop would cut the edges that run `asides` to its right. */
function lineOf({ points, closed }: Subpath, asides: readonly number[], pen: Matrix): Line {
  const isFlat: Flatness = (curve) =>
    asides.every((aside) => isFlatInSamples(curveBeside(curve, aside).map((point) => mapPoint(pen, point))));
  const vertices: Vertex[] = [];
  extend(vertices, points[0], true);
  for (let i = 0; i + 3 < points.length; i += 3) {
    const curve = points.slice(i, i + 4);
    const inner = flattenPath([cutAtExtremes({ points: curve, closed: false })], isFlat)[0].slice(1, -1);
    // A short step along each end's tangent makes caps and joins face the way that the curve does.
    if (inner.length > 0) inner.unshift(moved(curve[0], leavingHeading(curve), TANGENT_STEP, 0));
    if (inner.length > 0) inner.push(moved(curve[3], leavingHeading(curve.toReversed()), TANGENT_STEP, 0));
    for (const point of inner) extend(vertices, point, false);
    extend(vertices, curve[3], true);
  }
  return lineThrough(vertices, closed);
}

function dashesOf(line: Line, { dashes, dashOffset }: StrokeStyle): Line[] {
  const vertices = line.closed ? [...line.vertices, line.vertices[0]] : line.vertices;
  const period = dashes.reduce((sum, length) => sum + length, 0) * (1 + (dashes.length % 2));
  const total = vertices.reduce((sum, vertex, i) => sum + distance(vertices[i - 1] ?? vertex, vertex), 0);
  if (!((total / period) * dashes.length < MAX_DASHES) || dashes.some((length) => length < 0)) return [line];
  const lines: Line[] = [];
  // `left` is what remains of the dash or gap number `index`.
  let [index, left] = [0, dashes[0] - (((dashOffset % period) + period) % period)];
  while (left < 0) left += dashes[++index % dashes.length];
  let dash: Vertex[] = [];
  for (let i = 1; i < vertices.length; i++) {
    const [from, to] = [vertices[i - 1], vertices[i]];
    const [length, heading] = [distance(from, to), direction(from, to)];
    extend(dash, from, from.isCorner);
    for (; left < length; left += dashes[++index % dashes.length]) {
      extend(dash, moved(from, heading, left, 0), true);
      if (index % 2 === 0) lines.push({ vertices: dash, closed: false, heading });
      dash = [{ ...moved(from, heading, left, 0), isCorner: true }];
    }
    left -= length;
  }
  extend(dash, vertices[vertices.length - 1], true);
  return index % 2 === 0 && dash.length > 1 ? [...lines, { vertices: dash, closed: false }] : lines;
}

/** From `radius` to the right of a heading, through `turn` radians clockwise. */
function arc(center: Point, heading: Point, radius: number, turn: number): Point[] {
  const count = Math.ceil(Math.abs(turn) / (Math.PI / 2) - 1e-6) || 1;
  const handle = (4 / 3) * Math.tan(turn / count / 4);
  /** The point at an angle, moved `along` radii on its tangent. */
  const at = (angle: number, along: number): Point => {
    const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    return moved(center, heading, -radius * (sin + along * cos), radius * (cos - along * sin));
  };
  const pieces = Array.from({ length: count }, (_, i) => {
    const [from, to] = [(turn * i) / count, (turn * (i + 1)) / count];
    return flattenCurve([at(from, 0), at(from, handle), at(to, -handle), at(to, 0)], isFlatInSamples);
  });
  return [at(0, 0), ...pieces.flat()];
}

/** The edge that runs `aside` to the right of the line, as it passes a vertex. */
function joinAt(before: Point, vertex: Vertex, after: Point, aside: number, style: StrokeStyle): Point[] {
  const [arriving, leaving] = [direction(before, vertex), direction(vertex, after)];
  const turn = turnBetween(arriving, leaving);
  const overlap = aside * Math.tan(turn / 2);
  const meeting = moved(vertex, arriving, -overlap, aside);
  const ends = [moved(vertex, arriving, 0, aside), moved(vertex, leaving, 0, aside)];
  if (overlap >= 0) {
    // On the inside of a sharp turn the edge goes by way of the vertex, and the fill rule hides the loop.
    const lengths = [distance(before, vertex), distance(vertex, after)];
    if (2 * overlap <= Math.min(...lengths)) return [meeting];
    // A step along a curve's tangent is shorter than any overlap, but is no sharp turn.
    const tangent = vertex.isCorner ? -1 : lengths.findIndex((length) => length < 2 * TANGENT_STEP);
    return tangent >= 0 && 4 * overlap <= Math.max(...lengths) ? [ends[tangent]] : [ends[0], vertex, ends[1]];
  }
  const stretch = 1 / Math.cos(turn / 2);
  if ((stretch - 1) * Math.abs(aside) < TOLERANCE) return [meeting];
  if (!vertex.isCorner || style.join === "round") return arc(vertex, arriving, aside, turn);
  return style.join === "miter" && stretch <= style.miterLimit ? [meeting] : ends;
}

function capAt(end: Point, heading: Point, { cap, width }: StrokeStyle): Point[] {
  const radius = width / 2;
  if (cap === "round") return arc(end, heading, radius, -Math.PI);
  const ahead = cap === "square" ? radius : 0;
  return [moved(end, heading, ahead, radius), moved(end, heading, ahead, -radius)];
}

function outline({ vertices, closed, heading = { x: 1, y: 0 } }: Line, style: StrokeStyle): Polygon[] {
  checkpoint();
  const count = vertices.length;
  const sides = [1, -1].map((way) => {
    const run = way > 0 ? vertices : vertices.toReversed();
    const edge = run.flatMap((vertex, i) =>
      closed || (i > 0 && i < count - 1)
        ? joinAt(run[(i + count - 1) % count], vertex, run[(i + 1) % count], style.width / 2, style)
        : [],
    );
    if (closed) return edge;
    const last = count > 1 ? direction(run[count - 2], run[count - 1]) : { x: heading.x * way, y: heading.y * way };
    return [...edge, ...capAt(run[count - 1], last, style)];
  });
  return closed ? sides : [sides.flat()];
}

/** The line that runs `aside` to the right of another, with corners as sharp as its own. */
function parallelTo({ vertices, closed }: Line, aside: number): Line {
  const parallel: Vertex[] = [];
  for (const [i, vertex] of vertices.entries()) {
    const before = closed ? vertices.at(i - 1) : vertices[i - 1];
    const after = vertices[closed ? (i + 1) % vertices.length : i + 1];
    const arriving = before ? direction(before, vertex) : direction(vertex, after);
    const turn = before && after ? turnBetween(arriving, direction(vertex, after)) : 0;
    const overlap = aside * Math.max(-MAX_OVERLAP, Math.min(MAX_OVERLAP, Math.tan(turn / 2)));
    extend(parallel, moved(vertex, arriving, -overlap, aside), vertex.isCorner);
  }
  return lineThrough(parallel, closed);
}

function strokeOf(subpath: Subpath, style: StrokeStyle, shift: number, pen: Matrix): Polygon[] {
  if (subpath.closed && shift === 0 && style.dashes.length === 0) {
    // Each edge of a ring is a polygon of its own, and is cut into lines by itself.
    const [right, left] = [1, -1].map((side) => outline(lineOf(subpath, [(side * style.width) / 2], pen), style));
    if (right.length === 2 && left.length === 2) return [right[0], left[1]];
  }
  const line = lineOf(subpath, [shift - style.width / 2, shift + style.width / 2], pen);
  const middle = shift === 0 || line.vertices.length < 2 ? line : parallelTo(line, shift);
  return dashesOf(middle, style).flatMap((dash) => outline(dash, style));
}

/** Polygons whose non-zero fill is the stroke. Its middle runs `shift` pixels to the right of the subpath. */
export function strokePolygons(subpath: Subpath, style: StrokeStyle, shift: number = 0): Polygon[] {
  const { pen = scaling(1, 1) } = style;
  const [unstretched] = mapPath(invert(pen), [subpath]);
  return strokeOf(unstretched, style, shift, pen).map((polygon) => polygon.map((point) => mapPoint(pen, point)));
}
