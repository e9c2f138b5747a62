// Learns which forms Photoshop writes, makes random edits, and lists what our PSDs have beyond those forms.
// usage: saving.mjs [--files 2000] [--first SEED] [--kind NAME] [--keep FOLDER]
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { JobError, RequestError } from "../../dist/index.js";
import { randomFrom } from "../../test/fuzz/random.mjs";
import { EDITS, playingOneOf, templateOf } from "../../test/saving/edits.mjs";
import { KnownForms, surveyOf } from "../../test/saving/forms.mjs";
import { READERS, refusalOf } from "../../test/saving/readers.mjs";
import { brokenRules } from "../../test/saving/rules.mjs";
import { documentsIn, readStructure } from "../../test/saving/structure.mjs";
import { corpusFiles, readShared, sharedPath } from "./files.mjs";

/** Larger canvases bring no other forms, and take most of the time. */
const MOST_PIXELS = { designs: 1_100_000, corpus: 300_000 };
const TRIES = 6;
/** A few files have been through other programs, or are damaged on purpose. A rule that more than these break is none. */
const RARE = 0.03;
/** These take layers from the second file too. */
const JOINING = ["copies", "artboards"];
const text = { type: "string" };
const { values: options } = parseArgs({ options: { files: text, first: text, kind: text, keep: text } });

/** The rows of the manual's table of exceptions. Each has a part of a report in backticks. */
const manual = readFileSync(new URL("../../docs/saving.md", import.meta.url), "utf8");
const exceptions = Array.from(manual.split("### Exceptions")[1].matchAll(/^\| `([^`]+)`/gm), ([, start]) => start);

const reports = new Set();
function report(fault, where = "") {
  if (reports.has(fault) || exceptions.some((part) => fault.includes(part))) return;
  reports.add(fault);
  console.log(`${fault}\n    ${where}`);
}

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Some libraries copy Photoshop's name into the version resource, but give their own in XMP. */
function isPhotoshops({ resources }) {
  const writer = resources.get(1057)?.toString("latin1").replaceAll("\0", "");
  return writer?.includes("Adobe Photoshop") && !/Aspose/i.test(resources.get(1060)?.toString() ?? "");
}

const known = new KnownForms();
const templates = { designs: [], corpus: [] };
const brokenByPhotoshop = new Map();
let learnt = 0;
for (const set of Object.keys(templates)) {
  for (const { name, url } of corpusFiles(set, "")) {
    const bytes = readFileSync(url);
    const psd = attempt(() => readStructure(bytes));
    if (!psd || !isPhotoshops(psd)) continue;
    for (const document of attempt(() => documentsIn(bytes)) ?? []) {
      const own = readStructure(document);
      const survey = isPhotoshops(own) && attempt(() => surveyOf(own));
      if (!survey) continue;
      known.learn(survey);
      learnt++;
      for (const rule of brokenRules(document)) brokenByPhotoshop.set(rule, (brokenByPhotoshop.get(rule) ?? 0) + 1);
    }
    if (psd.width * psd.height <= MOST_PIXELS[set] && psd.width > 8 && psd.height > 8)
      templates[set].push({ name, url });
  }
}
console.log(
  `${known.size} forms in ${learnt} of Photoshop's documents; editing ${templates.designs.length} designs and ${templates.corpus.length} small files`,
);

for (const [rule, count] of brokenByPhotoshop)
  if (count > RARE * learnt) report(`${count} of them break the rule that ${rule}`);

const photo = sharedPath("actions/documents/photo.jpg");
const recorded = readShared("actions/index.json").flatMap(({ path, actions }) =>
  actions.map((actionName) => ({ source: { url: sharedPath(`actions/${path}`) }, actionName })),
);
const kinds = Object.entries({ ...EDITS, "recorded actions": playingOneOf(recorded) }).filter(
  ([name]) => name === (options.kind ?? name),
);

/** What is amiss in a file, or in any document inside it. */
function faultsOf(bytes) {
  const documents = attempt(() => documentsIn(bytes)) ?? [bytes];
  return documents.flatMap((document) => [
    ...brokenRules(document).map((rule) => `breaks the rule that ${rule}`),
    ...(attempt(() => known.strangeIn(surveyOf(readStructure(document)))) ?? ["has a descriptor that cannot be read"]),
  ]);
}

const inheritedFaults = new Map();
function faultsOfInput(url) {
  if (!inheritedFaults.has(url)) inheritedFaults.set(url, faultsOf(readFileSync(url)));
  return inheritedFaults.get(url);
}

/** Mode and depth are among the limits of the readers, so only a file that kept both is held against its original. */
function refusalsOf(bytes, inputs) {
  const formatOf = (file) => String(file.subarray(22, 26));
  return Object.keys(READERS).flatMap((reader) => {
    const refusal = refusalOf(reader, bytes);
    if (!refusal || inputs.some(({ url }) => refusalOf(reader, readFileSync(url)))) return [];
    const isConverted = formatOf(bytes) !== formatOf(readFileSync(inputs[0].url));
    return [`${reader} cannot open it${isConverted ? " in its new mode" : ""}: ${refusal}`];
  });
}

/** An edit may make no sense for the layer that it meets. Then another is drawn. */
async function editedFile(seed, kind, edit) {
  const random = randomFrom(seed);
  for (let tries = 0; tries < TRIES; tries++) {
    const set = kind === "recorded actions" || random.below(2) ? "corpus" : "designs";
    const inputs = [random.pick(templates[set]), random.pick(templates.corpus)];
    const artwork = [photo, inputs[1].url];
    try {
      const opened = await Promise.all(inputs.map(({ url }) => templateOf(url, artwork)));
      if (opened.every(({ layers }) => layers.length > 0))
        return { inputs, bytes: Buffer.from(await edit(random, ...opened)) };
    } catch (error) {
      const isRefusal =
        error instanceof RequestError || (error instanceof JobError && error.errorCode !== "unknown_error");
      if (!isRefusal) return { inputs, error };
    }
  }
  return undefined;
}

const counts = Object.fromEntries(kinds.map(([name]) => [name, 0]));
for (let [seed, made] = [Number(options.first ?? 0), 0]; made < Number(options.files ?? 2000); seed++) {
  const [kind, edit] = kinds[seed % kinds.length];
  const { inputs, bytes, error } = (await editedFile(seed, kind, edit)) ?? {};
  if (!inputs) continue;
  made++;
  counts[kind]++;
  const inherited = inputs.flatMap(({ url }) => faultsOfInput(url));
  const faults = error
    ? [`fails: ${error.message}`]
    : [
        ...faultsOf(bytes).filter((fault) => !inherited.includes(fault)),
        ...refusalsOf(bytes, JOINING.includes(kind) ? inputs : [inputs[0]]),
      ];
  for (const fault of faults) report(fault, `seed ${seed}, ${kind}: ${inputs.map(({ name }) => name).join(", ")}`);
  if (!options.keep || !bytes) continue;
  mkdirSync(options.keep, { recursive: true });
  writeFileSync(`${options.keep}/${seed}.psd`, bytes);
}
console.log(
  Object.entries(counts)
    .map(([name, count]) => `${count} ${name}`)
    .join(", "),
);
console.log(`saving: ${reports.size} kinds of report over ${options.files ?? 2000} edited files`);
process.exitCode = Number(reports.size > 0);
