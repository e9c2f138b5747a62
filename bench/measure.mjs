import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const pathTo = (name) => fileURLToPath(new URL(name, import.meta.url));
export const CLI = pathTo("../dist/cli.js");
export const WORK = pathTo("../out/bench/");
mkdirSync(WORK, { recursive: true });
export const USER_CACHE = `${WORK}cache/`;
process.env.XDG_CACHE_HOME = USER_CACHE;
// It slows the start of every Node, which would flatter each ratio against one.
delete process.env.NODE_EXTRA_CA_CERTS;

/** The path of a file in the work folder, which `make` gives the bytes of unless an earlier run left it. */
export async function prepared(name, make) {
  if (!existsSync(WORK + name)) writeFileSync(WORK + name, await make());
  return WORK + name;
}

const PAIRS = 5;

/** A whole Node process, from start to exit. */
export function once(args) {
  const began = performance.now();
  const run = spawnSync(process.execPath, ["--require", pathTo("usage.cjs"), ...args.map(String)], {
    cwd: WORK,
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - began) / 1000;
  if (run.status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${run.stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(run.output[3]);
  return { seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

/** Two such processes at once. Only the time is told. */
export async function twiceAtOnce(args) {
  const began = performance.now();
  const start = () => spawn(process.execPath, args.map(String), { cwd: WORK, stdio: "ignore" });
  const codes = await Promise.all([start(), start()].map((child) => new Promise((ended) => child.on("exit", ended))));
  if (codes.some((code) => code !== 0)) throw new Error(`node ${args.join(" ")} failed`);
  return { seconds: (performance.now() - began) / 1000 };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Runs each of `sides` in turn, round after round, since a machine's speed drifts from minute to minute. A side is a
 * function that gives a usage. Gives a list of rounds, each with a usage for every side.
 */
export async function alternate(sides, rounds = PAIRS) {
  const results = [];
  while (results.length < rounds) {
    const round = {};
    for (const [name, run] of Object.entries(sides)) round[name] = await run();
    results.push(round);
  }
  return results;
}

/** The medians of one side. */
export function printUsage(label, rounds, side) {
  const [seconds, cpu, megabytes] = ["seconds", "cpu", "megabytes"].map((key) =>
    median(rounds.map((round) => round[side][key])),
  );
  console.log(
    `  ${label.padEnd(46)}${seconds.toFixed(2).padStart(7)} s${cpu.toFixed(2).padStart(8)} s CPU${megabytes.toFixed(0).padStart(7)} MB`,
  );
}

/** The median of one ratio, or of one from each round, with their range. `target` is such as { atLeast: 5 }. */
export function printRatio(label, given, { atLeast = -Infinity, atMost = Infinity } = {}) {
  const ratios = [given].flat();
  const ratio = median(ratios);
  const range = ratios.length > 1 && `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  const goal = Number.isFinite(atLeast)
    ? `at least ${atLeast}`
    : Number.isFinite(atMost) && `at most ${Number(atMost.toFixed(3))}`;
  const notes = [range, goal && `${goal}: ${ratio >= atLeast && ratio <= atMost ? "met" : "MISSED"}`].filter(Boolean);
  console.log(
    `  ${label.padEnd(46)}${ratio.toFixed(2).padStart(7)} x${notes.length > 0 ? `  (${notes.join("; ")})` : ""}`,
  );
}
