import { JobError } from "../../base/errors.js";
import { compose, determinant, type Matrix, mapRect, scaling, translation } from "../../base/matrix.js";
import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import { MAX_SIDE } from "../../schema/constants.js";

/** The share of the spare room that lies before a box. */
export const ALIGNMENTS = { left: 0, top: 0, center: 0.5, right: 1, bottom: 1 };

/** Refuses a map that would flatten `frame`, or make it larger than a layer can be. */
export function checkedMatrix(matrix: Matrix, frame: Rect): Matrix {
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
  return checkedMatrix(
    compose(translation(-frame.left, -frame.top), scaling(scale, scale), translation(target.left, target.top)),
    frame,
  );
}
