import { compose, type Matrix, type Point, scaling, translation } from "../base/matrix.js";
import { heightOf, type Rect, widthOf } from "../base/rect.js";

/** Where a picture's corners go: top left, top right, bottom right, bottom left. */
export type Quad = readonly Point[];

/** A projective map, row by row: x' = (a·x + b·y + c) / (g·x + h·y + i), and y' likewise with d, e and f. */
export type Homography = readonly number[];

/** The map from the unit square to a quad. */
export function squareToQuad([p0, p1, p2, p3]: Quad): Homography {
  const [sx, sy] = [p0.x - p1.x + p2.x - p3.x, p0.y - p1.y + p2.y - p3.y];
  const [ax, ay, bx, by] = [p1.x - p2.x, p1.y - p2.y, p3.x - p2.x, p3.y - p2.y];
  const area = ax * by - bx * ay;
  const [g, h] = area === 0 ? [0, 0] : [(sx * by - bx * sy) / area, (ax * sy - sx * ay) / area];
  return [
    ...[p1.x - p0.x + g * p1.x, p3.x - p0.x + h * p3.x, p0.x],
    ...[p1.y - p0.y + g * p1.y, p3.y - p0.y + h * p3.y, p0.y],
    ...[g, h, 1],
  ];
}

export function rectToParallelogram(rect: Rect, [origin, right, , below]: Quad): Matrix {
  const fromSquare: Matrix = [
    right.x - origin.x,
    right.y - origin.y,
    below.x - origin.x,
    below.y - origin.y,
    origin.x,
    origin.y,
  ];
  return compose(translation(-rect.left, -rect.top), scaling(1 / widthOf(rect), 1 / heightOf(rect)), fromSquare);
}

export function project([a, b, c, d, e, f, g, h, i]: Homography, x: number, y: number): Point {
  const w = g * x + h * y + i;
  return { x: (a * x + b * y + c) / w, y: (d * x + e * y + f) / w };
}

/** Whether the quad is a parallelogram, to well within a pixel. */
export function isAffine([p0, p1, p2, p3]: Quad): boolean {
  return Math.hypot(p0.x - p1.x + p2.x - p3.x, p0.y - p1.y + p2.y - p3.y) < 1e-3;
}

/** Whether no corner points inwards. Only then does a projective map fill the quad. */
export function isConvex(quad: Quad): boolean {
  const turns = quad.map((a, i) => {
    const [b, c] = [quad[(i + 1) % 4], quad[(i + 2) % 4]];
    return (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
  });
  return turns.every((turn) => turn > 0) || turns.every((turn) => turn < 0);
}
