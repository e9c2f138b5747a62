import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import { LRUCache } from "lru-cache";
import { JobError } from "../../base/errors.js";
import { writeWhole } from "../../storage/files.js";
import { replaceUnder } from "../locations.js";
import { JOB_OPTIONS } from "../options/job-options.js";
import { ThreadPool } from "../pool.js";
import { COPY_SECONDS, copyId, type StoredJob, type Submission } from "../store.js";
import { type Ending, failedOutcome, failureOf, type Outcome, type PortableSetting } from "../task.js";
import { connect, ENDINGS_QUEUE, getFile, JOBS_QUEUE, putFile } from "./connection.js";
import { KNOWN_VERSIONS } from "./format.js";
import { unpack } from "./parcels.js";
import { storedJobOf } from "./store.js";

/** A worker renews its claim on a job twice in this time. Once it lapses, another worker takes the job. */
const DEFAULT_LOCK_SECONDS = 15;
const KEPT_INPUTS = 256;

interface Sent {
  digest: string;
  name: string;
}

/** The inputs that came through the queue, as files on this machine. */
class Inputs {
  readonly folder = mkdtempSync(join(tmpdir(), "psd-composite-worker-"));
  private readonly paths = new LRUCache<string, true>({
    max: KEPT_INPUTS,
    dispose: (_, path) => rmSync(dirname(path), { recursive: true, force: true }),
    noDisposeOnSet: true,
  });

  constructor(private readonly redis: Redis) {}

  private async fetched(
    path: string,
    digest: string,
    what: string,
    write: (bytes: Uint8Array) => void,
  ): Promise<string> {
    this.paths.set(path, true);
    if (existsSync(path)) return path;
    const file = await getFile(this.redis, digest);
    if (!file) throw new JobError("download_error", `${what} is no longer in the queue's storage`);
    write(file.bytes);
    return path;
  }

  pathOf({ digest, name }: Sent): Promise<string> {
    const path = join(this.folder, digest.replace(/\W/g, ""), basename(name));
    return this.fetched(path, digest, name, (bytes) => writeWhole(path, bytes));
  }

  /** A parcel's name tells its contents, so every batch that sends the same fonts finds them indexed. */
  folderOf({ digest, name }: Sent): Promise<string> {
    const path = join(this.folder, Buffer.from(name).toString("hex"), "files");
    return this.fetched(path, digest, "A folder of the job's", (bytes) => unpack(bytes, path));
  }
}

/** The sender's folders come before the worker's own. */
async function foldersFor(
  { folders = [] }: Submission,
  own: PortableSetting,
  inputs: Inputs,
): Promise<PortableSetting> {
  const lists: Record<string, string[]> = {};
  for (const [option, { filesIn }] of Object.entries(JOB_OPTIONS)) {
    if (!filesIn || !folders.some((each) => each.option === option)) continue;
    const sent = await Promise.all(
      folders.filter((each) => each.option === option).map((each) => inputs.folderOf(each)),
    );
    lists[option] = [...sent, ...((own as typeof lists)[option] ?? [])];
  }
  return lists;
}

export interface WorkerOptions {
  threads?: number;
  lockSeconds?: number;
  log(entry: object): void;
}

/** Takes jobs from the queue until it is closed, and then finishes those that it has. */
export async function startWorker(
  url: string,
  setting: PortableSetting,
  { threads, lockSeconds = DEFAULT_LOCK_SECONDS, log }: WorkerOptions,
): Promise<{ close(): Promise<void> }> {
  const { bullmq, redis } = await connect(url);
  const inputs = new Inputs(redis);
  const pool = new ThreadPool(setting, threads);
  const endings = new bullmq.Queue(ENDINGS_QUEUE, { connection: redis });

  async function run(job: Submission): Promise<Outcome> {
    const { version, task, files } = job;
    if (!KNOWN_VERSIONS.includes(version))
      throw new JobError("unknown_error", `The job is in format ${version}, which needs a newer worker`);
    const withFolders = { ...setting, ...(await foldersFor(job, setting, inputs)) };
    if (!files) return pool.run(task, { setting: withFolders });
    const paths = new Map<unknown, string>();
    for (const [given, file] of Object.entries(files)) paths.set(given, await inputs.pathOf(file));
    const request = replaceUnder(task.request, "source", (source) => ({
      ...source,
      url: paths.get(source.url) ?? source.url,
    }));
    return pool.run(
      { ...task, request },
      { setting: { ...withFolders, roots: [...(setting.roots ?? []), inputs.folder] } },
    );
  }

  async function announce(job: StoredJob): Promise<void> {
    if (job.notifies) await endings.add("ending", job, { jobId: job.id, removeOnComplete: true, removeOnFail: true });
  }

  async function handle({ data: job }: Job<Submission>): Promise<Ending> {
    log({ msg: "job started", jobId: job.id });
    const { hosted, copies, ...ending } = await run(job).catch((error) => {
      if (error instanceof JobError) return failedOutcome(failureOf(error));
      throw error;
    });
    for (const { id, seconds, ...file } of hosted)
      await putFile(redis, id, { ...file, expiresAt: ending.endedAt + seconds * 1000 });
    for (const [i, file] of copies.entries())
      if (file) await putFile(redis, copyId(job.id, i), { ...file, expiresAt: ending.endedAt + COPY_SECONDS * 1000 });
    await announce({ ...job, ending });
    log({ msg: "job ended", jobId: job.id, ms: ending.endedAt - ending.startedAt, error: ending.error });
    return ending;
  }

  const lockDuration = lockSeconds * 1000;
  const worker = new bullmq.Worker(JOBS_QUEUE, handle, {
    connection: redis,
    concurrency: pool.width,
    lockDuration,
    stalledInterval: lockDuration / 2,
    maxStalledCount: 5,
  });
  worker.on("error", (error) => log({ msg: "queue error", error: error.message }));
  // The queue has given up on a job that lost its workers too often. That is an ending too.
  worker.on("failed", (job) => {
    if (job?.finishedOn) announce(storedJobOf(job)).catch((error) => worker.emit("error", error));
  });
  endings.on("error", () => {});
  await worker.waitUntilReady();
  return {
    async close(): Promise<void> {
      await worker.close();
      await Promise.all([endings.close(), pool.close()]);
      redis.disconnect();
      rmSync(inputs.folder, { recursive: true, force: true });
    },
  };
}
