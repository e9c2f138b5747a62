import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { LONGEST_TIMER_MS } from "../base/limits.js";
import type { ThreadPool } from "./pool.js";
import {
  COPY_SECONDS,
  copyId,
  type JobStore,
  type StoredFile,
  type StoredJob,
  type StoreOptions,
  type Submission,
} from "./store.js";
import { failedOutcome, type Outcome } from "./task.js";

const QUEUED_BYTES = 512 << 20;
const RETAINED_BYTES = 256 << 20;
const HOSTED_BYTES = 2 ** 30;
const COPIED_BYTES = 32 << 20;
const COPIED_FILES = 200;

const NEVER_BEGUN = { errorCode: "unknown_error", message: "The server was stopped before the job began" };

function fileShelf(maxSize: number, max: number = 0): LRUCache<string, StoredFile> {
  // A file that is larger than the shelf takes all of it, rather than being lost.
  return new LRUCache({
    max,
    maxSize,
    ttlAutopurge: true,
    sizeCalculation: ({ bytes }) => Math.min(maxSize, bytes.length + 1024),
  });
}

/** Requests and results may hold whole files, so their size counts as well as their number. */
function sizeOf(job: StoredJob): number {
  return JSON.stringify(job).length;
}

/** Jobs on this process's threads. When there is no more room, the oldest finished jobs and files make way. */
export class MemoryStore implements JobStore {
  private readonly unfinished = new Map<string, StoredJob>();
  private readonly finished: LRUCache<string, StoredJob>;
  private readonly hosted = fileShelf(HOSTED_BYTES);
  private readonly copies = fileShelf(COPIED_BYTES, COPIED_FILES);
  private readonly running = new Set<Promise<void>>();
  private queuedBytes = 0;
  isDraining = false;

  constructor(
    private readonly pool: ThreadPool,
    private readonly options: StoreOptions,
  ) {
    this.finished = new LRUCache({
      max: options.maxRetainedJobs,
      maxSize: RETAINED_BYTES,
      sizeCalculation: (job) => Math.min(RETAINED_BYTES / 2, sizeOf(job)),
    });
  }

  get isReady(): boolean {
    return !this.isDraining;
  }

  async submit(submission: Submission): Promise<boolean> {
    const job: StoredJob = { ...submission };
    const size = sizeOf(job);
    if (
      this.isDraining ||
      this.unfinished.size >= this.options.maxQueuedJobs ||
      (this.unfinished.size > 0 && this.queuedBytes + size > QUEUED_BYTES)
    )
      return false;
    this.unfinished.set(job.id, job);
    this.queuedBytes += size;
    const start = (): boolean => {
      job.startedAt = Date.now();
      return this.unfinished.get(job.id) === job;
    };
    const running = this.pool.run(job.task, { onStart: start }).then(async (outcome) => {
      this.queuedBytes -= size;
      if (this.unfinished.get(job.id) === job) await this.finish(job, outcome);
      this.running.delete(running);
    });
    this.running.add(running);
    return true;
  }

  private finish(job: StoredJob, { hosted, copies, ...ending }: Outcome): Promise<void> {
    for (const { id, seconds, ...file } of hosted)
      this.hosted.set(id, { ...file, expiresAt: ending.endedAt + seconds * 1000 }, { ttl: seconds * 1000 });
    for (const [i, file] of copies.entries())
      this.copies.set(copyId(job.id, i), file && { ...file, expiresAt: ending.endedAt + COPY_SECONDS * 1000 });
    job.ending = ending;
    this.unfinished.delete(job.id);
    this.finished.set(job.id, job);
    return this.options.onEnd(job);
  }

  async job(id: string): Promise<StoredJob | undefined> {
    return this.unfinished.get(id) ?? this.finished.peek(id);
  }

  async recent(count: number, owner?: string): Promise<StoredJob[]> {
    return [...[...this.unfinished.values()].reverse(), ...this.finished.values()]
      .filter((job) => owner === undefined || job.owner === owner)
      .sort((a, b) => b.createdAt - a.createdAt)
      .slice(0, count);
  }

  async file(id: string): Promise<StoredFile | undefined> {
    return this.hosted.peek(id) ?? this.copies.peek(id);
  }

  async reset(): Promise<void> {
    for (const shelf of [this.unfinished, this.finished, this.hosted, this.copies]) shelf.clear();
  }

  /** Jobs that are running finish. Those that still wait after the grace period fail, and are announced like any other. */
  async close(): Promise<void> {
    this.isDraining = true;
    const allEnded = Promise.all(this.running);
    const graceMs = Math.min(LONGEST_TIMER_MS, this.options.graceSeconds * 1000);
    if (graceMs > 0) await Promise.race([allEnded, sleep(graceMs, undefined, { ref: false })]);
    const waiting = [...this.unfinished.values()].filter(({ startedAt }) => !startedAt);
    await Promise.all([allEnded, ...waiting.map((job) => this.finish(job, failedOutcome(NEVER_BEGUN)))]);
    await this.pool.close();
  }
}
