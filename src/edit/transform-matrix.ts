import { JobError } from "../base/errors.js";
import { compose, determinant, type Matrix, mapRect, rotation, scaling, translation } from "../base/matrix.js";
import { heightOf, type Rect, widthOf } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import { MAX_SIDE } from "../schema/constants.js";
import type { Transform } from "../schema/layers.js";

/** The share of the spare room that lies before a box. */
export const ALIGNMENTS = { left: 0, top: 0, center: 0.5, right: 1, bottom: 1 };

function checked(matrix: Matrix, frame: Rect): Matrix {
  const box = mapRect(matrix, frame);
  if (!(Math.abs(determinant(matrix)) > 1e-12))
    throw new JobError("layer_operation_failed", "The transform would flatten the layer to nothing");
  if (Math.max(widthOf(box), heightOf(box)) <= Math.max(MAX_SIDE + 0.5, widthOf(frame), heightOf(frame))) return matrix;
  throw new JobError(
    "layer_operation_failed",
    `The transform would make the layer ${Math.round(widthOf(box))} x ${Math.round(heightOf(box))} pixels; the limit is ${MAX_SIDE} a side`,
  );
}

/** Scales `frame` evenly to lie inside, or to cover, `target`, pinned at its top left. */
export function fittingMatrix(mode: "fit" | "fill", frame: Rect, target: Rect): Matrix {
  const scale = (mode === "fit" ? Math.min : Math.max)(
    widthOf(target) / widthOf(frame),
    heightOf(target) / heightOf(frame),
  );
  return checked(
    compose(translation(-frame.left, -frame.top), scaling(scale, scale), translation(target.left, target.top)),
    frame,
  );
}

/** Scales, skews and turns `frame`, then puts its box at the offset, else by the alignment, else where it was. */
export function customMatrix(transform: Transform, frame: Rect, { canvas, pixelsPerInch }: PsdDocument): Matrix {
  const { dimension = {}, skew, angle = 0, offset = {}, horizontalAlign, verticalAlign } = transform;
  const unit = dimension.unit === "points_unit" ? pixelsPerInch / 72 : 1;
  const scale = (wanted: number | undefined, side: number): number => (wanted ? Math.round(wanted * unit) / side : 1);
  const slope = (degrees: number = 0): number => Math.tan((degrees * Math.PI) / 180);
  const shape = compose(
    scaling(scale(dimension.width, widthOf(frame)), scale(dimension.height, heightOf(frame))),
    [1, slope(skew?.vertical), slope(skew?.horizontal), 1, 0, 0],
    rotation(angle),
  );
  const box = mapRect(shape, frame);
  const aligned = (alignment: keyof typeof ALIGNMENTS | undefined, room: number): number | undefined =>
    alignment && Math.round(room * ALIGNMENTS[alignment]);
  const left = offset.horizontal ?? aligned(horizontalAlign, widthOf(canvas) - widthOf(box)) ?? frame.left;
  const top = offset.vertical ?? aligned(verticalAlign, heightOf(canvas) - heightOf(box)) ?? frame.top;
  return checked(compose(shape, translation(left - box.left, top - box.top)), frame);
}
