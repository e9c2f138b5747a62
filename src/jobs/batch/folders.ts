import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { invalidParameters } from "../../base/errors.js";
import { unlessRefused } from "../../base/user-cache.js";

export const TEMPLATE_FILE = /\.ps[db]$/i;
/** With those that we cannot read, so that such a file fails its row instead of being passed over. */
export const PICTURE_FILE = /\.(ps[db]|png|jpe?g|jfif|tiff?|webp|gif|bmp|svg|pdf|ai|eps|avif|hei[cf])$/i;

export function isLink(path: string): boolean {
  return unlessRefused(() => lstatSync(path, { throwIfNoEntry: false }))?.isSymbolicLink() ?? false;
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The files directly in a folder, as a file manager sorts them. Hidden ones are left out. There must be one. */
export function filesIn(folder: string, pattern: RegExp, noun: string): string[] {
  const names = readdirSync(folder).filter((name) => pattern.test(name) && !name.startsWith("."));
  const paths = names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => join(folder, name));
  const files = paths.filter((path) => !isFolder(path));
  if (files.length === 0) throw invalidParameters(`The folder ${folder} has no ${noun}`);
  return files;
}
