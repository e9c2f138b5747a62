// Builds dist/: the WebAssembly kernels, the JavaScript bundles and, unless --no-types is given, the declarations.

import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildKernels } from "./bundling/kernels.mjs";
import { addWhatLibrariesNeed, BUNDLING } from "./bundling/libraries.mjs";
import { buildPrograms } from "./bundling/programs.mjs";
import { loadReference } from "./reference/load.mjs";
import { requestTypes } from "./reference/types.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** The library, and what it starts that is seldom needed. */
const MODULES = {
  index: "src/index.ts",
  "script-thread": "src/actions/script/thread.ts",
  "vector-process": "src/images/apart/process.ts",
  "workbook-thread": "src/jobs/batch/workbook/binary-thread.ts",
  testing: "src/testing/index.ts",
  codecs: "native-free-codecs/index.ts",
};

await buildKernels();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync("build/kernels.wasm", "dist/kernels.wasm");
cpSync("src/server/page", "dist/page", { recursive: true });
const modules = await build({ ...BUNDLING, entryPoints: MODULES, outdir: "dist", splitting: true, format: "esm" });
const programs = await buildPrograms();
addWhatLibrariesNeed([modules, ...programs]);
// Node 20 can preload only CommonJS into every process and thread.
await build({
  entryPoints: ["src/server/proxy/use-proxy.ts"],
  outfile: "dist/use-proxy.cjs",
  bundle: true,
  external: ["undici"],
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
if (!process.argv.includes("--no-types")) {
  writeFileSync("build/request-types.ts", requestTypes(await loadReference()));
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
}
