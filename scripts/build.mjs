// Builds dist/: the WebAssembly kernels, the JavaScript bundles and, unless --no-types is given, the declarations.

import { copyFileSync, cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildDeclarations } from "./bundling/declarations.mjs";
import { buildKernels } from "./bundling/kernels.mjs";
import { addWhatLibrariesNeed, BUNDLING, lazyRequires } from "./bundling/libraries.mjs";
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

/** A library that is required late gets a file of its own, so that the modules load without it. */
async function buildModules() {
  const late = {};
  const apart = (library) => {
    const name = `library-${library.replace(/\W/g, "-")}`;
    late[name] = createRequire(import.meta.url).resolve(library);
    return `createRequire(import.meta.url)("./${name}.cjs")`;
  };
  const toDist = { ...BUNDLING, outdir: "dist" };
  return [
    await build({ ...toDist, entryPoints: MODULES, splitting: true, format: "esm", plugins: [lazyRequires(apart)] }),
    await build({ ...toDist, entryPoints: late, outExtension: { ".js": ".cjs" } }),
  ];
}

await buildKernels();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync("build/kernels.wasm", "dist/kernels.wasm");
cpSync("src/server/page", "dist/page", { recursive: true });
cpSync("src/jobs/batch/overview/page", "dist/report", { recursive: true });
addWhatLibrariesNeed([...(await buildModules()), ...(await buildPrograms())]);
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
  buildDeclarations();
}
