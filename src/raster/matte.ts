import { heightOf, widthOf } from "../base/rect.js";
import { allocate, scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { KernelPlane } from "./surface.js";

// Filters on coverage, in place, each at the same cost for any radius. Their planes are multiples of four both ways,
// and come out right except within the radius and `FILTER_MARGIN` more of the edge.

export const FILTER_MARGIN = 6;

export function invert(plane: KernelPlane): KernelPlane {
  return plane.scaleAndOffset(-1, 1);
}

/** Maps the values `from` and `to` to 0 and 1, and cuts off what lies beyond. */
export function ramp(plane: KernelPlane, from: number, to: number): KernelPlane {
  kernels.ramp(plane.pointer, plane.bytes, 1 / (to - from), from / (from - to));
  return plane;
}

/** Adds a multiple of a plane of the same area. */
export function addWeighted(sum: KernelPlane, plane: KernelPlane, weight: number): KernelPlane {
  kernels.addWeighted(sum.pointer, plane.pointer, sum.bytes, weight);
  return sum;
}

export function copyOf(plane: KernelPlane): KernelPlane {
  return new KernelPlane(plane.area).copyFrom(plane);
}

/** Replaces coverage with the distance to it in pixels. A pixel that is a quarter covered is itself 3/4 away. */
export function distanceTo(plane: KernelPlane, stepsPerPixel: number = 4096): KernelPlane {
  kernels.distanceToCoverage(plane.pointer, plane.stride, plane.bytes, stepsPerPixel);
  return plane;
}

/** Moves the edge of the coverage outwards. */
export function dilate(plane: KernelPlane, radius: number): KernelPlane {
  return radius > 0 ? ramp(distanceTo(plane), radius + 1, radius) : plane;
}

/** Blurs with weights that fall evenly to nothing at `size` pixels. */
export function tentBlur(plane: KernelPlane, size: number): KernelPlane {
  if (size <= 1) return plane;
  scoped(() => {
    const [width, height] = [widthOf(plane.area), heightOf(plane.area)];
    const blurred = allocate(plane.bytes);
    const scratch = allocate(Math.max(width, height) * 12);
    kernels.tentBlurColumns(blurred, plane.pointer, scratch, width * 4, height, size);
    kernels.transpose(plane.pointer, blurred, width, height);
    kernels.tentBlurColumns(blurred, plane.pointer, scratch, height * 4, width, size);
    kernels.transpose(plane.pointer, blurred, height, width);
  });
  return plane;
}
