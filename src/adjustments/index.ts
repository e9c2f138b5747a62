import type { Warn } from "../base/warnings.js";
import type { Layer } from "../document/layer.js";
import { ADJUSTMENT_BLOCKS, type AdjustmentType } from "../document/layer-kinds.js";
import { inLayer } from "../document/pixels.js";
import { scoped } from "../kernels/arena.js";
import { Descriptor } from "../psd/descriptor.js";
import type { AdjustmentsEdit } from "../schema/adjustments.js";
import { blackAndWhite } from "./black-and-white.js";
import { brightnessContrast } from "./brightness-contrast.js";
import { channelMixer } from "./channel-mixer.js";
import { colorBalance } from "./color-balance.js";
import { colorLookup } from "./color-lookup.js";
import { throughRgb } from "./cube.js";
import { curves } from "./curves.js";
import { exposure } from "./exposure.js";
import { gradientMap } from "./gradient-map.js";
import { hueSaturation } from "./hue-saturation.js";
import type { Adjustment, AdjustmentKind } from "./kind.js";
import { levels } from "./levels.js";
import { photoFilter } from "./photo-filter.js";
import { selectiveColor } from "./selective-color.js";
import { invert, posterize, threshold } from "./simple.js";
import { vibrance } from "./vibrance.js";

const KINDS = {
  black_and_white: blackAndWhite,
  brightness_contrast: brightnessContrast,
  channel_mixer: channelMixer,
  color_balance: colorBalance,
  color_lookup: colorLookup,
  curves,
  exposure,
  gradient_map: gradientMap,
  hue_saturation: hueSaturation,
  invert,
  levels,
  photo_filter: photoFilter,
  posterize,
  selective_color: selectiveColor,
  threshold,
  vibrance,
} satisfies Record<AdjustmentType, unknown>;

export type SettingsOf<Type extends AdjustmentType> = ReturnType<(typeof KINDS)[Type]["read"]>;
export type AdjustmentSettings = SettingsOf<AdjustmentType>;

export function kindOf(type: AdjustmentType): AdjustmentKind<AdjustmentSettings> {
  return KINDS[type] as AdjustmentKind<AdjustmentSettings>;
}

/** The kind that a request's `adjustments.type` names. */
export function typeInRequest({ type }: AdjustmentsEdit): AdjustmentType {
  const types = Object.keys(KINDS) as AdjustmentType[];
  return types.find((own) => kindOf(own).requestType === type) ?? (type as AdjustmentType);
}

/** Undefined for a layer that is no adjustment. */
export function readAdjustment(layer: Layer): AdjustmentSettings | undefined {
  const reader = layer.reader(layer.firstKey(Object.keys(ADJUSTMENT_BLOCKS)) ?? "");
  return reader && layer.adjustmentType && KINDS[layer.adjustmentType].read(reader, layer);
}

/** Stores the settings in a layer of their kind, or makes an empty layer into one. */
export function writeAdjustment(layer: Layer, settings: AdjustmentSettings): void {
  kindOf(settings.type).write(layer, settings);
}

/** What a new layer of this kind starts with. */
export function defaultAdjustment<Type extends AdjustmentType>(type: Type): SettingsOf<Type> {
  return KINDS[type].fromDescriptor(new Descriptor()) as SettingsOf<Type>;
}

/** The settings in an action's or a smart filter's descriptor; undefined if its class is no adjustment's. */
export function settingsFromDescriptor(
  descriptor: Descriptor,
  old?: AdjustmentSettings,
): AdjustmentSettings | undefined {
  const type = (Object.keys(KINDS) as AdjustmentType[]).find((own) =>
    kindOf(own).classIds.includes(descriptor.classId),
  );
  return type && kindOf(type).fromDescriptor(descriptor, old?.type === type ? old : undefined);
}

/** What the settings do to the colours of `layer`'s document. Undefined, after a warning, if they cannot apply. */
export function adjustmentFromSettings(settings: AdjustmentSettings, layer: Layer, warn: Warn): Adjustment | undefined {
  const { space } = layer.document;
  const { prepare, models, roughly, caveat } = kindOf(settings.type);
  const isRough = roughly?.includes(space.model);
  if (isRough)
    warn("approximated", `The ${settings.type} adjustment is approximated in ${space.model} mode`, layer.name);
  else if (models && !models.includes(space.model))
    return void warn("not_rendered", `The ${settings.type} adjustment is not drawn in ${space.model} mode`, layer.name);
  const difference = caveat?.(settings);
  if (difference) warn("approximated", difference, layer.name);
  const inSpace = (): Adjustment =>
    isRough && space.model === "lab" ? throughRgb((rgb) => prepare(settings, rgb)) : prepare(settings, space);
  let adjust: Adjustment | undefined;
  return (surface) =>
    scoped(() => {
      adjust ??= inLayer(layer, inSpace);
      adjust(surface);
    });
}

/** The same for the descriptor of a smart filter or an action. Undefined, with no warning, if it is no adjustment's. */
export function adjustmentFromDescriptor(descriptor: Descriptor, layer: Layer, warn: Warn): Adjustment | undefined {
  const settings = settingsFromDescriptor(descriptor);
  return settings && adjustmentFromSettings(settings, layer, warn);
}
