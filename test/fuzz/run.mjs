// npm run fuzz -- [--from N] [--count N] [--only file|request|action|codec|workbook] [--seeds DIR] [--keep DIR]
// The inputs run in a child process, so that a hang or a crash is reported with its number too.
import { fork } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { makeSeeds } from "./seeds.mjs";
import { fuzzCase, LIMITS } from "./targets.mjs";

const LARGEST_SEED = 60_000;
const HANG_SECONDS = 5 * LIMITS.jobSeconds;
const MOST_MEMORY = 2 ** 30;

const text = { type: "string" };
const { values: options } = parseArgs({ options: { from: text, count: text, only: text, seeds: text, keep: text } });
const first = Number(options.from ?? 0);
const end = first + Number(options.count ?? 100_000);

async function loadSeeds() {
  const seeds = await makeSeeds();
  const paths = options.seeds
    ? readdirSync(options.seeds, { recursive: true }).map((name) => join(options.seeds, name))
    : [];
  const extra = paths.filter((path) => /\.ps[db]$/.test(path) && statSync(path).size <= LARGEST_SEED).sort();
  return { ...seeds, files: [...seeds.files, ...extra.map((path) => readFileSync(path))] };
}

async function serve(scratch) {
  const seeds = await loadSeeds();
  process.on("message", async (index) => {
    const reply = await fuzzCase(seeds, index, scratch, options.only)
      .run()
      .then(
        (outcome) => ({ outcome }),
        (error) => ({
          failure: String(error?.stack ?? error)
            .split("\n")
            .slice(0, 3)
            .join(" ")
            .replace(/\s+/g, " "),
        }),
      );
    process.send({ ...reply, memory: process.resourceUsage().maxRSS * 1024 });
  });
  process.send("ready");
}

function nextReply(child, seconds) {
  return new Promise((resolve) => {
    const finish = (reply) => {
      clearTimeout(timer);
      child.off("exit", crashed).off("message", finish);
      resolve(reply);
    };
    const crashed = () => finish({ failure: "crashed", isFatal: true });
    const timer = setTimeout(() => finish({ failure: `no answer in ${seconds} s`, isFatal: true }), seconds * 1000);
    child.once("exit", crashed).once("message", finish);
  });
}

async function supervise(scratch) {
  const seeds = await loadSeeds();
  const counts = {};
  const most = { seconds: 0, memory: 0 };
  let child;
  for (let index = first; index < end; index++) {
    if (!child) {
      child = fork(fileURLToPath(import.meta.url), process.argv.slice(2), {
        env: { ...process.env, FUZZ_SCRATCH: scratch },
      });
      await nextReply(child, 120);
    }
    const start = performance.now();
    child.send(index);
    let reply = await nextReply(child, HANG_SECONDS);
    most.seconds = Math.max(most.seconds, (performance.now() - start) / 1000);
    most.memory = Math.max(most.memory, reply.memory ?? 0);
    if (reply.memory > MOST_MEMORY) reply = { failure: `took ${reply.memory >> 20} MB`, isFatal: true };
    const { outcome = "FAILED", failure, isFatal } = reply;
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    if (failure) console.log(`${index}: ${failure}`);
    if (failure && options.keep)
      writeFileSync(join(options.keep, String(index)), fuzzCase(seeds, index, scratch, options.only).input);
    if (isFatal || index === end - 1) child = void child.kill("SIGKILL");
  }
  console.log(`${end - first} inputs from ${seeds.files.length} files and ${seeds.requests.length} requests:`, counts);
  console.log(`The slowest took ${most.seconds.toFixed(1)} s, and the process at most ${most.memory >> 20} MB`);
  process.exitCode = counts.FAILED ? 1 : 0;
}

if (process.env.FUZZ_SCRATCH) await serve(process.env.FUZZ_SCRATCH);
else {
  const scratch = mkdtempSync(join(tmpdir(), "psd-composite-"));
  if (options.keep) mkdirSync(options.keep, { recursive: true });
  await supervise(scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
}
