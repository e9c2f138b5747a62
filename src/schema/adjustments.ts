import * as z from "zod";
import { CHANNEL_NAMES, FULL_COMPONENT, HUE_RANGE_IDS, MAX_CURVE_POINTS } from "./constants.js";
import { enumOf, extension, type Issues, integer, number, object, only, refuse, refuseMissing } from "./fields.js";

const channel = enumOf(["composite", ...Object.values(CHANNEL_NAMES).flat()]);
export type ChannelName = z.output<typeof channel>;

const level = integer(0, 255);
const percent = integer(-100, 100);
const degrees = integer(0, 360).optional();
const sliders = z.array(percent).length(3, "must have exactly 3 values").optional();

const hueShift = object({
  hue: integer(-180, 360).optional(),
  saturation: percent.optional(),
  lightness: percent.optional(),
  localRange: object({
    channelId: enumOf(HUE_RANGE_IDS).optional(),
    beginRamp: degrees,
    beginSustain: degrees,
    endSustain: degrees,
    endRamp: degrees,
  }).optional(),
});
export type HueShiftEdit = z.output<typeof hueShift>;

const hueSaturation = object({
  colorize: z.boolean().optional(),
  hueSaturationAdjustments: z.array(hueShift).min(1),
}).superRefine(({ colorize, hueSaturationAdjustments }, issues) => {
  for (const [i, shift] of hueSaturationAdjustments.entries()) {
    const check = (fails: unknown, message: string, key: string): void => {
      if (fails) refuse(issues, message, "hueSaturationAdjustments", i, key);
    };
    check(colorize && shift.localRange, "is not applicable when colorize is true", "localRange");
    check(colorize && (shift.hue ?? 0) < 0, "must be between 0 and 360 when colorize is true", "hue");
    check(colorize && (shift.saturation ?? 0) < 0, "must be between 0 and 100 when colorize is true", "saturation");
    check(!colorize && (shift.hue ?? 0) > 180, "must be between -180 and 180", "hue");
  }
});

const levelsEntry = object({
  type: enumOf(["levelsAdjustment"]).optional(),
  channel: channel.optional(),
  input: z
    .array(level)
    .length(2)
    .refine(([black, white]) => black < white, "must rise from black to white")
    .optional(),
  gamma: number(0.01, 9.99).optional(),
  output: z.array(level).length(2).optional(),
});

const curvesEntry = object({
  channel: channel.optional(),
  curves: z
    .array(object({ horizontal: level, vertical: level }))
    .min(2)
    .max(MAX_CURVE_POINTS)
    .refine((points) => new Set(points.map((at) => at.horizontal)).size === points.length, "must not repeat an input"),
});

const stopPlace = { location: integer(0, 4096), midpoint: integer(0, 100).optional() };
const colorStop = object({
  type: enumOf(["user_stop"]).optional(),
  ...stopPlace,
  color: object({
    mode: enumOf(["rgb"]).optional(),
    depth: z.literal(16).optional(),
    components: z.array(integer(0, FULL_COMPONENT)).length(3),
  }),
});
const transparencyStop = object({ ...stopPlace, opacity: number(0, 100) });
export type ColorStop = z.output<typeof colorStop>;
export type TransparencyStop = z.output<typeof transparencyStop>;

const CLOUD_TYPES = ["brightness_contrast", "exposure", "color_balance", "hue_saturation"] as const;

/** The fields of each type. The first is required, except that Vibrance may come with either. */
const PAYLOADS = {
  brightness_contrast: ["brightnessContrast"],
  exposure: ["exposure"],
  color_balance: ["colorBalance"],
  hue_saturation: ["hueSaturation"],
  levels: ["levels"],
  curves: ["adjustments"],
  vibrance: ["vibrance", "saturation"],
  gradient_map_custom_stops: [
    "colorStops",
    "transparencyStops",
    "interpolation",
    "interpolationMethod",
    "reverse",
    "dither",
  ],
} as const;

function checkPayload(fields: { type: keyof typeof PAYLOADS }, anyMode: Issues): void {
  const own: readonly string[] = PAYLOADS[fields.type];
  // Strict mode refuses any other type as a whole.
  const issues = CLOUD_TYPES.some((type) => type === fields.type) ? anyMode : only("default", anyMode);
  if (fields.type !== "vibrance" && !(own[0] in fields)) refuseMissing(issues, own[0]);
  for (const key of Object.keys(fields).filter((key) => key !== "type" && !own.includes(key)))
    refuse(issues, `is not applicable when type is ${fields.type}`, key);
}

export const adjustments = object({
  type: enumOf(CLOUD_TYPES, ["levels", "curves", "vibrance", "gradient_map_custom_stops"]),
  brightnessContrast: object({
    brightness: integer(-150, 150).optional(),
    contrast: integer(-150, 150).optional(),
    useLegacy: extension(z.boolean()),
  }).optional(),
  exposure: object({
    exposureValue: number(-20, 20).optional(),
    offset: number(-0.5, 0.5).optional(),
    gammaCorrection: number(0.01, 9.99).optional(),
  }).optional(),
  colorBalance: object({
    shadowLevels: sliders,
    midtoneLevels: sliders,
    highlightLevels: sliders,
    preserveLuminosity: z.boolean().optional(),
  }).optional(),
  hueSaturation: hueSaturation.optional(),
  // The rest are in the shapes of the manifest, so that what it lists can be sent back.
  levels: extension(object({ adjustment: z.array(levelsEntry) })),
  adjustments: extension(z.array(curvesEntry)),
  vibrance: extension(percent),
  saturation: extension(percent),
  colorStops: extension(z.array(colorStop).min(1).max(256)),
  transparencyStops: extension(z.array(transparencyStop).min(1).max(256)),
  interpolation: extension(integer(0, 4096)),
  interpolationMethod: extension(enumOf(["classic", "perceptual", "linear", "smooth", "stripes"])),
  reverse: extension(z.boolean()),
  dither: extension(z.boolean()),
}).superRefine(checkPayload);
export type AdjustmentsEdit = z.output<typeof adjustments>;
