import {
  compose,
  determinant,
  invert,
  type Matrix,
  mapPoint,
  mapRect,
  type Point,
  rotation,
  scaling,
  translation,
} from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { areaOf, grownBy, heightOf, intersect, rectAt, widthOf } from "../../base/rect.js";
import type { Spot } from "../../edit/pictures/index.js";
import { WHOLE } from "../../edit/pictures/index.js";
import { boxWithin } from "../../edit/smart-objects/index.js";
import { clamp01 } from "../../raster/table.js";
import type { Focus } from "./inspect.js";
import type { Opening, Window } from "./window.js";
import { isInView } from "./window.js";

// Where a picture goes in a window. Nothing here looks at pixels.

export interface Arrangement {
  fit: "contain" | "cover";
  /** The shares of the spare room that lie to the picture's left and above it. */
  across: number;
  down: number;
  /** As `part`, it counts the picture's sides as 1. */
  focus?: Focus;
  part?: Rect;
  zoom: number;
  degrees: number;
}

export interface Layout extends Spot {
  /** The share of the picture that lies in the window, before any zoom. */
  shown: number;
  /** Whether its focus is in view. */
  keepsFocus: boolean;
}

/** The least share of its size that a picture keeps to be seen whole: in a solid window, and in any other. */
const [LEAST_SIZE, LEAST_SIZE_IN_GAPS] = [0.05, 0.35];
const SEARCH_STEPS = 9;
/** In a slanted window a picture is largest at one end. It gives up this share of its size, if that brings it nearer its place. */
const SIZE_FOR_PLACE = 0.08;
/** To bring a focus near its edge into a round or slanted window, a picture is enlarged by the first of these that does. */
const FOCUS_ZOOMS = [1, 1.1, 1.2, 1.35, 1.5, 1.75, 2];
/** A face is looked for at so many points across and down, of which this share must be in view. */
const [FACE_POINTS, LEAST_OF_FACE] = [5, 0.82];

function pointIn(box: Rect, across: number, down: number): Point {
  return { x: box.left + across * widthOf(box), y: box.top + down * heightOf(box) };
}

function alignedIn(box: Rect, width: number, height: number, { across, down }: Arrangement): Rect {
  return rectAt(box.left + across * (widthOf(box) - width), box.top + down * (heightOf(box) - height), width, height);
}

function boxToBox(from: Rect, to: Rect): Matrix {
  const scale = scaling(widthOf(to) / widthOf(from), heightOf(to) / heightOf(from));
  return compose(translation(-from.left, -from.top), scale, translation(to.left, to.top));
}

/** The largest copy of `fitted` that is in plain view, and of those the nearest to its aligned place in `box`. */
function freeCopy(fitted: Rect, box: Rect, { hidden, isSolid }: Opening, arrangement: Arrangement): Rect | undefined {
  const toCells = boxToBox(box, hidden.bounds);
  const copyAt = (size: number): Rect | undefined => {
    const goal = mapRect(toCells, alignedIn(box, size * widthOf(fitted), size * heightOf(fitted), arrangement));
    const [width, height] = [widthOf(goal), heightOf(goal)];
    const free = hidden.nearestFreeBox(rectAt(goal.left, goal.top, Math.ceil(width - 1e-6), Math.ceil(height - 1e-6)));
    return free && mapRect(invert(toCells), alignedIn(free, width, height, arrangement));
  };
  let best = copyAt(1);
  if (best) return best;
  let [fitting, tooLarge] = [isSolid ? LEAST_SIZE : LEAST_SIZE_IN_GAPS, 1];
  best = copyAt(fitting);
  for (let step = 0; best && step < SEARCH_STEPS; step++) {
    const size = (fitting + tooLarge) / 2;
    const copy = copyAt(size);
    if (copy) [best, fitting] = [copy, size];
    else tooLarge = size;
  }
  const smaller = best && copyAt(fitting * (1 - SIZE_FOR_PLACE));
  const offBy = (copy: Rect): number => {
    const [is, goal] = [copy, box].map((each) => pointIn(each, arrangement.across, arrangement.down));
    return Math.hypot((is.x - goal.x) / widthOf(box), (is.y - goal.y) / heightOf(box));
  };
  return best && smaller && offBy(best) - offBy(smaller) > 2 * SIZE_FOR_PLACE ? smaller : best;
}

/** From the picture's pixels to the frame, with all of `used` in view. */
function contained(used: Rect, frame: Rect, { opening }: Window, arrangement: Arrangement): Matrix {
  const turn = rotation(arrangement.degrees);
  const turned = mapRect(turn, used);
  const box = boxWithin(frame, opening?.box ?? WHOLE);
  const scale = Math.min(widthOf(box) / widthOf(turned), heightOf(box) / heightOf(turned));
  const fitted = alignedIn(box, scale * widthOf(turned), scale * heightOf(turned), arrangement);
  const free = opening && opening.hidden.total > 0 ? freeCopy(fitted, box, opening, arrangement) : undefined;
  return compose(turn, boxToBox(turned, free ?? fitted));
}

