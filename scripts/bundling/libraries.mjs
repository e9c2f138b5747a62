// Which libraries go into dist/, and what has to go with them.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url)));

/** A small job loads these, and finding their many modules takes longer than the job. */
export const BUNDLED = ["commander", "fontkit", "lcms-wasm", "linebreak", "lru-cache", "opentype.js", "zod"];

/** What bundled libraries read from beside their code. */
const FILES_BESIDE_CODE = [
  ["lcms-wasm", "dist/lcms.wasm"],
  ["unicode-properties", "data.trie"],
];

export const BUNDLING = {
  bundle: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !BUNDLED.includes(name)),
  metafile: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
};

function noticeOf(folder) {
  const { name, version, license, author } = manifestOf(folder);
  const file = readdirSync(folder).find((entry) => /^licen[sc]e/i.test(entry));
  const terms = file ? readFileSync(`${folder}/${file}`, "utf8").trim() : `By ${author?.name ?? author}.`;
  return `${name} ${version} (${license})\n\n${terms}\n`;
}

/** `results` are esbuild's. */
export function addWhatLibrariesNeed(results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  writeFileSync("dist/LICENSES.txt", [...folders].sort().map(noticeOf).join("\n\n"));
  for (const [library, file] of FILES_BESIDE_CODE) {
    const folder = [...folders].find((each) => each.endsWith(`/${library}`));
    copyFileSync(`${folder}/${file}`, `dist/${basename(file)}`);
  }
}
