import { add, choose, clamp01, div, greater, lerp, lesser, mul, ratio, splat, sub } from "./simd";

/** Turns rows of integer differences into their running sums × `scale`. */
export function sumCells(plane: usize, stride: usize, rows: usize, scale: f32): void {
  const zero = i32x4.splat(0);
  for (let y: usize = 0; y < rows; y++) {
    let carry = zero;
    for (let at = plane + y * stride, end = at + stride; at < end; at += 16) {
      let sums = v128.load(at);
      sums = i32x4.add(sums, v128.shuffle<i32>(zero, sums, 0, 4, 5, 6));
      sums = i32x4.add(i32x4.add(sums, v128.shuffle<i32>(zero, sums, 0, 1, 4, 5)), carry);
      carry = v128.shuffle<i32>(sums, sums, 3, 3, 3, 3);
      v128.store(at, clamp01(mul(f32x4.convert_i32x4_s(sums), splat(scale))));
    }
  }
}

/** The floats at four byte offsets into a table. */
// @inline
export function gather(table: usize, offsets: v128): v128 {
  let lanes = v128.load32_zero(table + <usize>i32x4.extract_lane(offsets, 0));
  lanes = v128.load32_lane(table + <usize>i32x4.extract_lane(offsets, 1), lanes, 1);
  lanes = v128.load32_lane(table + <usize>i32x4.extract_lane(offsets, 2), lanes, 2);
  return v128.load32_lane(table + <usize>i32x4.extract_lane(offsets, 3), lanes, 3);
}

/** The byte offsets of the floats at the nearest whole `index`. Adding 2^23 rounds into a float's low bits. */
// @inline
export function offsetsOf(index: v128): v128 {
  return i32x4.shr_u(i32x4.shl(add(index, splat(8388608)), 9), 7);
}

/** Maps 0..1 through a table of `last` + 1 floats, to the nearest entry. */
export function lookUp(to: usize, from: usize, bytes: usize, table: usize, last: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, gather(table, offsetsOf(mul(clamp01(v128.load(from + at)), splat(last)))));
  }
}

/** As `lookUp`, but between the entries. */
export function lookUpSmoothly(to: usize, from: usize, bytes: usize, table: usize, last: f32): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const position = mul(clamp01(v128.load(from + at)), splat(last));
    const index = lesser(f32x4.floor(position), splat(last - 1));
    const offsets = offsetsOf(index);
    v128.store(to + at, lerp(gather(table, offsets), gather(table + 4, offsets), sub(position, index)));
  }
}

/** In the order of GRADIENT_STYLES in psd/gradients.ts. */
enum Style {
  Linear,
  Radial,
  Angle,
  Reflected,
  Diamond,
}

/** The direction of (x, y) as a share of a turn, from 0 to 1. */
// @inline
export function turns(x: v128, y: v128): v128 {
  const a = f32x4.abs(x);
  const b = f32x4.abs(y);
  const t = div(lesser(a, b), greater(greater(a, b), splat(1e-20)));
  const square = mul(t, t);
  // Abramowitz and Stegun 4.4.49
  let series = add(splat(-0.085133), mul(square, splat(0.0208351)));
  series = add(splat(0.180141), mul(square, series));
  series = add(splat(-0.3302995), mul(square, series));
  let angle = mul(mul(t, add(splat(0.999866), mul(square, series))), splat(0.5 / Mathf.PI));
  angle = choose(f32x4.gt(b, a), sub(splat(0.25), angle), angle);
  angle = choose(f32x4.lt(x, splat(0)), sub(splat(0.5), angle), angle);
  return choose(f32x4.lt(y, splat(0)), sub(splat(1), angle), angle);
}

