import { checkpoint } from "../base/limits.js";
import { areaOf, heightOf, rectAt, widthOf } from "../base/rect.js";
import { floatsAt, scoped } from "../kernels/arena.js";
import { alignToBlocks, type Box, blur, gaussianBoxes, reachOf } from "./blur.js";
import { resamplePlane } from "./resample.js";
import type { Weights } from "./resample-weights.js";
import { createSamples, type PlacedFloats } from "./samples.js";
import { KernelPlane } from "./surface.js";

// Neighbourhood filters on whole planes of floats. Beyond its edges a plane repeats its outermost pixels.

/** A pixel at an offset, and its weight. */
export type Tap = readonly [dx: number, dy: number, weight: number];

/** Beyond this the exact Gaussian costs more than boxes that cannot be told from it. */
const LARGEST_EXACT_SIGMA = 8;

function clamp(index: number, size: number): number {
  return Math.max(0, Math.min(size - 1, index));
}

function blankLike({ bounds }: PlacedFloats): PlacedFloats {
  return { bounds, samples: createSamples(32, areaOf(bounds)) as Float32Array };
}

/** Runs `filter` on a plane that holds the source with `margin` pixels around it, and takes the source's part of its result. */
function inPlane(source: PlacedFloats, margin: number, filter: (plane: KernelPlane) => KernelPlane): PlacedFloats {
  const [width, height, values] = [widthOf(source.bounds), heightOf(source.bounds), source.samples];
  const area = alignToBlocks(rectAt(0, 0, width + 2 * margin, height + 2 * margin));
  const result = blankLike(source);
  scoped(() => {
    const plane = new KernelPlane(area);
    const rowOf = ({ pointer, stride }: KernelPlane, y: number): Float32Array =>
      floatsAt(pointer + y * stride, area.right);
    for (let y = 0; y < area.bottom; y++) {
      const [from, row] = [clamp(y - margin, height) * width, rowOf(plane, y)];
      row.fill(values[from], 0, margin).fill(values[from + width - 1], margin + width);
      row.set(values.subarray(from, from + width), margin);
    }
    const filtered = filter(plane);
    for (let y = 0; y < height; y++)
      result.samples.set(rowOf(filtered, y + margin).subarray(margin, margin + width), y * width);
  });
  return result;
}

export function boxBlurred(source: PlacedFloats, boxes: readonly Box[]): PlacedFloats {
  // One box repeats the edges rightly by itself; after it they would be blurred ones.
  return inPlane(source, boxes.length > 1 ? reachOf(boxes) : 0, (plane) => {
    blur(plane, boxes);
    return plane;
  });
}

export function gaussianBlurred(source: PlacedFloats, sigma: number): PlacedFloats {
  if (sigma > LARGEST_EXACT_SIGMA) return boxBlurred(source, gaussianBoxes(sigma));
  const reach = Math.ceil(3 * sigma);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-0.5 * ((i - reach) / sigma) ** 2));
  const total = bell.reduce((sum, weight) => sum + weight, 0);
  const taps = Math.ceil(bell.length / 4) * 4;
  // Only the source's own pixels count, so the margin's may take from anywhere.
  const weightsFor = (size: number): Weights => ({
    taps,
    starts: Int32Array.from({ length: size }, (_, i) => clamp(i - reach, size - taps + 1)),
    weights: Float32Array.from({ length: size * taps }, (_, i) => (bell[i % taps] ?? 0) / total),
  });
  return inPlane(source, reach + 3, (plane) => {
    const target = new KernelPlane(plane.area);
    resamplePlane(target, plane, weightsFor(plane.area.right), weightsFor(plane.area.bottom));
    return target;
  });
}

/** Taps at whole offsets for taps at any offsets, each shared among the four pixels around it. */
function onPixels(taps: readonly Tap[]): Tap[] {
  const merged = new Map<string, Tap>();
  for (const [dx, dy, weight] of taps) {
    for (const x of [Math.floor(dx), Math.floor(dx) + 1]) {
      for (const y of [Math.floor(dy), Math.floor(dy) + 1]) {
        const share = (1 - Math.abs(x - dx)) * (1 - Math.abs(y - dy));
        if (share > 1e-6) merged.set(`${x},${y}`, [x, y, (merged.get(`${x},${y}`)?.[2] ?? 0) + share * weight]);
      }
    }
  }
  return [...merged.values()];
}

