// Are the warnings about a row rare when nothing is wrong, and there when something is? On the designs, each visible
// layer gets its own content, and then every text gets words three times as long, which are shrunk to fit.
// templates.mjs [REGEX] [--every N] [--pictures DIR]
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { JobError, openPsd } from "../../dist/index.js";
import { corpusFiles, sharedPath } from "./files.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { every: { type: "string", default: "1" }, pictures: { type: "string" } },
});
const OPTIONS = { systemFonts: false, fontDirs: [sharedPath("designs/fonts")] };
const ALARMS = ["text_overflow", "edit_hidden", "text_too_small", "picture_cropped"];
const MOST_FALSE_ALARMS = 0.02;
const scratch = mkdtempSync(join(tmpdir(), "psd-composite-templates-"));
const counts = { layers: 0, alarms: 0, refused: 0, texts: 0, warned: 0, unwarned: 0 };

/** The warnings that a row adds, or undefined if it is refused. */
async function alarmsOf(psd, row, options) {
  const before = psd.warnings.length;
  try {
    await psd.fill(row, options);
  } catch (error) {
    if (!(error instanceof JobError)) throw error;
    return undefined;
  }
  return psd.warnings.slice(before).filter(({ code }) => ALARMS.includes(code));
}

/** Words that have not changed are not drawn again, so a text is given its own size instead. */
function ownRow(layer) {
  if (layer.type === "text_layer") return { [`size:#${layer.id}`]: "100%" };
  const file = layer.contents();
  if (!file) return undefined;
  writeFileSync(join(scratch, "content"), file.bytes);
  return { [`#${layer.id}`]: join(scratch, "content") };
}

async function tryOwnContent(name, url, layers) {
  for (const layer of layers) {
    const row = ownRow(layer);
    if (!row) continue;
    const psd = await openPsd(url, OPTIONS);
    const alarms = await alarmsOf(psd, row);
    await psd.close();
    counts[alarms ? "layers" : "refused"]++;
    counts.alarms += Number(alarms?.length > 0);
    for (const { code, message } of alarms ?? []) console.log(`own content: ${name} #${layer.id}: ${code}: ${message}`);
  }
}

async function tryLongWords(name, psd, layers) {
  for (const layer of layers) {
    const words = (await layer.describe()).text?.content?.trim();
    // Each layer gets a name of its own, so that no warning is taken for a repeated one.
    layer.name = `text ${layer.id}`;
    const longer = words?.replace(/[^\p{Cc}]+/gu, (line) => [line, line, line].join(" "));
    const alarms = longer && (await alarmsOf(psd, { [`#${layer.id}`]: longer }, { textFit: "shrink" }));
    if (!alarms) continue;
    const { left, top, right, bottom } = layer.bounds;
    // Anti-aliasing may touch one pixel beyond the outline.
    const leaves = Math.max(-left, -top, right - psd.width, bottom - psd.height) > 1;
    counts.texts++;
    counts.warned += Number(alarms.length > 0);
    counts.unwarned += Number(leaves && alarms.length === 0);
    if (leaves && alarms.length === 0) console.log(`leaves the canvas unwarned: ${name} #${layer.id}`);
  }
  if (values.pictures && layers.length > 0)
    await psd.save(join(values.pictures, `${basename(name)}.png`), { maxWidth: 900 });
}

for (const [index, { name, url }] of corpusFiles("designs", positionals[0] ?? "").entries()) {
  if (index % Number(values.every) !== 0) continue;
  const psd = await openPsd(url, OPTIONS);
  const layers = psd.findAll(({ shown, type }) => shown && ["text_layer", "smart_object_layer"].includes(type));
  await tryOwnContent(name, url, layers);
  await tryLongWords(
    name,
    psd,
    layers.filter(({ type }) => type === "text_layer"),
  );
  await psd.close();
}
rmSync(scratch, { recursive: true });

const { layers, alarms, refused, texts, warned, unwarned } = counts;
console.log(
  `own content: ${alarms} of ${layers} layers are warned of (${((100 * alarms) / layers).toFixed(1)}%); ${refused} more are refused`,
);
console.log(`long words: ${warned} of ${texts} layers are warned of; ${unwarned} leave the canvas unwarned`);
process.exitCode = Number(alarms >= MOST_FALSE_ALARMS * layers || unwarned > 0);
