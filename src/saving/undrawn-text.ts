import type { PsdDocument } from "../document/document.js";

/** The fields in which a record would differ if more than its pixels had changed. */
const SETTINGS = [
  "blendKey",
  "opacity",
  "clipping",
  "flags",
  "maskData",
  "blendRanges",
  "legacyName",
  "blocks",
] as const;

/** A copy in which text that came without pixels, and has not been edited, has none again. */
export function withoutShownText(original: PsdDocument): PsdDocument {
  const document = original.clone();
  for (const layer of document.descendants()) {
    const { undrawn } = layer.notes;
    if (undrawn && SETTINGS.every((key) => layer.record[key] === undrawn[key])) layer.record = undrawn;
  }
  return document;
}
