// A batch reuses what its rows leave alone. On real files, random edits must give the pictures of single requests.
// batches.mjs [REGEX] [--set corpus|designs] [--jobs N] [--every N] [--seed N]
import { parseArgs } from "node:util";
import { compareWithUncached, describeTemplate } from "../../test/cache/compare.mjs";
import { randomSequence } from "../../test/cache/random-edits.mjs";
import { randomFrom } from "../../test/fuzz/random.mjs";
import { corpusFiles } from "./files.mjs";

const text = (fallback) => ({ type: "string", default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { set: text("designs"), jobs: text("5"), every: text("1"), seed: text("0") },
});

async function* requests() {
  for (const [index, { url }] of corpusFiles(values.set, positionals[0] ?? "").entries()) {
    const template = index % Number(values.every) === 0 ? await describeTemplate(url) : undefined;
    if (template?.layers.length > 1)
      yield* randomSequence(randomFrom(index + 1000 * Number(values.seed)), template, Number(values.jobs));
  }
}

const { jobs, pictures, different } = await compareWithUncached(requests());
for (const { image, edits, options } of different) console.log(image.source.url, JSON.stringify(edits ?? options));
console.log(
  `batches on the ${values.set}: ${jobs} jobs, ${pictures} of them with a picture: ${different.length} differ`,
);
process.exitCode = Number(different.length > 0);
