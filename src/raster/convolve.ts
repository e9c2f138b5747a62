import { areaOf, contains, grow, heightOf, intersect, type Rect, translate, widthOf } from "../base/rect.js";
import { allocate, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { alignToBlocks, type Box, blur, gaussianBoxes, reachOf } from "./blur.js";
import { type Field, planeOf } from "./field.js";
import type { Depth } from "./samples.js";
import { alignToLanes, type KernelPlane, stripsOf } from "./surface.js";

// Fields whose values come from a neighbourhood in another field.

/** A pixel at an offset, and its weight. */
export type Tap = readonly [dx: number, dy: number, weight: number];

/** Beyond this the exact Gaussian costs more than boxes that cannot be told from it. */
const LARGEST_EXACT_SIGMA = 8;
/** The byte kernel counts a square's pixels in 16 bits. */
const WIDEST_BYTE_SQUARE = 255;
/** About how many samples a slow kernel reads between two looks at the job's clock. */
const WORK_PER_CALL = 1 << 28;

/** The field inside `bounds`, and its outermost pixels repeated beyond. A plane to fill must touch `bounds`. */
export function edgeRepeated(field: Field, bounds: Rect): Field {
  return (plane) => {
    const { area } = plane;
    field(plane);
    if (contains(bounds, area)) return;
    const { left, top, right, bottom } = translate(intersect(bounds, area), -area.left, -area.top);
    if (right > left) kernels.repeatEdges(plane.pointer, widthOf(area), heightOf(area), left, top, right, bottom);
  };
}

/** A field that `draw` makes from a plane of the source, which reaches `margin` pixels further. */
function fromAround(source: Field, margin: number, draw: (plane: KernelPlane, around: KernelPlane) => void): Field {
  return (plane) => scoped(() => draw(plane, planeOf(source, alignToBlocks(grow(plane.area, margin)))));
}

export function boxBlurred(source: Field, boxes: readonly Box[]): Field {
  return fromAround(source, reachOf(boxes), (plane, around) => {
    blur(around, boxes);
    plane.copyFrom(around);
  });
}

/** Taps at whole offsets for taps at any offsets, each shared among the four pixels around it. */
function onPixels(taps: readonly Tap[]): Tap[] {
  const merged = new Map<string, Tap>();
  for (const [dx, dy, weight] of taps) {
    for (const x of [Math.floor(dx), Math.floor(dx) + 1]) {
      for (const y of [Math.floor(dy), Math.floor(dy) + 1]) {
        const share = (1 - Math.abs(x - dx)) * (1 - Math.abs(y - dy));
        const earlier = merged.get(`${x},${y}`)?.[2] ?? 0;
        if (share > 1e-6 && weight !== 0) merged.set(`${x},${y}`, [x, y, earlier + share * weight]);
      }
    }
  }
  return [...merged.values()];
}

/** Each pixel becomes the weighted sum of its taps, whose offsets may lie between pixels. */
export function convolved(source: Field, taps: readonly Tap[]): Field {
  const whole = onPixels(taps);
  const [across, down] = [0, 1].map((axis) => Math.max(0, ...whole.map((tap) => Math.abs(tap[axis]))));
  const table = new DataView(new ArrayBuffer(whole.length * 8));
  return (plane) =>
    scoped(() => {
      const { left, top, right, bottom } = plane.area;
      const needed = { left: left - across, top: top - down, right: right + across, bottom: bottom + down };
      const around = planeOf(source, alignToLanes(needed));
      for (const [i, [dx, dy, weight]] of whole.entries()) {
        table.setInt32(8 * i, dy * around.stride + dx * 4, true);
        table.setFloat32(8 * i + 4, weight, true);
      }
      const first = around.at(plane.area);
      kernels.convolve(plane.pointer, plane.stride, first, around.stride, bottom - top, upload(table), whole.length);
    });
}

export function gaussianBlurred(source: Field, sigma: number): Field {
  if (sigma > LARGEST_EXACT_SIGMA) return boxBlurred(source, gaussianBoxes(sigma));
  const reach = Math.ceil(3 * sigma);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-0.5 * ((i - reach) / sigma) ** 2));
  const total = bell.reduce((sum, weight) => sum + weight, 0);
  const down = bell.map((weight, i): Tap => [0, i - reach, weight / total]);
  const across = bell.map((weight, i): Tap => [i - reach, 0, weight / total]);
  return convolved(convolved(source, down), across);
}

/** The strength of the edge at each pixel, by Sobel's operator. A step from 0 to 1 has the strength 4. */
export function edgeStrength(source: Field): Field {
  const across = [-1, 0, 1].flatMap((dy) => [-1, 1].map((dx): Tap => [dx, dy, dx * (2 - Math.abs(dy))]));
  const down = across.map(([dx, dy, weight]): Tap => [dy, dx, weight]);
  const [slopeAcross, slopeDown] = [across, down].map((taps) => convolved(source, taps));
  return (plane) =>
    scoped(() => {
      slopeAcross(plane);
      kernels.lengthWith(plane.pointer, planeOf(slopeDown, plane.area).pointer, plane.bytes);
    });
}

/** Each pixel becomes the value at `rank`, from 0 to 1, among those of the square around it. `depth` is the source's. */
export function rankFiltered(source: Field, radius: number, rank: number, depth: Depth): Field {
  const side = 2 * radius + 1;
  const wanted = Math.round(rank * (side * side - 1));
  const sampleBytes = depth === 8 && side <= WIDEST_BYTE_SQUARE ? 1 : 2;
  return fromAround(source, radius, (plane, around) => {
    const [width, window] = [widthOf(plane.area), grow(plane.area, radius)];
    const stride = widthOf(window) * sampleBytes;
    const packed = allocate(areaOf(window) * sampleBytes);
    const scratch = allocate(kernels.rankScratchBytes(width, side));
    kernels.narrow(packed, around.at(window), around.stride, widthOf(window), heightOf(window), sampleBytes);
    const kernel = sampleBytes === 1 ? kernels.rankBytes : kernels.rankShorts;
    for (const part of stripsOf(plane.area, WORK_PER_CALL / side)) {
      const first = packed + (part.top - plane.area.top) * stride;
      kernel(plane.at(part), width, heightOf(part), first, stride, side, wanted, scratch);
    }
  });
}

/** A mean over a square, in which a pixel counts less as it differs from the middle one, and not at all past `range`. */
export function alikeAveraged(source: Field, radius: number, range: number): Field {
  return fromAround(source, radius, (plane, around) => {
    for (const part of stripsOf(plane.area, WORK_PER_CALL / (2 * radius + 1) ** 2))
      kernels.averageAlike(plane.at(part), plane.stride, around.at(part), around.stride, heightOf(part), radius, range);
  });
}

/** Averages square cells, which count from the canvas's corner and end at `bounds`. */
export function cellAveraged(source: Field, size: number, bounds: Rect): Field {
  const intoCell = (edge: number): number => ((edge % size) + size) % size;
  return fromAround(source, size, (plane, around) => {
    const part = intersect(around.area, bounds);
    const [left, top] = [intoCell(part.left), intoCell(part.top)];
    kernels.averageCells(around.at(part), around.stride, widthOf(part), heightOf(part), size, left, top);
    plane.copyFrom(around);
  });
}
