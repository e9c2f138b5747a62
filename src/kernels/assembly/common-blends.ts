import { blendChannel } from "./channel-blends";
import { Mode } from "./modes";
import { add, complement, isOne, lerp, mul, pinned, ratio, rounded, splat } from "./simd";

// What `composite` does, for what most layers are: three channels of whole levels, in a mode that takes each by itself.
// Each mode has a loop of its own, with the channels written out.

// @inline
function blendOnOpaque(mode: i32, at: usize, from: usize, strength: v128, levels: v128, step: v128): void {
  const backdrop = v128.load(at);
  const blended = blendChannel(mode, backdrop, v128.load(from), strength, 1, 0.5);
  v128.store(at, rounded(lerp(backdrop, blended, strength), levels, step));
}

// @inline
function blendOnAny(mode: i32, at: usize, from: usize, strength: v128, bare: v128, levels: v128, step: v128): void {
  const backdrop = v128.load(at);
  const color = v128.load(from);
  const blended = blendChannel(mode, backdrop, color, strength, 1, 0.5);
  v128.store(at, rounded(lerp(lerp(backdrop, blended, strength), color, bare), levels, step));
}

let targetStep: usize = 0;
let sourceStep: usize = 0;
let rowBytes: usize = 0;
let opacity: f32 = 0;
let fill: f32 = 0;
let levels: f32 = 0;
let atop = false;

/** Sets what all the rows of one blend have in common. */
export function prepareCommonBlend(
  targetPlaneStep: usize,
  sourcePlaneStep: usize,
  bytes: usize,
  layerOpacity: f32,
  layerFill: f32,
  sampleLevels: f32,
  keepsAlpha: bool,
): void {
  targetStep = targetPlaneStep;
  sourceStep = sourcePlaneStep;
  rowBytes = bytes;
  opacity = layerOpacity;
  fill = layerFill;
  levels = sampleLevels;
  atop = keepsAlpha;
}

// @inline
function blendRow(mode: i32, target: usize, source: usize, coverage: usize): void {
  const opacities = pinned(splat(opacity));
  const fills = pinned(splat(fill));
  const scale = pinned(splat(levels));
  const step = pinned(splat(1 / levels));
  const down = targetStep;
  const across = sourceStep;
  const end = rowBytes;
  const countsAsOpaque = atop;
  for (let x: usize = 0; x < end; x += 16) {
    const cover = mul(v128.load(coverage + x), opacities);
    if (!v128.any_true(cover)) continue;
    const strength = mul(cover, fills);
    const red = target + x;
    const green = red + down;
    const blue = green + down;
    const from = source + x;
    const below = v128.load(blue + down);
    if (countsAsOpaque || isOne(below)) {
      blendOnOpaque(mode, red, from, strength, scale, step);
      blendOnOpaque(mode, green, from + across, strength, scale, step);
      blendOnOpaque(mode, blue, from + across + across, strength, scale, step);
      continue;
    }
    const gained = mul(strength, complement(below));
    const alpha = add(below, gained);
    const bare = ratio(gained, alpha);
    v128.store(blue + down, rounded(alpha, scale, step));
    blendOnAny(mode, red, from, strength, bare, scale, step);
    blendOnAny(mode, green, from + across, strength, bare, scale, step);
    blendOnAny(mode, blue, from + across + across, strength, bare, scale, step);
  }
}

type RowBlend = (target: usize, source: usize, coverage: usize) => void;

/** Null for a mode that has no loop of its own. */
export function commonBlendOf(mode: i32): RowBlend | null {
  switch (mode) {
    case Mode.Normal:
      return (target, source, coverage) => blendRow(Mode.Normal, target, source, coverage);
    case Mode.Darken:
      return (target, source, coverage) => blendRow(Mode.Darken, target, source, coverage);
    case Mode.Multiply:
      return (target, source, coverage) => blendRow(Mode.Multiply, target, source, coverage);
    case Mode.Lighten:
      return (target, source, coverage) => blendRow(Mode.Lighten, target, source, coverage);
    case Mode.Screen:
      return (target, source, coverage) => blendRow(Mode.Screen, target, source, coverage);
    case Mode.Overlay:
      return (target, source, coverage) => blendRow(Mode.Overlay, target, source, coverage);
    case Mode.SoftLight:
      return (target, source, coverage) => blendRow(Mode.SoftLight, target, source, coverage);
    case Mode.HardLight:
      return (target, source, coverage) => blendRow(Mode.HardLight, target, source, coverage);
    default:
      return null;
  }
}
