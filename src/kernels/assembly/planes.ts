import { add, div, greater, lerp, mul, splat } from "./simd";

// Arithmetic on whole planes. `bytes` is a multiple of 16.

export function fill(plane: usize, bytes: usize, value: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(plane + at, splat(value));
}

export function fillRows(plane: usize, stride: usize, rowBytes: usize, rows: usize, value: f32): void {
  for (let y: usize = 0; y < rows; y++) {
    const row = plane + y * stride;
    let x: usize = 0;
    for (; x + 16 <= rowBytes; x += 16) v128.store(row + x, splat(value));
    for (; x < rowBytes; x += 4) store<f32>(row + x, value);
  }
}

export function multiply(plane: usize, factors: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, mul(v128.load(plane + at), v128.load(factors + at)));
  }
}

/** Undoes `multiply`; where the divisor is next to nothing the result is 0. */
export function divide(plane: usize, divisors: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const divisor = v128.load(divisors + at);
    const quotient = div(v128.load(plane + at), greater(divisor, splat(1e-6)));
    v128.store(plane + at, v128.and(quotient, f32x4.gt(divisor, splat(1e-6))));
  }
}

/** plane = plane × scale + offset */
export function scaleAndOffset(plane: usize, bytes: usize, scale: f32, offset: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, add(mul(v128.load(plane + at), splat(scale)), splat(offset)));
  }
}

/** Sets to 0 the colours that have no alpha. */
export function clearHidden(plane: usize, alpha: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, v128.and(v128.load(plane + at), f32x4.gt(v128.load(alpha + at), splat(0))));
  }
}

/** Lays a colour plane over a constant. */
export function matte(plane: usize, alpha: usize, bytes: usize, backdrop: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(plane + at, lerp(splat(backdrop), v128.load(plane + at), v128.load(alpha + at)));
  }
}

export function copyRows(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  rowBytes: usize,
  rows: usize,
): void {
  for (let y: usize = 0; y < rows; y++) memory.copy(to + y * toStride, from + y * fromStride, rowBytes);
}

/** `width` and `height` are multiples of 4. */
export function transpose(to: usize, from: usize, width: usize, height: usize): void {
  const fromStride = width << 2;
  const toStride = height << 2;
  for (let band: usize = 0; band < height; band += 16) {
    const bandEnd = min(band + 16, height);
    for (let x: usize = 0; x < width; x += 4) {
      for (let y = band; y < bandEnd; y += 4) {
        const source = from + y * fromStride + (x << 2);
        const a = v128.load(source);
        const b = v128.load(source + fromStride);
        const c = v128.load(source + 2 * fromStride);
        const d = v128.load(source + 3 * fromStride);
        const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
        const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
        const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
        const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
        const target = to + x * toStride + (y << 2);
        v128.store(target, v128.shuffle<f32>(abLow, cdLow, 0, 1, 4, 5));
        v128.store(target + toStride, v128.shuffle<f32>(abLow, cdLow, 2, 3, 6, 7));
        v128.store(target + 2 * toStride, v128.shuffle<f32>(abHigh, cdHigh, 0, 1, 4, 5));
        v128.store(target + 3 * toStride, v128.shuffle<f32>(abHigh, cdHigh, 2, 3, 6, 7));
      }
    }
  }
}
