import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { bufferOf } from "../../base/buffers.js";
import { invalidParameters, JobError, messageOf } from "../../base/errors.js";
import { shownUrl } from "../../base/secrets.js";
import type { StoredFile } from "../store.js";
import { redisOptionsOf } from "./address.js";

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
  const options = redisOptionsOf(url);
  const [bullmq, { Redis }] = await loadLibraries();
  const redis = new Redis({ ...options, lazyConnect: true, maxRetriesPerRequest: null });
  let cause: unknown;
  redis.on("error", (error) => {
    cause = error;
  });
  try {
    await redis.connect();
    // The client would stay in database 0 if it cannot have another.
    if (options.db) await redis.select(options.db);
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

const UPLOAD_ATTEMPTS = 5;

/**
 * False if the upload has to begin again. After a break the client repeats whatever was not answered, which may add a
 * part twice, so the list is built under another name and its length is checked.
 */
async function tryToPut(redis: Redis, key: string, parts: readonly Buffer[], expiresAt: number): Promise<boolean> {
  const draft = `${key}:${randomUUID()}`;
  for (const [i, part] of parts.entries()) {
    const [length] = await Promise.all([redis.rpush(draft, part), redis.pexpireat(draft, expiresAt)]);
    if (length === i + 1) continue;
    await redis.del(draft);
    return false;
  }
  return redis.rename(draft, key).then(
    () => true,
    (error) => (/no such key/.test(messageOf(error)) ? false : Promise.reject(error)),
  );
}

/** Keeps a file in Redis until it expires, as a list of its description and then its parts. */
export async function putFile(redis: Redis, id: string, { bytes, mediaType, expiresAt }: StoredFile): Promise<void> {
  const parts: Buffer[] = [Buffer.from(JSON.stringify({ mediaType, expiresAt }))];
  for (let at = 0; at < bytes.length; at += PART_BYTES) parts.push(bufferOf(bytes.subarray(at, at + PART_BYTES)));
  for (let tries = 0; tries < UPLOAD_ATTEMPTS; tries++)
    if (Date.now() >= expiresAt || (await tryToPut(redis, fileKey(id), parts, expiresAt))) return;
  throw new JobError("upload_error", `A file could not be sent to the queue in ${UPLOAD_ATTEMPTS} attempts`);
}

export async function getFile(redis: Redis, id: string): Promise<StoredFile | undefined> {
  const [description, ...parts] = await redis.lrangeBuffer(fileKey(id), 0, -1);
  return description && { ...JSON.parse(description.toString()), bytes: Buffer.concat(parts) };
}
