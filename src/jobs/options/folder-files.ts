import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { unlessRefused } from "../../base/user-cache.js";
import { liesUnder } from "../../storage/access.js";
import { fontFiles } from "../../text/fonts/folder-index.js";
import { PICTURE_FILE } from "../batch/folders.js";

// Some options name folders. It is the files in them that change a picture, so those are compared, and travel.

export function fontsIn(folder: string): string[] {
  return Array.from(fontFiles(folder, new Set()), ({ path }) => path);
}

/** Every file that some document could link to. */
export function linkablesIn(folder: string): string[] {
  const names = unlessRefused(() => readdirSync(folder, { recursive: true, encoding: "utf8" })) ?? [];
  const paths = names.filter((name) => PICTURE_FILE.test(name)).map((name) => join(folder, name));
  return paths.filter((path) => unlessRefused(() => statSync(path).isFile() && liesUnder(path, folder))).sort();
}
