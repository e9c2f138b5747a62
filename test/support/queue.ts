import { tmpdir } from "node:os";
import { afterAll, beforeAll } from "vitest";
import { CLI, freePort, isInstalled, launch } from "./cli.js";

export const HAS_REDIS = isInstalled("redis-server");

export async function startRedis(port, ...more) {
  const address = ["--port", String(port), "--bind", "127.0.0.1"];
  const redis = launch("redis-server", [...address, "--save", "", "--dir", tmpdir(), ...more]);
  await redis.said(/Ready to accept/);
  return redis;
}

/** With no root it can read no file, so it shares no disk with anyone. */
export async function startWorker(queue, flags = [], options = {}) {
  const worker = launch(process.execPath, [CLI, "worker", "--queue", queue, "--threads", "1", ...flags], options);
  await worker.said(/waiting for jobs/);
  return worker;
}

/** A Redis for the tests of a file or a suite, with a worker on its first database. Call it where tests are declared. */
export function sharedQueue() {
  const queue = { url: "", port: 0 };
  const running = [];
  beforeAll(async () => {
    if (!HAS_REDIS) return;
    queue.port = await freePort();
    queue.url = `redis://127.0.0.1:${queue.port}`;
    running.push(await startRedis(queue.port));
    running.unshift(await startWorker(queue.url));
  });
  afterAll(async () => {
    for (const each of running) await each.stop("SIGTERM");
  });
  return queue;
}
