import {
  compose,
  determinant,
  invert,
  isPixelShift,
  type Matrix,
  mapRect,
  scaling,
  translation,
} from "../base/matrix.js";
import { EMPTY_RECT, heightOf, isEmpty, type Rect, rectAt, roundOut, translate, widthOf } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { rasterize } from "./field.js";
import type { Raster } from "./raster.js";
import { affineMap, remapped } from "./remap.js";
import { type Resampler, resizeRaster } from "./resample.js";
import { createSamples, depthOf, type Samples } from "./samples.js";

/** Turns and mirrors exactly, by a matrix that holds only 0, 1 and -1. */
function reorient(raster: Raster, turn: Matrix): Raster {
  const bounds = mapRect(turn, raster.bounds);
  const [xx, xy, yx, yy] = turn;
  const [width, newWidth] = [widthOf(raster.bounds), widthOf(bounds)];
  const first = (xx + yx < 0 ? newWidth - 1 : 0) + (xy + yy < 0 ? heightOf(bounds) - 1 : 0) * newWidth;
  const move = (samples: Samples): Samples => {
    const moved = createSamples(depthOf(samples), samples.length);
    for (let from = 0, row = first; from < samples.length; row += yx + yy * newWidth) {
      for (let x = 0, to = row; x < width; x++, to += xx + xy * newWidth) moved[to] = samples[from++];
    }
    return moved;
  };
  return { bounds, colors: raster.colors.map(move), alpha: raster.alpha && move(raster.alpha) };
}

export function withoutDust(rect: Rect): Rect {
  const snap = (edge: number): number => (Math.abs(edge - Math.round(edge)) < 1e-6 ? Math.round(edge) + 0 : edge);
  return { left: snap(rect.left), top: snap(rect.top), right: snap(rect.right), bottom: snap(rect.bottom) };
}

function slanted(raster: Raster, matrix: Matrix, method: Resampler): Raster {
  // Scaling down first lets the filter average, so that turning the result cannot alias.
  const { left, top } = raster.bounds;
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  const reduce = (side: number, scale: number): number => Math.max(1, Math.min(side, Math.round(side * scale)));
  const frame = rectAt(
    0,
    0,
    reduce(width, Math.hypot(matrix[0], matrix[1])),
    reduce(height, Math.hypot(matrix[2], matrix[3])),
  );
  const source = frame.right === width && frame.bottom === height ? raster : resizeRaster(raster, frame, method);
  const toCanvas = compose(scaling(width / frame.right, height / frame.bottom), translation(left, top), matrix);
  const bounds = roundOut(mapRect(matrix, raster.bounds));
  return scoped(() => {
    const paint = remapped([source], affineMap(invert(toCanvas)), "bicubic");
    return rasterize(paint, bounds, raster.colors.length, depthOf(raster.colors[0]));
  });
}

/** A raster under an affine map of the canvas. Whole shifts, mirrors and quarter turns are exact. See `resizeRaster` for `asPlaced`. */
export function transformRaster(
  raster: Raster,
  matrix: Matrix,
  method: Resampler = "bicubic",
  asPlaced?: boolean,
): Raster {
  const [xx, xy, yx, yy, tx, ty] = matrix;
  if (isEmpty(raster.bounds)) return raster;
  if (isPixelShift(matrix)) return { ...raster, bounds: translate(raster.bounds, Math.round(tx), Math.round(ty)) };
  if (!(Math.abs(determinant(matrix)) > 1e-12)) return resizeRaster(raster, EMPTY_RECT, method);
  const isNothing = (value: number): boolean => Math.abs(value) < 1e-9;
  if (!(isNothing(xy) && isNothing(yx)) && !(isNothing(xx) && isNothing(yy))) return slanted(raster, matrix, method);
  const sign = (value: number): number => (isNothing(value) ? 0 : Math.sign(value));
  const turn: Matrix = [sign(xx), sign(xy), sign(yx), sign(yy), 0, 0];
  return resizeRaster(
    isPixelShift(turn) ? raster : reorient(raster, turn),
    withoutDust(mapRect(matrix, raster.bounds)),
    method,
    asPlaced,
  );
}
