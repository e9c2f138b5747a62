// Builds dist/: the WebAssembly kernels, the JavaScript bundles and, unless --no-types is given, the declarations.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { addWhatLibrariesNeed, BUNDLING } from "./bundling/libraries.mjs";
import { buildPrograms } from "./bundling/programs.mjs";
import { loadReference } from "./reference/load.mjs";
import { requestTypes } from "./reference/types.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const ASSEMBLY = "src/kernels/assembly";
const ASC_FLAGS = [
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--noAssert",
  "--use",
  "abort=",
  "--bindings",
  "raw",
  "--disableWarning",
  "112",
];
const MODULES = {
  index: "src/index.ts",
  "script-thread": "src/actions/script/thread.ts",
  "vector-process": "src/images/apart/process.ts",
  testing: "src/testing/index.ts",
  codecs: "native-free-codecs/index.ts",
};

// Biome and TypeScript cannot parse a decorator on a function, so the kernels spell it as a comment.
function readWithInlining(path) {
  return existsSync(path) ? readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
}

async function buildKernels() {
  const hash = createHash("sha256").update(ASC_FLAGS.join(" "));
  for (const name of readdirSync(ASSEMBLY)) hash.update(readFileSync(`${ASSEMBLY}/${name}`));
  const stamp = hash.digest("hex");
  if (existsSync("build/stamp") && readFileSync("build/stamp", "utf8") === stamp) return;
  const asc = await import("assemblyscript/asc");
  const { error } = await asc.main([`${ASSEMBLY}/index.ts`, "-o", "build/kernels.wasm", ...ASC_FLAGS], {
    readFile: readWithInlining,
    stderr: process.stderr,
  });
  if (error) throw error;
  writeFileSync("build/stamp", stamp);
}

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
