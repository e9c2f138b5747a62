import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unlessRefused } from "../../base/user-cache.js";

// A family's PostScript names change from one release of it to the next, as Inter18pt-Regular and Inter-Regular do.
// So a folder may have a list of the names that its files were fetched for.

const LIST = "font-names.json";

/** File names by PostScript name. */
export function aliasesIn(folder: string): Map<string, unknown> {
  return new Map(Object.entries(unlessRefused(() => JSON.parse(readFileSync(join(folder, LIST), "utf8"))) ?? {}));
}

export function addAlias(folder: string, postScriptName: string, fileName: string): void {
  const aliases = Object.fromEntries(aliasesIn(folder).set(postScriptName, fileName));
  writeFileSync(join(folder, LIST), `${JSON.stringify(aliases, null, 2)}\n`);
}
