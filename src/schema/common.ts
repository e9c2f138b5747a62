import * as z from "zod";
import { BLEND_MODES } from "../base/blend-modes.js";
import { STANDARD_PROFILE_NAMES, type StandardProfileName, standardProfileModel } from "../color/standard-profiles.js";
import { RESAMPLERS } from "../raster/resample.js";
import { enumOf, integer, object, refuse, refuseMissing, refuseVerbatim } from "./fields.js";
import { source } from "./locations.js";

const MODES_BEYOND_THE_CLOUD = ["linear_light", "subtract", "pass_through"] as const;

export const blendMode = enumOf(
  BLEND_MODES.filter((mode) => !MODES_BEYOND_THE_CLOUD.some((extra) => extra === mode)),
  MODES_BEYOND_THE_CLOUD,
);

export const resample = enumOf(RESAMPLERS);

const component = integer(0, 255).optional();

/** Components of 0 to 255; a missing one is 0. */
export const rgb = object({ red: component, green: component, blue: component });
export type Rgb = z.output<typeof rgb>;

export const solidFill = object({ solidColor: object({ rgb }) });

export const edges = object({ left: integer(), top: integer(), right: integer(), bottom: integer() });

export const resolution = object({ value: integer(1, 30_000), unit: enumOf(["density_unit"]).optional() });

export const horizontalAlign = enumOf(["left", "center", "right"]);
export const verticalAlign = enumOf(["top", "center", "bottom"]);

export const iccProfile = object({
  type: enumOf(["standard", "custom"]).optional(),
  name: z.string().optional(),
  imageMode: enumOf(["rgb", "grayscale", "cmyk"]).optional(),
  source: source.optional(),
}).superRefine(({ type, name, imageMode, source }, issues) => {
  if (name && name.length > 255) return refuseVerbatim(issues, "ICC profile name must not exceed 255 characters");
  if (type === "custom") {
    if (!name) refuseMissing(issues, "name");
    if (!source) refuseMissing(issues, "source");
    return;
  }
  if (source) refuse(issues, "only a custom ICC profile has a source", "source");
  const standard = name as StandardProfileName | undefined;
  if (standard !== undefined && !STANDARD_PROFILE_NAMES.includes(standard))
    refuseVerbatim(issues, `Unknown standard ICC profile name: ${name}`);
  else if (imageMode === "cmyk" || (standard && imageMode && standardProfileModel(standard) !== imageMode)) {
    refuseVerbatim(issues, "Invalid standard ICC profile image mode");
  }
});
export type IccProfile = z.output<typeof iccProfile>;

export const fontOptions = object({
  additionalFonts: z.array(object({ source })).optional(),
  defaultFontPostScriptName: z.string().optional(),
  missingFontStrategy: enumOf(["use_default", "fail"]).optional(),
});
export type FontOptions = z.output<typeof fontOptions>;

/** A list of 1 to 25 entries. */
export function upTo25<T extends z.ZodType>(entry: T): z.ZodArray<T> {
  const message = "Array size must be between 1 and 25 at path '{path}'";
  return z.array(entry).min(1, message).max(25, message);
}
