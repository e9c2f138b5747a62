import { type AdjustmentSettings, settingsFromDescriptor } from "../adjustments/index.js";
import { type Json, recordsIn } from "../schema/json.js";
import { FieldsDescriptor } from "./descriptors.js";
import type { Fields } from "./fields.js";

/** With one of these, Photoshop works the settings out from the picture or reads them from a preset's file. */
const AUTOMATIC_KEYS = ["auto", "autoContrast", "autoBlackWhite", "autoMachineLearning", "using"];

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
  for (const entry of [fields, ...(Array.isArray(fields.json.adjustment) ? fields.objects("adjustment") : [])])
    entry.refuse(...AUTOMATIC_KEYS);
  const settings = settingsFromDescriptor(new FieldsDescriptor(fields), old);
  // A gradient's form and the kinds of its stops only repeat what its other keys show.
  if (settings?.type === "gradient_map") fields.acceptWhole("gradient");
  return settings;
}
