import { Descriptor, values } from "../psd/descriptor.js";
import { readLegacyEffects } from "../psd/legacy-effects.js";
import { ResourceId } from "../psd/resources.js";
import type { PsdDocument } from "./document.js";
import type { Layer } from "./layer.js";
import { inLayer } from "./pixels.js";

/** Each effect's key in a style, in the order that Photoshop writes them, and its list's key if there can be several. */
export const EFFECT_KEYS = {
  dropShadow: ["DrSh", "dropShadowMulti"],
  innerShadow: ["IrSh", "innerShadowMulti"],
  outerGlow: ["OrGl"],
  colorOverlay: ["SoFi", "solidFillMulti"],
  gradientOverlay: ["GrFl", "gradientFillMulti"],
  patternOverlay: ["patternFill"],
  stroke: ["FrFX", "frameFXMulti"],
  innerGlow: ["IrGl"],
  bevelEmboss: ["ebbl"],
  satin: ["ChFX"],
} as const satisfies Record<string, readonly [string, string?]>;

export type EffectKind = keyof typeof EFFECT_KEYS;
export const EFFECT_KINDS = Object.keys(EFFECT_KEYS) as EffectKind[];

/** The blocks that can hold a style's descriptor; the first one found counts. Groups use `lfxs`. */
const STYLE_BLOCKS = ["lmfx", "lfx2", "lfxs"];
const LEGACY_STYLE_BLOCK = "lrFX";

/** A fresh copy of the descriptor with all of a layer's effects. */
export function readStyle(layer: Layer): Descriptor | undefined {
  const key = layer.firstKey(STYLE_BLOCKS);
  if (key) return inLayer(layer, () => layer.descriptor(key));
  const legacy = layer.reader(LEGACY_STYLE_BLOCK);
  return legacy && readLegacyEffects(legacy);
}

/** The effects of one kind, top first, switched on or not. Photoshop also stores settings for ones that were never added. */
export function effectsOf(style: Descriptor, kind: EffectKind): Descriptor[] {
  const [key, listKey = ""] = EFFECT_KEYS[kind];
  const effects = style.has(listKey) ? style.objects(listKey) : [style.object(key) ?? []].flat();
  return effects.filter((effect) => effect.bool("present") !== false || effect.bool("enab"));
}

/** In degrees: where the light of an effect comes from, and how high it stands. */
export function lightOf(effect: Descriptor, document: PsdDocument): { angle: number; altitude: number } {
  const shared = (id: number): number | undefined =>
    effect.bool("uglg") ? document.resourceReader(id)?.i32() : undefined;
  return {
    angle: shared(ResourceId.globalAngle) ?? effect.number("lagl") ?? 120,
    altitude: shared(ResourceId.globalAltitude) ?? effect.number("Lald") ?? 30,
  };
}

export function emptyStyle(): Descriptor {
  return new Descriptor("null", { "Scl ": values.percent(100), masterFXSwitch: values.bool(true) });
}

/** Replaces the effects of one kind. */
export function setEffects(style: Descriptor, kind: EffectKind, effects: readonly Descriptor[]): void {
  const [key, listKey = ""] = EFFECT_KEYS[kind];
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
