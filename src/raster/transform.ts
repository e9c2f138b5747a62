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
import { floatsAt, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Paint, rasterize } from "./field.js";
import { interleave } from "./interleave.js";
import { alphaOf, type Raster } from "./raster.js";
import { type Resampler, resizeRaster } from "./resample.js";
import { createSamples, depthOf, type Samples } from "./samples.js";
import { KernelPlane, Surface } from "./surface.js";

/** Fills `xs` and `ys`, row after row, with the place in the source of the centre of each pixel of `area`. */
type SourceMap = (area: Rect, xs: Float32Array, ys: Float32Array) => void;

/** A raster of `bounds` sampled bicubically from `raster`, whose top left corner `map` takes as the origin. */
function remapRaster(raster: Raster, bounds: Rect, map: SourceMap): Raster {
  const { colors } = raster;
  const depth = depthOf(colors[0]);
  const alpha = alphaOf(raster);
  return scoped(() => {
    // The kernel takes three colours at a time.
    const triples = Array.from({ length: Math.ceil(colors.length / 3) }, (_, i) =>
      upload(interleave([0, 1, 2].map((c) => colors[3 * i + c] ?? alpha).concat(alpha))),
    );
    const paint: Paint = (surface) => {
      const [xs, ys, sampled] = [
        new KernelPlane(surface.area),
        new KernelPlane(surface.area),
        new Surface(surface.area, 3),
      ];
      map(surface.area, floatsAt(xs.pointer, xs.bytes / 4), floatsAt(ys.pointer, ys.bytes / 4));
      for (const [i, pixels] of triples.entries()) {
        kernels.remap(
          sampled.colors[0].pointer,
          xs.bytes,
          pixels,
          widthOf(raster.bounds),
          heightOf(raster.bounds),
          depth / 8,
          xs.pointer,
          ys.pointer,
        );
        for (const [c, plane] of surface.colors.slice(3 * i, 3 * i + 3).entries()) plane.copyFrom(sampled.colors[c]);
      }
      surface.alpha.copyFrom(sampled.alpha);
    };
    return rasterize(paint, bounds, colors.length, depth);
  });
}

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

function withoutDust(rect: Rect): Rect {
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
  const [xx, xy, yx, yy, tx, ty] = invert(
    compose(scaling(width / frame.right, height / frame.bottom), translation(left, top), matrix),
  );
  return remapRaster(source, roundOut(mapRect(matrix, raster.bounds)), (area, xs, ys) => {
    for (let y = area.top + 0.5, i = 0; y < area.bottom; y++) {
      for (let x = area.left + 0.5; x < area.right; x++, i++) {
        xs[i] = xx * x + yx * y + tx;
        ys[i] = xy * x + yy * y + ty;
      }
    }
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
