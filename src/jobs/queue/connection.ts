import type { Redis } from "ioredis";
import { bufferOf } from "../../base/buffers.js";
import { invalidParameters, JobError, messageOf } from "../../base/errors.js";
import { shownUrl } from "../../base/secrets.js";
import type { StoredFile } from "../store.js";

export const JOBS_QUEUE = "psd-composite";
/** Ends of jobs that a server is to announce. Each goes to one server, even if none is up at the time. */
export const ENDINGS_QUEUE = "psd-composite-endings";

export interface QueueConnection {
  bullmq: typeof import("bullmq");
  redis: Redis;
}

async function loadLibraries(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    throw new JobError("unknown_error", "A queue needs two optional packages: run npm install bullmq ioredis", {
      cause: error,
    });
  }
}

/** Fails at once if Redis is not there; later outages are waited out. */
export async function connect(url: string): Promise<QueueConnection> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new JobError("invalid_parameters", `Expected a redis:// URL for the queue, got ${shownUrl(url)}`);
  const [bullmq, { Redis }] = await loadLibraries();
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  let cause: unknown;
  redis.on("error", (error) => {
    cause = error;
  });
  try {
    await redis.connect();
  } catch (error) {
    redis.disconnect();
    throw new JobError("unknown_error", `Cannot reach the queue at ${shownUrl(url)}: ${messageOf(cause ?? error)}`);
  }
  // An account that may not ask is given the benefit of the doubt.
  if (/^cluster_enabled:1/m.test(await redis.info("cluster").catch(() => ""))) {
    redis.disconnect();
    throw invalidParameters(
      `The Redis at ${shownUrl(url)} runs in cluster mode: a queue needs one with cluster mode off`,
    );
  }
  return { bullmq, redis };
}

/** A Redis value holds at most 512 MB, and a large one blocks the server while it is sent. */
const PART_BYTES = 8 << 20;

export function fileKey(id: string): string {
  return `psd-composite:file:${id}`;
}

/** Keeps a file in Redis until it expires, as a list of its description and then its parts. */
export async function putFile(redis: Redis, id: string, { bytes, mediaType, expiresAt }: StoredFile): Promise<void> {
  const key = fileKey(id);
  const whole = bufferOf(bytes);
  const steps = redis.multi().del(key).rpush(key, JSON.stringify({ mediaType, expiresAt }));
  for (let at = 0; at < whole.length; at += PART_BYTES) steps.rpush(key, whole.subarray(at, at + PART_BYTES));
  await steps.pexpireat(key, expiresAt).exec();
}

export async function getFile(redis: Redis, id: string): Promise<StoredFile | undefined> {
  const [description, ...parts] = await redis.lrangeBuffer(fileKey(id), 0, -1);
  return description && { ...JSON.parse(description.toString()), bytes: Buffer.concat(parts) };
}
