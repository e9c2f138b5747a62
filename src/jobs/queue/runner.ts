import { randomUUID } from "node:crypto";
import type { Queue, QueueEvents } from "bullmq";
import { JobError } from "../../base/errors.js";
import { whileJobLasts, withLimits } from "../../base/limits.js";
import { failOnWarnings } from "../../base/warnings.js";
import { isRecord, type Json, recordAt } from "../../schema/json.js";
import { deliver, type EncodedFile, hostAsDataUrl } from "../../storage/destinations.js";
import { FileCache } from "../../storage/file-cache.js";
import { SourceReader } from "../../storage/sources.js";
import { isLocal, pathAt, replaceUnder } from "../locations.js";
import type { Submission } from "../store.js";
import {
  type Ending,
  failedOutcome,
  failureOf,
  type Outcome,
  type PortableSetting,
  type Runner,
  type Task,
} from "../task.js";
import { connect, fileKey, getFile, JOBS_QUEUE, type QueueConnection } from "./connection.js";
import { forQueue } from "./format.js";
import { warningsOfUnsent } from "./parcels.js";
import { queueOptions, RETAINED_SECONDS, storedJobOf } from "./store.js";
import { TRANSIT_SECONDS, Uploads } from "./uploads.js";

/** Marks the outputs that are to come back here. */
const RETURN_URL = "queue:";
/** No event tells of a job that Redis has lost, so each is looked at this often. */
const LOOK_MS = 3000;
/** How often a task is sent, if Redis loses it or its files. */
const SENDINGS = 3;

type RunOptions = NonNullable<Parameters<Runner["run"]>[1]>;

/** Runs a batch's tasks on a queue's workers. Local files travel through Redis both ways, so no disk is shared. */
export class QueueRunner implements Runner {
  private readonly queue: Queue<Submission, Ending>;
  private readonly events: QueueEvents;
  private readonly uploads: Uploads;
  private readonly cache = new FileCache();
  /** By job id: ends the wait for that job's next look. */
  private readonly wakers = new Map<string, () => void>();
  private readonly unfinished = new Set<Promise<unknown>>();

  private constructor(
    private readonly connection: QueueConnection,
    private readonly access: PortableSetting,
    readonly width: number,
  ) {
    const { bullmq, redis } = connection;
    this.queue = new bullmq.Queue(JOBS_QUEUE, { connection: redis });
    this.events = new bullmq.QueueEvents(JOBS_QUEUE, { connection: redis });
    this.uploads = new Uploads(redis);
    const wake = ({ jobId }: { jobId: string }): void => this.wakers.get(jobId)?.();
    this.queue.on("error", () => {});
    this.events
      .on("completed", wake)
      .on("failed", wake)
      .on("error", () => {});
  }

  static async open(url: string, access: PortableSetting, width: number): Promise<QueueRunner> {
    const runner = new QueueRunner(await connect(url), access, width);
    await runner.events.waitUntilReady();
    return runner;
  }

  /** Undefined if the job is no longer in the queue, or the wait was aborted. */
  private async endingOf(id: string, signal?: AbortSignal): Promise<Ending | undefined> {
    while (!signal?.aborted) {
      const woken = new Promise<void>((resolve) => this.wakers.set(id, resolve));
      const timer = setTimeout(() => this.wakers.get(id)?.(), LOOK_MS).unref();
      try {
        const job = await this.queue.getJob(id);
        if (!job || job.finishedOn) return job && storedJobOf(job).ending;
        if (!signal?.aborted) await woken;
      } finally {
        clearTimeout(timer);
        this.wakers.delete(id);
      }
    }
    return undefined;
  }

  /** Writes the outputs that came back to where the request wanted them. False if one is no longer in Redis. */
  private async collect({ result }: Ending, destinations: Json[]): Promise<boolean> {
    const { redis } = this.connection;
    const outputs = result?.outputs ?? [];
    const returned = outputs.filter(({ destination }) => destination.url?.startsWith(RETURN_URL));
    const deliveries: [EncodedFile, Json][] = [];
    for (const [i, { destination }] of returned.entries()) {
      const id = String(destination.url).slice(RETURN_URL.length);
      const file = await getFile(redis, id);
      if (!file) return false;
      await redis.del(fileKey(id));
      deliveries.push([file, destinations[i]]);
    }
    for (const [i, output] of (await deliver(deliveries, this.access, hostAsDataUrl)).entries())
      outputs[outputs.indexOf(returned[i])] = output;
    return true;
  }

