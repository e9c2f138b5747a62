// One seeded story of a batch: it is killed and resumed while its cells, artwork and template change. At the end its
// folder must be that of one fresh run.
// usage: node test/batch/sequences.mjs [COUNT] [FIRST SEED] [redis://URL of a queue with a worker, for every other seed]

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { batch, createPsd } from "../../dist/index.js";
import { randomFrom } from "../fuzz/random.mjs";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const [ROWS, ARTWORKS, KILLS] = [24, 3, 3];
const COLORS = ["red", "green", "blue"];
const TITLES = ["One", "Two", "Far too many words for this small box"];
const OUTPUTS = ["out/{sku}.png", "out/{sku}.jpg"];
const OVERVIEWS = { contactSheet: "out/sheet.png", report: "out/report.html" };

/** Not compressed, so that each version has the same size. */
const pictureOf = (background) =>
  sharp({ create: { width: 40, height: 40, channels: 3, background } })
    .png({ compressionLevel: 0 })
    .toBuffer();

async function templateOf(color) {
  const psd = await createPsd({ width: 200, height: 100, fill: "white" }, { systemFonts: false });
  const source = { url: `data:image/png;base64,${(await pictureOf(color)).toString("base64")}` };
  const frame = { type: "area", bounds: { left: 50, top: 60, right: 170, bottom: 90 } };
  const characterStyles = [{ characterStyle: { font: { postScriptName: "LiberationSans" }, fontSize: 20 } }];
  await psd.addLayer({ name: "Logo", image: { source }, transform: { offset: { horizontal: 150, vertical: 0 } } });
  await psd.addLayer({ name: "Photo", image: { source }, transform: { offset: { horizontal: 0, vertical: 0 } } });
  await psd.addLayer({ name: "Title", text: { content: "Old", frame, characterStyles } });
  return psd.toBytes();
}

const [pictures, templates] = await Promise.all([pictureOf, templateOf].map((make) => Promise.all(COLORS.map(make))));

function contentsOf(folder) {
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

/** Changes with every file that is written. */
function stateOf(folder) {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  const timeOf = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs;
  return names.filter((name) => !name.startsWith(".")).map((name) => `${name} ${timeOf(name)}`);
}

/** Runs the command, and kills it once it has written this many files. Gives its exit code, or null. */
async function runUntil(files, folder, args, signal) {
  const before = new Set(stateOf(join(folder, "out")));
  const written = () => stateOf(join(folder, "out")).filter((file) => !before.has(file)).length;
  const child = spawn(process.execPath, [CLI, ...args], {
    cwd: folder,
    stdio: "ignore",
    env: { ...process.env, TMPDIR: folder },
  });
  const exited = once(child, "exit");
  while (Number.isFinite(files) && child.exitCode === null && written() < files) await sleep(1);
  if (Number.isFinite(files)) child.kill(signal);
  return (await exited)[0];
}

/** Gives the names of the files that differ from a fresh run's, and how many runs were cut short. */
export async function runSequence(seed, queue) {
  const { below, pick } = randomFrom(seed);
  const folder = mkdtempSync(join(tmpdir(), "psd-composite-sequence-"));
  const write = (name, bytes) => writeFileSync(join(folder, name), bytes);
  const randomRow = (i) => `s${i},${pick(TITLES)},art-${below(ARTWORKS)}.png`;
  const rows = Array.from({ length: ROWS }, (_, i) => randomRow(i));
  const changes = [
    () => {
      for (const i of rows.keys()) if (below(3) === 0) rows[i] = randomRow(i);
      write("rows.csv", `sku,Title,Photo\n${rows.join("\n")}\n`);
    },
    (which = below(ARTWORKS)) => write(`art-${which}.png`, pick(pictures)),
    () => write("sign.psd", pick(templates)),
  ];
  const keepsRecord = below(2) === 0;
  const command = [
    ...["batch", "sign.psd", "rows.csv", "--no-system-fonts", ...OUTPUTS.flatMap((pattern) => ["-o", pattern])],
    ...["--contact-sheet", OVERVIEWS.contactSheet, "--report", OVERVIEWS.report],
    ...(keepsRecord ? ["--record", "kept.record"] : []),
    ...(queue ? ["--queue", queue, "--workers", "4"] : ["--workers", String(1 + below(2))]),
  ];
  try {
    for (const change of changes) change();
    for (let i = 0; i < ARTWORKS; i++) changes[1](i);
    // A run that ends takes its hidden record along, so the next is a new batch and not a resumed one.
    let [resumes, kills] = [false, 0];
    for (let run = 0; run <= KILLS; run++) {
      const files = run < KILLS ? 1 + below(2 * ROWS + 6) : Infinity;
      const code = await runUntil(
        files,
        folder,
        [...command, ...(resumes ? ["--resume"] : [])],
        pick(["SIGKILL", "SIGKILL", "SIGINT"]),
      );
      if (run === KILLS && code !== 0) return { different: [`exit code ${code}`], kills };
      kills += Number(code !== 0);
      resumes = keepsRecord || readdirSync(join(folder, "out")).some((name) => name.endsWith(".record"));
      for (const change of run < KILLS ? changes : []) if (below(2) === 0) change();
    }
    const resumed = contentsOf(join(folder, "out"));
    rmSync(join(folder, "out"), { recursive: true });
    const options = { baseDir: folder, output: OUTPUTS, ...OVERVIEWS, systemFonts: false, workers: 1 };
    for await (const { error } of batch("sign.psd", "rows.csv", options)) if (error) throw new Error(error.message);
    const fresh = contentsOf(join(folder, "out"));
    const names = [...new Set([...fresh.keys(), ...resumed.keys()])];
    return {
      different: names.filter((name) => !fresh.has(name) || !resumed.get(name)?.equals(fresh.get(name))),
      kills,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [count = 200, first = 1, queue] = process.argv.slice(2);
  let [failed, queued, killed] = [0, 0, 0];
  for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
    const isQueued = queue !== undefined && seed % 2 === 0;
    const { different, kills } = await runSequence(seed, isQueued ? queue : undefined);
    if (different.length > 0) console.log(`seed ${seed}: ${different.join(", ")}`);
    [failed, queued, killed] = [failed + Number(different.length > 0), queued + Number(isQueued), killed + kills];
  }
  console.log(
    `${count} sequences, ${queued} on a queue, with ${killed} runs cut short: ${failed} differ from a fresh run`,
  );
  process.exitCode = Number(failed > 0);
}
