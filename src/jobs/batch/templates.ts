import { dirname, parse } from "node:path";
import { inJob, type JobOptions } from "../../api/job.js";
import { JobError } from "../../base/errors.js";
import { failOnWarnings, type Warning } from "../../base/warnings.js";
import { isRecord } from "../../schema/json.js";
import { removeLeftovers } from "../../storage/leftovers.js";
import { HeldTemplate } from "../loaded/held-template.js";
import { isLocal } from "../locations.js";
import { ThreadPool } from "../pool.js";
import { failureOf, type Runner } from "../task.js";
import type { BatchOptions, BatchRows } from "./batch.js";
import { Planner, type PlanSetting } from "./planner.js";
import { Digests } from "./record/digests.js";
import type { BatchRecord } from "./record/record.js";
import type { FinishedRow } from "./results.js";
import { type InputRow, readRows } from "./rows.js";
import { runRows } from "./run-rows.js";

const QUEUED_ROWS = 64;
const LOCALE_IGNORED: Warning = {
  code: "field_ignored",
  message: "locale has no effect, as it formats only the cells of an xlsx, xlsb or xls file",
};

function givenRow(cells: unknown): InputRow {
  return isRecord(cells) ? { cells } : { problem: "Expected an object" };
}

async function* givenRows(rows: Exclude<BatchRows, string>): AsyncGenerator<InputRow> {
  for await (const cells of rows) yield givenRow(cells);
}

/** A filter that lets `not_faithful` through once for each layer, since it is about the template and not the row. */
function oncePerLayer(): (warning: Warning) => boolean {
  const told = new Set<string | undefined>();
  return ({ code, layer }) => code !== "not_faithful" || (!told.has(layer) && Boolean(told.add(layer)));
}

/** A template's rows, as its planner understands them. */
interface Reading {
  planner: Planner;
  rows(): Iterable<InputRow> | AsyncIterable<InputRow>;
  /** Undefined for rows that are not known before they come. */
  known?: Iterable<InputRow>;
  /** Of the rows as a whole. */
  warnings: Warning[];
}

/** Runs the rows on one template after another, on the same threads or queue. */
export class TemplateRunner {
  /** The number of results to come, if each template has as many versions as the first. */
  total: number | undefined;
  private rowsDone = 0;
  private rowsOfEach: number | undefined;
  private runner: Runner | undefined;
  private digests: Digests | undefined;
  private readonly swept = new Set<string>();

  /** `rows` is a path on this machine, if it is a string. `setting` is what every row's job runs under. */
  constructor(
    private readonly templates: readonly string[],
    private readonly rows: BatchRows,
    private readonly options: BatchOptions,
    private readonly setting: JobOptions,
    private readonly planning: PlanSetting,
    private readonly record: BatchRecord,
  ) {}

  private copyOf(url: string): Promise<HeldTemplate> {
    return HeldTemplate.open(url, { ...this.setting, signal: this.options.signal });
  }

  private async read(copy: HeldTemplate): Promise<Reading> {
    const planner = new Planner(copy.path, parse(copy.path).name, copy.document, this.planning);
    const { rows, options } = this;
    const { encoding, locale, limits, signal } = options;
    const reading = { isKnownColumn: planner.isKnownColumn, takesPicture: planner.takesPicture, encoding, locale };
    const file = typeof rows === "string" ? await inJob({ limits, signal }, () => readRows(rows, reading)) : undefined;
    const warnings = [
      ...(file?.warnings ?? []),
      ...(locale === undefined || file?.takesLocale ? [] : [LOCALE_IGNORED]),
    ];
    failOnWarnings(warnings, options.failOn);
    if (file?.columns) planner.checkColumns(file.columns);
    const known = file?.rows() ?? (Array.isArray(rows) ? rows.map(givenRow) : undefined);
    return { planner, rows: () => file?.rows() ?? givenRows(rows as Iterable<object>), known, warnings };
  }

  /** Shows the planner all rows that are known beforehand. */
  private survey({ planner, known }: Reading): void {
    let count = 0;
    for (const input of known ?? []) {
      count++;
      for (const version of planner.versions) planner.survey(input, this.rowsDone + count, version);
    }
    this.planning.claims.checkReserved();
    if (!known || this.total !== undefined) return;
    this.rowsOfEach ??= count;
    this.total = count * planner.versions.length * this.templates.length;
    this.options.onCount?.(this.total);
  }

  private async openRunner(): Promise<Runner> {
    const { queue, workers } = this.options;
    if (queue === undefined) return new ThreadPool(this.setting, workers);
    return (await import("../queue/runner.js")).QueueRunner.open(queue, this.setting, workers ?? QUEUED_ROWS);
  }

  private readonly sweep = (path: string): void => {
    const folder = dirname(path);
    if (!this.swept.has(folder)) removeLeftovers(folder);
    this.swept.add(folder);
  };

  async *run(template: string): AsyncGenerator<FinishedRow> {
    const { record, rows, options } = this;
    const { signal, queue, resume, dryRun } = options;
    const copy = await this.copyOf(template);
    try {
      const reading = await this.read(copy);
      this.survey(reading);
      this.runner ??= await this.openRunner();
      if (!this.digests && !dryRun) record.start();
      this.digests ??= new Digests(this.setting, record);
      const { runner, digests, sweep, rowsDone: rowsBefore } = this;
      const inputs = [template, rows].filter((url): url is string => isLocal({ url }));
      const run = {
        planner: reading.planner,
        runner,
        template: copy,
        record,
        digests,
        resume,
        inputs,
        sweep,
        rowsBefore,
      };
      const isNews = oncePerLayer();
      for await (const row of runRows(reading.rows(), queue ? runner.width : 4 * runner.width, run, signal)) {
        const ofBatch = [...(this.rowsDone === 0 ? reading.warnings : []), ...record.takeWarnings()];
        this.rowsDone = row.result.row;
        yield { ...row, result: { ...row.result, warnings: [...ofBatch, ...row.result.warnings.filter(isNews)] } };
      }
    } catch (error) {
      throw error instanceof JobError ? copy.asOriginal(error) : error;
    } finally {
      copy.remove();
    }
  }

  /** It takes a template to find a sheet's header, so this asks the first that can be used. */
  private async countRows(): Promise<number> {
    for (const template of this.templates) {
      let copy: HeldTemplate | undefined;
      try {
        copy = await this.copyOf(template);
        return [...((await this.read(copy)).known ?? [])].length;
      } catch (error) {
        if (!(error instanceof JobError)) throw error;
      } finally {
        copy?.remove();
      }
    }
    return 1;
  }

  /** A template that cannot be used fails as one row. The others go on, with the numbers that they would have had. */
  async *runFolder(): AsyncGenerator<FinishedRow> {
    for (const template of this.templates) {
      const rowsBefore = this.rowsDone;
      try {
        for await (const row of this.run(template)) yield { ...row, result: { ...row.result, template } };
      } catch (error) {
        if (!(error instanceof JobError)) throw error;
        const blank = { row: this.rowsDone + 1, template, files: [], outputs: [], warnings: [] };
        this.rowsOfEach ??= await this.countRows();
        this.rowsDone = Math.max(blank.row, rowsBefore + this.rowsOfEach);
        yield { result: { ...blank, status: "failed", error: failureOf(error) } };
      }
    }
  }

  async close(): Promise<void> {
    await this.runner?.close();
  }
}
