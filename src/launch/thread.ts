import type { Assignment, Outcome } from "../jobs/task.js";
import { loadProgram } from "./program.js";

const { exports, keepCode } = loadProgram<typeof import("../jobs/thread.js")>("thread");

export async function runTask(assignment: Assignment): Promise<Outcome> {
  const outcome = await exports.runTask(assignment);
  if (outcome.result) keepCode();
  return outcome;
}
