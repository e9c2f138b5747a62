import { enforceLimit } from "../base/limits.js";
import { Derived } from "../base/memo.js";
import type { Span } from "../base/span.js";
import type { Warn } from "../base/warnings.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { inLayer } from "../document/pixels.js";
import type { Descriptor } from "../psd/descriptor.js";
import { ResourceId } from "../psd/resources.js";
import { distanceOf } from "./effect.js";
import { EFFECT_KINDS, type EffectKind, type EffectSettings, effectOf, type SettingsOf } from "./kinds.js";
import { effectsOf, foreignEffectsOf, readStyle, styleBlockOf } from "./layer-style.js";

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

interface ReadStyle {
  /** Switched on, bottom first, each with its own angles. */
  effects: LayerEffect[];
  foreign: string[];
}

/** A batch asks again and again for those of its template. */
const readStyles = new Derived<Span, ReadStyle>();

function styleOf(layer: Layer): ReadStyle {
  const block = styleBlockOf(layer);
  return block ? readStyles.get(block, () => freshStyleOf(layer)) : { effects: [], foreign: [] };
}

function freshStyleOf(layer: Layer): ReadStyle {
  const style = readStyle(layer);
  if (!style || style.bool("masterFXSwitch") === false) return { effects: [], foreign: [] };
  const effects = EFFECT_KINDS.flatMap((kind) =>
    effectsOf(style, kind)
      .map((effect) => ({ kind, settings: effectOf(kind).settings.read(effect) }) as LayerEffect)
      .filter(({ settings }) => settings.enabled)
      .reverse(),
  );
  return { effects, foreign: foreignEffectsOf(style) };
}

/** The layer's effects that are switched on, bottom first. One that is over the size limit is an error. */
export function shownEffects(layer: Layer, warn?: Warn): LayerEffect[] {
  const { effects, foreign } = styleOf(layer);
  for (const key of foreign)
    warn?.("not_rendered", `The effect "${key}" is another editor's, not Photoshop's, and is not drawn`, layer.name);
  const shown = effects.map(
    ({ kind, settings }) => ({ kind, settings: inGlobalLight(settings, layer.document) }) as LayerEffect,
  );
  inLayer(layer, () => reachOfEffects(shown));
  return shown;
}
