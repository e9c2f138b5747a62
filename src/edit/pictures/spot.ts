import type { Matrix } from "../../base/matrix.js";
import { compose, invert, mapRect, scaling, translation } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { grow, heightOf, intersect, rectAt, roundOut, widthOf } from "../../base/rect.js";
import type { Picture } from "../../color/color-space.js";
import type { Raster } from "../../raster/raster.js";
import { cropRaster } from "../../raster/raster.js";
import { transformRaster, withoutDust } from "../../raster/transform.js";
import type { Content } from "../smart-objects/content.js";

/** Where a picture lies in a frame. */
export interface Spot {
  /** The frame's size, in any unit that is the same across and down. Its corner is the origin. */
  frame: Rect;
  /** From the picture, whose sides count as 1, to the frame. It scales, turns and shifts. */
  matrix: Matrix;
  /** The part of the picture that is used, if not all. */
  part?: Rect;
}

export const WHOLE = rectAt(0, 0, 1, 1);
/** In pixels of the result: how far resampling reads beyond an edge. */
const FILTER_REACH = 3;

/** `box` counts the frame's sides as 1. */
export function spotIn(frame: Rect, box: Rect): Spot {
  const { left, top } = box;
  return {
    frame,
    matrix: compose([widthOf(box), 0, 0, heightOf(box), left, top], scaling(widthOf(frame), heightOf(frame))),
  };
}

export function isUprightSpot({ matrix: [xx, xy, yx, yy] }: Spot): boolean {
  return xx > 0 && yy > 0 && xy === 0 && yx === 0;
}

/** From the picture's sides as 1 to a `canvas` that stands for the frame. An upright picture lands on whole pixels. */
export function spotOn(spot: Spot, canvas: Rect): Matrix {
  const { frame } = spot;
  const toCanvas = scaling(widthOf(canvas) / widthOf(frame), heightOf(canvas) / heightOf(frame));
  const matrix = compose(spot.matrix, toCanvas, translation(canvas.left, canvas.top));
  if (!isUprightSpot(spot)) return matrix;
  const [width, , , height, left, top] = matrix.map(Math.round);
  return [Math.max(1, width), 0, 0, Math.max(1, height), left, top];
}

/** The content's pixels, of which a vector has as many as it takes up under `matrix`. */
export function pictureFor(content: Content, [xx, xy, yx, yy]: Matrix): Promise<Picture> {
  return content.picture(Math.hypot(xx, xy), Math.hypot(yx, yy));
}

/** What a `part` of a picture puts into `area`, under a matrix from `spotOn`. */
export function drawSpot(raster: Raster, matrix: Matrix, area: Rect, part: Rect = WHOLE): Raster {
  const { bounds } = raster;
  const toPixels: Matrix = [widthOf(bounds), 0, 0, heightOf(bounds), bounds.left, bounds.top];
  const toArea = compose(invert(toPixels), matrix);
  const needed = grow(mapRect(invert(toArea), grow(area, FILTER_REACH)), FILTER_REACH);
  const used = intersect(bounds, roundOut(withoutDust(intersect(needed, mapRect(toPixels, part)))));
  const drawn = transformRaster(cropRaster(raster, used), toArea);
  return cropRaster(drawn, intersect(drawn.bounds, area));
}