/** Each pixel's place in a gradient that starts at (originX, originY); (axisX, axisY) is its direction / length. */
export function gradientPositions(
  plane: usize,
  left: i32,
  top: i32,
  width: i32,
  rows: i32,
  style: i32,
  originX: f32,
  originY: f32,
  axisX: f32,
  axisY: f32,
): void {
  for (let y = 0, at = plane; y < rows; y++) {
    const dy = splat(<f32>(top + y) - originY);
    for (let x = 0; x < width; x += 4, at += 16) {
      const dx = sub(add(splat(<f32>(left + x)), f32x4(0, 1, 2, 3)), splat(originX));
      const along = add(mul(dx, splat(axisX)), mul(dy, splat(axisY)));
      const across = sub(mul(dy, splat(axisX)), mul(dx, splat(axisY)));
      let position = along;
      if (style === Style.Radial) position = f32x4.sqrt(add(mul(along, along), mul(across, across)));
      else if (style === Style.Angle) position = turns(along, across);
      else if (style === Style.Reflected) position = f32x4.abs(along);
      else if (style === Style.Diamond) position = add(f32x4.abs(along), f32x4.abs(across));
      v128.store(at, position);
    }
  }
}

/** Adds up to ±`amount` of noise, which depends on the canvas position alone. */
export function dither(plane: usize, left: i32, top: i32, width: i32, rows: i32, amount: f32): void {
  for (let y = 0, at = plane; y < rows; y++) {
    for (let x = 0; x < width; x += 4, at += 16) {
      // Interleaved gradient noise: evenly spread, so that no clumps show.
      const column = f32x4.convert_i32x4_s(i32x4.add(i32x4.splat((left + x) & 1023), i32x4(0, 1, 2, 3)));
      const ramp = add(mul(column, splat(0.06711056)), splat(<f32>((top + y) & 1023) * 0.00583715));
      const scrambled = mul(sub(ramp, f32x4.floor(ramp)), splat(52.982918));
      const noise = sub(sub(scrambled, f32x4.floor(scrambled)), splat(0.5));
      v128.store(at, clamp01(add(v128.load(at), mul(noise, splat(2 * amount)))));
    }
  }
}

/** Gives `share` of each pixel to the surface `other`, and what is left of `whole` to `target`, which takes the result. */
export function shareOut(target: usize, other: usize, bytes: usize, channels: usize, share: usize, whole: usize): void {
  const alphaAt = channels * bytes;
  for (let i: usize = 0; i < bytes; i += 16) {
    const theirs = mul(v128.load(other + alphaAt + i), v128.load(share + i));
    const rest = greater(splat(0), sub(v128.load(whole + i), v128.load(share + i)));
    const alpha = add(theirs, mul(v128.load(target + alphaAt + i), rest));
    for (let at = i; at < alphaAt; at += bytes)
      v128.store(target + at, lerp(v128.load(target + at), v128.load(other + at), ratio(theirs, alpha)));
    v128.store(target + alphaAt + i, alpha);
  }
}

/** A stop is three f64: its location, the midpoint before it, and its value. */
const STOP_BYTES: usize = 24;

/**
 * Fills `size` f64 with one component of a classic gradient from end to end: straight lines between the stops, moved by
 * `smoothness` towards a Catmull-Rom spline whose end stops count twice. It overshoots no stop.
 */
export function classicRamp(table: usize, size: usize, stops: usize, count: usize, smoothness: f64): void {
  const end = stops + count * STOP_BYTES;
  let next = stops;
  for (let i: usize = 0; i < size; i++) {
    const position = <f64>i / <f64>(size - 1);
    while (next < end && !(load<f64>(next) > position)) next += STOP_BYTES;
    const last = next - STOP_BYTES;
    if (next === stops || next === end) {
      store<f64>(table + (i << 3), load<f64>(next === stops ? next : last, 16));
      continue;
    }
    const share = (position - load<f64>(last)) / (load<f64>(next) - load<f64>(last));
    const midpoint = load<f64>(next, 8);
    const t = share < midpoint ? share / midpoint / 2 : 1 - (1 - share) / (1 - midpoint) / 2;
    const from = load<f64>(last, 16);
    const to = load<f64>(next, 16);
    const leaving = (to - (last > stops ? load<f64>(last - STOP_BYTES, 16) : from)) / 2;
    const arriving = ((next + STOP_BYTES < end ? load<f64>(next + STOP_BYTES, 16) : to) - from) / 2;
    const rise = to - from;
    const straight = from + rise * t;
    const curved = from + t * (leaving + t * (3 * rise - 2 * leaving - arriving + t * (leaving + arriving - 2 * rise)));
    const value = straight + smoothness * (curved - straight);
    store<f64>(table + (i << 3), max(min(from, to), min(max(from, to), value)));
  }
}
