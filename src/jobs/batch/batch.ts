import { dirname, relative, resolve } from "node:path";
import { inJob, type JobOptions } from "../../api/job.js";
import type { FontOptions } from "../../api/request-forms.js";
import { dataUrlOf } from "../../base/buffers.js";
import { invalidParameters } from "../../base/errors.js";
import { checkFailOn } from "../../base/warnings.js";
import { mediaTypeFor } from "../../export/media-types.js";
import { isWebUrl, localPath } from "../../storage/access.js";
import type { FillOptions } from "../../template/changes.js";
import { isLocal, unsigned } from "../locations.js";
import { FILL_OPTIONS } from "../options/fill-options.js";
import { portableOptions } from "../options/job-options.js";
import { optionsIn } from "../options/table.js";
import { checkWorkers } from "../pool.js";
import { FileClaims } from "./file-claims.js";
import { filesIn, isFolder, TEMPLATE_FILE } from "./folders.js";
import { folderOf, isOneField } from "./output-pattern.js";
import { openOverviews, writeOverview } from "./overview/overviews.js";
import type { BatchOutput, PlanSetting } from "./planner.js";
import { BatchRecord, type RecordPlace } from "./record/record.js";
import type { BatchRowResult } from "./results.js";
import { TemplateRunner } from "./templates.js";
import type { VersionOptions } from "./versions.js";

export type { BatchRowResult };

export interface BatchOptions extends JobOptions, Omit<FillOptions, "scale">, VersionOptions {
  /** Such as `"out/{sku}.jpg"`, or a URL. Only rows that are whole requests can do without. */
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
  /** Leaves out the rows that the record vouches for. With no record, it leaves out the files that exist. */
  resume?: boolean;
  /** A path at which the record is kept for good. By default it is hidden, and a run without failures removes it. */
  record?: string;
  /** The path of one picture of all the rows, which is written after the last. */
  contactSheet?: string;
  /** The path of an HTML page with the rows to look at first, which is written after the last. */
  report?: string;
  /** Checks the rows, their layers, files and fonts, and writes nothing. */
  dryRun?: boolean;
  /** A `redis://` URL, to run the rows on that queue's workers. */
  queue?: string;
  /** Told the number of results before the first one runs, if they come from a file or a list. */
  onCount?: (rows: number) => void;
}

export type BatchRows = string | Iterable<object> | AsyncIterable<object>;

function outputsOf({ output = [] }: BatchOptions): BatchOutput[] {
  return [output]
    .flat()
    .map((entry) => (typeof entry === "string" ? { path: entry } : entry))
    .map((entry) =>
      entry.mediaType || isOneField(entry.path) ? entry : { ...entry, mediaType: mediaTypeFor(entry.path) },
    );
}

async function listOf(rows: Exclude<BatchRows, string>): Promise<object[]> {
  const list: object[] = [];
  for await (const row of rows) list.push(row);
  return list;
}

/** What every row's job runs under. The mask is read now, so that all rows have the same one, wherever they run. */
async function settingOf(options: BatchOptions, rows: BatchRows, claims: FileClaims): Promise<JobOptions> {
  // The template and the outputs are named from the working directory, and the cells from their file's folder.
  const setting = { ...portableOptions(options), baseDir: typeof rows === "string" ? dirname(rows) : options.baseDir };
  const url = setting.subjectMask;
  if (url === undefined) return setting;
  const { data, origin } = await inJob({ ...setting, signal: options.signal }, ({ load }) => load({ url }));
  claims.read(origin, "the subject's mask");
  return { ...setting, subjectMask: dataUrlOf(data.bytes()) };
}