/** The middle of the part of a window that shows most, which is not the middle of its box if it is a wedge or an L. */
function heartOf({ extent, opening }: Window): Point {
  if (!opening) return pointIn(extent, 0.5, 0.5);
  const { box, hidden } = opening;
  const centred = { fit: "contain", across: 0.5, down: 0.5, zoom: 1, degrees: 0 } as const;
  return pointIn((hidden.total > 0 && freeCopy(box, box, opening, centred)) || box, 0.5, 0.5);
}

/**
 * From the picture's pixels to the frame, with `used` all over the window, and `enlargement` times as large as that
 * takes. It is worked out along the picture's sides. `aim` is a point of the picture, and where in the frame it should be.
 */
function covering(
  used: Rect,
  extent: Rect,
  arrangement: Arrangement,
  aim?: [Point, Point],
  enlargement: number = 1,
): Matrix {
  const turn = rotation(arrangement.degrees);
  const box = mapRect(invert(turn), extent);
  const scale = enlargement * Math.max(widthOf(box) / widthOf(used), heightOf(box) / heightOf(used));
  const [width, height] = [scale * widthOf(used), scale * heightOf(used)];
  if (!aim) {
    // An alignment is meant on the canvas, however the picture is turned.
    const leaning = mapPoint(invert(turn), { x: arrangement.across - 0.5, y: arrangement.down - 0.5 });
    const [across, down] = [leaning.x, leaning.y].map((share) => clamp01(share + 0.5));
    return compose(boxToBox(used, alignedIn(box, width, height, { ...arrangement, across, down })), turn);
  }
  const [focus, goal] = [aim[0], mapPoint(invert(turn), aim[1])];
  const left = Math.min(box.left, Math.max(box.right - width, goal.x - scale * (focus.x - used.left)));
  const top = Math.min(box.top, Math.max(box.bottom - height, goal.y - scale * (focus.y - used.top)));
  return compose(boxToBox(used, rectAt(left, top, width, height)), turn);
}

/** `toFrame` goes from the picture to the frame, with the sides of both as 1. */
function showsFocus({ point, faces }: Focus, toFrame: Matrix, window: Window): boolean {
  const shares = Array.from({ length: FACE_POINTS }, (_, i) => i / (FACE_POINTS - 1));
  // A face's box has some of the background at its sides, and lacks the chin and the top of the brow.
  const head = faces && grownBy(faces, { x: -0.1 * widthOf(faces), y: 0.05 * heightOf(faces) });
  const points = head
    ? shares.flatMap((down) => shares.map((across) => pointIn(intersect(head, WHOLE), across, down)))
    : [point];
  return points.filter((each) => isInView(window, mapPoint(toFrame, each))).length >= LEAST_OF_FACE * points.length;
}

/** In the frame's units. */
function areaOfWindow(frame: Rect, { extent, opening }: Window): number {
  const hidden = opening ? (areaOf(opening.box) * opening.hidden.total) / areaOf(opening.hidden.bounds) : 0;
  return areaOf(frame) * (areaOf(extent) - hidden);
}

/** `picture` and `frame` are sizes, with their corners at the origin. */
export function layOutPicture(picture: Rect, frame: Rect, window: Window, arrangement: Arrangement): Layout {
  const { fit, focus, part, zoom, across, down } = arrangement;
  const used = boxWithin(picture, part ?? WHOLE);
  const extent = boxWithin(frame, window.extent);
  const focusPoint = focus && pointIn(picture, focus.point.x, focus.point.y);
  const [fromShares, toShares] = [scaling(picture.right, picture.bottom), scaling(1 / frame.right, 1 / frame.bottom)];
  const keepsFocus = (matrix: Matrix): boolean =>
    !focus || showsFocus(focus, compose(fromShares, matrix, toShares), window);
  const focused = (point: Point): Matrix => {
    const { x, y } = heartOf(window);
    const choices = FOCUS_ZOOMS.map((times) =>
      covering(used, extent, arrangement, [point, pointIn(frame, x, y)], times),
    );
    return choices.find(keepsFocus) ?? choices[0];
  };
  const covered = (): Matrix => (focusPoint ? focused(focusPoint) : covering(used, extent, arrangement));
  const fitted = fit === "cover" ? covered() : contained(used, frame, window, arrangement);
  const { x, y } = focusPoint
    ? mapPoint(fitted, focusPoint)
    : pointIn(fit === "cover" ? extent : mapRect(fitted, used), across, down);
  const zoomed = compose(fitted, translation(-x, -y), scaling(zoom, zoom), translation(x, y));
  const shown = Math.min(1, areaOfWindow(frame, window) / (areaOf(used) * Math.abs(determinant(fitted))));
  return { frame, part, matrix: compose(fromShares, zoomed), shown, keepsFocus: keepsFocus(fitted) };
}
