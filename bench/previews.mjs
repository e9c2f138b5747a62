// A loaded template: its cost against a batch's row, its latency on real designs, and a server under load.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { createInterface } from "node:readline";
import { batch, loadTemplate, openPsd } from "../dist/index.js";
import { sharedPath } from "../scripts/corpus/files.mjs";
import { artworkFiles, benchmarkRows } from "./batch.mjs";
import { realTemplates } from "./designs.mjs";
import { alternate, median, pathTo, prepared, printRatio, WORK } from "./measure.mjs";

const OPTIONS = { systemFonts: false, baseDir: WORK };
const JPEG = { mediaType: "image/jpeg" };
const [WARM_ROWS, ROWS, DESIGN_ROWS] = [10, 50, 100];
const [CLIENTS, PREVIEWS, TEMPLATES, NAMES] = [50, 10_000, 20, 25];

const ownCpu = () => Object.values(process.cpuUsage()).reduce((user, system) => user + system);

/** A server in a process of its own, so that its CPU and memory are apart from its clients'. */
async function serve(options) {
  const child = spawn(process.execPath, [pathTo("preview-server.mjs"), JSON.stringify(options)], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const said = async () => JSON.parse((await lines.next()).value);
  const usage = () => child.stdin.write("\n") && said();
  return { url: await said(), usage, close: () => child.stdin.end() };
}

async function call(url, row) {
  const answer = await fetch(`${url}?${new URLSearchParams(row)}`);
  return { status: answer.status, bytes: Buffer.from(await answer.arrayBuffer()) };
}

async function againstBatch() {
  console.log(`A loaded template: ${ROWS} warm rows of the batch's template, on one thread`);
  const { template: path, rows } = await benchmarkRows();
  const template = await loadTemplate(path, { ...OPTIONS, workers: 1 });
  const server = await serve({ systemFonts: false, templates: WORK, root: WORK, threads: 1 });
  // One batch lasts through all rounds, so that its thread is as warm as the others.
  let give;
  async function* given() {
    for (;;)
      yield* await new Promise((resolve) => {
        give = resolve;
      });
  }
  const results = batch(path, given(), { ...OPTIONS, output: "previews/{row}.jpg", workers: 1 });
  let result = results.next();
  const sides = {
    async row(some) {
      while (!give) await new Promise(setImmediate);
      give(some);
      give = undefined;
      for (const _ of some) {
        if ((await result).value.status !== "succeeded") throw new Error("A row failed");
        result = results.next();
      }
    },
    render: async (some) => {
      for (const row of some) await template.render(row, JPEG);
    },
    http: async (some) => {
      for (const row of some)
        if ((await call(`${server.url}/templates/template.jpg`, row)).status !== 200) throw new Error("A call failed");
    },
  };
  const cpuOf = (side) => async () => {
    const cpu = side === "http" ? async () => (await server.usage()).cpu : ownCpu;
    await sides[side](rows.slice(0, WARM_ROWS));
    const before = await cpu();
    await sides[side](rows.slice(WARM_ROWS, WARM_ROWS + ROWS));
    return (await cpu()) - before;
  };
  const rounds = await alternate({ row: cpuOf("row"), render: cpuOf("render"), http: cpuOf("http") });
  const against = (side) => rounds.map((round) => round[side] / round.row);
  printRatio("CPU of render against a batch's row", against("render"), { atMost: 1.2 });
  printRatio("the server's CPU against a batch's row", against("http"), { atMost: 1.4 });
  server.close();
  await template.close();
}

async function latency() {
  if (!existsSync(sharedPath("designs"))) return console.log("Latency: the designs are not there");
  console.log(`Latency on real templates: ${DESIGN_ROWS} renders in turn, with a new text and picture, to JPEG`);
  const artwork = await artworkFiles(DESIGN_ROWS);
  const all = [];
  const print = (label, times) => {
    const slow = times.toSorted((a, b) => a - b)[Math.ceil(0.99 * times.length) - 1];
    console.log(`  ${label.padEnd(46)}${median(times).toFixed(0).padStart(7)} ms, 99% within ${slow.toFixed(0)} ms`);
  };
  for (const { url, text, picture } of await realTemplates()) {
    const template = await loadTemplate(url, { ...OPTIONS, workers: 1 });
    const times = [];
    for (const [i, file] of [artwork.at(-1), ...artwork].entries()) {
      const began = performance.now();
      await template.render({ [text]: `Article no. ${i}`, [picture]: file }, JPEG);
      if (i > 0) times.push(performance.now() - began);
    }
    await template.close();
    print(basename(url).slice(0, 44), times);
    all.push(...times);
  }
  print("all", all);
}

const digestOf = (bytes) => createHash("sha1").update(bytes).digest("hex");
const BAD_ROWS = [
  { Haedline: "Sale" },
  { "color:Headline": "loud" },
  { Photo: "data:,no picture" },
  { Photo: "a.png" },
];

/** Each template is the banner in another colour and size. Gives the digest of each right picture. */
async function shopTemplates() {
  mkdirSync(`${WORK}shop`, { recursive: true });
  const wanted = [];
  for (let i = 0; i < TEMPLATES; i++) {
    const path = await prepared(`shop/${i}.psd`, async () => {
      const psd = await openPsd(pathTo("../fixtures/banner.psd"), OPTIONS);
      await psd.fill({ "color:Headline": `hsl(${18 * i} 80% 70%)` }, { scale: 0.4 + i / 100 });
      return psd.toBytes();
    });
    wanted.push([]);
    for (let name = 0; name < NAMES; name++) {
      const psd = await openPsd(readFileSync(path), OPTIONS);
      await psd.fill({ Headline: `Guest ${name}` });
      wanted[i].push(digestOf(await psd.toBytes(JPEG)));
    }
  }
  return wanted;
}

async function underLoad() {
  console.log(`${CLIENTS} clients send ${PREVIEWS} previews over ${TEMPLATES} templates, one in ten of them bad`);
  const wanted = await shopTemplates();
  const server = await serve({ systemFonts: false, templates: `${WORK}shop` });
  const [memory, began] = [[], performance.now()];
  let [sent, right, refused] = [0, 0, 0];
  const client = async (until) => {
    while (sent < until) {
      const n = sent++;
      const [template, name] = [(n + Math.floor(n / 10)) % TEMPLATES, Math.floor(n / 7) % NAMES];
      const bad = n % 10 === 0 && BAD_ROWS[(n / 10) % BAD_ROWS.length];
      const { status, bytes } = await call(
        `${server.url}/templates/${template}.jpg`,
        bad || { Headline: `Guest ${name}` },
      );
      if (bad) refused += Number(status >= 400 && status < 500);
      else right += Number(digestOf(bytes) === wanted[template][name]);
    }
  };
  for (const until of [PREVIEWS / 2, PREVIEWS]) {
    await Promise.all(Array.from({ length: CLIENTS }, () => client(until)));
    memory.push((await server.usage()).megabytes);
  }
  server.close();
  const seconds = ((performance.now() - began) / 1000).toFixed(0);
  console.log(`  ${right} right and ${refused} refused in ${seconds} s; ${memory.join(" MB, then ")} MB`);
  printRatio("share that are right or rightly refused", (right + refused) / PREVIEWS, { atLeast: 1 });
  printRatio("memory after the last against halfway", memory[1] / memory[0], { atMost: 1.1 });
}

export const previews = { previews: againstBatch, latency, load: underLoad };
