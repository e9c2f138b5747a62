import { add, lerp, mul, splat, sub } from "./simd";

// Noise that depends on the canvas position and a seed alone.

/** From -1 to 1, for four whole columns of one row. */
// @inline
function noiseAt(columns: v128, row: i32, seed: i32): v128 {
  let bits = i32x4.add(i32x4.mul(columns, i32x4.splat(0x1b873593)), i32x4.splat(row * 0x2c1b3c6d + seed * 0x297a2d39));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x7feb352d));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x846ca68b));
  return mul(f32x4.convert_i32x4_s(v128.xor(bits, i32x4.shr_u(bits, 16))), splat(<f32>1 / 2147483648));
}

/** Adds up to ±`amount` to each pixel, evenly spread. */
export function addNoise(plane: usize, left: i32, top: i32, width: i32, rows: i32, seed: i32, amount: f32): void {
  for (let y = 0, at = plane; y < rows; y++) {
    for (let x = 0; x < width; x += 4, at += 16) {
      const noise = noiseAt(i32x4.add(i32x4.splat(left + x), i32x4(0, 1, 2, 3)), top + y, seed);
      v128.store(at, add(v128.load(at), mul(noise, splat(amount))));
    }
  }
}

// @inline
function eased(share: v128): v128 {
  return mul(mul(share, share), sub(splat(3), add(share, share)));
}

/** Adds up to ±`amount` at the corners of cells that are 2 ^ `shift` pixels wide, and a smooth blend between them. */
export function addHaze(
  plane: usize,
  left: i32,
  top: i32,
  width: i32,
  rows: i32,
  seed: i32,
  amount: f32,
  shift: i32,
): void {
  const inCell = (1 << shift) - 1;
  const perCell = splat(1 / <f32>(1 << shift));
  for (let y = 0, at = plane; y < rows; y++) {
    const row = (top + y) >> shift;
    const down = eased(mul(splat(<f32>((top + y) & inCell)), perCell));
    for (let x = 0; x < width; x += 4, at += 16) {
      const xs = i32x4.add(i32x4.splat(left + x), i32x4(0, 1, 2, 3));
      const columns = i32x4.shr_s(xs, shift);
      const next = i32x4.add(columns, i32x4.splat(1));
      const across = eased(mul(f32x4.convert_i32x4_s(v128.and(xs, i32x4.splat(inCell))), perCell));
      const upper = lerp(noiseAt(columns, row, seed), noiseAt(next, row, seed), across);
      const lower = lerp(noiseAt(columns, row + 1, seed), noiseAt(next, row + 1, seed), across);
      v128.store(at, add(v128.load(at), mul(lerp(upper, lower, down), splat(amount))));
    }
  }
}
