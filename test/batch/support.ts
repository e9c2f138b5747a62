import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { BLUE, box, GREEN, pngBytes, psdBytes, RED, resave, scratchFolder, WHITE } from "../support/index.js";
import { label, results } from "../templates/support.js";

/** The name of a hidden record. */
export const RECORD = expect.stringMatching(/^\.psd-composite-.*\.record$/);

const scratch = scratchFolder();

/** 200 by 100. "Photo" is the red square of 40 at the top left, and "Title" a box for one short line below it. */
export async function signWith(paper) {
  const layers = [box("Paper", [0, 0, 200, 100], paper), box("Photo", [0, 0, 40, 40], RED)];
  return (await resave(psdBytes(200, 100, layers), [label("Title", "Old", [10, 60, 120, 30])])).bytes;
}

export const [green, blue] = [await pngBytes(40, 40, GREEN), await pngBytes(40, 40, BLUE)];
export const TOO_LONG = "Far too many words for this small box";
const FILES = {
  "sign.psd": await signWith(WHITE),
  "green.png": green,
  "rows.csv": `sku,Title,Photo\na,One,green.png\nb,${TOO_LONG},\nc,Three,\n`,
};

/** A folder of its own with a template, a picture and three rows, of which the second overflows. */
export function shop(more = {}) {
  const folder = mkdtempSync(join(scratch, "shop-"));
  const at = (name) => join(folder, name);
  const write = (name, bytes) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), bytes);
  };
  for (const [name, bytes] of Object.entries({ ...FILES, ...more })) write(name, bytes);
  const run = ({ template = "sign.psd", rows = "rows.csv", ...options } = {}) =>
    results(template, rows, { baseDir: folder, output: "out/{sku}.png", ...options });
  return {
    ...{ folder, at, write, run },
    read: (name) => readFileSync(at(name)),
    list: (name = "out") => readdirSync(at(name)).sort(),
    /** The numbers of the rows that a resumed run draws. */
    drawn: async (options) =>
      (await run({ resume: true, ...options })).flatMap(({ row, status }) => (status === "succeeded" ? row : [])),
  };
}
