import type { Layer } from "../../document/layer.js";
import { type EffectKind, effectsOf, readStyle } from "../../document/layer-style.js";
import { inLayer } from "../../document/pixels.js";
import type { Descriptor } from "../../psd/descriptor.js";
import { bevelEmboss } from "./bevel.js";
import { type DrawEffect, distanceOf, sizeOf } from "./effect.js";
import { innerGlow, outerGlow } from "./glows.js";
import { colorOverlay, gradientOverlay, patternOverlay } from "./overlays.js";
import { satin } from "./satin.js";
import { dropShadow, innerShadow } from "./shadows.js";
import { stroke } from "./stroke.js";

/** Bottom first. */
export const EFFECTS: Record<EffectKind, DrawEffect> = {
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

export interface ShownEffect {
  kind: EffectKind;
  effect: Descriptor;
  /** How far from a pixel the shape can still change it. */
  reach: number;
}

/** The layer's effects that are switched on, bottom first. */
export function shownEffects(layer: Layer): ShownEffect[] {
  const style = readStyle(layer);
  if (!style || style.bool("masterFXSwitch") === false) return [];
  const reachOf = (effect: Descriptor): number =>
    ["blur", "Sz  ", "Sftn"].reduce((sum, key) => sum + sizeOf(effect, key), Math.ceil(distanceOf(effect)) + 2);
  return inLayer(layer, () =>
    (Object.keys(EFFECTS) as EffectKind[]).flatMap((kind) =>
      effectsOf(style, kind)
        .filter((effect) => effect.bool("enab") !== false)
        .map((effect) => ({ kind, effect, reach: reachOf(effect) }))
        .reverse(),
    ),
  );
}

export function reachOfEffects(effects: readonly ShownEffect[]): number {
  return effects.reduce((farthest, { reach }) => Math.max(farthest, reach), 0);
}
