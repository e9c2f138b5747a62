import {
  type AdjustmentSettings,
  readAdjustment,
  settingsFromDescriptor,
  writeAdjustment,
} from "../adjustments/index.js";
import { JobError } from "../base/errors.js";
import { colorSpace } from "../color/color-space.js";
import { colorIn } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { type Lock, setProtection } from "../document/protection.js";
import { convertBackground } from "../edit/background.js";
import { editLayer } from "../edit/layer-edits.js";
import { blendModeOf } from "../psd/blend-keys.js";
import { type Json, recordsIn } from "../schema/json.js";
import type { LayerEdit } from "../schema/layers.js";
import { colorAt, FieldsDescriptor } from "./descriptors.js";
import { type Fields, unsupported } from "./fields.js";
import { layersOf, targetOf } from "./references.js";
import type { Command, Session } from "./session.js";
import { setTextType, TEXT_SETTERS } from "./text-commands.js";

const LOCKS: Record<string, Lock> = {
  protectNone: "none",
  protectAll: "all",
  protectTransparency: "transparency",
  protectComposite: "composite",
  protectPosition: "position",
  protectArtboardAutonest: "artboard_autonest",
};

export function applyLocks(layer: Layer, locking: Fields): void {
  const locks = Object.keys(LOCKS).filter((key) => locking.boolean(key));
  setProtection(layer, locks.length > 0 ? locks.map((key) => LOCKS[key]) : ["none"]);
}

/** The fields that `set` and `make` take for a layer of any kind. */
export async function setLayerFields(layer: Layer, fields: Fields, { context }: Session): Promise<void> {
  const [name, mode, locking] = [fields.string("name"), fields.string("mode"), fields.object("layerLocking")];
  const blendOptions = {
    opacity: fields.number("opacity", 0, 100),
    fillOpacity: fields.number("fillOpacity", 0, 100),
    blendMode: mode === undefined ? undefined : blendModeOf(mode),
  };
  if (mode !== undefined && !blendOptions.blendMode) throw fields.invalid("mode", "a blend mode");
  // As in Photoshop, the Background becomes a plain layer.
  if (layer.isBackground) convertBackground(layer);
  if (name !== undefined) layer.name = name.slice(0, 255);
  const common = { blendOptions, isVisible: fields.boolean("visible"), isClipped: fields.boolean("group") };
  await editLayer(layer, { operation: { type: "edit" }, ...common }, context);
  if (locking) applyLocks(layer, locking);
}

/** Adobe's examples have two forms that Photoshop itself does not record. */
function respellAdjustment(json: Json): void {
  const { hue, saturation, lightness } = json;
  if (json._obj === "hueSaturation" && !json.adjustment && (hue ?? saturation ?? lightness) !== undefined)
    Object.assign(json, {
      adjustment: [{ hue, saturation, lightness }],
      hue: undefined,
      saturation: undefined,
      lightness: undefined,
    });
  for (const entry of json._obj === "levels" ? recordsIn(json.adjustment) : []) {
    for (const range of ["input", "output"]) {
      entry[range] ??= [entry[`${range}Floor`] ?? 0, entry[`${range}Ceiling`] ?? 255];
      entry[`${range}Floor`] = entry[`${range}Ceiling`] = undefined;
    }
  }
}

/** Undefined if the fields are of no adjustment's class. */
export function adjustmentIn(fields: Fields, old?: AdjustmentSettings): AdjustmentSettings | undefined {
  respellAdjustment(fields.json);
  return settingsFromDescriptor(new FieldsDescriptor(fields), old);
}

export function solidFillIn(fields: Fields): LayerEdit["fill"] {
  const color = fields.needs("color", colorAt(fields, "color"));
  const [red, green, blue] = colorIn(color, colorSpace("rgb", 16)).map((value) => Math.round(value * 255));
  return { solidColor: { rgb: { red, green, blue } } };
}

async function setOn(layer: Layer, to: Fields, className: string, session: Session): Promise<void> {
  if (Object.hasOwn(TEXT_SETTERS, className))
    return session.setText(layer, await TEXT_SETTERS[className](session.textOf(layer), to, layer, session));
  await session.drawTexts();
  if (className === "layer") return setLayerFields(layer, to, session);
  if (className === "solidColorLayer")
    return editLayer(
      layer,
      { operation: { type: "edit" }, type: "solid_color_layer", fill: solidFillIn(to) },
      session.context,
    );
  // A recorded step holds only what was changed, unless it goes back to the default.
  const isReset = to.string("presetKind") === "presetKindDefault";
  const settings = adjustmentIn(to, isReset ? undefined : readAdjustment(layer));
  if (!settings) throw unsupported(`Setting ${className}`);
  if (settings.type !== layer.adjustmentType)
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" is no ${settings.type} adjustment`);
  writeAdjustment(layer, settings);
}

export const set: Command = async (step, session) => {
  const target = targetOf(step);
  for (const layer of layersOf(target, session)) {
    if (target.property === "char") await setTextType(step, layer, session);
    else {
      const to = step.needs("to", step.object("to"));
      await setOn(layer, to, to.className || target.property || target.className, session);
    }
  }
};
