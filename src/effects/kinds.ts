import { bevelEmboss } from "./bevel.js";
import type { Effect } from "./effect.js";
import { innerGlow, outerGlow } from "./glows.js";
import { colorOverlay, gradientOverlay, patternOverlay } from "./overlays.js";
import { satin } from "./satin.js";
import { dropShadow, innerShadow } from "./shadows.js";
import { stroke } from "./stroke.js";

/** Every kind of effect, in drawing order. */
const EFFECTS = {
  dropShadow,
  outerGlow,
  patternOverlay,
  gradientOverlay,
  colorOverlay,
  satin,
  innerGlow,
  innerShadow,
  stroke,
  bevelEmboss,
};

export type EffectKind = keyof typeof EFFECTS;
export const EFFECT_KINDS = Object.keys(EFFECTS) as EffectKind[];

export type SettingsOf<Kind extends EffectKind> = Parameters<(typeof EFFECTS)[Kind]["draw"]>[0];
export type EffectSettings = SettingsOf<EffectKind>;

export function effectOf(kind: EffectKind): Effect<EffectSettings> {
  return EFFECTS[kind] as Effect<EffectSettings>;
}
