// Compiles the kernels to build/kernels.wasm, in the form that V8 runs fastest.

import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const ASSEMBLY = "src/kernels/assembly";
const ASC_FLAGS = [
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--noAssert",
  // Keeps the names of functions, for profiles.
  "--debug",
  "--use",
  "abort=",
  "--bindings",
  "raw",
  "--disableWarning",
  "112",
];

/** `splat` of a number other than 0 that is known at compile time. */
const CONSTANT_VECTOR = /(?<![.\w])splat\((?!0\))((?:<f32>)?-?\d[\d.e-]*(?: \/ [\d.]+)?|Mathf\.[A-Z\d]+)\)/g;

function readKernelSource(path) {
  if (!existsSync(path)) return null;
  // Biome and TypeScript cannot parse a decorator on a function, so the kernels spell it as a comment.
  const decorated = readFileSync(path, "utf8").replace(/^\/\/ @inline$/gm, "@inline");
  // V8 builds a constant vector anew wherever it is used, in five instructions. Loading it takes one.
  return decorated.replace(CONSTANT_VECTOR, "v128.load32_splat(memory.data<f32>([$1]))");
}

/**
 * Compiles each `for` as `if (test) do body while (step, test)`. With the test at the top, V8 moves all that a loop uses
 * into it, even a division that the source has before it. It still does so for what only a branch of the body uses.
 */
function loopRotation(Node, NodeKind) {
  const rotated = ({ initializer, condition, incrementor, body, range }) => {
    const again = incrementor ? Node.createCommaExpression([incrementor, condition], range) : condition;
    const loop = Node.createIfStatement(condition, Node.createDoStatement(body, again, range), null, range);
    return Node.createBlockStatement(initializer ? [initializer, loop] : [loop], range);
  };
  const visit = (node) => {
    for (const key of ["body", "ifTrue", "ifFalse"]) if (node[key]) node[key] = visit(node[key]);
    for (const key of ["statements", "cases"]) if (node[key]) node[key] = node[key].map(visit);
    return node.kind === NodeKind.For && node.condition ? rotated(node) : node;
  };
  return { afterParse: ({ sources }) => sources.filter(({ isLibrary }) => !isLibrary).forEach(visit) };
}

export async function buildKernels() {
  const hash = createHash("sha256").update(readFileSync(new URL(import.meta.url)));
  for (const name of readdirSync(ASSEMBLY)) hash.update(readKernelSource(`${ASSEMBLY}/${name}`));
  const stamp = hash.digest("hex");
  if (existsSync("build/stamp") && readFileSync("build/stamp", "utf8") === stamp) return;
  const asc = await import("assemblyscript/asc");
  const { Node, NodeKind } = await import("assemblyscript");
  const { error } = await asc.main([`${ASSEMBLY}/index.ts`, "-o", "build/kernels.wasm", ...ASC_FLAGS], {
    readFile: readKernelSource,
    transforms: [loopRotation(Node, NodeKind)],
    stderr: process.stderr,
  });
  if (error) throw error;
  writeFileSync("build/stamp", stamp);
}
