// usage: node scripts/freetype/compare.mjs [--min PERCENT] [FOLDER...]
// Compares the points that our TrueType interpreter gives with FreeType's, on the hinted fonts in the folders: by
// default the bundled ones and /usr/share/fonts. It needs Debian's python3-freetype, or a PYTHON that has freetype-py.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { create } from "fontkit";

const pathTo = (name) => fileURLToPath(new URL(name, import.meta.url));
const LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789&@%éÅñ";
/** Text of 9, 14 and 23 px, as the modes None, Smooth and Sharp hint it. */
const GRIDS = {
  equal: [
    [1, 1],
    [4, 4],
  ],
  unequal: [[8, 1]],
};
const TEXT_SIZES = [9, 14, 23];
/** Points are in 64ths of a pixel. */
const SIXTEENTH = 4;
const METRIC_POINTS = 4;

async function loadHinter() {
  const outfile = pathTo("../../build/hinter.mjs");
  const entryPoints = [pathTo("../../src/text/hinting/hinter.ts")];
  await build({ entryPoints, outfile, bundle: true, packages: "external", platform: "node", format: "esm" });
  return import(pathToFileURL(outfile).href);
}

function freeTypePoints(path, glyphs, sizes) {
  const options = { input: JSON.stringify({ path, glyphs, sizes }), maxBuffer: 1 << 28 };
  return JSON.parse(execFileSync(process.env.PYTHON ?? "/usr/bin/python3", [pathTo("points.py")], options));
}

/** How far the worst point is off. A letter whose program we gave up on counts as wrong. */
function distanceOf(zone, theirs) {
  if (zone?.points.length !== theirs.length + METRIC_POINTS) return Infinity;
  const origin = zone.points.at(-METRIC_POINTS).now.x;
  const offsets = theirs.flatMap(([x, y], i) => [zone.points[i].now.x - origin - x, zone.points[i].now.y - y]);
  return Math.max(0, ...offsets.map(Math.abs));
}

const { values, positionals } = parseArgs({ options: { min: { type: "string" } }, allowPositionals: true });
const folders = positionals.length > 0 ? positionals : [pathTo("../../fonts"), "/usr/share/fonts"];
const paths = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.ttf$/i.test(name))
    .map((name) => join(folder, name)),
);
const sizes = Object.entries(GRIDS).flatMap(([kind, grids]) =>
  grids.flatMap(([across, down]) => TEXT_SIZES.map((size) => ({ kind, x: across * size, y: down * size }))),
);
const { hinterOf } = await loadHinter();
const distances = { equal: [], unequal: [] };
const seen = new Set();

for (const path of paths) {
  const font = create(readFileSync(path));
  const hasLetters = [...LETTERS].every((letter) => font.hasGlyphForCodePoint(letter.codePointAt(0)));
  const hinter = hasLetters && !seen.has(font.postscriptName) && hinterOf(font);
  if (!hinter) continue;
  seen.add(font.postscriptName);
  const glyphs = [...LETTERS].map((letter) => font.glyphForCodePoint(letter.codePointAt(0)).id);
  const misses = [];
  for (const [i, points] of freeTypePoints(path, glyphs, sizes).entries()) {
    const { kind, x, y } = sizes[i];
    const own = glyphs.map((id, letter) => distanceOf(hinter.fit(id, { x, y }), points[letter]));
    distances[kind].push(...own);
    const missed = [...LETTERS].filter((_, letter) => own[letter] > SIXTEENTH);
    if (missed.length > 0) misses.push(`${missed.join("")} at ${x}x${y}`);
  }
  if (misses.length > 0) console.log(`${basename(path)}: ${misses.join(", ")}`);
}

console.log(`${seen.size} fonts`);
for (const [kind, all] of Object.entries(distances)) {
  const share = (most) => (100 * all.filter((distance) => distance <= most).length) / all.length;
  const [exact, close, half] = [0, SIXTEENTH, 8 * SIXTEENTH].map((most) => `${share(most).toFixed(1)}%`);
  console.log(`${kind} sizes: ${all.length} letters, ${exact} exact, ${close} within 1/16 px, ${half} within 1/2 px`);
  if (!(share(SIXTEENTH) >= Number(values.min ?? 0))) process.exitCode = 1;
}
