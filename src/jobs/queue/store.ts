import type { Job, JobsOptions, Queue, Worker } from "bullmq";
import { type FolderFiles, folderFilesOf } from "../options/job-options.js";
import type { JobStore, StoredFile, StoredJob, StoreOptions, Submission } from "../store.js";
import type { Ending, PortableSetting } from "../task.js";
import { connect, ENDINGS_QUEUE, getFile, JOBS_QUEUE, type QueueConnection } from "./connection.js";
import { forQueue } from "./format.js";
import { parcelOf, travels, warningsOfUnsent } from "./parcels.js";
import { Uploads } from "./uploads.js";

export const RETAINED_SECONDS = 24 * 3600;
const PAGE_JOBS = 200;

/** A job's own failure is its result. What BullMQ calls failed is the loss of a worker or of Redis, and is tried again. */
export function queueOptions(id: string, retained: number): JobsOptions {
  const keep = { count: retained, age: RETAINED_SECONDS };
  return {
    jobId: id,
    attempts: 3,
    backoff: { type: "exponential", delay: 1000 },
    removeOnComplete: keep,
    removeOnFail: keep,
  };
}

export function storedJobOf({
  data,
  processedOn,
  finishedOn,
  returnvalue,
  failedReason,
}: Job<Submission, Ending>): StoredJob {
  const lost = finishedOn && {
    error: { errorCode: "unknown_error", message: `The job's workers failed: ${failedReason}` },
    startedAt: processedOn ?? finishedOn,
    endedAt: finishedOn,
  };
  return { ...data, startedAt: processedOn, ending: returnvalue ?? (lost || undefined) };
}

/** Jobs in Redis, where any server can answer for them and any worker can run them. */
export class QueueStore implements JobStore {
  private readonly queue: Queue<Submission, Ending>;
  private readonly endings: Worker<StoredJob> | undefined;
  private readonly uploads: Uploads;

  private constructor(
    private readonly connection: QueueConnection,
    private readonly setting: PortableSetting,
    private readonly folders: readonly FolderFiles[],
    private readonly options: StoreOptions,
  ) {
    const { bullmq, redis } = connection;
    this.queue = new bullmq.Queue(JOBS_QUEUE, { connection: redis });
    this.uploads = new Uploads(redis);
    if (options.announces)
      this.endings = new bullmq.Worker(ENDINGS_QUEUE, ({ data }) => options.onEnd(data), {
        connection: redis,
        concurrency: 8,
      });
    // The connection mends itself; meanwhile requests are answered with 503.
    this.queue.on("error", () => {});
    this.endings?.on("error", () => {});
  }

  static async open(url: string, setting: PortableSetting, options: StoreOptions): Promise<QueueStore> {
    const folders = folderFilesOf(setting);
    for (const { message } of warningsOfUnsent(folders)) options.warn(message);
    // Packed now, so that every job gets the files of one moment.
    for (const files of folders.filter(travels)) parcelOf(files);
    return new QueueStore(await connect(url), setting, folders, options);
  }

  get isReady(): boolean {
    return this.connection.redis.status === "ready";
  }

  async submit(job: Submission): Promise<boolean> {
    if ((await this.queue.getJobCountByTypes("waiting", "active")) >= this.options.maxQueuedJobs) return false;
    // The job outlives the server, so its folders are left to expire.
    const folders = await this.uploads.addFolders(this.folders);
    await this.queue.add(
      job.task.operation,
      forQueue({ ...job, folders }, this.setting),
      queueOptions(job.id, this.options.maxRetainedJobs),
    );
    return true;
  }

  async job(id: string): Promise<StoredJob | undefined> {
    const job = await this.queue.getJob(id);
    return job && storedJobOf(job);
  }

  async recent(count: number, owner?: string): Promise<StoredJob[]> {
    // A job may move on to a later state while the lists are read.
    const found = new Map<string, StoredJob>();
    for (const state of ["waiting", "active", "completed", "failed"] as const) {
      for (let first = 0, wanted = count; wanted > 0; first += PAGE_JOBS) {
        const page = await this.queue.getJobs(state, first, first + PAGE_JOBS - 1);
        const own = page.filter((job) => job && (owner === undefined || job.data.owner === owner));
        for (const job of own) found.set(job.data.id, storedJobOf(job));
        wanted = page.length < PAGE_JOBS ? 0 : wanted - own.length;
      }
    }
    return [...found.values()].sort((a, b) => b.createdAt - a.createdAt).slice(0, count);
  }

  file(id: string): Promise<StoredFile | undefined> {
    return getFile(this.connection.redis, id);
  }

  /** The queue is shared with other servers and batches, so its jobs are left alone. */
  async reset(): Promise<void> {}

  async close(): Promise<void> {
    if (this.isReady) await Promise.all([this.endings?.close(), this.queue.close()]);
    else await this.endings?.close(true);
    this.connection.redis.disconnect();
  }
}
