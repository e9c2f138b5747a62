import { setMaxListeners } from "node:events";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import { failOnWarnings } from "../../base/warnings.js";
import { isWebUrl } from "../../storage/access.js";
import type { HeldTemplate } from "../loaded/held-template.js";
import { downloadsOf } from "../locations.js";
import { failureOf, type Runner, type Task } from "../task.js";
import type { Plan, Planner } from "./planner.js";
import type { Digests } from "./record/digests.js";
import type { RowLine } from "./record/file.js";
import type { BatchRecord } from "./record/record.js";
import { remainderOf } from "./record/unchecked.js";
import type { BatchRowResult, FinishedRow } from "./results.js";
import type { InputRow } from "./rows.js";
import type { Version } from "./versions.js";

/** What the rows of one template share. */
export interface Run {
  planner: Planner;
  runner: Runner;
  template: HeldTemplate;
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
  const { result, error, trace } = await template.run(task, runner, { signal, folders });
  if (!result) return { status: "failed", warnings: [], error };
  return { status: "succeeded", outputs: result.outputs, warnings: result.warnings, trace };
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

/** One version of one row. */
interface Turn {
  input: InputRow;
  row: number;
  version: Version;
}

async function* turnsOf(
  rows: Iterable<InputRow> | AsyncIterable<InputRow>,
  { planner, rowsBefore }: Omit<Run, "signal">,
): AsyncGenerator<Turn> {
  let row = rowsBefore;
  for await (const input of rows) {
    row++;
    for (const version of planner.versions) yield { input, row, version };
  }
}

async function runRow({ input, row, version }: Turn, run: Run): Promise<FinishedRow> {
  const { line, cells, problem } = input;
  const named = Object.keys(version.names).length > 0 && { version: { ...version.names } };
  const blank = { row, ...named, line, files: [], outputs: [], warnings: [] };
  try {
    if (!cells) throw invalidParameters(String(problem));
    const plan = run.planner.plan(input, row, version);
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

/** Results come in the order of the rows, each as soon as it is there. Some run `ahead`, to keep all workers busy. */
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
  const source = turnsOf(rows, shared);
  // The row that has been asked for and has not come.
  let coming: Promise<IteratorResult<Turn>> | undefined;
  try {
    for (;;) {
      coming ??= source.next();
      const input = await Promise.race([coming, ...running.slice(0, 1).map((first) => first.then(() => undefined))]);
      if (input) coming = undefined;
      if (input?.done) break;
      signal?.throwIfAborted();
      if (input) {
        const result = runRow(input.value, { ...shared, signal: stopper.signal });
        result.catch(() => {});
        running.push(result);
      }
      if (!input || running.length >= ahead) yield await next();
    }
    while (running.length > 0) yield await next();
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
    const closed = source.return(undefined).catch(() => {});
    // A source that is waiting for its next row closes only once that has come.
    await Promise.allSettled([...running, coming ? undefined : closed]);
  }
}
