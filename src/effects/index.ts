import { enforceLimit } from "../base/limits.js";
import type { Warn } from "../base/warnings.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { inLayer } from "../document/pixels.js";
import type { Descriptor } from "../psd/descriptor.js";
import { ResourceId } from "../psd/resources.js";
import { distanceOf } from "./effect.js";
import { EFFECT_KINDS, type EffectKind, type EffectSettings, effectOf, type SettingsOf } from "./kinds.js";
import { effectsOf, foreignEffectsOf, readStyle } from "./layer-style.js";

/** One effect of a layer, with its typed settings. */
export type LayerEffect = { [Kind in EffectKind]: { kind: Kind; settings: SettingsOf<Kind> } }[EffectKind];

function inGlobalLight(settings: EffectSettings, document: PsdDocument): EffectSettings {
  if (!("useGlobalLight" in settings && settings.useGlobalLight)) return settings;
  const shared = (id: number): number | undefined => document.resourceReader(id)?.i32();
  const lit = { ...settings, angle: shared(ResourceId.globalAngle) ?? settings.angle };
  return "altitude" in lit ? { ...lit, altitude: shared(ResourceId.globalAltitude) ?? lit.altitude } : lit;
}

/** The settings of a style's effects of one kind, top first, with the angles that are in force. */
export function readEffects(style: Descriptor, kind: EffectKind, document: PsdDocument): EffectSettings[] {
  return effectsOf(style, kind).map((effect) => inGlobalLight(effectOf(kind).settings.read(effect), document));
}

/** How far from a pixel the shape can still change it. */
function reachOf({ settings }: LayerEffect): number {
  const sizes = ["size" in settings ? settings.size : 0, "soften" in settings ? settings.soften : 0];
  for (const size of sizes) enforceLimit("effectSize", size, "The size of an effect");
  return sizes[0] + sizes[1] + ("distance" in settings ? Math.ceil(distanceOf(settings)) : 0) + 2;
}

export function reachOfEffects(effects: readonly LayerEffect[]): number {
  return effects.reduce((farthest, effect) => Math.max(farthest, reachOf(effect)), 0);
}

/** The layer's effects that are switched on, bottom first. One that is over the size limit is an error. */
export function shownEffects(layer: Layer, warn?: Warn): LayerEffect[] {
  const style = readStyle(layer);
  if (!style || style.bool("masterFXSwitch") === false) return [];
  for (const key of foreignEffectsOf(style))
    warn?.("not_rendered", `The effect "${key}" is another editor's, not Photoshop's, and is not drawn`, layer.name);
  const shown = EFFECT_KINDS.flatMap((kind) =>
    readEffects(style, kind, layer.document)
      .filter(({ enabled }) => enabled)
      .map((settings) => ({ kind, settings }) as LayerEffect)
      .reverse(),
  );
  inLayer(layer, () => reachOfEffects(shown));
  return shown;
}
