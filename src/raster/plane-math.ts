import { heightOf, intersect, isEmpty, type Rect, widthOf } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, planeOf } from "./field.js";
import { alignToLanes, type KernelPlane, stripsOf } from "./surface.js";

// Arithmetic on planes of one area. Each function changes its first plane, and gives it back.

/** across × x + down × y + offset, at the centre of each pixel of the canvas. */
export function fillSloping(plane: KernelPlane, across: number, down: number, offset: number): KernelPlane {
  const { area, pointer } = plane;
  const first = across * (area.left + 0.5) + down * (area.top + 0.5) + offset;
  kernels.fillSloping(pointer, widthOf(area), heightOf(area), first, across, down);
  return plane;
}

export function limit(plane: KernelPlane, least: number, most: number): KernelPlane {
  kernels.limit(plane.pointer, plane.bytes, least, most);
  return plane;
}

export function absolute(plane: KernelPlane): KernelPlane {
  kernels.magnitude(plane.pointer, plane.bytes);
  return plane;
}

/** 1 where the plane is over `level`, and else 0. */
export function markOver(plane: KernelPlane, level: number): KernelPlane {
  kernels.markOver(plane.pointer, plane.bytes, level);
  return plane;
}

/** Where the divisor is next to nothing the result is 0. */
export function divide(plane: KernelPlane, divisors: KernelPlane): KernelPlane {
  kernels.divide(plane.pointer, divisors.pointer, plane.bytes);
  return plane;
}

export function keepLesser(plane: KernelPlane, other: KernelPlane): KernelPlane {
  kernels.keepLesser(plane.pointer, other.pointer, plane.bytes);
  return plane;
}

export function keepGreater(plane: KernelPlane, other: KernelPlane): KernelPlane {
  kernels.keepGreater(plane.pointer, other.pointer, plane.bytes);
  return plane;
}

export function moveTowards(plane: KernelPlane, other: KernelPlane, shares: KernelPlane): KernelPlane {
  kernels.moveTowards(plane.pointer, other.pointer, shares.pointer, plane.bytes);
  return plane;
}

/** The length of each vector (x, y). */
export function lengthWith(xs: KernelPlane, ys: KernelPlane): KernelPlane {
  kernels.lengthWith(xs.pointer, ys.pointer, xs.bytes);
  return xs;
}

/** The direction of each vector (x, y), as a share of a turn from x towards y. */
export function directionWith(xs: KernelPlane, ys: KernelPlane): KernelPlane {
  kernels.directionWith(xs.pointer, ys.pointer, xs.bytes);
  return xs;
}

/** The field that `change` makes, in its first plane, of the values of `first` and `others`. */
export function combine(
  [first, ...others]: readonly Field[],
  change: (plane: KernelPlane, ...others: KernelPlane[]) => void,
): Field {
  return (plane) =>
    scoped(() => {
      first(plane);
      change(plane, ...others.map((field) => planeOf(field, plane.area)));
    });
}

export function product(a: Field, b: Field): Field {
  return combine([a, b], (plane, factors) => plane.multiply(factors));
}

/** The sum of a field's values over an area. */
export function totalOf(field: Field, area: Rect): number {
  let sum = 0;
  for (const strip of isEmpty(area) ? [] : stripsOf(alignToLanes(area))) {
    scoped(() => {
      const [plane, part] = [planeOf(field, strip), intersect(strip, area)];
      sum += kernels.total(plane.at(part), plane.stride, widthOf(part), heightOf(part));
    });
  }
  return sum;
}
