import { add, clamp01, greater, lesser, mul, pinned, splat, sub } from "./simd";

// Most filters run down the columns, four at a time. To filter along rows, transpose before and after.

// @inline
function clampedRow(plane: usize, stride: usize, rows: i32, y: i32): usize {
  return plane + <usize>max(0, min(rows - 1, y)) * stride;
}

/**
 * A moving average over `radius` rows either side, and the next row either side at `edgeWeight`.
 * The first and last rows repeat outwards. `sums` is one row of scratch.
 */
export function boxBlurColumns(
  to: usize,
  from: usize,
  sums: usize,
  stride: usize,
  rows: i32,
  radius: i32,
  edgeWeight: f32,
): void {
  const scale = splat(1 / (2 * <f32>radius + 1 + 2 * edgeWeight));
  memory.fill(sums, 0, stride);
  for (let y = -radius; y <= radius; y++) {
    const row = clampedRow(from, stride, rows, y);
    for (let x: usize = 0; x < stride; x += 16) v128.store(sums + x, add(v128.load(sums + x), v128.load(row + x)));
  }
  for (let y = 0; y < rows; y++) {
    const before = clampedRow(from, stride, rows, y - radius - 1);
    const first = clampedRow(from, stride, rows, y - radius);
    const after = clampedRow(from, stride, rows, y + radius + 1);
    const target = to + <usize>y * stride;
    for (let x: usize = 0; x < stride; x += 16) {
      const sum = v128.load(sums + x);
      const next = v128.load(after + x);
      v128.store(target + x, mul(add(sum, mul(add(v128.load(before + x), next), splat(edgeWeight))), scale));
      v128.store(sums + x, add(sum, sub(next, v128.load(first + x))));
    }
  }
}

/** Each of `rows` rows of `to` is a weighted sum of `taps` rows of `from`, from the one in `starts` (i32) on. */
export function weighRows(
  to: usize,
  from: usize,
  stride: usize,
  rows: usize,
  starts: usize,
  weights: usize,
  taps: usize,
): void {
  for (let y: usize = 0; y < rows; y++) {
    const source = from + <usize>load<i32>(starts + (y << 2)) * stride;
    const firstWeight = weights + ((y * taps) << 2);
    const lastWeight = firstWeight + (taps << 2);
    const target = to + y * stride;
    let x: usize = 0;
    for (; x + 64 <= stride; x += 64) {
      let a = splat(0);
      let b = splat(0);
      let c = splat(0);
      let d = splat(0);
      for (let weight = firstWeight, at = source + x; weight < lastWeight; weight += 4, at += stride) {
        const factor = v128.load32_splat(weight);
        a = add(a, mul(v128.load(at), factor));
        b = add(b, mul(v128.load(at, 16), factor));
        c = add(c, mul(v128.load(at, 32), factor));
        d = add(d, mul(v128.load(at, 48), factor));
      }
      v128.store(target + x, a);
      v128.store(target + x, b, 16);
      v128.store(target + x, c, 32);
      v128.store(target + x, d, 48);
    }
    for (; x < stride; x += 16) {
      let sum = splat(0);
      for (let weight = firstWeight, at = source + x; weight < lastWeight; weight += 4, at += stride)
        sum = add(sum, mul(v128.load(at), v128.load32_splat(weight)));
      v128.store(target + x, sum);
    }
  }
}

/**
 * Each sample of `rows` rows of `to` is a weighted sum of `taps` samples of the same row of `from`, from the one in
 * `starts` (i32) on. `taps` is a multiple of 4.
 */
