import type { Manifest } from "../api/manifest/types.js";
import { v1Manifest } from "../api/v1/manifest.js";
import type { Warning } from "../base/warnings.js";
import type { StoredJob } from "../jobs/store.js";
import type { JobFailure } from "../jobs/task.js";
import { type Json, recordAt, recordsIn } from "../schema/json.js";
import type { OutputResult } from "../storage/destinations.js";

// A job in the shapes that clients read.

export type JobState = "not_started" | "running" | "succeeded" | "failed";

export const V1_PREFIX = "/pie/psdService/";
export const SENSEI_PREFIX = "/sensei/";

/** Whether a path is of the routes that answer in V1's shapes. */
export function isV1Path(path: string): boolean {
  return path.startsWith(V1_PREFIX) || path.startsWith(SENSEI_PREFIX);
}

export function stateOf({ startedAt, ending }: StoredJob): JobState {
  return ending ? (ending.result ? "succeeded" : "failed") : startedAt ? "running" : "not_started";
}

function modifiedAt({ createdAt, startedAt, ending }: StoredJob): number {
  return Math.max(createdAt, ending?.endedAt ?? startedAt ?? 0);
}

/** The job's first output has the boxes, and any others are the crops' pictures. */
function cropResult([first, ...pictures]: OutputResult[]): Json {
  const found = recordAt(first.destination.content);
  const crops = recordsIn(found.crops).map(({ boundingBoxes }, i) => ({
    boundingBoxes: recordsIn(boundingBoxes).map((box) => ({ ...box, url: pictures[i]?.destination.url })),
  }));
  return { ...found, crops };
}

/** `zone` is "Z" in events, and nothing in a status. */
export function v2Status(job: StoredJob, status: JobState = stateOf(job), zone: string = ""): Json {
  const time = (ms: number): string => new Date(ms).toISOString().replace("Z", zone);
  const { result, error } =
    status === stateOf(job) ? (job.ending ?? {}) : ({} as Partial<NonNullable<StoredJob["ending"]>>);
  return {
    jobId: job.id,
    status,
    createdTime: time(job.createdAt),
    modifiedTime: time(modifiedAt(job)),
    result: result && (job.task.operation === "auto-crop" ? cropResult(result.outputs) : { outputs: result.outputs }),
    errorDetails: error && [{ errorCode: error.errorCode, message: error.message }],
    warnings: job.task.strict || !result?.warnings.length ? undefined : result.warnings,
  };
}

const V1_ERRORS: Record<number, string> = {
  400: "InputValidationError",
  404: "ResourceNotFound",
  409: "UploadFailed",
  410: "AssetLinkInvalid",
  415: "InvalidContentType",
  429: "TooManyRequests",
};

export function v1Error(code: number, reason: string): Json {
  return { type: V1_ERRORS[code] ?? "Undefined", code, title: reason, details: [{ reason }] };
}

function v1JobError({ errorCode, message }: JobFailure): Json {
  const codes: Record<string, number> = {
    upload_error: 409,
    download_error: 410,
    url_not_allowed: 410,
    unknown_error: 500,
    JOB_TIMEOUT: 500,
  };
  return v1Error(codes[errorCode] ?? 400, message);
}

export function v1Link(base: string, jobId: string, prefix: string = V1_PREFIX): Json {
  return { self: { href: `${base}${prefix}status/${jobId}` } };
}

/** For the operations whose result stands in the status itself: its fields, from the JSON that the job gave. */
const V1_RESULTS: Record<string, ((content: unknown) => Json) | undefined> = {
  "generate-manifest": (manifest) => v1Manifest(manifest as Manifest),
  "convert-actions": (actionJSON) => ({ actionJSON }),
};

export function v1Status(job: StoredJob, base: string, state: JobState = stateOf(job)): Json {
  const body = recordAt(job.v1Body);
  const { result, error } = job.ending ?? {};
  const common = {
    input: recordsIn([body.inputs].flat())[0]?.href,
    status: state === "not_started" ? "pending" : state,
    created: new Date(job.createdAt).toISOString(),
    modified: new Date(modifiedAt(job)).toISOString(),
    errors: state === "failed" && error ? v1JobError(error) : undefined,
  };
  const succeeded = state === "succeeded" ? result : undefined;
  if (job.route?.startsWith(SENSEI_PREFIX)) {
    const { input, output } = body;
    // Adobe's two clients spell the id differently.
    const ids = { jobId: job.id, jobID: job.id };
    return {
      ...ids,
      ...common,
      input: recordAt(input).href,
      output: succeeded && output,
      _links: v1Link(base, job.id, SENSEI_PREFIX),
    };
  }
  const describe = V1_RESULTS[job.task.operation];
  const outputs = describe
    ? [{ ...common, ...(succeeded && describe(succeeded.outputs[0].destination.content)) }]
    : recordsIn(body.outputs).map(({ href, storage, type, width }) => ({
        ...common,
        _links: succeeded && { renditions: [{ href, storage, type, width }] },
      }));
  return { jobId: job.id, outputs: outputs.length > 0 ? outputs : [common], _links: v1Link(base, job.id) };
}

/** The status under /v1/status/, which the masks of /v1/mask-objects have. */
export function maskStatus(job: StoredJob, status: JobState = stateOf(job)): Json {
  const { result, error } = job.ending ?? {};
  if (status === "failed") return { jobId: job.id, status, error_code: error?.errorCode, message: error?.message };
  if (status !== "succeeded" || !result) return { jobId: job.id, status };
  const boxes = recordsIn(result.outputs[2]?.destination.content);
  const mask = (index: number, label: string): Json => {
    const { mediaType, destination } = result.outputs[index];
    return { label, score: 1, boundingBox: boxes[index], mediaType, destination: { url: destination.url } };
  };
  return { jobId: job.id, status, semanticMasks: [mask(0, "Subject")], backgroundMasks: [mask(1, "Background")] };
}

/** A job as the mock's own routes and page show it. */
export interface JobSummary {
  id: string;
  route: string;
  status: JobState;
  request: unknown;
  createdAt: string;
  /** Milliseconds in the queue, and at work. */
  waitedMs?: number;
  ranMs?: number;
  outputs: OutputResult[];
  warnings: Warning[];
  /** A script's console output. */
  logs?: string[];
  error?: JobFailure;
}

export function summaryOf(job: StoredJob): JobSummary {
  const { ending } = job;
  return {
    id: job.id,
    route: job.route ?? `/v2/${job.task.operation}`,
    status: stateOf(job),
    request: job.v1Body ?? job.task.request,
    createdAt: new Date(job.createdAt).toISOString(),
    waitedMs: ending && Math.max(0, ending.startedAt - job.createdAt),
    ranMs: ending && ending.endedAt - ending.startedAt,
    outputs: ending?.result?.outputs ?? [],
    warnings: ending?.result?.warnings ?? [],
    logs: ending?.result?.logs,
    error: ending?.error,
  };
}
