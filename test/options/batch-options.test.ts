// A batch's own options, in the library and as flags. A new one fails here until it has a probe.

import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { batch } from "../../dist/index.js";
import { BATCH_OPTIONS } from "../../src/jobs/options/batch-options.js";
import { CLI, freePort, launch } from "../support/cli.js";
import { BLUE, box, decode, GREEN, pngBytes, psdBytes, RED, scratchFolder, WHITE } from "../support/index.js";
import { listen } from "../support/web.js";
import { xlsxOf } from "../support/workbooks.mjs";
import { pageWith } from "./probes.js";

const scratch = scratchFolder();
const green = await pngBytes(8, 8, GREEN);
const TEMPLATE = psdBytes(16, 8, [
  box("Left", [0, 0, 8, 8], RED),
  box("Right", [8, 0, 8, 8], BLUE),
  box("Title", [0, 0, 1, 1], RED, { text: { text: "A", style: { font: { name: "Nowhere" } } } }),
]);
const fewerWorkers = availableParallelism() === 1 ? 2 : 1;
const nowhere = `redis://127.0.0.1:${await freePort()}`;
const counts = [];
const written = ({ at }) => (existsSync(at("out")) ? readdirSync(at("out")).sort() : []);

/** The most pictures that rows were fetching at one time. */
const downloads = { now: 0, most: 0 };
async function rowsWithSlowPictures() {
  downloads.most = 0;
  const { url } = await listen(async (_, response) => {
    downloads.most = Math.max(downloads.most, ++downloads.now);
    for (let waited = 0; waited < 2000 && downloads.most < 2; waited += 20) await sleep(20);
    downloads.now--;
    response.end(green);
  });
  return { "rows.csv": `Left\n${url}/a.png\n${url}/b.png\n` };
}

// `files` are written first, and `rows` is one of them. `sees` gets the errors, and `at`, the path of a name.
const PROBES = {
  output: { value: "out/x{row}.png", text: "out/x{row}.png", sees: written, expected: ["x1.png"] },
  set: {
    value: { "visible:left": "yes" },
    text: "visible:left=yes",
    sees: async ({ at, errors }) => errors || (await decode(readFileSync(at("out/1.png")))).at(4, 4),
    expected: RED,
  },
  vary: {
    value: { "visible:Left": ["yes"] },
    text: "visible:Left=yes",
    sees: async ({ at, errors }) => errors || (await decode(readFileSync(at("out/1.png")))).at(4, 4),
    expected: RED,
  },
  artboards: { value: true, sees: ({ errors }) => errors.includes("has no artboards"), expected: true },
  comps: {
    value: true,
    files: () => ({ "template.psd": pageWith([]), "rows.csv": "opacity:Paper\n100\n" }),
    sees: async ({ at, errors }) => errors || (await decode(readFileSync(at("out/1.png")))).at(124, 124),
    expected: WHITE,
  },
  into: {
    value: "Right",
    text: "Right",
    files: () => ({ "pictures/a.png": green }),
    rows: "pictures",
    sees: async ({ at, errors }) => errors || (await decode(readFileSync(at("out/1.png")))).at(12, 4),
    expected: GREEN,
  },
  locale: {
    value: "de-DE",
    text: "de-DE",
    // The contents of a file tell its format.
    files: () => ({
      "rows.csv": xlsxOf([
        ["row", "visible:Left"],
        [[1299.5, 4], "no"],
      ]),
    }),
    sees: written,
    expected: ["1.299,50.png"],
  },
  encoding: {
    value: "windows-1251",
    text: "windows-1251",
    files: () => ({ "rows.csv": Buffer.from("row,visible:Left\n\xe4\xee\xec,no\n", "latin1") }),
    sees: written,
    expected: ["дом.png"],
  },
  fontOptions: {
    value: { missingFontStrategy: "fail" },
    files: () => ({ "rows.csv": "Title\nB\n" }),
    sees: ({ errors }) => errors.includes("missing_fonts"),
    expected: true,
  },
  workers: {
    value: fewerWorkers,
    text: String(fewerWorkers),
    files: rowsWithSlowPictures,
    sees: () => downloads.most,
    expected: fewerWorkers,
  },
  resume: {
    value: true,
    files: () => ({ "out/1.png": "kept" }),
    sees: ({ at }) => readFileSync(at("out/1.png"), "utf8"),
    expected: "kept",
  },
  record: { value: "out/kept", text: "out/kept", sees: written, expected: ["1.png", "kept"] },
  contactSheet: { value: "out/all.png", text: "out/all.png", sees: written, expected: ["1.png", "all.png"] },
  report: { value: "out/all.html", text: "out/all.html", sees: written, expected: ["1.png", "all.html"] },
  dryRun: { value: true, sees: (run) => [run.errors, written(run)], expected: ["", []] },
  queue: {
    value: nowhere,
    text: nowhere,
    sees: ({ errors }) => errors.includes("Cannot reach the queue"),
    expected: true,
  },
  onCount: { value: (count) => counts.push(count), sees: () => counts.splice(0), expected: [1] },
};

// Each gives what went wrong, as text.
const DOORS = {
  async library(folder, rows, name, { value }) {
    const options = { baseDir: folder, output: "out/{row}.png", ...(name && { [name]: value }) };
    const errors = [];
    try {
      for await (const { error } of batch("template.psd", rows, options)) errors.push(error?.errorCode ?? "");
    } catch (error) {
      errors.push(error.message);
    }
    return errors.join("");
  },
  async command(folder, rows, name, { text = [] }) {
    const flags = [BATCH_OPTIONS[name].flag.match(/--[\w-]+/)[0], text].flat();
    const output = name === "output" ? [] : ["-o", "out/{row}.png"];
    const run = launch(process.execPath, [CLI, "batch", "template.psd", rows, ...output, ...flags], { cwd: folder });
    return (await run.exited)[0] === 0 ? "" : run.printed();
  },
};

async function seenAt(door, name, probe) {
  const folder = mkdtempSync(join(scratch, "batch-"));
  const at = (file) => join(folder, file);
  const files = { "template.psd": TEMPLATE, "rows.csv": "visible:Left\nno\n", ...(await probe.files?.()) };
  for (const [file, bytes] of Object.entries(files)) {
    mkdirSync(dirname(at(file)), { recursive: true });
    writeFileSync(at(file), bytes);
  }
  return probe.sees({ at, errors: await door(folder, probe.rows ?? "rows.csv", name, probe) });
}

test("every option has a probe, and every probe an option", () => {
  expect(Object.keys(PROBES).sort()).toEqual(Object.keys(BATCH_OPTIONS).sort());
});

describe.each(Object.entries(PROBES))("%s", (name, probe) => {
  test("is missed when it is left out", async () => {
    expect(await seenAt(DOORS.library, undefined, probe)).not.toEqual(probe.expected);
  });

  test.each(BATCH_OPTIONS[name]?.flag ? ["library", "command"] : ["library"])(
    "arrives through the %s",
    async (door) => {
      expect(await seenAt(DOORS[door], name, probe)).toEqual(probe.expected);
    },
  );
});
