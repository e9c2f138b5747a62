// usage: npm run bench -- [large] [cold] [show] [scaling] [documents] [batches] [rows] [record] [designs] [filters] [server]
//   [previews] [latency] [load] [FILE.psd]
// Every target is a ratio within this run, between sides that take turns. Inputs are kept in out/bench/.

import { existsSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { openPsd } from "../dist/index.js";
import { batches, manyRows } from "./batch.mjs";
import { designs } from "./designs.mjs";
import { filters } from "./filters.mjs";
import { alternate, CLI, once, pathTo, prepared, printRatio, printUsage, USER_CACHE, WORK } from "./measure.mjs";
import { previews } from "./previews.mjs";
import { record } from "./record.mjs";
import { server } from "./server.mjs";
import { workload } from "./workload.mjs";

const ownFile = process.argv.slice(2).find((arg) => /\.ps[db]$/i.test(arg));
const largeDocument = () => (ownFile ? resolve(process.env.INIT_CWD ?? "", ownFile) : workload(4000, 3000, 24));

/** A side that writes a new file each time. */
function writing(output, ...args) {
  return () => {
    rmSync(WORK + output, { force: true });
    return once([...args, output]);
  };
}

const rendering = (path, output = "ours.jpg", ...flags) => writing(output, CLI, "render", path, ...flags, "-o");

async function large() {
  console.log(ownFile ?? "4000 x 3000, 24 layers");
  const path = await largeDocument();
  const [top] = (await openPsd(path)).layers;
  const rounds = await alternate({
    baseline: writing("baseline.jpg", pathTo("baseline.mjs"), path),
    jpeg: rendering(path),
    png: rendering(path, "ours.png"),
    psd: rendering(path, "ours.psd", "--set", `opacity:#${top.id}=50`),
  });
  printUsage("ag-psd with @napi-rs/canvas, to JPEG", rounds, "baseline");
  printUsage("psd-composite, to JPEG", rounds, "jpeg");
  printUsage("psd-composite, to PNG", rounds, "png");
  printUsage("psd-composite, to an edited PSD", rounds, "psd");
  printRatio(
    "speed against the baseline",
    rounds.map(({ baseline, jpeg }) => baseline.seconds / jpeg.seconds),
    { atLeast: 6 },
  );
  printRatio(
    "memory against the baseline",
    rounds.map(({ baseline, jpeg }) => jpeg.megabytes / baseline.megabytes),
    { atMost: 1 / 7 },
  );
  for (const side of ["png", "psd"])
    printRatio(
      `time to ${side.toUpperCase()} against JPEG`,
      rounds.map((round) => round[side].seconds / round.jpeg.seconds),
      { atMost: 1.5 },
    );
}

async function cold() {
  console.log("A text edit on fixtures/banner.psd, from a cold start");
  const empty = await prepared("empty.mjs", () => "");
  const edit = rendering(pathTo("../fixtures/banner.psd"), "cold.jpg", "--text", "Headline=Autumn sale");
  const firstEdit = () => {
    rmSync(`${USER_CACHE}psd-composite/code`, { recursive: true, force: true });
    return edit();
  };
  const library = writing("cold.jpg", pathTo("library-edit.mjs"));
  const rounds = await alternate({ first: firstEdit, empty: () => once([empty]), edit, library }, 21);
  printUsage("an empty Node", rounds, "empty");
  printUsage("the edit, to JPEG", rounds, "edit");
  const againstEmpty = (side) => rounds.map((round) => round[side].seconds / round.empty.seconds);
  printRatio("time against an empty Node", againstEmpty("edit"), { atMost: 4 });
  printRatio("the first time, with no bytecode kept", againstEmpty("first"));
  printRatio("the same edit through the library", againstEmpty("library"));
}

async function show() {
  console.log("show");
  const [small, big] = [await workload(8, 8, 2), await largeDocument()];
  const rounds = await alternate({ tiny: () => once([CLI, "show", small]), large: () => once([CLI, "show", big]) });
  printUsage("a tiny document", rounds, "tiny");
  printUsage("the large one", rounds, "large");
  printRatio(
    "large against tiny",
    rounds.map(({ tiny, large }) => large.seconds / tiny.seconds),
    { atMost: 2 },
  );
}

async function scaling() {
  console.log("Ten times the work");
  const rounds = await alternate({
    base: rendering(await workload(1264, 948, 24)),
    layers: rendering(await workload(1264, 948, 240)),
    pixels: rendering(await workload(4000, 3000, 24)),
  });
  printUsage("1264 x 948, 24 layers", rounds, "base");
  for (const side of ["layers", "pixels"])
    printRatio(
      `time for ten times the ${side}`,
      rounds.map((round) => round[side].seconds / round.base.seconds),
      { atMost: 12 },
    );
}

/** Each file in documents/ has a default export that gives the bytes of a PSD, and a `title`. */
async function documents() {
  console.log("Documents that are heavy in one feature, to JPEG");
  for (const name of existsSync(pathTo("documents")) ? readdirSync(pathTo("documents")) : []) {
    const { default: make, title = name } = await import(`./documents/${name}`);
    const ours = rendering(await prepared(name.replace(".mjs", ".psd"), make));
    printUsage(title, await alternate({ ours }), "ours");
  }
}

const SECTIONS = {
  large,
  cold,
  show,
  scaling,
  documents,
  batches,
  rows: manyRows,
  record,
  designs,
  filters,
  server,
  ...previews,
};
const named = process.argv.slice(2).filter((arg) => arg !== ownFile);
const unknown = named.find((name) => !(name in SECTIONS));
if (unknown) throw new Error(`Expected a PSD or one of ${Object.keys(SECTIONS).join(", ")}, got ${unknown}`);
console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
// In their own order: a child inherits the peak memory of this process, which the last sections raise.
const chosen = Object.keys(SECTIONS).filter((name) => named.includes(name));
for (const name of chosen.length > 0 ? chosen : ownFile ? ["large", "show"] : Object.keys(SECTIONS)) {
  console.log();
  await SECTIONS[name]();
}
