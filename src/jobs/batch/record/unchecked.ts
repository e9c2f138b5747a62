import { statSync } from "node:fs";
import { oncePer } from "../../../base/memo.js";
import { unlessRefused } from "../../../base/user-cache.js";
import type { Warning } from "../../../base/warnings.js";
import { recordAt, recordsIn } from "../../../schema/json.js";
import { isWebUrl } from "../../../storage/access.js";
import type { FolderFiles } from "../../options/job-options.js";
import type { Task } from "../../task.js";
import type { Plan } from "../planner.js";

// Resuming without a record. Outputs appear whole or not at all, so one that exists is finished: but from which data?

function timeOf(place: string | undefined): number | undefined {
  return place === undefined || isWebUrl(place) ? undefined : unlessRefused(() => statSync(place).mtimeMs);
}

/** A folder of fonts has many files, and is the same for every row. */
const newestIn = oncePer(({ paths }: FolderFiles): string[] => {
  const timed = paths.map((path) => ({ path, time: timeOf(path) ?? 0 }));
  return timed
    .sort((a, b) => b.time - a.time)
    .slice(0, 1)
    .map(({ path }) => path);
});

export interface Remainder {
  /** Undefined if every output exists. */
  task?: Task;
  warnings: Warning[];
}

/** What is left of a row whose files are taken on trust. Undefined if it has none yet. `inputs` are the whole batch's. */
export function remainderOf(plan: Plan, inputs: readonly string[]): Remainder | undefined {
  const { task, places, sources, folders } = plan;
  const times = places.map(timeOf);
  if (times.every((time) => time === undefined)) return undefined;
  const outputs = recordsIn(recordAt(task.request).outputs).filter((_, i) => times[i] === undefined);
  const oldest = Math.min(...times.filter((time) => time !== undefined));
  const all = [...inputs, ...sources, ...folders.flatMap(newestIn)];
  const newer = all.find((path) => (timeOf(path) ?? 0) > oldest);
  const message = `${places[times.indexOf(oldest)]} is older than ${newer}, and may show earlier data. Run without --resume to draw it again`;
  return {
    task: outputs.length > 0 ? { ...task, request: { ...recordAt(task.request), outputs } } : undefined,
    warnings: newer === undefined ? [] : [{ code: "output_stale", message }],
  };
}
