import { invalidParameters } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import {
  EFFECT_KINDS,
  type EffectKind,
  effectsOf,
  emptyStyle,
  readStyle,
  setEffects,
  writeStyle,
} from "../document/layer-style.js";
import type { Descriptor } from "../psd/descriptor.js";
import { values } from "../psd/descriptor.js";
import type { Contour, LayerEffects, PatternSetting } from "../schema/effect-requests.js";
import type { EditContext } from "./context.js";
import { isUsable } from "./effect-codecs.js";
import { type Settings, writeEffect } from "./effect-layouts.js";
import { patternIdOf } from "./patterns.js";

/** The range of each slider that is in pixels. */
const MAX_PIXELS = { blur: 250, "Sz  ": 250, Sftn: 16, Dstn: 30_000 };

async function buildEffect(
  kind: EffectKind,
  settings: Settings,
  layer: Layer,
  context: EditContext,
): Promise<Descriptor> {
  const ignore = (name: string, why: string): void =>
    context.warn("field_ignored", `layerEffects.${kind}.${name} ${why}`, layer.name);
  const pattern = settings.pattern && {
    id: await patternIdOf(settings.pattern as PatternSetting, layer.document, context),
  };
  const { effect, unused } = writeEffect(kind, { ...settings, pattern });
  for (const name of unused) ignore(name, "needs a gradient, a pattern or a contour that is not given");
  for (const name of ["contour", "glossContour"]) {
    if (settings[name] && !isUsable(settings[name] as Contour))
      ignore(name, "needs 2 to 16 points; it is linear instead");
  }
  for (const name of settings.useGlobalLight ? ["angle", "altitude"] : []) {
    if (settings[name] !== undefined) ignore(name, "gives way to the document's global light");
  }
  return effect;
}

/** Replaces the effects of each kind that is given, and keeps the others. */
export async function editEffects(layer: Layer, edit: LayerEffects, context: EditContext): Promise<void> {
  if (layer.isBackground) throw invalidParameters(`The Background "${layer.name}" cannot have layerEffects`);
  const style = readStyle(layer) ?? emptyStyle();
  if (style.bool("masterFXSwitch") === false && edit.enabled === undefined) {
    // The new effects must show, and those that were hidden must not come back with them.
    for (const effect of EFFECT_KINDS.flatMap((kind) => effectsOf(style, kind))) effect.set("enab", values.bool(false));
  }
  style.set("masterFXSwitch", values.bool(edit.enabled ?? true));
  for (const kind of EFFECT_KINDS.filter((kind) => edit[kind])) {
    const effects: Descriptor[] = [];
    for (const settings of edit[kind] ?? []) effects.push(await buildEffect(kind, settings, layer, context));
    setEffects(style, kind, effects);
  }
  writeStyle(layer, style);
}

/** Scales the sizes, distances and patterns of a layer's effects, as far as Photoshop's sliders go. */
export function scaleEffects(layer: Layer, factor: number): void {
  const style = factor === 1 ? undefined : readStyle(layer);
  if (!style) return;
  for (const effect of EFFECT_KINDS.flatMap((kind) => effectsOf(style, kind))) {
    for (const [key, most] of Object.entries(MAX_PIXELS)) {
      const least = key === "Sz  " ? 1 : 0;
      effect.updateNumber(key, (size) => Math.max(least, Math.min(most, Math.round(size * factor))));
    }
    if (!effect.has("Ptrn") || effect.enum("PntT") === "GrFl") continue;
    effect.updateNumber("Scl ", (scale) => Math.max(1, Math.min(1000, scale * factor)));
    for (const axis of ["Hrzn", "Vrtc"]) effect.object("phase")?.updateNumber(axis, (phase) => phase * factor);
  }
  writeStyle(layer, style);
}
