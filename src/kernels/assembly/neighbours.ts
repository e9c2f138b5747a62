import { add, greater, mul, ratio, splat, sub } from "./simd";

// Filters that make each pixel from those around it. The source plane reaches far enough beyond the target.

/** Fills a plane outwards from the rectangle inside it, with that rectangle's outermost pixels. */
export function repeatEdges(
  plane: usize,
  width: usize,
  rows: usize,
  left: usize,
  top: usize,
  right: usize,
  bottom: usize,
): void {
  const stride = width << 2;
  for (let y = top; y < bottom; y++) {
    const row = plane + y * stride;
    for (let x: usize = 0; x < left; x++) store<f32>(row + (x << 2), load<f32>(row + (left << 2)));
    for (let x = right; x < width; x++) store<f32>(row + (x << 2), load<f32>(row + ((right - 1) << 2)));
  }
  for (let y: usize = 0; y < top; y++) memory.copy(plane + y * stride, plane + top * stride, stride);
  for (let y = bottom; y < rows; y++) memory.copy(plane + y * stride, plane + (bottom - 1) * stride, stride);
}

/** Each sample is a weighted sum of samples of `from`. A tap is a byte offset (i32) and a weight. */
export function convolve(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: usize,
  taps: usize,
  count: usize,
): void {
  const lastTap = taps + (count << 3);
  for (let y: usize = 0; y < rows; y++) {
    const source = from + y * fromStride;
    const target = to + y * toStride;
    let x: usize = 0;
    for (; x + 64 <= toStride; x += 64) {
      let a = splat(0);
      let b = splat(0);
      let c = splat(0);
      let d = splat(0);
      for (let tap = taps; tap < lastTap; tap += 8) {
        const at = source + x + <usize>load<i32>(tap);
        const weight = v128.load32_splat(tap, 4);
        a = add(a, mul(v128.load(at), weight));
        b = add(b, mul(v128.load(at, 16), weight));
        c = add(c, mul(v128.load(at, 32), weight));
        d = add(d, mul(v128.load(at, 48), weight));
      }
      v128.store(target + x, a);
      v128.store(target + x, b, 16);
      v128.store(target + x, c, 32);
      v128.store(target + x, d, 48);
    }
    for (; x < toStride; x += 16) {
      let sum = splat(0);
      for (let tap = taps; tap < lastTap; tap += 8) {
        sum = add(sum, mul(v128.load(source + x + <usize>load<i32>(tap)), v128.load32_splat(tap, 4)));
      }
      v128.store(target + x, sum);
    }
  }
}

/** A mean over a square, in which a sample counts less as it differs from the middle one, and not at all past `range`. */
export function averageAlike(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rows: usize,
  radius: usize,
  range: f32,
): void {
  const sideBytes = (radius * 2 + 1) << 2;
  for (let y: usize = 0; y < rows; y++) {
    for (let x: usize = 0; x < toStride; x += 16) {
      const middleAt = from + y * fromStride + x;
      const middle = v128.load(middleAt);
      let sum = splat(0);
      let weights = splat(0);
      for (let row: usize = 0; row <= radius * 2; row++) {
        const first = middleAt + (row - radius) * fromStride - (radius << 2);
        for (let at = first; at < first + sideBytes; at += 4) {
          const difference = sub(v128.load(at), middle);
          const weight = greater(splat(0), sub(splat(range), f32x4.abs(difference)));
          sum = add(sum, mul(difference, weight));
          weights = add(weights, weight);
        }
      }
      v128.store(to + y * toStride + x, add(middle, ratio(sum, weights)));
    }
  }
}

/** Gives each square cell of a rectangle its mean. The first cell starts `left` and `top` pixels before the rectangle. */
export function averageCells(plane: usize, stride: usize, width: i32, rows: i32, size: i32, left: i32, top: i32): void {
  for (let y = -top; y < rows; y += size) {
    const firstRow = plane + <usize>max(0, y) * stride;
    const endRow = plane + <usize>min(rows, y + size) * stride;
    for (let x = -left; x < width; x += size) {
      const first = (<usize>max(0, x)) << 2;
      const end = (<usize>min(width, x + size)) << 2;
      let sum: f64 = 0;
      for (let row = firstRow; row < endRow; row += stride) {
        for (let at = row + first; at < row + end; at += 4) sum += load<f32>(at);
      }
      const mean = <f32>(sum / <f64>(((endRow - firstRow) / stride) * ((end - first) >> 2)));
      for (let row = firstRow; row < endRow; row += stride) {
        for (let at = row + first; at < row + end; at += 4) store<f32>(at, mean);
      }
    }
  }
}
