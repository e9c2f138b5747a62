import { loadProgram } from "./program.js";

/** The command and the names of its flags, which tell most of what a run will compile. */
function useOf([command, ...rest]: readonly string[]): string {
  const flags = new Set(rest.flatMap((word) => /^--?[a-z][a-z-]*/.exec(word) ?? []));
  return [command, ...[...flags].sort()].join(" ");
}

export function runCommandLine(): Promise<void> {
  const { exports, keepCode } = loadProgram<typeof import("../cli/main.js")>("cli", useOf(process.argv.slice(2)));
  process.on("exit", (code) => code === 0 && keepCode());
  return exports.main(keepCode);
}
