import { resolve } from "node:path";
import { invalidParameters } from "../../base/errors.js";
import { liesUnder } from "../../storage/access.js";
import { foldName } from "../../template/names.js";

const FIELD = /\{([^{}]+)\}/g;
/** Separators, and what Windows does not allow in a name. */
const UNSAFE = /[/\\:*?"<>|\p{Cc}]/gu;

/** The field that every row has: its number, from 1. */
export const ROW_FIELD = "row";

/** The template's file name, without its extension. */
export const TEMPLATE_FIELD = "template";

export function fileNameOf(text: string): string {
  return text.replace(UNSAFE, "_");
}

export function fieldsOf(pattern: string): string[] {
  return [...pattern.matchAll(FIELD)].map(([, name]) => foldName(name));
}

/** The file that a pattern such as `out/{sku}.jpg` names for a row. `cells` has folded names. */
export function outputPath(pattern: string, cells: ReadonlyMap<string, string>): string {
  const path = pattern.replace(FIELD, (_, name) => {
    const cell = cells.get(foldName(name));
    if (!cell)
      throw invalidParameters(`${pattern} needs the ${cell === undefined ? "missing" : "empty"} cell "${name}"`);
    if (/^[.\s]+$/.test(cell))
      throw invalidParameters(`The cell "${cell}" in column "${name}" cannot be part of a file name`);
    return fileNameOf(cell);
  });
  const folder = /^[^{]*[/\\]/.exec(pattern)?.[0] ?? ".";
  if (!liesUnder(resolve(path), folder)) throw invalidParameters(`${path} would lie outside ${folder}`);
  return resolve(path);
}
