import type { Span } from "../base/span.js";
import type { Layer } from "../document/layer.js";
import { inLayer } from "../document/pixels.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { readLegacyEffects } from "../psd/legacy-effects.js";
import { EFFECT_KINDS, type EffectKind, effectOf } from "./kinds.js";

/** The blocks that can hold a style's descriptor; the first one found counts. Groups use `lfxs`. */
const STYLE_BLOCKS = ["lmfx", "lfx2", "lfxs"];
const LEGACY_STYLE_BLOCK = "lrFX";

/** The block that `readStyle` reads. */
export function styleBlockOf(layer: Layer): Span | undefined {
  return layer.block(layer.firstKey(STYLE_BLOCKS) ?? LEGACY_STYLE_BLOCK);
}

/** A fresh copy of the descriptor with all of a layer's effects. */
export function readStyle(layer: Layer): Descriptor | undefined {
  const key = layer.firstKey(STYLE_BLOCKS);
  if (key) return inLayer(layer, () => layer.descriptor(key));
  const legacy = layer.reader(LEGACY_STYLE_BLOCK);
  return legacy && readLegacyEffects(legacy);
}

/** The effects of one kind, top first, switched on or not. Photoshop also stores settings for ones that were never added. */
export function effectsOf(style: Descriptor, kind: EffectKind): Descriptor[] {
  const { key, listKey = "" } = effectOf(kind);
  const effects = style.has(listKey) ? style.objects(listKey) : [style.object(key) ?? []].flat();
  return effects.filter((effect) => effect.bool("present") !== false || effect.bool("enab"));
}

export function emptyStyle(): Descriptor {
  return new Descriptor("null", { "Scl ": values.percent(100), masterFXSwitch: values.bool(true) });
}

/** Replaces the effects of one kind. */
export function setEffects(style: Descriptor, kind: EffectKind, effects: readonly Descriptor[]): void {
  const { key, listKey = "" } = effectOf(kind);
  style.items.delete(key);
  style.items.delete(listKey);
  if (effects.length === 1) style.set(key, values.object(effects[0]));
  else if (effects.length > 1) style.set(listKey, values.list(effects.map(values.object)));
}

/** Stores a style in the one block that Photoshop would use. The others would be stale, and could override it. */
export function writeStyle(layer: Layer, style: Descriptor): void {
  const lists = EFFECT_KINDS.map((kind) => effectsOf(style, kind));
  const key = lists.some(({ length }) => length > 1) ? "lmfx" : layer.kind === "group" ? "lfxs" : "lfx2";
  style.updateNumber("numModifyingFX", () => lists.flat().filter((effect) => effect.bool("enab")).length);
  for (const stale of [...STYLE_BLOCKS, LEGACY_STYLE_BLOCK]) if (stale !== key) layer.setBlock(stale, undefined);
  layer.setDescriptor(key, style);
}

export function clearStyle(layer: Layer): void {
  for (const key of [...STYLE_BLOCKS, LEGACY_STYLE_BLOCK]) layer.setBlock(key, undefined);
}

/** The keys of effects that are switched on but are none of Photoshop's, such as another editor's 3D effect. */
export function foreignEffectsOf(style: Descriptor): string[] {
  const known = EFFECT_KINDS.flatMap((kind) => [effectOf(kind).key, effectOf(kind).listKey]);
  const isOn = (key: string): boolean =>
    [style.object(key), ...style.objects(key)].some((effect) => effect?.bool("enab"));
  return [...style.items.keys()].filter((key) => !known.includes(key) && isOn(key));
}
