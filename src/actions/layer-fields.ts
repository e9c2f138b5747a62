import type { Layer } from "../document/layer.js";
import { type Lock, setProtection } from "../document/protection.js";
import { VectorMaskFlag } from "../document/vectors.js";
import { convertBackground, setBlending, setClipped, setMaskFlag, setMaskParameters } from "../edit/layers/index.js";
import { setVectorMaskFlag } from "../edit/shapes/index.js";
import { blendModeOf } from "../psd/blend-keys.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { MaskFlag } from "../psd/mask-data.js";
import { recordAt } from "../schema/json.js";
import { channelIn } from "./channels.js";
import { setEffects, showEffects } from "./commands/styles.js";
import type { Fields } from "./fields.js";
import { referenceAt } from "./references.js";
import type { Session } from "./session.js";

// The fields that `set` and `make` take for a layer of any kind.

const LOCKS: Record<string, Lock> = {
  protectNone: "none",
  protectAll: "all",
  protectTransparency: "transparency",
  protectComposite: "composite",
  protectPosition: "position",
  protectArtboardAutonest: "artboard_autonest",
};
const LABEL_COLORS = {
  ...{ none: 0, red: 1, orange: 2, yellowColor: 3, yellow: 3, grain: 4, green: 4, blue: 5, violet: 6, gray: 7 },
  ...{ seafoam: 8, indigo: 9, magenta: 10, fuchsia: 11 },
};
/** The switches of Blending Options, and the block of each. */
const BLENDING_SWITCHES = {
  blendClipped: "clbl",
  blendInterior: "infx",
  transparencyShapesLayer: "tsly",
  layerMaskAsGlobalMask: "lmgm",
  vectorMaskAsGlobalMask: "vmgm",
};
/** Blend If's stops in the order of the file. The last one shares its code, and so its name, with Desaturate. */
const BLEND_IF_KEYS = [
  ...["srcBlackMin", "srcBlackMax", "srcWhiteMin", "srcWhiteMax"],
  ...["destBlackMin", "destBlackMax", "destWhiteMin", "desaturate"],
];
const OPEN_RANGES = [0, 0, 255, 255, 0, 0, 255, 255];

export function applyLocks(layer: Layer, locking: Fields): void {
  const locks = Object.keys(LOCKS).filter((key) => locking.boolean(key));
  setProtection(layer, locks.length > 0 ? locks.map((key) => LOCKS[key]) : ["none"]);
}

function setBlendIf(layer: Layer, entries: readonly Fields[], session: Session): void {
  const ranges = Uint8Array.from(new Array(layer.document.space.channels + 2).fill(OPEN_RANGES).flat());
  ranges.set(layer.record.blendRanges.subarray(0, ranges.length));
  for (const entry of entries) {
    const channel = channelIn(referenceAt(entry, "channel"), session);
    const stops = BLEND_IF_KEYS.map((key, i) => entry.number(key, 0, 255) ?? OPEN_RANGES[i]);
    stops[7] = entry.number("destWhiteMax", 0, 255) ?? stops[7];
    ranges.set(stops, channel.kind === "color" ? 8 * (channel.index + 1) : 0);
  }
  layer.update({ blendRanges: ranges });
}

/** The step lists the channels that blend, and the file those that do not. */
function restrictChannels(layer: Layer, fields: Fields, session: Session): void {
  const list = fields.raw("channelRestrictions");
  if (!Array.isArray(list)) throw fields.invalid("channelRestrictions", "a list of channels");
  const named = list.map((item) =>
    channelIn({ className: "channel", parts: [{ _value: recordAt(item)._value ?? item }] }, session),
  );
  const blends = (index: number): boolean =>
    named.some((channel) => channel.kind !== "color" || channel.index === index);
  const writer = new ByteWriter();
  for (let index = 0; index < layer.document.space.channels; index++) if (!blends(index)) writer.u32(index);
  const skipped = writer.toBytes();
  layer.setBlock("brst", skipped.length > 0 ? skipped : undefined);
}

function setAdvancedBlending(layer: Layer, fields: Fields, session: Session): void {
  for (const [key, block] of Object.entries(BLENDING_SWITCHES))
    if (fields.has(key)) layer.setByteSetting(block, Number(fields.boolean(key)));
  const knockout = fields.choice("knockout", { none: 0, shallow: 1, deep: 2 });
  if (knockout !== undefined) layer.setByteSetting("knko", knockout);
  if (fields.has("blendRange")) setBlendIf(layer, fields.objects("blendRange"), session);
  if (fields.has("channelRestrictions")) restrictChannels(layer, fields, session);
  if (fields.has("layerEffects")) setEffects(layer, fields, "layerEffects");
  if (fields.has("layerFXVisible")) showEffects(layer, Boolean(fields.boolean("layerFXVisible")));
}

function setMaskFields(layer: Layer, fields: Fields): void {
  const isOff = (key: string): boolean => !fields.boolean(key);
  if (fields.has("userMaskEnabled")) setMaskFlag(layer, MaskFlag.disabled, isOff("userMaskEnabled"));
  if (fields.has("userMaskLinked")) setMaskFlag(layer, MaskFlag.unlinked, isOff("userMaskLinked"));
  if (fields.has("vectorMaskEnabled")) setVectorMaskFlag(layer, VectorMaskFlag.disabled, isOff("vectorMaskEnabled"));
  if (fields.has("vectorMaskLinked")) setVectorMaskFlag(layer, VectorMaskFlag.unlinked, isOff("vectorMaskLinked"));
  const [density, pixelFeather] = [fields.number("userMaskDensity", 0, 100), fields.number("userMaskFeather", 0, 1000)];
  if (density !== undefined) setMaskParameters(layer, { pixelDensity: Math.round((density * 255) / 100) });
  if (pixelFeather !== undefined) setMaskParameters(layer, { pixelFeather });
}

export function setLayerFields(layer: Layer, fields: Fields, session: Session): void {
  const [name, mode, locking] = [fields.string("name"), fields.string("mode"), fields.object("layerLocking")];
  const [opacity, fillOpacity] = ["opacity", "fillOpacity"].map((key) => {
    const percent = fields.number(key, 0, 100);
    return percent && percent / 100;
  });
  const blendMode = mode === undefined ? undefined : blendModeOf(mode);
  if (mode !== undefined && !blendMode) throw fields.invalid("mode", "a blend mode");
  // As in Photoshop, the Background becomes a plain layer.
  if (layer.isBackground) convertBackground(layer);
  if (name !== undefined) layer.name = name.slice(0, 255);
  setBlending(layer, { visible: fields.boolean("visible"), opacity, fillOpacity, blendMode });
  const clipped = fields.boolean("group");
  if (clipped !== undefined) setClipped(layer, clipped, session.context.warn, "group");
  const label = fields.choice("color", LABEL_COLORS);
  if (label !== undefined) layer.setBlock("lclr", new ByteWriter().u16(label).zeros(6).toBytes());
  setAdvancedBlending(layer, fields, session);
  setMaskFields(layer, fields);
  if (locking) applyLocks(layer, locking);
}
