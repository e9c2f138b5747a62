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

function halfway(a: Point, b: Point): Point {
  return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
}

export function distanceToChord(point: Point, from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(from.x + share * dx - point.x, from.y + share * dy - point.y);
}

/** The points along one Bézier, without its start. A number for `tolerance` is how far from straight a piece may be. */
export function flattenCurve(curve: readonly Point[], tolerance: number | Flatness = TOLERANCE, halvings = 0): Point[] {
  const [a, b, c, d] = curve;
  const isBent =
    typeof tolerance === "number"
      ? Math.max(distanceToChord(b, a, d), distanceToChord(c, a, d)) > tolerance
      : !tolerance(curve);
  if (!isBent || halvings === MAX_HALVINGS) return [d];
  const [ab, bc, cd] = [halfway(a, b), halfway(b, c), halfway(c, d)];
  const [abc, bcd] = [halfway(ab, bc), halfway(bc, cd)];
  const middle = halfway(abc, bcd);
  const first = flattenCurve([a, ab, abc, middle], tolerance, halvings + 1);
  return first.concat(flattenCurve([middle, bcd, cd, d], tolerance, halvings + 1));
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
