import type { BlendMode } from "../../base/blend-modes.js";
import { enforceLimit } from "../../base/limits.js";
import type { Rect } from "../../base/rect.js";
import type { Warn } from "../../base/warnings.js";
import type { Layer } from "../../document/layer.js";
import { lightOf } from "../../document/layer-style.js";
import { blendModeOf } from "../../psd/blend-keys.js";
import type { Descriptor } from "../../psd/descriptor.js";
import type { Field } from "../../raster/field.js";
import type { Depth } from "../../raster/samples.js";
import { clamp01 } from "../../raster/table.js";
import type { Coat, Style } from "../scene.js";

/** What an effect is drawn for. */
export interface Subject {
  layer: Layer;
  /** The layer's coverage, which is 0 beyond `bounds`. */
  shape: Field;
  bounds: Rect;
  /** The box that gradients align to. It is found when it is first asked for. */
  box(): Rect;
  /** The precision of the effects' mattes. */
  depth: Depth;
  /** The layer's strokes, which a bevel can follow. */
  strokes: readonly Descriptor[];
  warn: Warn;
}

export type CoatList = keyof Pick<Style, "behind" | "around" | "beneath" | "interior" | "above">;

/** The coats that an effect adds to the style's lists. */
export type Coats = Partial<Record<CoatList, Coat[]>>;

export type DrawEffect = (effect: Descriptor, subject: Subject) => Coats;

const MAX_DISTANCE = 30_000;

/** A percentage, from 0 to 1. */
export function shareOf(effect: Descriptor, key: string, fallback: number): number {
  return clamp01((effect.number(key) ?? fallback * 100) / 100);
}

/** A size in whole pixels. */
export function sizeOf(effect: Descriptor, key: string = "blur"): number {
  const size = Math.max(0, Math.round(effect.number(key) || 0));
  enforceLimit("effectSize", size, "The size of an effect");
  return size;
}

export function distanceOf(effect: Descriptor): number {
  return Math.max(0, Math.min(MAX_DISTANCE, effect.number("Dstn") || 0));
}

/** How far the light throws a shadow, in whole pixels. */
export function offsetOf(effect: Descriptor, { document }: Layer): [number, number] {
  const radians = (lightOf(effect, document).angle * Math.PI) / 180;
  // Halves, as at 120 degrees, round up whatever the floating-point dust.
  const whole = (share: number): number => Math.round(share * distanceOf(effect) + 1e-6) || 0;
  return [whole(-Math.cos(radians)), whole(Math.sin(radians))];
}

export function blendingOf(
  effect: Descriptor,
  { layer, warn }: Subject,
  modeKey: string = "Md  ",
  opacityKey: string = "Opct",
): { mode: BlendMode; opacity: number } {
  const spelling = effect.enum(modeKey) ?? "normal";
  const mode = blendModeOf(spelling);
  if (!mode) warn("not_rendered", `The unknown blend mode "${spelling}" of an effect is drawn as normal`, layer.name);
  return { mode: mode ?? "normal", opacity: Math.round(shareOf(effect, opacityKey, 1) * 255) / 255 };
}
