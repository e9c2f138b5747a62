import { ADJUSTMENT_FIELDS } from "./adjustment-fields.js";
import { EFFECT_FIELDS } from "./effect-fields.js";
import { LAYER_FIELDS } from "./layer-fields.js";
import { REQUEST_FIELDS } from "./request-fields.js";
import { TEXT_FIELDS } from "./text-fields.js";

// The one source of what editors, /openapi.json and docs/fields.md say about each field. The sentences stand apart from
// the schemas so that a job does not load them. A key is the end of a field's path, which starts at its named type.

export const DESCRIPTIONS: Record<string, string> = {
  ...REQUEST_FIELDS,
  ...LAYER_FIELDS,
  ...TEXT_FIELDS,
  ...ADJUSTMENT_FIELDS,
  ...EFFECT_FIELDS,
};

/** The longest key that ends the path. */
export function descriptionKeyOf(path: readonly string[]): string | undefined {
  return path.map((_, start) => path.slice(start).join(".")).find((key) => Object.hasOwn(DESCRIPTIONS, key));
}
