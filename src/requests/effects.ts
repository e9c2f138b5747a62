import { invalidParameters } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import type { EditContext } from "../edit/context.js";
import { openPicture } from "../edit/inputs.js";
import { addPattern, replaceEffects } from "../edit/layers/index.js";
import { isUsable } from "../effects/contour.js";
import type { EffectKind } from "../effects/kinds.js";
import { EFFECT_KINDS, effectOf } from "../effects/kinds.js";
import type { EffectRequest } from "../effects/settings.js";
import { Descriptor } from "../psd/descriptor.js";
import { findPattern } from "../psd/patterns.js";
import type { Contour, LayerEffects, PatternSetting } from "../schema/effect-requests.js";

async function patternIdOf(
  { id = "", source }: PatternSetting,
  document: PsdDocument,
  context: EditContext,
): Promise<string> {
  if (source) return addPattern(document, await openPicture(await context.load(source), context));
  if (!findPattern(document.file, id)) throw invalidParameters(`The document has no pattern with the id "${id}"`);
  return id;
}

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

/** Applies an entry's `layerEffects`. */
export async function editEffects(layer: Layer, edit: LayerEffects, context: EditContext): Promise<void> {
  if (layer.isBackground) throw invalidParameters(`The Background "${layer.name}" cannot have layerEffects`);
  const byKind = new Map<EffectKind, Descriptor[]>();
  for (const kind of EFFECT_KINDS.filter((kind) => edit[kind])) {
    const effects: Descriptor[] = [];
    for (const request of edit[kind] ?? []) effects.push(await buildEffect(kind, request, layer, context));
    byKind.set(kind, effects);
  }
  replaceEffects(layer, byKind, edit.enabled);
}