/** Each pixel becomes the weighted sum of its taps, whose offsets may lie between pixels. */
export function convolved(source: PlacedFloats, taps: readonly Tap[]): PlacedFloats {
  const [width, height, values] = [widthOf(source.bounds), heightOf(source.bounds), source.samples];
  const [result, whole] = [blankLike(source), onPixels(taps)];
  const sums = result.samples;
  for (let y = 0; y < height; y++) {
    checkpoint();
    for (const [dx, dy, weight] of whole) {
      const from = clamp(y + dy, height) * width;
      for (let x = 0; x < width; x++) sums[y * width + x] += weight * values[from + clamp(x + dx, width)];
    }
  }
  return result;
}

/** Each pixel becomes the value that lies at `rank`, from 0 to 1, among those of the square around it. */
export function rankFiltered(source: PlacedFloats, radius: number, rank: number): PlacedFloats {
  const [width, height, values] = [widthOf(source.bounds), heightOf(source.bounds), source.samples];
  const result = blankLike(source);
  // A count of each level slides along the row, and the search for the next value starts from the last.
  const top = values.every((value) => Math.abs(value * 255 - Math.round(value * 255)) < 1e-3) ? 255 : 65_535;
  const levels = new Uint16Array(values.length).map((_, i) => Math.max(0, Math.min(1, values[i])) * top + 0.5);
  const wanted = Math.round(rank * ((2 * radius + 1) ** 2 - 1));
  const counts = new Int32Array(top + 1);
  for (let y = 0; y < height; y++) {
    checkpoint();
    let [level, lower] = [0, 0];
    const count = (x: number, change: number): void => {
      for (let row = y - radius; row <= y + radius; row++) {
        const found = levels[clamp(row, height) * width + clamp(x, width)];
        counts[found] += change;
        if (found < level) lower += change;
      }
    };
    counts.fill(0);
    for (let x = -radius; x < radius; x++) count(x, 1);
    for (let x = 0; x < width; x++) {
      count(x + radius, 1);
      while (lower > wanted) lower -= counts[--level];
      while (lower + counts[level] <= wanted) lower += counts[level++];
      result.samples[y * width + x] = level / top;
      count(x - radius, -1);
    }
  }
  return result;
}

/** Each pixel is taken, bilinearly, from where `sourceOf` says. With `wraps`, the plane repeats as a whole. */
export function displaced(
  source: PlacedFloats,
  sourceOf: (x: number, y: number) => [number, number],
  wraps: boolean,
): PlacedFloats {
  const [width, height, values] = [widthOf(source.bounds), heightOf(source.bounds), source.samples];
  const result = blankLike(source);
  const inside = wraps ? (index: number, size: number): number => ((index % size) + size) % size : clamp;
  const at = (x: number, y: number): number => values[inside(y, height) * width + inside(x, width)];
  for (let y = 0; y < height; y++) {
    checkpoint();
    for (let x = 0; x < width; x++) {
      const [u, v] = sourceOf(x, y);
      const [left, top] = [Math.floor(u), Math.floor(v)];
      const upper = at(left, top) + (at(left + 1, top) - at(left, top)) * (u - left);
      const lower = at(left, top + 1) + (at(left + 1, top + 1) - at(left, top + 1)) * (u - left);
      result.samples[y * width + x] = upper + (lower - upper) * (v - top);
    }
  }
  return result;
}

/** Averages square cells, the first of which starts `left` and `top` pixels before the source. */
export function cellAveraged(source: PlacedFloats, size: number, left: number, top: number): PlacedFloats {
  const [width, height, values] = [widthOf(source.bounds), heightOf(source.bounds), source.samples];
  const result = blankLike(source);
  for (let y = -top; y < height; y += size) {
    for (let x = -left; x < width; x += size) {
      const [first, end, firstRow, endRow] = [
        Math.max(0, x),
        Math.min(width, x + size),
        Math.max(0, y),
        Math.min(height, y + size),
      ];
      let sum = 0;
      for (let row = firstRow; row < endRow; row++)
        for (let at = first; at < end; at++) sum += values[row * width + at];
      const mean = sum / ((end - first) * (endRow - firstRow));
      for (let row = firstRow; row < endRow; row++) result.samples.fill(mean, row * width + first, row * width + end);
    }
  }
  return result;
}