/** A hidden record lies in the folder of the first local pattern, or else where the rows' own paths start. */
function recordPlaceOf(
  template: string,
  rows: BatchRows,
  patterns: readonly string[],
  options: BatchOptions,
): RecordPlace {
  const { record, baseDir = "" } = options;
  const local = patterns.find((pattern) => !isWebUrl(pattern));
  const folder =
    local !== undefined ? folderOf(local, baseDir) : typeof rows === "string" ? dirname(rows) : resolve(baseDir);
  // From the folder, so that all of it can be moved.
  const nameOf = (place: string): string =>
    isWebUrl(place) ? unsigned(place) : relative(folder, resolve(baseDir, place));
  return {
    kept: record === undefined ? undefined : localPath(record, options),
    folder,
    outputs: patterns.map(nameOf).sort().join("\n"),
    inputs: [template, ...(typeof rows === "string" ? [rows] : [])].map(nameOf).join("\n"),
    isDistinct: typeof rows === "string",
  };
}

/** `tell` gets a line about each file that is made from all the rows. */
export async function* runBatch(
  template: string,
  rows: BatchRows,
  options: BatchOptions,
  tell: (line: string) => void = () => {},
): AsyncGenerator<BatchRowResult> {
  const { workers, into, failOn, fontOptions, resume, dryRun, baseDir, signal } = options;
  checkWorkers(workers);
  if (![Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(rows)))
    throw invalidParameters("rows: expected a path, a list or an async iterable");
  checkFailOn(failOn);
  const path = isLocal({ url: template }) ? localPath(template, options) : undefined;
  const folder = path !== undefined && isFolder(path) ? filesIn(path, TEMPLATE_FILE, "templates") : undefined;
  const source = typeof rows === "string" ? localPath(rows, options) : folder ? await listOf(rows) : rows;
  if (into !== undefined && !(typeof source === "string" && isFolder(source)))
    throw invalidParameters("into: only a folder of pictures needs it; a column names its own layer");
  const templates = folder ?? [path ?? template];
  const outputs = outputsOf(options);
  const patterns = outputs.map((output) => output.path);

  const claims = new FileClaims();
  for (const each of templates) claims.read(each, "the template");
  if (typeof source === "string") claims.read(source, "the file of rows");
  const setting = await settingOf(options, source, claims);
  const overviews = await openOverviews(options, patterns, { ...setting, signal }, claims);
  const place = recordPlaceOf(path ?? template, source, patterns, options);
  if (place.kept !== undefined) claims.reserve(place.kept, "the record");
  claims.checkReserved();

  const record = new BatchRecord(place);
  const { set, vary, artboards, comps, scale } = options;
  const fill = optionsIn(FILL_OPTIONS, { ...options, scale: typeof scale === "object" ? undefined : scale });
  if (comps && fill.comp !== undefined) throw invalidParameters("comp cannot be combined with comps");
  if (artboards && outputs.some(({ layers }) => layers))
    throw invalidParameters("An output's layers cannot be combined with artboards");
  const requestFields = { fontOptions };
  const planning: PlanSetting = {
    isOneOfMany: folder !== undefined && folder.length > 1,
    ...setting,
    outputs,
    outputDir: baseDir,
    fill,
    versions: { set, vary, artboards, comps, scale },
    into,
    dryRun,
    resume,
    requestFields,
    claims,
  };
  const runner = new TemplateRunner(templates, source, options, setting, planning, record);
  let [done, hasFailed, hasEnded] = [0, false, false];
  try {
    for await (const row of folder ? runner.runFolder() : runner.run(templates[0])) {
      done++;
      hasFailed ||= row.result.status === "failed";
      for (const overview of overviews) overview.add(row);
      yield row.result;
    }
    claims.checkReserved();
    for (const overview of overviews)
      tell(dryRun ? `A dry run does not write ${overview.path}` : await writeOverview(overview));
    hasEnded = true;
  } finally {
    await runner.close();
    record.close();
    // A caller may stop reading at the last row.
    const isFinished =
      hasEnded || (done === runner.total && overviews.length === 0 && !(folder && (artboards || comps)));
    if (isFinished && !hasFailed && !dryRun && !signal?.aborted) record.clear((file) => claims.isWritten(file));
  }
}
