import { dirname, parse, resolve } from "node:path";
import { inJob, type JobOptions } from "../../api/job.js";
import type { FontOptions } from "../../api/request-forms.js";
import { invalidParameters, JobError } from "../../base/errors.js";
import { checkFailOn, failOnWarnings, type Warning } from "../../base/warnings.js";
import { openDocument } from "../../edit/inputs.js";
import { mediaTypeFor } from "../../export/media-types.js";
import { isRecord } from "../../schema/json.js";
import { localPath } from "../../storage/access.js";
import type { FillOptions } from "../../template/changes.js";
import { isLocal } from "../locations.js";
import { FILL_OPTIONS } from "../options/fill-options.js";
import { portableOptions } from "../options/job-options.js";
import { optionsIn } from "../options/table.js";
import { ThreadPool } from "../pool.js";
import { failureOf, type Runner } from "../task.js";
import { FileClaims } from "./file-claims.js";
import { filesIn, isFolder, TEMPLATE_FILE } from "./folders.js";
import { type BatchOutput, Planner, type PlanSetting } from "./planner.js";
import { type InputRow, readRows } from "./rows.js";
import { type BatchRowResult, runRows, sweeper } from "./run-rows.js";
import { TemplateCopy } from "./template-copy.js";

export type { BatchRowResult };

export interface BatchOptions extends JobOptions, FillOptions {
  /** Such as `"out/{sku}.jpg"`. Only rows that are whole requests can do without. */
  output?: string | BatchOutput | readonly (string | BatchOutput)[];
  /** The layer that a folder's pictures go into. By default, the only content that visible smart objects show. */
  into?: string;
  /** As in a request. */
  fontOptions?: FontOptions;
  /** Threads, one for each core by default. With a queue, the rows that are out at a time. */
  workers?: number;
  /** That of the rows' file, such as `windows-1251`, if it is not UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /** Such as `de-DE`: the decimal and thousands marks, month names and short date of a workbook's cells. */
  locale?: string;
  /** Leaves out the outputs that exist. */
  resume?: boolean;
  /** Checks the rows, their layers, files and fonts, and writes nothing. */
  dryRun?: boolean;
  /** A `redis://` URL, to run the rows on that queue's workers. */
  queue?: string;
  /** Told the number of rows before the first one runs, if they come from a file or a list. */
  onCount?: (rows: number) => void;
}

export type BatchRows = string | Iterable<object> | AsyncIterable<object>;

const QUEUED_ROWS = 64;
const LOCALE_IGNORED: Warning = {
  code: "field_ignored",
  message: "locale has no effect, as only a workbook's cells have formats",
};

function givenRow(cells: unknown): InputRow {
  return isRecord(cells) ? { cells } : { problem: "Expected an object" };
}

