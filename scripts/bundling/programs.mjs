// Builds the command and the threads: the launchers in src/launch/, and the programs that they run.

import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { BUNDLING, lazyRequires } from "./libraries.mjs";

const PROGRAMS = {
  cli: "src/cli/main.ts",
  render: "src/cli/render-main.ts",
  thread: "src/jobs/thread.ts",
  "render-helper": "src/render/threads/helper.ts",
};

const LAUNCHERS = ["cli", "thread", "render-helper", "jpeg-thread"];

async function buildProgram([name, entry]) {
  const outfile = `dist/${name}.program.js`;
  const result = await build({
    ...BUNDLING,
    entryPoints: [entry],
    outfile,
    format: "cjs",
    define: { "import.meta.url": "moduleUrl" },
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [lazyRequires((library) => `require("${library}")`)],
    write: false,
  });
  // A script that is made from kept bytecode cannot import by itself.
  let code = result.outputFiles[0].text;
  for (const { path, kind } of result.metafile.outputs[outfile].imports)
    if (kind === "dynamic-import") code = code.replaceAll(`import("${path}")`, `importModule("${path}")`);
  // ASCII is read without decoding. esbuild escapes all other characters, except in regular expressions.
  code = code.replace(/[^\0-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
  writeFileSync(outfile, `(function (module, require, moduleUrl, importModule) {"use strict";${code}})`);
  return result;
}

/** Launchers are CommonJS, since importing a module of Node's loads every part that it has. */
async function buildLaunchers() {
  await build({
    ...BUNDLING,
    entryPoints: LAUNCHERS.map((name) => `src/launch/${name}.ts`),
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    banner: { js: '"use strict"; const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
    define: { "import.meta.url": "moduleUrl" },
  });
  const command = [
    "#!/usr/bin/env node",
    'import { createRequire } from "node:module";',
    'await createRequire(import.meta.url)("./cli.cjs").runCommandLine();',
  ];
  writeFileSync("dist/cli.js", `${command.join("\n")}\n`, { mode: 0o755 });
}

/** Gives esbuild's results for the programs. */
export async function buildPrograms() {
  await buildLaunchers();
  return Promise.all(Object.entries(PROGRAMS).map(buildProgram));
}
