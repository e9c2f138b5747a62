import { boundsOfPoints, type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { EMPTY_RECT, isEmpty, type Rect } from "../base/rect.js";
import type { Polygon } from "./polygon-fill.js";

export interface Subpath {
  /** The start, then for each cubic Bézier its two control points and its end. */
  readonly points: readonly Point[];
  /** Matters to a stroke only: a fill closes every subpath. */
  readonly closed: boolean;
}

export type Path = readonly Subpath[];

/** Whether the four points of a Bézier may be drawn as one straight line. */
export type Flatness = (curve: readonly Point[]) => boolean;

/** In pixels. */
const TOLERANCE = 0.05;
const MAX_HALVINGS = 9;
/** A curve is not cut within this share of its ends. */
const NEAR_AN_END = 0.001;

/** Builds a path with the drawing calls of a canvas. */
export class PathBuilder {
  readonly path: { points: Point[]; closed: boolean }[] = [];
  private points: Point[] = [{ x: 0, y: 0 }];

  private get pen(): Point {
    return this.points[this.points.length - 1];
  }

  moveTo(x: number, y: number): this {
    this.points = [{ x, y }];
    this.path.push({ points: this.points, closed: false });
    return this;
  }

  lineTo(x: number, y: number): this {
    return this.bezierCurveTo(this.pen.x, this.pen.y, x, y, x, y);
  }

  quadraticCurveTo(cx: number, cy: number, x: number, y: number): this {
    const { pen } = this;
    return this.bezierCurveTo((pen.x + 2 * cx) / 3, (pen.y + 2 * cy) / 3, (x + 2 * cx) / 3, (y + 2 * cy) / 3, x, y);
  }

  bezierCurveTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): this {
    this.points.push({ x: x1, y: y1 }, { x: x2, y: y2 }, { x, y });
    return this;
  }

  closePath(): this {
    if (this.path.length > 0) this.path[this.path.length - 1].closed = true;
    return this;
  }
}

export function mapPath(matrix: Matrix, path: Path): Path {
  return path.map(({ points, closed }) => ({ points: points.map((point) => mapPoint(matrix, point)), closed }));
}

export function samePoint(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

function between(from: Point, to: Point, t: number): Point {
  return { x: from.x * (1 - t) + to.x * t, y: from.y * (1 - t) + to.y * t };
}

/** The two Béziers before and after the place `t`, from 0 to 1. */
function splitCurve(curve: readonly Point[], t: number): { first: Point[]; second: Point[] } {
  const ab = between(curve[0], curve[1], t);
  const bc = between(curve[1], curve[2], t);
  const cd = between(curve[2], curve[3], t);
  const abc = between(ab, bc, t);
  const bcd = between(bc, cd, t);
  const middle = between(abc, bcd, t);
  return { first: [curve[0], ab, abc, middle], second: [middle, bcd, cd, curve[3]] };
}

export function distanceToChord(point: Point, from: Point, to: Point): number {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}

/** The points along one Bézier, without its start. A number for `tolerance` is how far from straight a piece may be. */
export function flattenCurve(curve: readonly Point[], tolerance: number | Flatness = TOLERANCE, halvings = 0): Point[] {
  const start = curve[0];
  const end = curve[3];
  const isBent =
    typeof tolerance === "number"
      ? Math.max(distanceToChord(curve[1], start, end), distanceToChord(curve[2], start, end)) > tolerance
      : !tolerance(curve);
  if (!isBent || halvings === MAX_HALVINGS) return [end];
  const { first, second } = splitCurve(curve, 0.5);
  return flattenCurve(first, tolerance, halvings + 1).concat(flattenCurve(second, tolerance, halvings + 1));
}

/** Where a Bézier's coordinate turns back, from 0 at its start to 1 at its end. Some may lie outside, or be NaN. */
function turningPlaces([a, b, c, d]: readonly number[]): number[] {
  const [square, linear, constant] = [d - a + 3 * (b - c), 2 * (a - 2 * b + c), b - a];
  if (Math.abs(square) < 1e-9) return [-constant / linear];
  const root = Math.sqrt(linear * linear - 4 * square * constant);
  return [(-linear + root) / (2 * square), (-linear - root) / (2 * square)];
}

/** The same subpath, with an anchor wherever a curve is furthest left, right, up or down. */
export function cutAtExtremes({ points, closed }: Subpath): Subpath {
  const cut = points.slice(0, 1);
  for (let i = 0; i + 3 < points.length; i += 3) {
    let [rest, done] = [points.slice(i, i + 4), 0];
    const places = [...turningPlaces(rest.map(({ x }) => x)), ...turningPlaces(rest.map(({ y }) => y))];
    for (const place of places.filter((t) => t > NEAR_AN_END && t < 1 - NEAR_AN_END).sort((a, b) => a - b)) {
      const { first, second } = splitCurve(rest, (place - done) / (1 - done));
      cut.push(...first.slice(1));
      [rest, done] = [second, place];
    }
    cut.push(...rest.slice(1));
  }
  return { points: cut, closed };
}

export function flattenPath(path: Path, tolerance?: number | Flatness): Polygon[] {
  return path.map(({ points }) => {
    const polygon = points.slice(0, 1);
    for (let i = 0; i + 3 < points.length; i += 3) polygon.push(...flattenCurve(points.slice(i, i + 4), tolerance));
    return polygon;
  });
}

/** The box around the polygons, not rounded. */
export function polygonBounds(polygons: readonly Polygon[]): Rect {
  const bounds = boundsOfPoints(polygons.flat());
  return isEmpty(bounds) ? EMPTY_RECT : bounds;
}

export function polygonPath([first, ...rest]: readonly Point[]): Path {
  const builder = new PathBuilder().moveTo(first.x, first.y);
  for (const { x, y } of rest) builder.lineTo(x, y);
  return builder.closePath().path;
}
