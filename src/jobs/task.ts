import { createHash } from "node:crypto";
import type { JobResult, JobSetting } from "../api/job.js";
import { JobError, type JobErrorCode, messageOf, RequestError, validationError } from "../base/errors.js";
import { FailedOnWarnings, type Warning } from "../base/warnings.js";
import type { EncodedFile } from "../storage/destinations.js";
import type { FolderFiles, PortableOptions } from "./options/job-options.js";
import type { Trace } from "./trace.js";

/** The settings that can be sent to another thread. */
export type PortableSetting = Omit<
  JobSetting,
  "signal" | "host" | "cache" | "onOutput" | "openFiles" | "loaded" | "onLoad" | "onPicture"
>;

/** One job, as plain data for another thread or machine. Its travelling options replace those of the place where it runs. */
export interface Task extends PortableOptions {
  /** A key of `OPERATIONS`, or `FILL_TEMPLATE`. */
  operation: string;
  request: unknown;
  dryRun?: boolean;
  /** Hosted files get this URL and then an id, which `secret` makes unguessable. */
  hosting?: { url: string; secret: string };
  v1?: JobSetting["v1"];
  ownStorage?: JobSetting["ownStorage"];
  /** Fails the job so, without running it. */
  failure?: JobFailure;
  /** Outputs up to this size also come back as `copies`. */
  copiesUpTo?: number;
  /** Whether its ending is to have a `trace`. */
  isTraced?: boolean;
}

/** What a pool sends to one of its threads. */
export interface Assignment {
  task: Task;
  setting: PortableSetting;
  /** A port that gets a message if the job is to be aborted. Users have these types, but may lack those of Node. */
  aborts?: { once(event: "message", listener: () => void): unknown };
}

export interface HostedFile extends EncodedFile {
  id: string;
  seconds: number;
}

export interface JobFailure {
  errorCode: JobErrorCode | "validation_error" | (string & {});
  message: string;
  /** With `failed_on_warning`: the warnings that it failed on. */
  warnings?: Warning[];
}

/** How a job ended: with a result or an error. */
export interface Ending {
  result?: JobResult;
  error?: JobFailure;
  trace?: Trace;
  /** Milliseconds since the epoch. */
  startedAt: number;
  endedAt: number;
}

export interface Outcome extends Ending {
  hosted: HostedFile[];
  /** By output; a large one is left out. */
  copies: (EncodedFile | undefined)[];
}

export function failureOf(error: unknown): JobFailure {
  if (error instanceof FailedOnWarnings)
    return { errorCode: error.errorCode, message: error.message, warnings: error.warnings };
  if (error instanceof JobError) return { errorCode: error.errorCode, message: error.message };
  return { errorCode: error instanceof RequestError ? "validation_error" : "unknown_error", message: messageOf(error) };
}

/** The error that the job would have thrown on the caller's own thread. */
export function errorOf({ errorCode, message, warnings }: JobFailure): Error {
  if (warnings) return new FailedOnWarnings(message, warnings);
  return errorCode === "validation_error" ? validationError(message) : new JobError(errorCode as JobErrorCode, message);
}

export function failedOutcome(error: JobFailure, startedAt: number = Date.now()): Outcome {
  return { error, startedAt, endedAt: Date.now(), hosted: [], copies: [] };
}

/** A well-formed UUID that is always the same for the same text. */
export function derivedUuid(text: string): string {
  const hex = createHash("sha256").update(text).digest("hex");
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}

export interface RunnerOptions extends Pick<PortableSetting, "template"> {
  /** Drops the task, or ends it at its next wait. */
  signal?: AbortSignal;
  /** For threads: in place of their pool's. */
  setting?: PortableSetting;
  /** For a runner that is not on this machine. */
  folders?: readonly FolderFiles[];
}

/** Whatever runs tasks: threads on this machine, or workers on a queue. A failed job is an outcome, not an exception. */
export interface Runner {
  /** How many tasks keep it busy. */
  readonly width: number;
  run(task: Task, options?: RunnerOptions): Promise<Outcome>;
  close(): Promise<void>;
}
