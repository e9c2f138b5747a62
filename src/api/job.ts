import { invalidParameters, JobError, messageOf, RequestError, WordedError } from "../base/errors.js";
import { trimKept } from "../base/kept.js";
import { checkpoint, DEFAULT_LIMITS, type Limits, withLimits } from "../base/limits.js";
import type { LoadedFile } from "../base/loaded-file.js";
import type { Rect } from "../base/rect.js";
import { checkFailOn, collectWarnings, type FailOn, failOnWarnings, type Warning } from "../base/warnings.js";
import { loadColorEngine } from "../color/engine.js";
import type { PsdDocument } from "../document/document.js";
import type { EditOptions } from "../edit/context.js";
import type { RequestContext } from "../requests/context.js";
import { textRulesFor } from "../requests/context.js";
import type { FontOptions } from "../schema/common.js";
import type { ValidationMode } from "../schema/fields.js";
import type { Destination, Source } from "../schema/locations.js";
import type { Access } from "../storage/access.js";
import {
  deliver,
  type EncodedFile,
  type Host,
  hostAsDataUrl,
  type OutputResult,
  pathOf,
} from "../storage/destinations.js";
import type { FileCache } from "../storage/file-cache.js";
import type { OpenFile } from "../storage/files.js";
import { findLinkedPath, findPathBeside, findPathOfLink } from "../storage/linked-files.js";
import { type LoadedFiles, SourceReader } from "../storage/sources.js";

export interface JobOptions extends EditOptions, Pick<Access, "baseDir" | "creativeCloudDir"> {
  /** Accept only what the cloud accepts today, and behave as it does. */
  strict?: boolean;
  /** Changes to the default limits. */
  limits?: Partial<Limits>;
  /** Aborts the job, which then throws the signal's reason. */
  signal?: AbortSignal;
  /** The codes of warnings that fail the job before it writes anything, or `"all"`. */
  failOn?: FailOn;
}

/** A job's options, and what the server, a batch or a worker adds to them. */
export interface JobSetting extends JobOptions, Access, ValidationMode, Pick<RequestContext, "v1"> {
  /** For a job that has no request to say them. */
  fontOptions?: FontOptions;
  host?: Host;
  cache?: FileCache;
  /** Sees each output before it is delivered. */
  onOutput?: (file: EncodedFile) => void;
  onLoad?: (source: Source, file: LoadedFile) => void;
  /** Told the part of the canvas that the output with this index shows. */
  onPicture?: (output: number, document: PsdDocument, area: Rect) => void;
  /** For jobs that share their inputs, so that each is read once. They need the same `openFiles`. */
  loaded?: LoadedFiles;
  /** Makes the edits, but no outputs. */
  dryRun?: boolean;
  /** For a document that outlives the job: its files stay open, and are added to this list. */
  openFiles?: OpenFile[];
}

export interface JobResult {
  /** The cloud's `result.outputs`, in the order of the request. */
  outputs: OutputResult[];
  warnings: Warning[];
  /** What a script wrote to its console, if anything. */
  logs?: string[];
}

export interface JobContext extends RequestContext, Pick<JobSetting, "onPicture"> {
  host: Host;
  logs: string[];
  dryRun?: boolean;
  /** Where on this machine an output will go, if it will. */
  pathOf(destination: Destination): string | undefined;
  closeSources(): void;
}

export type Delivery = readonly [EncodedFile, Destination];

/** A misspelt limit, or one that is no number, would protect nothing. */
function checkLimits(limits: Partial<Limits> = {}): void {
  for (const [name, value] of Object.entries(limits)) {
    if (!Object.hasOwn(DEFAULT_LIMITS, name))
      throw invalidParameters(`limits.${name} is no limit: expected one of ${Object.keys(DEFAULT_LIMITS).join(", ")}`);
    if (value !== undefined && !(typeof value === "number" && value >= 0))
      throw invalidParameters(`limits.${name}: expected a number, 0 or more, got ${value}`);
  }
}

/** Runs `work` within the limits, and lets none but our own errors out. */
export async function inJob<T>(
  setting: JobSetting,
  work: (context: JobContext, warnings: Warning[]) => Promise<T>,
): Promise<T> {
  const { warnings, warn } = collectWarnings();
  const reader = new SourceReader(setting, setting.cache, setting.openFiles, setting.loaded);
  const context: JobContext = {
    ...setting,
    warn,
    load: async (source) => {
      const file = await reader.load(source);
      setting.onLoad?.(source, file);
      return file;
    },
    loadLinked: (entry) => {
      const path = findLinkedPath(entry, setting.linkDirs ?? []);
      return path ? reader.loadAllowed(path) : undefined;
    },
    followLink: (link, { path: holder }) => {
      const [beside, allowed] = [findPathBeside(link, holder), findPathOfLink(link, setting.linkDirs ?? [])];
      return beside ? reader.load({ url: beside }) : allowed ? reader.loadAllowed(allowed) : undefined;
    },
    host: setting.host ?? hostAsDataUrl,
    logs: [],
    fonts: {},
    textRules: textRulesFor(setting.fontOptions, setting),
    pathOf: (destination) => pathOf(destination, setting),
    closeSources: () => reader.close(),
    repeats: setting.cache !== undefined,
  };
  try {
    checkLimits(setting.limits);
    checkFailOn(setting.failOn);
    await loadColorEngine();
    return await withLimits(setting, () => {
      checkpoint();
      return work(context, warnings);
    });
  } catch (error) {
    if (error instanceof WordedError)
      throw new JobError(error.errorCode, setting.strict ? error.cloudMessage : error.message);
    if (
      error instanceof JobError ||
      error instanceof RequestError ||
      (setting.signal?.aborted && error === setting.signal.reason)
    )
      throw error;
    throw new JobError("unknown_error", messageOf(error), { cause: error });
  } finally {
    if (!setting.openFiles) reader.close();
    trimKept();
  }
}

/** Makes all of a job's files, and only then delivers them. */
export function runJob(setting: JobSetting, make: (context: JobContext) => Promise<Delivery[]>): Promise<JobResult> {
  return inJob(setting, async (context, warnings) => {
    const deliveries = await make(context);
    failOnWarnings(warnings, setting.failOn);
    if (setting.dryRun) return { outputs: [], warnings };
    for (const [file] of deliveries) setting.onOutput?.(file);
    const outputs = await deliver(deliveries, setting, context.host, context.closeSources);
    for (const output of setting.strict ? [] : outputs) if (output.destination.url) output.url = output.destination.url;
    return { outputs, warnings, ...(context.logs.length > 0 && { logs: context.logs }) };
  });
}
