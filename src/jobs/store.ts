import type { EncodedFile } from "../storage/destinations.js";
import type { Ending, Task } from "./task.js";

/** A job as it is submitted. Queued ones are stored in this form, so a change to it needs a new `version`. */
export interface Submission {
  /** See `queue/format.ts`. */
  version: 1 | 2 | 3;
  id: string;
  task: Task;
  /** Milliseconds since the epoch. */
  createdAt: number;
  /** A digest of the API key that may see the job. */
  owner?: string;
  /** The path that was posted to. */
  route?: string;
  /** The body as it was posted, if that is not the task's request. */
  v1Body?: unknown;
  organisation?: string;
  /** Whether a server waits to hear of the job's end. */
  notifies?: boolean;
  /** Inputs that travel through the queue, by the URL that the request gives them. */
  files?: Record<string, { digest: string; name: string }>;
  /** The files of the folders that its options name, each folder as one parcel. */
  folders?: { option: string; digest: string; name: string }[];
}

export interface StoredJob extends Submission {
  startedAt?: number;
  ending?: Ending;
}

export interface StoredFile extends EncodedFile {
  expiresAt: number;
}

/** Where a server's jobs wait, run and are remembered. */
export interface JobStore {
  /** False while it cannot be reached, or is closing. */
  readonly isReady: boolean;
  /** Whether it is closing, and can still tell of the jobs that it has. */
  readonly isDraining?: boolean;
  /** False if the queue is full. */
  submit(job: Submission): Promise<boolean>;
  job(id: string): Promise<StoredJob | undefined>;
  /** Newest first; with an `owner`, only those of that key. */
  recent(count: number, owner?: string): Promise<StoredJob[]>;
  /** A hosted file, or the copy of an output under its `copyId`. */
  file(id: string): Promise<StoredFile | undefined>;
  reset(): Promise<void>;
  close(): Promise<void>;
}

export interface StoreOptions {
  maxQueuedJobs: number;
  maxRetainedJobs: number;
  /** Whether the server has a webhook. One that has none leaves a queue's endings to those that have. */
  announces: boolean;
  /** How long jobs that would be lost with the store may still begin, once it is closing. */
  graceSeconds: number;
  warn(message: string): void;
  onEnd(job: StoredJob): Promise<void>;
}

export const COPY_SECONDS = 3600;

export function copyId(jobId: string, output: number): string {
  return `${jobId}-${output}`;
}
