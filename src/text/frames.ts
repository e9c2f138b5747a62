import { boundsOfPoints, cornersOf, mapPoint, type Point } from "../base/matrix.js";
import type { EngineDict } from "../psd/engine-data.js";
import { type Key, valueAt } from "./document-engine.js";
import type { TextModel, TextPath } from "./model.js";
import { listIn, numberIn, reals } from "./sheets.js";

// The frames of `Txt2`: a point, a box, a shape to fill or a curve to follow.

const POSITION: Key = [0, "Position"];
const BEZIER: Key = [1, "Bezier"];
const POINTS: Key = [0, "Points"];
const DATA: Key = [2, "Data"];
const TYPE: Key = [0, "Type"];
const ORIENTATION: Key = [1, "LineOrientation"];
const MATRIX: Key = [2, "FrameMatrix"];
const RANGE: Key = [6, "TextOnPathTRange"];
const PATH_DATA: Key = [11, "PathData"];
const FLIP: Key = [0, "Flip"];
const SPACING: Key = [4, "Spacing"];

/** By a frame's type; 0 is point text. */
const PATH_KINDS = [undefined, "inside", "along"] as const;
const VERTICAL = 2;
/** What a frame that is no curve has in place of its range and its spacing. */
const MARKS = { point: -1, box: -2, inside: -3 };

function isRectangle(points: readonly Point[]): boolean {
  const corners = cornersOf(boundsOfPoints(points));
  const isCorner = (point: Point): boolean => corners.some(({ x, y }) => Math.hypot(x - point.x, y - point.y) < 0.01);
  const isSide = (to: Point, from: Point): boolean => Math.min(Math.abs(to.x - from.x), Math.abs(to.y - from.y)) < 0.02;
  return points.every((point, i) => isCorner(point) && isSide(point, points.at(i - 1) as Point));
}

/** Undefined for the frame of point text or of a plain box. */
export function readPath(frame: EngineDict): TextPath | undefined {
  const numbers = (...path: Key[]): number[] => listIn(valueAt(frame, ...path)).map((item) => numberIn(item) ?? 0);
  const kind = PATH_KINDS[numberIn(valueAt(frame, DATA, TYPE)) ?? 0];
  const [xx = 1, xy = 0, yx = 0, yy = 1, tx = 0, ty = 0] = numbers(DATA, MATRIX);
  const stored = numbers(BEZIER, POINTS);
  // Each Bézier is stored whole, so its start repeats the end of the one before.
  const points = Array.from({ length: 4 * Math.floor(stored.length / 8) }, (_, i) =>
    mapPoint([xx, xy, yx, yy, tx, ty], { x: stored[2 * i], y: stored[2 * i + 1] }),
  ).filter((_, i) => i === 0 || i % 4 > 0);
  const isSound = points.length > 0 && points.every(({ x, y }) => Number.isFinite(x + y));
  if (!kind || !isSound || (kind === "inside" && isRectangle(points))) return undefined;
  const [start = 0, end = (points.length - 1) / 3] = numbers(DATA, RANGE);
  return { kind, points, range: [start, end], flipped: valueAt(frame, DATA, PATH_DATA, FLIP) === true, frame };
}

/** Where point text starts in its own space. It is nearly always at the origin. */
export function readPosition(frame: EngineDict): Point {
  const [x = 0, y = 0] = listIn(valueAt(frame, POSITION)).map(numberIn);
  return { x, y };
}

function wholeCurves({ box, path }: TextModel): Point[] {
  if (path)
    return path.points.flatMap((point, i, { length }) =>
      i % 3 === 0 && i > 0 && i < length - 1 ? [point, point] : [point],
    );
  if (!box) return [];
  const { left, top, right, bottom } = box;
  const corners = [
    { x: left, y: top },
    { x: right, y: top },
    { x: right, y: bottom },
    { x: left, y: bottom },
  ];
  return corners.flatMap((from, i) => [from, from, corners[(i + 1) % 4], corners[(i + 1) % 4]]);
}

export function writeFrame(text: TextModel, spell: (key: Key) => string): EngineDict {
  const { box, path, vertical } = text;
  const orientation = { [spell(ORIENTATION)]: vertical ? VERTICAL : undefined };
  const kept = path?.frame?.[spell(DATA)];
  if (kept && (valueAt(kept, ORIENTATION) === VERTICAL) === vertical) return path.frame as EngineDict;
  const isAlong = path?.kind === "along";
  const mark = MARKS[path ? "inside" : box ? "box" : "point"];
  const points = wholeCurves(text).flatMap(({ x, y }) => [x, y]);
  return {
    [spell(BEZIER)]: points.length > 0 ? { [spell(POINTS)]: reals(points) } : undefined,
    [spell(DATA)]: {
      [spell(TYPE)]: path || box ? PATH_KINDS.indexOf(path?.kind ?? "inside") : undefined,
      ...orientation,
      [spell(RANGE)]: reals(isAlong ? path.range : [mark, mark]),
      [spell(PATH_DATA)]: isAlong ? { [spell(FLIP)]: path.flipped || undefined } : { [spell(SPACING)]: mark },
    },
  };
}
