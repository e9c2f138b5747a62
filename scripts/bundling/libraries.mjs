// Which libraries go into dist/, and what has to go with them.

import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
const { dependencies, devDependencies, peerDependencies } = JSON.parse(
  readFileSync(new URL("../../package.json", import.meta.url)),
);

// A library in `dependencies` is installed by the user. One in `devDependencies` that the source imports is bundled:
// either because a small job loads it, and finding its many modules takes longer than the job, or because its package
// is far larger than the part that we use.
const INSTALLED = Object.keys({ ...dependencies, ...peerDependencies });

const LAZY_REQUIRE = /createRequire\(import\.meta\.url\)\("([^"]+)"\)/g;

/** A plugin for the bundled libraries that the source requires when it first needs them, which esbuild does not see. */
export function lazyRequires(replacement) {
  const followed = (call, name) => (Object.hasOwn(devDependencies, name) ? replacement(name) : call);
  return {
    name: "lazy requires",
    setup({ onLoad }) {
      onLoad({ filter: /\.ts$/ }, ({ path }) => ({
        contents: readFileSync(path, "utf8").replace(LAZY_REQUIRE, followed),
        loader: "ts",
      }));
    },
  };
}

/** What bundled libraries read from beside their code. */
const FILES_BESIDE_CODE = [
  ["lcms-wasm", "dist/lcms.wasm"],
  ["unicode-properties", "data.trie"],
];

export const BUNDLING = {
  bundle: true,
  external: INSTALLED,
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
