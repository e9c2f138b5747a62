import { bytesOf } from "../../native-free-codecs/bytes.js";
import { checkpoint } from "../base/limits.js";
import { areaOf, contains, frameAround, heightOf, intersect, isEmpty, type Rect, widthOf } from "../base/rect.js";
import { allocate, bytesAt, type Pointer, scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import type { Samples } from "./samples.js";

export const LANES = 4;
/** Smaller strips would cost more in calls and file reads than they save in the processor's cache. */
const [STRIP_PIXELS, STRIP_ROWS] = [1 << 16, 64];
/** On a wide canvas a strip has fewer rows, down to a few, since each level of groups holds surfaces of its size. */
export const MOST_STRIP_PIXELS = 1 << 18;
const FEWEST_STRIP_ROWS = 16;

function stripPixelsFor(width: number): number {
  return Math.max(STRIP_PIXELS, FEWEST_STRIP_ROWS * width, Math.min(MOST_STRIP_PIXELS, STRIP_ROWS * width));
}

/** `rect` widened to whole vectors. Every working area is aligned so, which spares the kernels ragged ends. */
export function alignToLanes(rect: Rect): Rect {
  if (isEmpty(rect)) return rect;
  return { ...rect, left: Math.floor(rect.left / LANES) * LANES, right: Math.ceil(rect.right / LANES) * LANES };
}

/** `rect` cut into strips, top first. */
export function* stripsOf(rect: Rect, pixels: number = stripPixelsFor(widthOf(rect))): Generator<Rect> {
  if (isEmpty(rect)) return;
  const rows = Math.max(4, Math.floor(pixels / widthOf(rect)));
  for (let top = rect.top; top < rect.bottom; top += rows) {
    checkpoint();
    yield { ...rect, top, bottom: Math.min(rect.bottom, top + rows) };
  }
}

/** Floats for a lane-aligned area in the kernels' memory. It lasts until the enclosing `scoped` ends. */
export class KernelPlane {
  readonly stride: number;
  readonly bytes: number;
  readonly pointer: Pointer;

  constructor(
    readonly area: Rect,
    pointer?: Pointer,
  ) {
    this.stride = widthOf(area) * 4;
    this.bytes = areaOf(area) * 4;
    this.pointer = pointer ?? allocate(this.bytes);
  }

  /** The address of the top left pixel of `part`. */
  at(part: Rect): Pointer {
    return this.pointer + (part.top - this.area.top) * this.stride + (part.left - this.area.left) * 4;
  }

  fill(value: number): this {
    kernels.fill(this.pointer, this.bytes, value);
    return this;
  }

  /** Fills all but `spared`. */
  fillAround(spared: Rect, value: number): this {
    const { area, stride } = this;
    if (contains(spared, area)) return this;
    const inner = intersect(spared, area);
    if (isEmpty(inner)) return this.fill(value);
    for (const part of frameAround(inner, area))
      kernels.fillRows(this.at(part), stride, widthOf(part) * 4, heightOf(part), value);
    return this;
  }

  /** Multiplies by a plane of the same area. */
  multiply(factors: KernelPlane): this {
    kernels.multiply(this.pointer, factors.pointer, this.bytes);
    return this;
  }

  scaleAndOffset(scale: number, offset: number): this {
    kernels.scaleAndOffset(this.pointer, this.bytes, scale, offset);
    return this;
  }

  /** Copies the part that the two planes have in common. */
  copyFrom(other: KernelPlane): this {
    const part = intersect(this.area, other.area);
    if (!isEmpty(part))
      kernels.copyRows(this.at(part), this.stride, other.at(part), other.stride, widthOf(part) * 4, heightOf(part));
    return this;
  }

  isConstant(value: number, part: Rect = this.area): boolean {
    return Boolean(kernels.isConstant(this.at(part), this.stride, widthOf(part), heightOf(part), value));
  }

  /** Rounds the part of `bounds` that this plane has into `samples`, which cover them. */
  storeInto(samples: Samples, bounds: Rect): void {
    const part = intersect(this.area, bounds);
    const size = samples.BYTES_PER_ELEMENT;
    if (isEmpty(part)) return;
    scoped(() => {
      const packed = allocate(areaOf(part) * size);
      kernels.narrow(packed, this.at(part), this.stride, widthOf(part), heightOf(part), size);
      const [rowBytes, stride] = [widthOf(part) * size, widthOf(bounds) * size];
      const start = (part.top - bounds.top) * stride + (part.left - bounds.left) * size;
      const target = bytesOf(samples);
      if (rowBytes === stride) target.set(bytesAt(packed, heightOf(part) * rowBytes), start);
      else
        for (let y = 0; y < heightOf(part); y++)
          target.set(bytesAt(packed + y * rowBytes, rowBytes), start + y * stride);
    });
  }
}

/** Colour planes, not premultiplied, and then alpha, one after the other in the kernels' memory. */
export class Surface {
  readonly colors: KernelPlane[] = [];
  readonly alpha: KernelPlane;

  constructor(
    readonly area: Rect,
    channels: number,
  ) {
    const step = areaOf(area) * 4;
    const pointer = allocate(step * (channels + 1));
    for (let c = 0; c < channels; c++) this.colors.push(new KernelPlane(area, pointer + c * step));
    this.alpha = new KernelPlane(area, pointer + channels * step);
  }

  get planes(): KernelPlane[] {
    return [...this.colors, this.alpha];
  }

  clear(): this {
    kernels.fill(this.colors[0].pointer, this.alpha.bytes * (this.colors.length + 1), 0);
    return this;
  }

  /** Copies the part that the two surfaces have in common. */
  copyFrom(other: Surface): this {
    for (let c = 0; c < this.colors.length; c++) this.colors[c].copyFrom(other.colors[c]);
    this.alpha.copyFrom(other.alpha);
    return this;
  }
}