  /** Undefined if Redis lost the job or one of its files. */
  private async send(task: Task, { signal, folders: given = [] }: RunOptions): Promise<Ending | undefined> {
    const reader = new SourceReader(this.access, this.cache);
    const files: NonNullable<Submission["files"]> = {};
    const folders = await this.uploads.addFolders(given);
    const digests = (): string[] => [...Object.values(files), ...folders].map(({ digest }) => digest);
    const destinations: Json[] = [];
    const returning = (output: Json): Json => {
      const { shouldOverwrite, ...rest } = output;
      const destination = recordAt(output, "destination");
      if (!pathAt(destination, this.access) && !destination.validityPeriod) return output;
      destinations.push(shouldOverwrite === undefined ? destination : { ...destination, shouldOverwrite });
      return { ...rest, destination: { validityPeriod: TRANSIT_SECONDS } };
    };
    const paths = new Set<string>();
    const travelling = (source: Json): Json => {
      const url = pathAt(source, this.access);
      if (url !== undefined) paths.add(url);
      return url === undefined ? source : isLocal(source) ? { ...source, url } : { url };
    };
    try {
      const request = recordAt(replaceUnder(task.request, "source", travelling));
      if (Array.isArray(request.outputs))
        request.outputs = request.outputs.map((output) => (isRecord(output) ? returning(output) : output));
      for (const url of paths) {
        const file = await reader.load({ url });
        files[url] = { digest: await this.uploads.add(file), name: file.name ?? "file" };
      }
      const id = randomUUID();
      const hosting = { url: RETURN_URL, secret: id };
      const submission = forQueue(
        { id, createdAt: Date.now(), files, folders, task: { ...task, request, hosting } },
        this.access,
      );
      // Each job is removed here, since trimming by count would take other jobs' records along. Age is for a kill.
      const keep = { age: RETAINED_SECONDS };
      await this.queue.add(task.operation, submission, {
        ...queueOptions(id, 0),
        removeOnComplete: keep,
        removeOnFail: keep,
      });
      const ending = await this.endingOf(id, signal);
      // One that a worker has begun cannot be removed.
      if (!(await this.queue.remove(id))) await this.connection.redis.expire(this.queue.toKey(id), TRANSIT_SECONDS);
      if (!ending || (ending.error && !(await this.uploads.areThere(digests())))) return undefined;
      return (await this.collect(ending, destinations)) ? ending : undefined;
    } finally {
      reader.close();
      for (const digest of digests()) await this.uploads.release(digest);
    }
  }

  private async sendUntilEnded(task: Task, options: RunOptions): Promise<Outcome> {
    const unsent = warningsOfUnsent(options.folders ?? []);
    failOnWarnings(unsent, task.failOn);
    for (let sent = 0; sent < SENDINGS && !options.signal?.aborted; sent++) {
      const ending = await this.send(task, options);
      ending?.result?.warnings.unshift(...unsent);
      if (ending) return { ...ending, hosted: [], copies: [] };
    }
    throw new JobError("unknown_error", `The queue lost the job or its files ${SENDINGS} times`);
  }

  async run(task: Task, options: RunOptions = {}): Promise<Outcome> {
    const { signal } = options;
    const outcome = this.sendUntilEnded(task, options);
    const settled: Promise<unknown> = outcome.catch(() => {}).then(() => this.unfinished.delete(settled));
    this.unfinished.add(settled);
    try {
      // Calls to Redis wait out an outage, so an abort does not wait for them.
      return await withLimits({ signal, limits: { jobSeconds: Infinity } }, () => whileJobLasts(outcome));
    } catch (error) {
      if (error instanceof JobError || signal?.aborted) return failedOutcome(failureOf(error));
      throw error;
    }
  }

  /** Aborted tasks take their jobs and files out of Redis first, if it is there. */
  async close(): Promise<void> {
    const { redis } = this.connection;
    for (const wake of this.wakers.values()) wake();
    if (redis.status === "ready") await Promise.all(this.unfinished);
    const closed = Promise.allSettled([this.events.close(), this.queue.close()]);
    if (redis.status === "ready") await closed;
    redis.disconnect();
  }
}
