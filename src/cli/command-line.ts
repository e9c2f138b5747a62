import { Command } from "commander";
import { packageVersion } from "../base/assets.js";
import { JobError, messageOf } from "../base/errors.js";
import { offerSideThread, type SideThread } from "../base/side-threads.js";
import { oneLine } from "./options.js";
import { outliveReaders } from "./streams.js";
import { tuneForThroughput } from "./tuning.js";

/** A short command loses more by tuning than it gains, and a server's heap must not grow sixfold between collections. */
const LONG_COMMANDS = ["batch", "worker"];

/** Runs the process's command line. `beforeTuning` is the last moment at which V8 has the flags that it started with. */
export type Main = (beforeTuning: () => void, sideThread?: SideThread) => Promise<void>;

/** The command line with these commands. */
export function mainOf(commands: readonly ((program: Command) => void)[]): Main {
  return async (beforeTuning, sideThread) => {
    const program = new Command("psd-composite")
      .description("Render and edit PSD files, and emulate the Photoshop API offline")
      .version(packageVersion());
    for (const add of commands) add(program);
    if (sideThread) offerSideThread(sideThread);
    outliveReaders();
    program.hook("preAction", async (_, command) => {
      if (!LONG_COMMANDS.includes(command.name())) return;
      beforeTuning();
      await tuneForThroughput();
    });
    try {
      await program.parseAsync();
    } catch (error) {
      console.error(oneLine(`error: ${messageOf(error)}${error instanceof JobError ? ` [${error.errorCode}]` : ""}`));
      process.exitCode = 1;
    }
  };
}
