import type { Layer } from "../../document/layer.js";
import { EFFECT_KINDS, type EffectKind, effectOf } from "../../effects/kinds.js";
import { effectsOf, emptyStyle, readStyle, setEffects, writeStyle } from "../../effects/layer-style.js";
import { type Descriptor, values } from "../../psd/descriptor.js";
import { editCompSettings } from "../transform/comps.js";

/** Replaces the effects of each kind that is given, and keeps the others. `areShown` switches them all. */
export function replaceEffects(layer: Layer, byKind: ReadonlyMap<EffectKind, Descriptor[]>, areShown?: boolean): void {
  const style = readStyle(layer) ?? emptyStyle();
  if (style.bool("masterFXSwitch") === false && areShown === undefined) {
    // The new effects must show, and those that were hidden must not come back with them.
    for (const effect of EFFECT_KINDS.flatMap((kind) => effectsOf(style, kind))) effect.set("enab", values.bool(false));
  }
  style.set("masterFXSwitch", values.bool(areShown ?? true));
  for (const [kind, effects] of byKind) setEffects(style, kind, effects);
  writeStyle(layer, style);
}

/** Scales the sizes, distances and patterns of a layer's effects, as far as Photoshop's sliders go. */
export function scaleEffects(layer: Layer, factor: number): void {
  if (factor === 1) return;
  const scale = (style: Descriptor): void => {
    for (const kind of EFFECT_KINDS) {
      for (const effect of effectsOf(style, kind)) effectOf(kind).settings.scale?.(effect, factor);
    }
  };
  editCompSettings(layer, (settings) => {
    for (const style of settings.objects("layerSettings").flatMap((entry) => entry.object("Lefx") ?? [])) scale(style);
  });
  const style = readStyle(layer);
  if (!style) return;
  scale(style);
  writeStyle(layer, style);
}
