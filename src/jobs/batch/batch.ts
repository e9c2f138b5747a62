import { setMaxListeners } from "node:events";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { inJob, type JobOptions } from "../../api/job.js";
import type { FontOptions } from "../../api/request-forms.js";
import { invalidParameters, JobError, RequestError } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { openDocument } from "../../edit/inputs.js";
import { mediaTypeFor } from "../../export/media-types.js";
import { isRecord, type Json, recordAt, recordsIn } from "../../schema/json.js";
import { localPath } from "../../storage/access.js";
import type { OutputResult } from "../../storage/destinations.js";
import { STAGED_FILE_NAME } from "../../storage/files.js";
import { isLocal } from "../locations.js";
import { ThreadPool } from "../pool.js";
import { failureOf, type JobFailure, type Runner } from "../task.js";
import { Columns } from "./columns.js";
import { FileClaims } from "./file-claims.js";
import { type BatchOutput, type Plan, Planner } from "./planner.js";
import { type InputRow, readRows } from "./rows.js";
import { TemplateCopy } from "./template-copy.js";

export interface BatchOptions extends JobOptions {
  /** Such as `"out/{sku}.jpg"`. Only rows that are whole requests can do without. */
  output?: string | BatchOutput | readonly (string | BatchOutput)[];
  /** As in a request. */
  fontOptions?: FontOptions;
  /** Threads, one for each core by default. With a queue, the rows that are out at a time. */
  workers?: number;
  /** That of the rows' file, such as `windows-1251`, if it is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** Leaves out the outputs that exist. */
  resume?: boolean;
  /** Checks the rows, their layers, files and fonts, and writes nothing. */
  dryRun?: boolean;
  /** A `redis://` URL, to run the rows on that queue's workers. */
  queue?: string;
  /** Told the number of rows before the first one runs, if they come from a file or a list. */
  onCount?: (rows: number) => void;
}

export interface BatchRowResult {
  /** From 1, not counting the header. */
  row: number;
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

export type BatchRows = string | Iterable<object> | AsyncIterable<object>;

const QUEUED_ROWS = 64;

function givenRow(cells: unknown): InputRow {
  return isRecord(cells) ? { cells } : { problem: "Expected an object" };
}

async function* givenRows(rows: Exclude<BatchRows, string>): AsyncGenerator<InputRow> {
  for await (const cells of rows) yield givenRow(cells);
}

/** Shows the planner every row that is known beforehand, and gives their number. */
function surveyRows(rows: Iterable<InputRow>, planner: Planner): number {
  let count = 0;
  for (const { cells } of rows) {
    count++;
    if (cells) planner.survey(cells, count);
  }
  return count;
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
function sweeper(): (path: string) => void {
  const swept = new Set<string>();
  return (path) => {
    const folder = dirname(path);
    if (swept.has(folder)) return;
    swept.add(folder);
    for (const name of existsSync(folder) ? readdirSync(folder) : [])
      if (STAGED_FILE_NAME.test(name)) rmSync(join(folder, name), { force: true });
  };
}

/** What the rows of one batch share. */
interface Run {
  planner: Planner;
  runner: Runner;
  template: TemplateCopy;
  /** Given if the batch resumes: clears a file's folder of half-written ones. */
  sweep?: (path: string) => void;
  baseDir?: string;
  signal: AbortSignal;
}

async function runRow({ line, cells, problem }: InputRow, row: number, run: Run): Promise<BatchRowResult> {
  const { planner, runner, template, sweep, signal } = run;
  const blank = { row, line, files: [], outputs: [], warnings: [] };
  try {
    if (!cells) throw invalidParameters(String(problem));
    const plan = planner.plan(cells, row);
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
async function* runRows(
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
    let row = 0;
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
    await shared.runner.close();
  }
}

function outputsOf({ output = [], baseDir = "" }: BatchOptions): BatchOutput[] {
  return [output]
    .flat()
    .map((entry) => (typeof entry === "string" ? { path: entry } : entry))
    .map((entry) => ({
      ...entry,
      mediaType: entry.mediaType ?? mediaTypeFor(entry.path),
      path: resolve(baseDir, entry.path),
    }));
}

export async function* runBatch(
  template: string,
  rows: BatchRows,
  options: BatchOptions,
): AsyncGenerator<BatchRowResult> {
  const { output: _, fontOptions, encoding, workers, resume, dryRun, queue, onCount, signal, ...jobOptions } = options;
  if (workers !== undefined && !(Number.isInteger(workers) && workers > 0))
    throw invalidParameters(`workers: expected a whole number, 1 or more, got ${workers}`);
  if (![Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(rows)))
    throw invalidParameters("rows: expected a path, a list or an async iterable");
  // The template and the outputs are named from the working directory, and the cells from their file's folder.
  const templatePath = isLocal({ url: template }) ? localPath(template, jobOptions) : undefined;
  const rowsPath = typeof rows === "string" ? localPath(rows, jobOptions) : undefined;
  const setting = { ...jobOptions, baseDir: rowsPath ? dirname(rowsPath) : jobOptions.baseDir };
  const outputs = outputsOf(options);
  const claims = new FileClaims();
  if (templatePath) claims.read(templatePath, "the template");
  if (rowsPath) claims.read(rowsPath, "the file of rows");

  const opening = { ...setting, signal };
  const copy = await inJob(
    opening,
    async ({ load }) => new TemplateCopy(await load({ url: templatePath ?? template })),
  );
  try {
    const document = await inJob(opening, async ({ load }) => openDocument(await load({ url: copy.path })));
    const planner = new Planner(
      copy.path,
      new Columns(document),
      outputs,
      { ...setting, dryRun, resume },
      { fontOptions },
      claims,
    );
    const file = rowsPath === undefined ? undefined : readRows(rowsPath, planner.isKnownColumn, encoding);
    if (file?.columns) planner.checkColumns(file.columns);
    const known = file?.rows() ?? (Array.isArray(rows) ? rows.map(givenRow) : undefined);
    const count = known && surveyRows(known, planner);
    if (count !== undefined) onCount?.(count);

    const runner: Runner = queue
      ? await (await import("../queue/runner.js")).QueueRunner.open(queue, setting, workers ?? QUEUED_ROWS)
      : new ThreadPool(setting, workers);
    const run = { planner, runner, template: copy, sweep: resume ? sweeper() : undefined, baseDir: setting.baseDir };
    const inputs = file?.rows() ?? givenRows(rows as Iterable<object>);
    for await (const result of runRows(inputs, queue ? runner.width : 4 * runner.width, run, signal))
      yield result.row === 1 ? { ...result, warnings: [...(file?.warnings ?? []), ...result.warnings] } : result;
  } catch (error) {
    throw error instanceof JobError ? copy.asOriginal(error) : error;
  } finally {
    copy.remove();
  }
}
