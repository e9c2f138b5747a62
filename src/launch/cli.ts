import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { type SideThread, startSideThread } from "../base/side-threads.js";
import { unlessRefused } from "../base/user-cache.js";
import { loadProgram } from "./program.js";

/** The command and the names of its flags, which tell most of what a run will compile. */
function useOf([command, ...rest]: readonly string[]): string {
  const flags = new Set(rest.flatMap((word) => /^--?[a-z][a-z-]*/.exec(word) ?? []));
  return [command, ...[...flags].sort()].join(" ");
}

/** In bytes. */
const LARGE_DOCUMENT = 32 << 20;

/** A thread takes as long to start as the command does, so the one that is likely to be needed starts beside it. */
function sideThreadFor([command, input = "", ...flags]: readonly string[]): SideThread | undefined {
  if (command !== "render" || availableParallelism() === 1) return undefined;
  if ((unlessRefused(() => statSync(input).size) ?? 0) > LARGE_DOCUMENT) return startSideThread("render-helper");
  const needsSharpForJpegAlone = flags.some((word) => /\.jpe?g$/i.test(word)) && !flags.includes("--replace");
  return needsSharpForJpegAlone ? startSideThread("jpeg-thread") : undefined;
}

export function runCommandLine(): Promise<void> {
  const words = process.argv.slice(2);
  const sideThread = sideThreadFor(words);
  const name = words[0] === "render" ? "render" : "cli";
  const { exports, keepCode } = loadProgram<typeof import("../cli/main.js")>(name, useOf(words));
  process.on("exit", (code) => code === 0 && keepCode());
  return exports.main(keepCode, sideThread);
}
