import { lerp, linearToSrgb, mul, power, splat, srgbToLinear } from "./simd";

// Mixing on linear light ^ 1/gamma, as the edges of text do.

let toneGamma: f32 = 0;

/** What `enter` gives for each level of 8 bits, at `tableGamma`. */
const TABLE: usize = memory.data(256 * 4, 16);
let tableGamma: f32 = 0;

/** Sets the power that takes the document's samples to linear light, or 0 for sRGB's curve. */
export function setToneGamma(gamma: f32): void {
  if (gamma !== toneGamma) tableGamma = 0;
  toneGamma = gamma;
}

function enter(samples: v128, gamma: f32): v128 {
  return toneGamma > 0 ? power(samples, toneGamma / gamma) : power(srgbToLinear(samples), 1 / gamma);
}

// @inline
function leave(mixed: v128, gamma: f32): v128 {
  return toneGamma > 0 ? power(mixed, 1 / (toneGamma / gamma)) : linearToSrgb(power(mixed, gamma));
}

function fillTable(gamma: f32): void {
  for (let level = 0; level < 256; level += 4) {
    const levels = f32x4.convert_i32x4_s(i32x4.add(i32x4.splat(level), i32x4(0, 1, 2, 3)));
    v128.store(TABLE + (level << 2), enter(mul(levels, splat(<f32>1 / 255)), gamma));
  }
  tableGamma = gamma;
}

/** As `enter`, from the table where the samples are whole levels. */
// @inline
function enterQuickly(samples: v128, gamma: f32): v128 {
  const levels = v128.and(f32x4.add(mul(samples, splat(255)), splat(8388608)), i32x4.splat(255));
  const tabulated = mul(f32x4.convert_i32x4_s(levels), splat(<f32>1 / 255));
  if (v128.any_true(v128.xor(samples, tabulated))) return enter(samples, gamma);
  const places = i32x4.shl(levels, 2);
  let entries = v128.load32_zero(TABLE + i32x4.extract_lane(places, 0));
  entries = v128.load32_lane(TABLE + i32x4.extract_lane(places, 1), entries, 1);
  entries = v128.load32_lane(TABLE + i32x4.extract_lane(places, 2), entries, 2);
  return v128.load32_lane(TABLE + i32x4.extract_lane(places, 3), entries, 3);
}

function mixInGamma(from: v128, to: v128, share: v128, gamma: f32): v128 {
  if (i32x4.all_true(v128.or(f32x4.eq(share, splat(0)), f32x4.eq(share, splat(1))))) return lerp(from, to, share);
  if (gamma !== tableGamma) fillTable(gamma);
  return leave(lerp(enterQuickly(from, gamma), enterQuickly(to, gamma), share), gamma);
}

// @inline
export function mix(from: v128, to: v128, share: v128, gamma: f32): v128 {
  return gamma === 1 ? lerp(from, to, share) : mixInGamma(from, to, share, gamma);
}
