import { constants } from "node:os";
import spawn from "cross-spawn";
import { messageOf } from "../base/errors.js";

/** A shell's code for a command that is not there. */
const NOT_FOUND = 127;
const PASSED_SIGNALS = ["SIGTERM", "SIGHUP", "SIGINT"] as const;

/** Runs a program on this terminal with more variables, and gives its exit code as a shell would. */
export function runCommand(command: string, args: readonly string[], env: Record<string, string>): Promise<number> {
  const child = spawn(command, args, { stdio: "inherit", env: { ...process.env, ...env } });
  const passOn = (signal: NodeJS.Signals): void => {
    // A terminal has sent its Ctrl-C to the program already.
    if (signal !== "SIGINT" || !process.stdin.isTTY) child.kill(signal);
  };
  for (const signal of PASSED_SIGNALS) process.on(signal, passOn);
  return new Promise<number>((resolve) => {
    child.on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? "SIGKILL"]));
    child.on("error", (error) => {
      console.error(`error: Cannot run ${command}: ${messageOf(error)}`);
      resolve(NOT_FOUND);
    });
  }).finally(() => {
    for (const signal of PASSED_SIGNALS) process.off(signal, passOn);
  });
}
