// Short names for four-lane float arithmetic. A plane is f32 samples, 1 being full scale; strides are in bytes.

// @inline
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

// @inline
export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

// @inline
export function lesser(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

// @inline
export function greater(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

const PIN: usize = memory.data(16, 16);

/** The same value. V8 puts off arithmetic until a branch in a loop needs it, and so repeats it, but never a load. */
// @inline
export function pinned(value: v128): v128 {
  v128.store(PIN, value);
  return v128.load(PIN);
}

/** For single numbers, and much quicker than `max`, which minds NaN and the sign of zero. */
// @inline
export function larger(a: f32, b: f32): f32 {
  return f32x4.extract_lane(greater(splat(a), splat(b)), 0);
}

/** `yes` in the lanes where `condition` holds, `no` in the others. */
// @inline
export function choose(condition: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, condition);
}

/** Limits to 0..1; NaN becomes 0. */
// @inline
export function clamp01(a: v128): v128 {
  return lesser(splat(1), greater(splat(0), a));
}

/** Whether all four are exactly 1. */
// @inline
export function isOne(a: v128): bool {
  return !v128.any_true(v128.xor(a, splat(1)));
}

/** 1 - a */
// @inline
export function complement(a: v128): v128 {
  return sub(splat(1), a);
}

// @inline
export function lerp(from: v128, to: v128, share: v128): v128 {
  return add(from, mul(sub(to, from), share));
}

/** a / b for b ≥ 0, with 0 / 0 = 0. */
// @inline
export function ratio(a: v128, b: v128): v128 {
  return div(a, greater(b, splat(1e-12)));
}

/** Rounds to one of `levels` steps, as storing at the document's depth does; 0 leaves floats alone. */
// @inline
export function quantize(a: v128, levels: f32): v128 {
  return levels === 0 ? a : mul(f32x4.nearest(mul(a, splat(levels))), splat(1 / levels));
}

// @inline
function log2(a: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(a, i32x4.splat(0x3f3504f3)), 23);
  const mantissa = i32x4.sub(a, i32x4.shl(exponent, 23));
  const t = div(sub(mantissa, splat(1)), add(mantissa, splat(1)));
  const square = mul(t, t);
  let series = add(splat(2 / 5), mul(square, splat(2 / 7)));
  series = add(splat(2 / 3), mul(square, series));
  series = add(splat(2), mul(square, series));
  return add(f32x4.convert_i32x4_s(exponent), mul(mul(t, series), splat(Mathf.LOG2E)));
}

// @inline
export function exp2(a: v128): v128 {
  const limited = lesser(splat(126), greater(splat(-126), a));
  const whole = f32x4.nearest(limited);
  const x = mul(sub(limited, whole), splat(Mathf.LN2));
  let series = add(splat(1 / 24), mul(x, splat(1 / 120)));
  series = add(splat(1 / 6), mul(x, series));
  series = add(splat(1 / 2), mul(x, series));
  series = add(splat(1), mul(x, series));
  series = add(splat(1), mul(x, series));
  return i32x4.add(series, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 23));
}

/** base ^ exponent to about six digits; 0 where the base is not positive. */
export function power(base: v128, exponent: f32): v128 {
  return v128.and(exp2(mul(log2(base), splat(exponent))), f32x4.gt(base, splat(0)));
}

export function srgbToLinear(a: v128): v128 {
  const curved = power(div(add(a, splat(0.055)), splat(1.055)), 2.4);
  return choose(f32x4.le(a, splat(0.04045)), div(a, splat(12.92)), curved);
}

export function linearToSrgb(a: v128): v128 {
  const curved = sub(mul(power(a, 1 / 2.4), splat(1.055)), splat(0.055));
  return choose(f32x4.le(a, splat(0.0031308)), mul(a, splat(12.92)), curved);
}

/** To the nearest of so many `levels`. `step` is their reciprocal, which a loop works out once. */
// @inline
export function rounded(value: v128, levels: v128, step: v128): v128 {
  return mul(f32x4.nearest(mul(value, levels)), step);
}
