import { setMaxListeners } from "node:events";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { type Json, recordAt, recordsIn } from "../../schema/json.js";
import { localPath } from "../../storage/access.js";
import type { OutputResult } from "../../storage/destinations.js";
import { STAGED_FILE_NAME } from "../../storage/files.js";
import { isLocal } from "../locations.js";
import { failureOf, type JobFailure, type Runner } from "../task.js";
import type { Plan, Planner } from "./planner.js";
import type { InputRow } from "./rows.js";
import type { TemplateCopy } from "./template-copy.js";

export interface BatchRowResult {
  /** From 1, not counting the header. With a folder of templates, the count goes on from one to the next. */
  row: number;
  /** The path of the row's template, if the batch has a folder of them. */
  template?: string;
  /** Where the row begins in its file. */
  line?: number;
  /** `skipped` is a row that `resume` found finished. */
  status: "succeeded" | "failed" | "skipped";
  /** The files of the row, as absolute paths. */
  files: string[];
  outputs: OutputResult[];
  warnings: Warning[];
  error?: JobFailure;
}

/** Outputs appear whole or not at all, so one that exists is finished. Undefined if all of them are. */
function withoutFinished({ task }: Plan, baseDir: string | undefined): Plan["task"] | undefined {
  const isFinished = (destination: Json): boolean =>
    isLocal(destination) && existsSync(localPath(String(destination.url), { baseDir }));
  const all = recordsIn(recordAt(task.request).outputs);
  const outputs = all.filter((output) => !isFinished(recordAt(output, "destination")));
  return outputs.length > 0 || all.length === 0
    ? { ...task, request: { ...recordAt(task.request), outputs } }
    : undefined;
}

/** Removes the half-written files that a killed run left, once for each folder. */
export function sweeper(): (path: string) => void {
  const swept = new Set<string>();
  return (path) => {
    const folder = dirname(path);
    if (swept.has(folder)) return;
    swept.add(folder);
    for (const name of existsSync(folder) ? readdirSync(folder) : [])
      if (STAGED_FILE_NAME.test(name)) rmSync(join(folder, name), { force: true });
  };
}

/** What the rows of one template share. */
interface Run {
  planner: Planner;
  runner: Runner;
  template: TemplateCopy;
  /** Given if the batch resumes: clears a file's folder of half-written ones. */
  sweep?: (path: string) => void;
  baseDir?: string;
  /** Those of earlier templates. */
  rowsBefore: number;
  signal: AbortSignal;
}

async function runRow(input: InputRow, row: number, run: Run): Promise<BatchRowResult> {
  const { line, cells, problem } = input;
  const { planner, runner, template, sweep, signal } = run;
  const blank = { row, line, files: [], outputs: [], warnings: [] };
  try {
    if (!cells) throw invalidParameters(String(problem));
    const plan = planner.plan(input, row);
    if (sweep && !plan.task.dryRun) plan.paths.forEach(sweep);
    const task = sweep ? withoutFinished(plan, run.baseDir) : plan.task;
    if (!task) return { ...blank, status: "skipped", files: plan.paths };
    const { result, error } = await runner.run(task, { signal });
    if (!result)
      return { ...blank, status: "failed", warnings: plan.warnings, error: error && template.asOriginal(error) };
    const warnings = [...plan.warnings, ...result.warnings.map(template.asOriginal)];
    return { ...blank, status: "succeeded", files: plan.paths, outputs: result.outputs, warnings };
  } catch (error) {
    if (!(error instanceof JobError || error instanceof RequestError)) throw error;
    return { ...blank, status: "failed", error: failureOf(error) };
  }
}

/** Results come in the order of the rows. Some run `ahead`, so that a slow one leaves no worker idle. */
export async function* runRows(
  rows: Iterable<InputRow> | AsyncIterable<InputRow>,
  ahead: number,
  shared: Omit<Run, "signal">,
  signal?: AbortSignal,
): AsyncGenerator<BatchRowResult> {
  // The rows that are out also stop when the caller no longer reads results.
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  setMaxListeners(0, stopper.signal);
  signal?.addEventListener("abort", stop);
  const running: Promise<BatchRowResult>[] = [];
  const next = async (): Promise<BatchRowResult> => {
    const result = await (running.shift() as Promise<BatchRowResult>);
    signal?.throwIfAborted();
    return result;
  };
  try {
    let row = shared.rowsBefore;
    for await (const input of rows) {
      signal?.throwIfAborted();
      const result = runRow(input, ++row, { ...shared, signal: stopper.signal });
      result.catch(() => {});
      if (running.push(result) >= ahead) yield await next();
    }
    while (running.length > 0) yield await next();
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
    await Promise.allSettled(running);
  }
}
