import { gather } from "./paints";
import { add, choose, clamp01, div, greater, lerp, lesser, mul, ratio, splat, sub } from "./simd";

// The sampling of the distorting filters, four pixels at a time: bilinear, from bytes, with no clear surroundings.
// It does the same arithmetic as `remap`.

/** The row or column that stands in for one beyond the picture. */
// @inline
function standIns(indexes: v128, size: f32, wraps: bool): v128 {
  const inside = wraps ? sub(indexes, mul(f32x4.floor(div(indexes, splat(size))), splat(size))) : indexes;
  return lesser(splat(size - 1), greater(splat(0), inside));
}

/** The stand-ins of the next row or column, given those of this one. */
// @inline
function nextStandIns(indexes: v128, own: v128, size: f32, wraps: bool): v128 {
  if (!wraps) return standIns(add(indexes, splat(1)), size, false);
  return choose(f32x4.eq(own, splat(size - 1)), splat(0), add(own, splat(1)));
}

/** A whole number under 2²³ stands in the low bits of its sum with that. */
// @inline
function timesBytes(whole: v128, bytes: i32): v128 {
  return i32x4.mul(v128.and(add(whole, splat(8388608)), i32x4.splat(0x7fffff)), i32x4.splat(bytes));
}

/** One channel of four packed pixels. */
// @inline
function channelOf(pixels: v128, shift: i32): v128 {
  return f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(pixels, shift), i32x4.splat(255)));
}

// @inline
function between(left: v128, leftAlpha: v128, right: v128, rightAlpha: v128, shift: i32, across: v128): v128 {
  return lerp(mul(channelOf(left, shift), leftAlpha), mul(channelOf(right, shift), rightAlpha), across);
}

/** Takes `target`, `step`, `places` and one `level` as `remap` does. Edge pixels repeat or, with `wraps`, the picture. */
export function remapBytes(target: usize, step: usize, places: usize, level: usize, wraps: bool): void {
  const source = <usize>load<u32>(level);
  const width = <f32>load<i32>(level, 4);
  const height = <f32>load<i32>(level, 8);
  const stride = load<i32>(level, 4) << 2;
  const unit = splat(<f32>1 / 255);
  for (let at: usize = 0; at < step; at += 16) {
    const x = sub(v128.load(places + at), splat(0.5));
    const y = sub(v128.load(places + step + at), splat(0.5));
    const across = sub(x, f32x4.floor(x));
    const down = sub(y, f32x4.floor(y));
    const column = standIns(f32x4.floor(x), width, wraps);
    const row = standIns(f32x4.floor(y), height, wraps);
    const left = timesBytes(column, 4);
    const right = timesBytes(nextStandIns(f32x4.floor(x), column, width, wraps), 4);
    const top = timesBytes(row, stride);
    const bottom = timesBytes(nextStandIns(f32x4.floor(y), row, height, wraps), stride);
    const topLeft = gather(source, i32x4.add(top, left));
    const topRight = gather(source, i32x4.add(top, right));
    const bottomLeft = gather(source, i32x4.add(bottom, left));
    const bottomRight = gather(source, i32x4.add(bottom, right));
    const topLeftAlpha = channelOf(topLeft, 24);
    const topRightAlpha = channelOf(topRight, 24);
    const bottomLeftAlpha = channelOf(bottomLeft, 24);
    const bottomRightAlpha = channelOf(bottomRight, 24);
    const alpha = lerp(
      lerp(topLeftAlpha, topRightAlpha, across),
      lerp(bottomLeftAlpha, bottomRightAlpha, across),
      down,
    );
    const isSeen = f32x4.gt(alpha, splat(0));
    for (let shift = 0, to = target + at; shift < 24; shift += 8, to += step) {
      const upper = between(topLeft, topLeftAlpha, topRight, topRightAlpha, shift, across);
      const lower = between(bottomLeft, bottomLeftAlpha, bottomRight, bottomRightAlpha, shift, across);
      v128.store(to, v128.and(ratio(mul(lerp(upper, lower, down), unit), alpha), isSeen));
    }
    v128.store(target + at + 3 * step, clamp01(mul(alpha, unit)));
  }
}
