import { addCasts, blendChannel } from "./channel-blends";
import { BLENDED, blendColor } from "./color-blends";
import { commonBlendOf, prepareCommonBlend } from "./common-blends";
import { hasSpecialFill, Mode, Model, mixesChannels, shiftsNeutral } from "./modes";
import { widen } from "./samples";
import {
  add,
  clamp01,
  complement,
  greater,
  isOne,
  lerp,
  lesser,
  mul,
  pinned,
  quantize,
  ratio,
  rounded,
  splat,
  sub,
} from "./simd";
import { mix } from "./text-gamma";

// A surface is its colour planes and then its alpha, `step` bytes apart. Colours are not premultiplied.

let model: i32 = 0;
let channels: usize = 0;
let levels: f32 = 0;

/** Sets the document's colour model, its number of colour planes, and the steps that results are rounded to. */
export function setColorSpace(colorModel: i32, colorChannels: usize, sampleLevels: f32): void {
  model = colorModel;
  channels = colorChannels;
  levels = sampleLevels;
}

// @inline
function compositeRow(
  mode: i32,
  target: usize,
  targetStep: usize,
  source: usize,
  sourceStep: usize,
  coverage: usize,
  rowBytes: usize,
  opacity: f32,
  fill: f32,
  coverageIsFill: bool,
  atop: bool,
  gamma: f32,
): void {
  const count = channels;
  const steps = levels;
  const ceiling: f32 = steps === 0 ? f32.MAX_VALUE : 1;
  const middle: f32 = steps === 255 ? <f32>128 / 255 : 0.5;
  const alphaAt = target + count * targetStep;
  const special = hasSpecialFill(mode);
  const addsCasts = shiftsNeutral(mode) && model === Model.Lab;
  const one = splat(1);
  const opacities = pinned(splat(opacity));
  const fills = pinned(splat(fill));
  const scale = pinned(splat(steps));
  const step = pinned(splat(1 / steps));
  for (let x: usize = 0; x < rowBytes; x += 16) {
    const cover = mul(v128.load(coverage + x), opacities);
    if (!v128.any_true(cover)) continue;
    const thinned = mul(cover, fills);
    const strength = special ? (coverageIsFill ? one : cover) : thinned;
    const weakening = coverageIsFill ? thinned : fills;
    const below = atop ? one : v128.load(alphaAt + x);
    const opaque = isOne(below);
    // The share of the result that is plain source, where nothing lay below to blend with.
    let bare = splat(0);
    if (!opaque) {
      const gained = mul(thinned, complement(below));
      const alpha = add(below, gained);
      bare = ratio(gained, alpha);
      v128.store(alphaAt + x, quantize(alpha, steps));
    }
    if (mixesChannels(mode)) blendColor(mode, model, count, target + x, targetStep, source + x, sourceStep, ceiling);
    for (let c: usize = 0; c < count; c++) {
      const at = target + c * targetStep + x;
      const backdrop = v128.load(at);
      // These modes magnify the difference between a paint's colour and the stored sample that Photoshop blends.
      const color = quantize(v128.load(source + c * sourceStep + x), special ? steps : 0);
      const blended = mixesChannels(mode)
        ? v128.load(BLENDED + (c << 4))
        : addsCasts && c > 0
          ? addCasts(backdrop, color, special ? weakening : one, middle)
          : blendChannel(mode, backdrop, color, weakening, ceiling, middle);
      let result = mix(backdrop, blended, strength, gamma);
      if (!opaque) result = mix(result, color, bare, gamma);
      v128.store(at, steps === 0 ? result : rounded(result, scale, step));
    }
  }
}

/** Widens one row of planes of bytes, but for its ends where nothing is covered and so no colour is read. */
function widenCovered(to: usize, toStep: usize, planes: usize, offset: usize, coverage: usize, rowBytes: usize): void {
  let start: usize = 0;
  let end = rowBytes;
  while (start < end && !v128.any_true(v128.load(coverage + start))) start += 16;
  while (end > start && !v128.any_true(v128.load(coverage + end - 16))) end -= 16;
  for (let c: usize = 0; c < channels; c++) {
    const from = load<usize>(planes + (c << 2)) + offset + (start >> 2);
    widen(to + c * toStep + start, 0, from, 0, (end - start) >> 2, 1, 1, false);
  }
}

/**
 * Blends `source` through `coverage` onto `target`. With `bytePlanes`, the addresses of planes of bytes whose rows are
 * `sourceStride` apart, the colours are those, and `source` is one row of scratch.
 * With `coverageIsFill`, coverage and opacity act as Fill does in the special modes, as they do for a layer effect.
 * `atop` leaves the target's alpha alone, as clipping does. A `gamma` other than 1 mixes on linear light ^ 1/gamma.
 */
