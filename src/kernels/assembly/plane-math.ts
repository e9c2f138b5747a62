import { gather, offsetsOf, turns } from "./paints";
import { add, div, greater, lerp, lesser, mul, splat, sub } from "./simd";

// Steps that filters, maps and selections are put together from. Each changes its first plane.

/** plane = first + column × across + row × down */
export function fillSloping(plane: usize, width: i32, rows: i32, first: f64, across: f64, down: f64): void {
  const lanes = mul(f32x4(0, 1, 2, 3), splat(<f32>across));
  for (let y = 0, at = plane; y < rows; y++) {
    for (let x = 0; x < width; x += 4, at += 16)
      v128.store(at, add(splat(<f32>(first + x * across + y * down)), lanes));
  }
}

export function limit(plane: usize, bytes: usize, least: f32, most: f32): void {
  for (let at = plane; at < plane + bytes; at += 16) {
    v128.store(at, lesser(splat(most), greater(splat(least), v128.load(at))));
  }
}

/** 1 where the plane is over `level`, and else 0. */
export function markOver(plane: usize, bytes: usize, level: f32): void {
  for (let at = plane; at < plane + bytes; at += 16) {
    v128.store(at, v128.and(splat(1), f32x4.gt(v128.load(at), splat(level))));
  }
}

export function keepLesser(plane: usize, other: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, lesser(v128.load(plane + at), v128.load(other + at)));
  }
}

export function keepGreater(plane: usize, other: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, greater(v128.load(plane + at), v128.load(other + at)));
  }
}

export function moveTowards(plane: usize, other: usize, shares: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, lerp(v128.load(plane + at), v128.load(other + at), v128.load(shares + at)));
  }
}

/** The length of each vector (x, y). */
export function lengthWith(xs: usize, ys: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(xs + at);
    const y = v128.load(ys + at);
    v128.store(xs + at, f32x4.sqrt(add(mul(x, x), mul(y, y))));
  }
}

/** The direction of each vector (x, y), as a share of a turn from x towards y. */
export function directionWith(xs: usize, ys: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(xs + at, turns(v128.load(xs + at), v128.load(ys + at)));
}

/** The sum of `width` samples in each of `rows` rows. */
export function total(plane: usize, stride: usize, width: usize, rows: usize): f64 {
  let sum: f64 = 0;
  for (let y: usize = 0; y < rows; y++) {
    for (let at = plane + y * stride, end = at + (width << 2); at < end; at += 4) sum += load<f32>(at);
  }
  return sum;
}

/**
 * Replaces each x in a row with the value of a grid of floats at (x, y), between its four nearest nodes. Beyond its
 * edges the grid repeats its outermost nodes or, with `wraps`, all of itself. `line` has room for `width` + 4 floats.
 */
export function readGrid(
  xs: usize,
  bytes: usize,
  y: f32,
  grid: usize,
  width: i32,
  height: i32,
  wraps: bool,
  line: usize,
): void {
  const place = f32x4.extract_lane(placesInGrid(splat(y), <f32>height, wraps), 0);
  const row = min(<i32>place, height - 1);
  const rowBytes = (<usize>width) << 2;
  const above = grid + <usize>row * rowBytes;
  const below = grid + <usize>nextInGrid(row, height, wraps) * rowBytes;
  for (let at: usize = 0; at < rowBytes; at += 16)
    v128.store(line + at, lerp(v128.load(above + at), v128.load(below + at), splat(place - <f32>row)));
  store<f32>(line + rowBytes, load<f32>(wraps ? line : line + rowBytes - 4));
  for (let at = xs; at < xs + bytes; at += 16) {
    const x = placesInGrid(v128.load(at), <f32>width, wraps);
    const columns = lesser(f32x4.floor(x), splat(<f32>(width - 1)));
    const offsets = offsetsOf(columns);
    v128.store(at, lerp(gather(line, offsets), gather(line + 4, offsets), sub(x, columns)));
  }
}

// @inline
function placesInGrid(places: v128, size: f32, wraps: bool): v128 {
  const inside = wraps ? sub(places, mul(f32x4.floor(div(places, splat(size))), splat(size))) : places;
  return lesser(splat(size), greater(splat(0), inside));
}

// @inline
function nextInGrid(index: i32, size: i32, wraps: bool): i32 {
  if (index + 1 < size) return index + 1;
  return wraps ? 0 : index;
}

/** Adds each sample's weight to the count (f64) of its level, of 256. */
export function countLevels(counts: usize, plane: usize, weights: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 4) {
    const level = max(0, min(255, <i32>(load<f32>(plane + at) * 255 + 0.5)));
    const count = counts + ((<usize>level) << 3);
    store<f64>(count, load<f64>(count) + load<f32>(weights + at));
  }
}
