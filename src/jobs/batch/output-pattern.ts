import { dirname, resolve } from "node:path";
import { invalidParameters } from "../../base/errors.js";
import { shownUrl } from "../../base/secrets.js";
import { isWebUrl, liesUnder } from "../../storage/access.js";
import { foldName } from "../../template/names.js";
import { isLink } from "./folders.js";

// A pattern such as `out/{sku}.jpg` names a file for each row, and one such as `https://…/{sku}.jpg` a URL.

const FIELD = /\{([^{}]+)\}/g;
/** Separators, and what Windows does not allow in a name. */
const UNSAFE = /[/\\:*?"<>|\p{Cc}]/gu;

/** Windows takes these for its devices, with any extension. */
const DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;
const LONGEST_NAME_BYTES = 255;
/** The folders before a pattern's first field. */
const FIXED_START = /^[^{]*[/\\]/;

/** The field that every row has: its number, from 1. */
export const ROW_FIELD = "row";

/** The template's file name, without its extension. */
export const TEMPLATE_FIELD = "template";

/** By folded name. */
type Cells = ReadonlyMap<string, string>;

export function fileNameOf(text: string): string {
  return text.replace(UNSAFE, "_");
}

/** Designers repeat names, so later ones get a number. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((given) => {
    const name = /^[.\s]*$/.test(given) ? "unnamed" : fileNameOf(given.trim());
    let unique = name;
    for (let count = 2; taken.has(unique.normalize().toLowerCase()); count++) unique = `${name}-${count}`;
    taken.add(unique.normalize().toLowerCase());
    return unique;
  });
}

/** The pattern with these of its fields as they would stand in a file's name. */
export function withFieldsFilled(pattern: string, cells: Cells): string {
  return pattern.replace(FIELD, (field, name) => fileNameOf(cells.get(foldName(name)) ?? field));
}

/** A file's or folder's name as Windows allows it too. */
function portable(name: string): string {
  if (Buffer.byteLength(name) > LONGEST_NAME_BYTES)
    throw invalidParameters(`The name "${name.slice(0, 40)}..." is over ${LONGEST_NAME_BYTES} bytes long`);
  if (name === "." || name === "..") return name;
  return (DEVICE.test(name) ? `_${name}` : name).replace(/[. ]$/, "_");
}

export function fieldsOf(pattern: string): string[] {
  return [...pattern.matchAll(FIELD)].map(([, name]) => foldName(name));
}

/** Such a pattern leaves everything to the cell, which may be a URL, and tells the format. */
export function isOneField(pattern: string): boolean {
  return /^\{[^{}]+\}$/.test(pattern);
}

/** The fields that may hold a signature. */
export function secretFieldsOf(pattern: string): string[] {
  return isWebUrl(pattern) ? fieldsOf(/\?.*/s.exec(pattern)?.[0] ?? "") : [];
}

/** The folder that all of a pattern's files lie in. */
export function folderOf(pattern: string, baseDir: string = ""): string {
  return resolve(baseDir, FIXED_START.exec(pattern)?.[0] ?? ".");
}

function cellFor(name: string, pattern: string, cells: Cells): string {
  const cell = cells.get(foldName(name));
  const shown = isWebUrl(pattern) ? shownUrl(pattern) : pattern;
  if (!cell) throw invalidParameters(`${shown} needs the ${cell === undefined ? "missing" : "empty"} cell "${name}"`);
  if (/^[.\s]+$/.test(cell))
    throw invalidParameters(`The cell "${cell}" in column "${name}" cannot be part of a file name`);
  return cell;
}

/** A cell is one part of the URL, whatever it holds. Only a field that stands for whole parameters is taken as it is. */
function urlFor(pattern: string, cells: Cells): string {
  return pattern.replace(FIELD, (field, name, at) => {
    const cell = cellFor(name, pattern, cells);
    const [before, after] = [pattern.slice(0, at), pattern.slice(at + field.length)];
    const isParameters = /\?(.*&)?$/s.test(before) && /^(&|$)/.test(after);
    return isParameters ? cell.replace(/^\?/, "") : encodeURIComponent(Buffer.from(cell).toString());
  });
}

/** The URL, or the absolute path, that a pattern names for a row. Braces in `baseDir` are part of its name. */
export function placeFor(pattern: string, cells: Cells, baseDir: string = ""): string {
  if (isWebUrl(pattern)) return urlFor(pattern, cells);
  const whole = isOneField(pattern) ? cellFor(pattern.slice(1, -1), pattern, cells) : "";
  if (isWebUrl(whole)) return whole.trim();
  if (/^\s*[\w+.-]{2,}:\//.test(whole))
    throw invalidParameters(`${pattern}: expected an http(s) URL or a file's name, got ${shownUrl(whole)}`);
  const [start = ""] = FIXED_START.exec(pattern) ?? [];
  const rest = pattern.slice(start.length).replace(FIELD, (_, field) => fileNameOf(cellFor(field, pattern, cells)));
  const name = fieldsOf(pattern).length > 0 ? start + rest.replace(/[^/\\]+/g, portable) : pattern;
  const [path, folder] = [resolve(baseDir, name), folderOf(pattern, baseDir)];
  const isPlainlyInside = dirname(path) === folder && !isLink(path);
  if (!isPlainlyInside && !liesUnder(path, folder)) throw invalidParameters(`${path} would lie outside ${folder}`);
  return path;
}
