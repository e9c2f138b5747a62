import { basename } from "node:path";
import type { WarningCode } from "../../../base/warnings.js";
import type { JobFailure } from "../../task.js";
import type { BatchRowResult } from "../results.js";

/** These come from a row's own cells, so its picture is worth a look. The others are the same for every row. */
const OF_THE_ROW: readonly string[] = [
  "text_overflow",
  "text_too_small",
  "picture_cropped",
  "low_quality",
  "edit_hidden",
  "low_resolution",
  "glyph_missing",
  "contents_shared",
  "output_stale",
] satisfies WarningCode[];

export function isOfTheRow(code: string): boolean {
  return OF_THE_ROW.includes(code);
}

export function placeOf({ row, line, template, version = {} }: BatchRowResult): string {
  const within = template === undefined ? line && `line ${line}` : basename(template);
  const choices = Object.entries(version).map(([field, value]) => `${field} ${value}`);
  const details = [within, ...choices].filter(Boolean).join(", ");
  return details ? `row ${row} (${details})` : `row ${row}`;
}

/** A row that failed on warnings counts under their codes. */
export function errorCodesOf({ errorCode, warnings }: JobFailure): string[] {
  return warnings ? [...new Set(warnings.map(({ code }) => code))] : [errorCode];
}

/** Why a row needs a look, if it does. */
export function marksOf({ warnings, error }: BatchRowResult): string[] {
  return error ? errorCodesOf(error) : [...new Set(warnings.map(({ code }) => code))].filter(isOfTheRow);
}