export function weighColumns(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: usize,
  starts: usize,
  weights: usize,
  taps: usize,
): void {
  const tapBytes = taps << 2;
  for (let y: usize = 0; y < rows; y++) {
    const row = from + y * fromStride;
    for (let x: usize = 0, weight = weights; x < toStride; x += 16, weight += 3 * tapBytes) {
      const first = row + ((<usize>load<i32>(starts + x)) << 2);
      const second = row + ((<usize>load<i32>(starts + x, 4)) << 2);
      const third = row + ((<usize>load<i32>(starts + x, 8)) << 2);
      const fourth = row + ((<usize>load<i32>(starts + x, 12)) << 2);
      let a = splat(0);
      let b = splat(0);
      let c = splat(0);
      let d = splat(0);
      for (let tap: usize = 0; tap < tapBytes; tap += 16, weight += 16) {
        a = add(a, mul(v128.load(first + tap), v128.load(weight)));
        b = add(b, mul(v128.load(second + tap), v128.load(weight + tapBytes)));
        c = add(c, mul(v128.load(third + tap), v128.load(weight + 2 * tapBytes)));
        d = add(d, mul(v128.load(fourth + tap), v128.load(weight + 3 * tapBytes)));
      }
      const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
      const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
      v128.store(
        to + y * toStride + x,
        add(v128.shuffle<f32>(ab, cd, 0, 1, 4, 5), v128.shuffle<f32>(ab, cd, 2, 3, 6, 7)),
      );
    }
  }
}

/** Few enough to stay in the cache, however their addresses collide. */
const ROWS_AT_ONCE: usize = 8;

// @inline
function weighedBytes(at: usize, weights: v128): v128 {
  return i32x4.dot_i16x8_s(v128.load8x8_u(at), weights);
}

/** The sum of each one's lanes. */
// @inline
function sumsOf(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  return i32x4.add(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3));
}

/** Eight taps of four pixels, in several rows. Until the last eight, the sums so far wait in `to`. */
// @inline
function weighEightTaps(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: usize,
  starts: usize,
  weights: usize,
  tapBytes: usize,
  scale: v128,
  isFirst: bool,
  isLast: bool,
): void {
  const first = load<usize>(starts);
  const second = load<usize>(starts, 4);
  const third = load<usize>(starts, 8);
  const fourth = load<usize>(starts, 12);
  const a = v128.load(weights);
  const b = v128.load(weights + tapBytes);
  const c = v128.load(weights + 2 * tapBytes);
  const d = v128.load(weights + 3 * tapBytes);
  for (let target = to, row = from; target < to + rows * toStride; target += toStride, row += fromStride) {
    const own = sumsOf(
      weighedBytes(row + first, a),
      weighedBytes(row + second, b),
      weighedBytes(row + third, c),
      weighedBytes(row + fourth, d),
    );
    const sums = isFirst ? own : i32x4.add(own, v128.load(target));
    v128.store(target, isLast ? clamp01(mul(f32x4.convert_i32x4_s(sums), scale)) : sums);
  }
}

/**
 * As `weighColumns` and then `clip`, from bytes. The weights are i16 that add up to `unit`, and `taps` is a multiple of 8.
 * It reads up to 8 bytes past a row.
 */
export function weighByteColumns(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: usize,
  starts: usize,
  weights: usize,
  taps: usize,
  unit: f32,
): void {
  const tapBytes = taps << 1;
  const scale = pinned(splat(1 / (255 * unit)));
  for (let y: usize = 0; y < rows; y += ROWS_AT_ONCE) {
    const count = min(ROWS_AT_ONCE, rows - y);
    const source = from + y * fromStride;
    for (let x: usize = 0, own = weights; x < toStride; x += 16, own += 4 * tapBytes) {
      const target = to + y * toStride + x;
      if (taps === 8) {
        weighEightTaps(target, toStride, source, fromStride, count, starts + x, own, 16, scale, true, true);
        continue;
      }
      for (let tap: usize = 0; tap < taps; tap += 8) {
        const isLast = tap + 8 === taps;
        const eight = own + (tap << 1);
        weighEightTaps(
          target,
          toStride,
          source + tap,
          fromStride,
          count,
          starts + x,
          eight,
          tapBytes,
          scale,
          tap === 0,
          isLast,
        );
      }
    }
  }
}

/** Limits each sample to between 0 and its like in `limits`, which may be negative; without that plane, 0 and 1. */
export function clip(plane: usize, bytes: usize, limits: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const limit = limits ? v128.load(limits + at) : splat(1);
    v128.store(plane + at, lesser(greater(limit, splat(0)), greater(lesser(limit, splat(0)), v128.load(plane + at))));
  }
}