export function composite(
  mode: i32,
  target: usize,
  targetStride: usize,
  targetStep: usize,
  source: usize,
  sourceStride: usize,
  sourceStep: usize,
  bytePlanes: usize,
  coverage: usize,
  coverageStride: usize,
  rowBytes: usize,
  rows: usize,
  opacity: f32,
  fill: f32,
  coverageIsFill: bool,
  atop: bool,
  gamma: f32,
): void {
  const isCommon = channels === 3 && model !== Model.Lab && levels > 0 && gamma === 1;
  const blendRow = isCommon ? commonBlendOf(mode) : null;
  prepareCommonBlend(targetStep, sourceStep, rowBytes, opacity, fill, levels, atop);
  for (let y: usize = 0; y < rows; y++) {
    const to = target + y * targetStride;
    const from = bytePlanes ? source : source + y * sourceStride;
    const cover = coverage + y * coverageStride;
    if (bytePlanes) widenCovered(source, sourceStep, bytePlanes, y * sourceStride, cover, rowBytes);
    // A constant mode compiles to a loop of its own.
    if (blendRow) blendRow(to, from, cover);
    else if (mode === Mode.Normal && gamma === 1)
      compositeRow(Mode.Normal, to, targetStep, from, sourceStep, cover, rowBytes, opacity, fill, false, atop, 1);
    else if (mode === Mode.Multiply && gamma === 1)
      compositeRow(Mode.Multiply, to, targetStep, from, sourceStep, cover, rowBytes, opacity, fill, false, atop, 1);
    else
      compositeRow(mode, to, targetStep, from, sourceStep, cover, rowBytes, opacity, fill, coverageIsFill, atop, gamma);
  }
}

// @inline
function copyVectors(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

// @inline
function fadeVector(to: usize, toStep: usize, from: usize, fromStep: usize, share: v128, gamma: f32): void {
  const sourceAlpha = v128.load(from + channels * fromStep);
  const alpha = lerp(v128.load(to + channels * toStep), sourceAlpha, share);
  const weight = pinned(ratio(mul(sourceAlpha, share), alpha));
  v128.store(to + channels * toStep, quantize(alpha, levels));
  for (let c: usize = 0; c < channels; c++) {
    const mixed = mix(v128.load(to + c * toStep), v128.load(from + c * fromStep), weight, gamma);
    v128.store(to + c * toStep, quantize(mixed, levels));
  }
}

/** Moves `target` towards `source`, alpha included, by `coverage` × `opacity`. */
export function crossfade(
  target: usize,
  targetStride: usize,
  targetStep: usize,
  source: usize,
  sourceStride: usize,
  sourceStep: usize,
  coverage: usize,
  rowBytes: usize,
  rows: usize,
  opacity: f32,
  gamma: f32,
): void {
  const opacities = pinned(splat(opacity));
  for (let y: usize = 0; y < rows; y++) {
    const cover = coverage + y * sourceStride;
    for (let x: usize = 0; x < rowBytes; x += 16) {
      const share = mul(v128.load(cover + x), opacities);
      if (!v128.any_true(share)) continue;
      const to = target + y * targetStride + x;
      const from = source + y * sourceStride + x;
      let whole: usize = 0;
      while (x + whole < rowBytes && isOne(mul(v128.load(cover + x + whole), opacities))) whole += 16;
      if (whole === 0) fadeVector(to, targetStep, from, sourceStep, share, gamma);
      else {
        for (let c: usize = 0; c <= channels; c++) copyVectors(to + c * targetStep, from + c * sourceStep, whole);
        x += whole - 16;
      }
    }
  }
}

/** Solves a crossfade from `backdrop` by `coverage` for its source, given its outcome in `target`. */
export function unmix(target: usize, backdrop: usize, coverage: usize, bytes: usize): void {
  const alphaAt = channels * bytes;
  const ceiling = splat(levels === 0 ? f32.MAX_VALUE : 1);
  for (let i: usize = 0; i < bytes; i += 16) {
    const share = v128.load(coverage + i);
    const alpha = v128.load(target + alphaAt + i);
    const showing = mul(v128.load(backdrop + alphaAt + i), complement(share));
    const own = sub(alpha, showing);
    for (let at = i; at < alphaAt; at += bytes) {
      const color = ratio(sub(mul(v128.load(target + at), alpha), mul(v128.load(backdrop + at), showing)), own);
      v128.store(target + at, lesser(greater(color, splat(0)), ceiling));
    }
    v128.store(target + alphaAt + i, clamp01(ratio(own, share)));
  }
}
