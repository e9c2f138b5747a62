import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WARNING_CODES } from "../src/base/warnings.js";
import { ROOT } from "./support/cli.js";

test("the manual lists every warning code with its meaning, and no other", () => {
  const page = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  const table = page.slice(page.indexOf("| Code ")).split("\n\n")[0];
  const listed = [...table.matchAll(/^\| `(\w+)` +\| (.+?) +\|$/gm)].map(([, code, meaning]) => [code, meaning]);
  expect(listed).toEqual(Object.entries(WARNING_CODES));
});
