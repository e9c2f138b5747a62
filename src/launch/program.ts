import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { assetPath } from "../base/assets.js";
import { digestOf, readCode, writeCode } from "./code-cache.js";

// The command and each kind of thread are built as one script, since Node 20 cannot keep the bytecode of modules.

export interface Program<Exports> {
  exports: Exports;
  /** Keeps what has been compiled so far for later runs, unless an earlier run has. */
  keepCode(): void;
}

/** What scripts/bundling/programs.mjs wraps a program in. */
type Start = (
  module: { exports: unknown },
  require: NodeJS.Require,
  moduleUrl: string,
  importModule: (name: string) => Promise<unknown>,
) => void;

/** V8 compiles a function when it is first called, so each `use` of a program keeps bytecode of its own. */
export function loadProgram<Exports>(name: string, use: string = ""): Program<Exports> {
  const filename = assetPath("dist", `${name}.program.js`);
  const source = readFileSync(filename);
  const key = digestOf([digestOf(source).toString("hex"), process.version, process.arch, use].join()).toString("hex");
  const cachedData = readCode(key);
  const script = new Script(source.toString("latin1"), { filename, cachedData });
  const module = { exports: {} as Exports };
  const require = createRequire(filename);
  // A thread that imports nothing is spared the loader of modules.
  const importModule = async (library: string): Promise<unknown> =>
    isBuiltin(library) ? require(library) : import(library);
  const start: Start = script.runInThisContext();
  start(module, require, pathToFileURL(filename).href, importModule);
  // V8 rejects bytecode that was made under other flags.
  let isKept = cachedData !== undefined && !script.cachedDataRejected;
  const keepCode = (): void => {
    if (!isKept) writeCode(key, () => script.createCachedData());
    isKept = true;
  };
  return { exports: module.exports, keepCode };
}
