import { invalidParameters } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import { isUsable } from "../effects/contour.js";
import { EFFECT_KINDS, type EffectKind, effectOf } from "../effects/kinds.js";
import { effectsOf, emptyStyle, readStyle, setEffects, writeStyle } from "../effects/layer-style.js";
import type { EffectRequest } from "../effects/settings.js";
import { Descriptor, values } from "../psd/descriptor.js";
import type { Contour, LayerEffects, PatternSetting } from "../schema/effect-requests.js";
import type { EditContext } from "./context.js";
import { patternIdOf } from "./patterns.js";
import { editCompSettings } from "./transform-comps.js";

async function buildEffect(
  kind: EffectKind,
  request: EffectRequest,
  layer: Layer,
  context: EditContext,
): Promise<Descriptor> {
  const ignore = (name: string, why: string): void =>
    context.warn("field_ignored", `layerEffects.${kind}.${name} ${why}`, layer.name);
  const pattern = request.pattern && {
    id: await patternIdOf(request.pattern as PatternSetting, layer.document, context),
  };
  const { key, settings } = effectOf(kind);
  const typed = settings.fromRequest({ ...request, pattern }, kind);
  const used = settings.toRequest(typed, kind, {});
  const unused = Object.keys(request).filter((name) => request[name] !== undefined && !(name in used));
  for (const name of unused) ignore(name, "needs a gradient, a pattern or a contour that is not given");
  for (const name of ["contour", "glossContour"]) {
    if (request[name] && !isUsable(request[name] as Contour))
      ignore(name, "needs 2 to 16 points; it is linear instead");
  }
  for (const name of request.useGlobalLight ? ["angle", "altitude"] : []) {
    if (request[name] !== undefined) ignore(name, "gives way to the document's global light");
  }
  const effect = new Descriptor(key);
  settings.write(effect, typed);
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
    for (const request of edit[kind] ?? []) effects.push(await buildEffect(kind, request, layer, context));
    setEffects(style, kind, effects);
  }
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
