import { CHARACTER_STYLES, FEATURE_SWITCHES, PARAGRAPH_STYLES, rowsOf, type StyleRow } from "../../text/style-table.js";

/** A property of a script's style object, and the ActionJSON key behind it. */
export interface TextProperty {
  name: string;
  key: string;
  /** Scripts give lengths in pixels. */
  isLength?: boolean;
}

export type TextProperties = Record<"textStyle" | "paragraphStyle", TextProperty[]>;

function propertiesOf(rows: readonly StyleRow<unknown>[]): TextProperty[] {
  return rows.flatMap(({ script, action, form }) =>
    script && action ? [{ name: script, key: action, isLength: form.type === "length" }] : [],
  );
}

/** The guest can import nothing, so it is handed these as JSON. */
export const TEXT_PROPERTIES: TextProperties = {
  textStyle: [
    { name: "font", key: "fontPostScriptName" },
    { name: "autoKerning", key: "autoKern" },
    ...propertiesOf(rowsOf(CHARACTER_STYLES)),
    ...Object.values(FEATURE_SWITCHES).map((key) => ({ name: key, key })),
  ],
  paragraphStyle: propertiesOf(rowsOf(PARAGRAPH_STYLES)),
};
