import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The module that describes the request schemas. It is bundled by itself, since the build needs it before dist/ is there. */
export async function loadReference() {
  const outfile = `${ROOT}build/reference.mjs`;
  await build({
    entryPoints: [`${ROOT}src/schema/reference/json-schemas.ts`],
    outfile,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    logLevel: "warning",
  });
  return import(pathToFileURL(outfile).href);
}
