import { setMaxListeners } from "node:events";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import { failOnWarnings } from "../../base/warnings.js";
import { isWebUrl } from "../../storage/access.js";
import { downloadsOf } from "../locations.js";
import { failureOf, type Runner, type Task } from "../task.js";
import type { Plan, Planner } from "./planner.js";
import type { Digests } from "./record/digests.js";
import type { RowLine } from "./record/file.js";
import type { BatchRecord } from "./record/record.js";
import { remainderOf } from "./record/unchecked.js";
import type { BatchRowResult, FinishedRow } from "./results.js";
import type { InputRow } from "./rows.js";
import type { TemplateCopy } from "./template-copy.js";

/** What the rows of one template share. */
export interface Run {
  planner: Planner;
  runner: Runner;
  template: TemplateCopy;
  record: BatchRecord;
  digests: Digests;
  resume?: boolean;
  /** The template and the file of rows, if they are on this machine. */
  inputs: readonly string[];
  /** Clears a file's folder of what killed runs left half written. */
  sweep(path: string): void;
  /** Those of earlier templates. */
  rowsBefore: number;
  signal: AbortSignal;
}

type Ending = Partial<BatchRowResult> & Pick<BatchRowResult, "status" | "warnings"> & Pick<FinishedRow, "trace">;

async function draw(task: Task, { folders }: Plan, { runner, template, signal }: Run): Promise<Ending> {
  const { result, error, trace } = await runner.run(task, { signal, folders });
  if (!result) return { status: "failed", warnings: [], error: error && template.failureAsOriginal(error) };
  return { status: "succeeded", outputs: result.outputs, warnings: result.warnings.map(template.asOriginal), trace };
}

async function hasSameDownloads({ trace }: RowLine, { task }: Plan, { digests, signal }: Run): Promise<boolean> {
  for (const [i, url] of downloadsOf(task.request).entries())
    if (trace.downloads[i] !== null && trace.downloads[i] !== (await digests.ofDownload(url, signal))) return false;
  return true;
}

async function drawUnlessRecorded(plan: Plan, run: Run): Promise<Ending> {
  const { record, digests, template, resume } = run;
  const { task } = plan;
  const places = plan.places.filter((place) => place !== undefined);
  // An output that comes back in the result is nowhere for a later run to find.
  const canBeVouchedFor = places.length > 0 && places.length === plan.places.length;
  const digest = canBeVouchedFor && (resume || !task.dryRun) ? digests.ofRow(plan, template) : undefined;
  const earlier = resume && digest !== undefined ? record.vouchFor(places, digest) : undefined;
  if (earlier && (await hasSameDownloads(earlier, plan, run)))
    return { status: "skipped", warnings: earlier.warnings, trace: earlier.trace };

  record.begin(places);
  const ending = await draw(task, plan, run);
  const { warnings, trace } = ending;
  // If an input changed meanwhile, there is no telling which version the picture shows.
  if (trace && !task.dryRun && digest !== undefined && digest === digests.ofRow(plan, template))
    record.finish(places, { digest, warnings, trace });
  return ending;
}

async function endingOf(plan: Plan, run: Run): Promise<Ending> {
  const remainder = run.resume && !run.record.wasThere ? remainderOf(plan, run.inputs) : undefined;
  if (!remainder) return drawUnlessRecorded(plan, run);
  failOnWarnings(remainder.warnings, plan.task.failOn);
  const { trace: _, ...ending }: Ending = remainder.task
    ? await draw(remainder.task, plan, run)
    : { status: "skipped", warnings: [] };
  return { ...ending, warnings: [...remainder.warnings, ...ending.warnings], unchecked: true };
}

async function runRow(input: InputRow, row: number, run: Run): Promise<FinishedRow> {
  const { line, cells, problem } = input;
  const blank = { row, line, files: [], outputs: [], warnings: [] };
  try {
    if (!cells) throw invalidParameters(String(problem));
    const plan = run.planner.plan(input, row);
    const files = plan.places.filter((place): place is string => place !== undefined && !isWebUrl(place));
    if (!plan.task.dryRun) files.forEach(run.sweep);
    const { trace, ...ending } = await endingOf(plan, run);
    const warnings = [...plan.warnings, ...ending.warnings];
    const result = { ...blank, ...ending, warnings, files: ending.status === "failed" ? [] : files };
    return { result, input, places: plan.places, trace };
  } catch (error) {
    if (!(error instanceof JobError || error instanceof RequestError)) throw error;
    return { result: { ...blank, status: "failed", error: failureOf(error) }, input };
  }
}

/** Results come in the order of the rows. Some run `ahead`, so that a slow one leaves no worker idle. */
export async function* runRows(
  rows: Iterable<InputRow> | AsyncIterable<InputRow>,
  ahead: number,
  shared: Omit<Run, "signal">,
  signal?: AbortSignal,
): AsyncGenerator<FinishedRow> {
  // The rows that are out also stop when the caller no longer reads results.
  const stopper = new AbortController();
  const stop = (): void => stopper.abort();
  setMaxListeners(0, stopper.signal);
  signal?.addEventListener("abort", stop);
  const running: Promise<FinishedRow>[] = [];
  const next = async (): Promise<FinishedRow> => {
    const result = await (running.shift() as Promise<FinishedRow>);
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
