// Compares cached with uncached pictures over many random sequences of edits: run.mjs [--from N] [--count N]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { compareWithUncached } from "./compare.mjs";
import { sequences } from "./sequences.mjs";

const { values } = parseArgs({
  options: { from: { type: "string", default: "0" }, count: { type: "string", default: "10000" } },
});
const folder = mkdtempSync(join(tmpdir(), "psd-composite-cache-"));
const { jobs, pictures, different } = await compareWithUncached(
  sequences(folder, Number(values.from), Number(values.count)),
);
for (const { image, edits, options } of different) console.log(image.source.url, JSON.stringify(edits ?? options));
console.log(`${values.count} sequences, ${jobs} jobs, ${pictures} of them with a picture: ${different.length} differ`);
// A template's name is its sequence's number. They stay if there is something to look at.
if (different.length === 0) rmSync(folder, { recursive: true });
process.exitCode = Number(different.length > 0);
