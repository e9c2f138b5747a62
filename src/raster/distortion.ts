import { cornersOf, type Point } from "../base/matrix.js";
import { heightOf, isEmpty, type Rect, widthOf } from "../base/rect.js";
import { projectRaster } from "./project.js";
import type { Raster } from "./raster.js";
import { type Placing, warpRaster } from "./warp.js";

/** A change of shape that no matrix describes. */
export interface Distortion {
  /** The part of the canvas that it is defined on. */
  frame: Rect;
  /** Where the points of the frame go. */
  place: Placing;
  /** False for a perspective, which keeps lines straight. */
  bends: boolean;
}

export function distortPoint({ frame, place }: Distortion, { x, y }: Point): Point {
  return place((x - frame.left) / widthOf(frame), (y - frame.top) / heightOf(frame));
}

export function distortRaster(raster: Raster, distortion: Distortion): Raster {
  const { bounds } = raster;
  if (isEmpty(bounds)) return raster;
  const quad = cornersOf(bounds).map((corner) => distortPoint(distortion, corner));
  const place: Placing = (u, v) =>
    distortPoint(distortion, { x: bounds.left + u * widthOf(bounds), y: bounds.top + v * heightOf(bounds) });
  return (distortion.bends ? undefined : projectRaster(raster, quad)) ?? warpRaster(raster, place);
}
