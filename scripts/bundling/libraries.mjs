// Which libraries go into dist/, and what has to go with them.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
const { dependencies, peerDependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url)));

/** A small job loads these, and finding their many modules takes longer than the job. */
export const BUNDLED = ["commander", "fontkit", "linebreak", "lru-cache", "opentype.js", "zod"];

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
  // fontkit's table of Unicode is read from beside the code.
  const unicode = [...folders].find((folder) => folder.endsWith("/unicode-properties"));
  copyFileSync(`${unicode}/data.trie`, "dist/data.trie");
}
