import type { BlendMode } from "../base/blend-modes.js";
import type { Rect } from "../base/rect.js";
import type { Warn } from "../base/warnings.js";
import type { Layer } from "../document/layer.js";
import type { Field, Paint } from "../raster/field.js";
import type { Depth } from "../raster/samples.js";
import type { EffectMode } from "./codecs.js";
import type { Setting } from "./settings.js";
import type { Stroke } from "./stroke.js";

/** One coat of an effect. */
export interface Coat {
  mode: BlendMode;
  opacity: number;
  paint: Paint;
  /** Where the paint goes, and the box around that. Everywhere by default. */
  coverage?: Field;
  bounds?: Rect;
  /** Whether the coat first clears away the content and the coats under it, as a stroke does. */
  clears?: boolean;
}

/** The places that a coat can take. Each list is in drawing order. */
export interface Coats {
  /** Outside the shape: shadows and glows, then strokes and bevels. */
  behind: Coat[];
  around: Coat[];
  /** Inside: the shadows that show through the content, then overlays and the like, then strokes and bevels. */
  beneath: Coat[];
  interior: Coat[];
  above: Coat[];
}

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
  strokes: readonly Stroke[];
  warn: Warn;
}

/** All that is known about one kind of effect. */
export interface Effect<Settings> {
  /** Its key in a style, and the key of its list if a layer can have several. */
  key: string;
  listKey?: string;
  settings: Setting<Settings>;
  draw(settings: Settings, subject: Subject): Partial<Coats>;
}

export const MAX_DISTANCE = 30_000;

export function distanceOf({ distance = 0 }: { distance?: number }): number {
  return Math.max(0, Math.min(MAX_DISTANCE, distance));
}

/** How far the light throws a shadow, in whole pixels. */
export function offsetOf(settings: { angle: number; distance: number }): [number, number] {
  const radians = (settings.angle * Math.PI) / 180;
  // Halves, as at 120 degrees, round up whatever the floating-point dust.
  const whole = (share: number): number => Math.round(share * distanceOf(settings) + 1e-6) || 0;
  return [whole(-Math.cos(radians)), whole(Math.sin(radians))];
}

export function blendingOf(
  { blendMode, opacity }: { blendMode: EffectMode; opacity: number },
  { layer, warn }: Subject,
): Pick<Coat, "mode" | "opacity"> {
  const isKnown = typeof blendMode === "string";
  if (!isKnown)
    warn("not_rendered", `The unknown blend mode "${blendMode.unknown}" of an effect is drawn as normal`, layer.name);
  return { mode: isKnown ? blendMode : "normal", opacity: Math.round(opacity * 255) / 255 };
}