async function* givenRows(rows: Exclude<BatchRows, string>): AsyncGenerator<InputRow> {
  for await (const cells of rows) yield givenRow(cells);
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

/** What the templates of one batch share. */
class Batch {
  rowsDone = 0;
  private hasCounted = false;
  private runner: Runner | undefined;
  private readonly setting: JobOptions;
  private readonly planning: PlanSetting;
  private readonly sweep = sweeper();

  /** `rows` is a path on this machine, if it is a string. */
  constructor(
    private readonly rows: BatchRows,
    private readonly options: BatchOptions,
    claims: FileClaims,
    private readonly templateCount: number,
  ) {
    const { into, fontOptions, resume, dryRun, baseDir } = options;
    // The template and the outputs are named from the working directory, and the cells from their file's folder.
    this.setting = { ...portableOptions(options), baseDir: typeof rows === "string" ? dirname(rows) : baseDir };
    const fill = optionsIn(FILL_OPTIONS, options);
    const outputs = outputsOf(options);
    this.planning = { ...this.setting, outputs, fill, into, dryRun, resume, requestFields: { fontOptions }, claims };
  }

  /** Reads the rows as a template's planner understands them, and shows it all that are known beforehand. */
  private async rowsFor(
    planner: Planner,
  ): Promise<{ inputs: Iterable<InputRow> | AsyncIterable<InputRow>; warnings: Warning[] }> {
    const { rows, options } = this;
    const { encoding, locale, limits, signal } = options;
    const reading = { isKnownColumn: planner.isKnownColumn, takesPicture: planner.takesPicture, encoding, locale };
    const file = typeof rows === "string" ? await inJob({ limits, signal }, () => readRows(rows, reading)) : undefined;
    const warnings = [...(file?.warnings ?? []), ...(locale === undefined || file?.isWorkbook ? [] : [LOCALE_IGNORED])];
    failOnWarnings(warnings, options.failOn);
    if (file?.columns) planner.checkColumns(file.columns);
    const known = file?.rows() ?? (Array.isArray(rows) ? rows.map(givenRow) : undefined);
    let count = 0;
    for (const input of known ?? []) planner.survey(input, this.rowsDone + ++count);
    if (known && !this.hasCounted) options.onCount?.(count * this.templateCount);
    this.hasCounted = true;
    return { inputs: file?.rows() ?? givenRows(rows as Iterable<object>), warnings };
  }

  private async openRunner(): Promise<Runner> {
    const { queue, workers } = this.options;
    if (queue === undefined) return new ThreadPool(this.setting, workers);
    return (await import("../queue/runner.js")).QueueRunner.open(queue, this.setting, workers ?? QUEUED_ROWS);
  }

  async *run(template: string): AsyncGenerator<BatchRowResult> {
    const { signal, queue, resume } = this.options;
    const opening = { ...this.setting, signal };
    const copy = await inJob(opening, async ({ load }) => new TemplateCopy(await load({ url: template })));
    try {
      const document = await inJob(opening, async (context) =>
        openDocument(await context.load({ url: copy.path }), context),
      );
      const planner = new Planner(copy.path, parse(copy.path).name, document, this.planning);
      const { inputs, warnings } = await this.rowsFor(planner);
      this.runner ??= await this.openRunner();
      const { runner, rowsDone: rowsBefore } = this;
      const run = {
        planner,
        runner,
        template: copy,
        sweep: resume ? this.sweep : undefined,
        baseDir: this.setting.baseDir,
        rowsBefore,
      };
      const isNews = oncePerLayer();
      for await (const result of runRows(inputs, queue ? runner.width : 4 * runner.width, run, signal)) {
        this.rowsDone = result.row;
        yield { ...result, warnings: [...(result.row === 1 ? warnings : []), ...result.warnings.filter(isNews)] };
      }
    } catch (error) {
      throw error instanceof JobError ? copy.asOriginal(error) : error;
    } finally {
      copy.remove();
    }
  }

  async close(): Promise<void> {
    await this.runner?.close();
  }
}

/** A filter that lets `not_faithful` through once for each layer, since it is about the template and not the row. */
function oncePerLayer(): (warning: Warning) => boolean {
  const told = new Set<string | undefined>();
  return ({ code, layer }) => code !== "not_faithful" || (!told.has(layer) && Boolean(told.add(layer)));
}

/** In a folder, a template that cannot be used fails as one row, and the others go on. */
async function* runFolder(batch: Batch, templates: readonly string[]): AsyncGenerator<BatchRowResult> {
  for (const template of templates) {
    try {
      for await (const result of batch.run(template)) yield { ...result, template };
    } catch (error) {
      if (!(error instanceof JobError)) throw error;
      const row = ++batch.rowsDone;
      yield { row, template, status: "failed", files: [], outputs: [], warnings: [], error: failureOf(error) };
    }
  }
}

async function listOf(rows: Exclude<BatchRows, string>): Promise<object[]> {
  const list: object[] = [];
  for await (const row of rows) list.push(row);
  return list;
}

export async function* runBatch(
  template: string,
  rows: BatchRows,
  options: BatchOptions,
): AsyncGenerator<BatchRowResult> {
  const { workers, into, failOn } = options;
  if (workers !== undefined && !(Number.isInteger(workers) && workers > 0))
    throw invalidParameters(`workers: expected a whole number, 1 or more, got ${workers}`);
  if (![Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(rows)))
    throw invalidParameters("rows: expected a path, a list or an async iterable");
  checkFailOn(failOn);
  const path = isLocal({ url: template }) ? localPath(template, options) : undefined;
  const folder = path !== undefined && isFolder(path) ? filesIn(path, TEMPLATE_FILE, "templates") : undefined;
  const source = typeof rows === "string" ? localPath(rows, options) : folder ? await listOf(rows) : rows;
  if (into !== undefined && !(typeof source === "string" && isFolder(source)))
    throw invalidParameters("into: only a folder of pictures needs it; a column names its own layer");
  const claims = new FileClaims();
  for (const each of folder ?? (path ? [path] : [])) claims.read(each, "the template");
  if (typeof source === "string") claims.read(source, "the file of rows");
  const batch = new Batch(source, options, claims, folder?.length ?? 1);
  try {
    yield* folder ? runFolder(batch, folder) : batch.run(path ?? template);
  } finally {
    await batch.close();
  }
}
