import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { batch, openPsd, startServer } from "../../dist/index.js";
import { CLI, cli, freePort, isInstalled, launch } from "../support/cli.js";
import { box, decode, GREEN, pngBytes, psdBytes, RED, scratchFolder } from "../support/index.js";
import { COMPOSITE, download, ended, getJson, post, runJob, SMALL_JOB } from "../support/mock.js";
import { startRedis } from "../support/queue.js";
import { listen } from "../support/web.js";
import { results } from "../templates/support.js";

const scratch = scratchFolder();
const template = psdBytes(4, 4, [box("Photo", [0, 0, 4, 4], RED)]);

test("a queue that is not there is one clear line", async () => {
  const { status, stderr } = cli(scratch, "worker", "--queue", `redis://:secret@127.0.0.1:${await freePort()}`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: Cannot reach the queue at redis:\/\/127\.0\.0\.1:\d+: .*ECONNREFUSED.*\n$/),
  ]);
});

test.each([
  ["", "got nothing"],
  ["redis:///1", "needs a host"],
  ["redis://127.0.0.1:1/jobs", "has a database that cannot be used"],
  ["redis://127.0.0.1:1/1?db=2", "gives its db twice"],
  ["redis://127.0.0.1:1?ssl=true", "has a parameter other than"],
  ["redis://127.0.0.1:1#2", "has a #"],
  ["redis://:100%@127.0.0.1:1", "has a % that"],
])("the queue %j is refused", async (queue, reason) => {
  await expect(startServer({ queue })).rejects.toThrow(reason);
});

describe.skipIf(!isInstalled("redis-server"))("on a queue (needs redis-server)", () => {
  let [queue, redis] = ["", undefined];
  const cleanups = [];

  beforeAll(async () => {
    const port = await freePort();
    redis = await startRedis(port);
    queue = `redis://127.0.0.1:${port}`;
  });
  afterEach(async () => {
    for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  });
  afterAll(() => redis.stop());

  /** With no root it can read no file, so it shares no disk with anyone. */
  async function startWorker() {
    const worker = launch(
      process.execPath,
      [CLI, "worker", "--queue", queue, "--threads", "1", "--lock-seconds", "2"],
      { env: { ...process.env, TMPDIR: scratch } },
    );
    cleanups.push(worker.stop);
    await worker.said(/waiting for jobs/);
    return worker;
  }

  async function serve(options) {
    const api = await startServer({ queue, ...options });
    cleanups.push(api.close);
    return api;
  }

  test("a job waits for a worker, outlives its server, and is announced by the next", async () => {
    const events = [];
    const { url: webhookUrl } = await listen(async (request, response) =>
      response.end(String(request.method === "POST" && events.push(await json(request)))),
    );
    const port = await freePort();
    const first = await serve({ port, webhookUrl });
    const { statusUrl, jobId } = await (await post(first, COMPOSITE, SMALL_JOB)).json();
    expect((await getJson(statusUrl)).status).toBe("not_started");
    await first.close();
    // One without a webhook must leave the ending alone.
    await serve();
    await (await startWorker()).said(/job ended/);
    const second = await serve({ port, webhookUrl });
    const { result } = await ended(statusUrl);
    expect((await decode(await download(result.outputs[0].url))).width).toBe(4);
    await vi.waitUntil(() => events.length > 0, 20_000);
    expect([events.map(({ data }) => data.jobId), (await second.jobs())[0].id]).toEqual([[jobId], jobId]);
  });

  test("a worker reaches its server's stand-in stores, and is offline with it", async () => {
    const api = await serve({ storageDir: join(scratch, "stores"), offline: true });
    await startWorker();
    const write = (url) =>
      runJob(api, COMPOSITE, { ...SMALL_JOB, outputs: [{ destination: { url }, mediaType: "image/png" }] });
    expect((await write("https://files.example.invalid/a.png")).errorDetails[0].message).toContain("offline");
    await write("https://done.s3.amazonaws.com/a.png");
    expect((await decode(readFileSync(join(scratch, "stores/done/a.png")))).width).toBe(4);
  });

  test("a worker that is killed in mid-job loses nothing", async () => {
    let downloads = 0;
    const { url } = await listen((_, response) => ++downloads > 1 && response.end(template));
    const [api, doomed] = [await serve(), await startWorker()];
    const status = runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url } } });
    await vi.waitUntil(() => downloads === 1, 30_000);
    await doomed.stop("SIGKILL");
    await startWorker();
    expect((await decode(await download((await status).result.outputs[0].url))).at(0, 0)).toEqual(RED);
  });

  test("a job that the queue gives up on is announced as failed", async () => {
    const events = [];
    const { url: webhookUrl } = await listen(async (request, response) =>
      response.end(String(request.method === "POST" && events.push(await json(request)))),
    );
    await serve({ webhookUrl });
    const [jobs, id] = [
      new Queue("psd-composite", { connection: { url: queue } }),
      "00000000-0000-4000-8000-000000000003",
    ];
    const task = { operation: "create-composite", request: SMALL_JOB };
    // A file that is listed as nothing makes the worker throw.
    await jobs.add(
      task.operation,
      { version: 1, id, task, createdAt: Date.now(), notifies: true, files: { a: null } },
      { jobId: id },
    );
    await jobs.close();
    await startWorker();
    await vi.waitUntil(() => events.length > 0, 20_000);
    expect(events).toMatchObject([{ data: { jobId: id, status: "failed" } }]);
  });

  test("a folder of fonts that is too large to travel is a warning", async () => {
    mkdirSync(join(scratch, "huge"));
    writeFileSync(join(scratch, "huge/font.ttf"), "");
    truncateSync(join(scratch, "huge/font.ttf"), 257 << 20);
    writeFileSync(join(scratch, "huge.psd"), template);
    await startWorker();
    const options = { baseDir: scratch, output: "huge.png", queue, fontDirs: [join(scratch, "huge")] };
    expect(await results("huge.psd", [{ "visible:Photo": "yes" }], options)).toMatchObject([
      { status: "succeeded", warnings: [{ code: "field_ignored", message: expect.stringContaining("over 256 MB") }] },
    ]);
  });

  test("SIGTERM lets the running job finish", async () => {
    const waiting = [];
    const { url } = await listen((_, response) => waiting.push(response));
    const [api, worker] = [await serve(), await startWorker()];
    const status = runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url } } });
    await vi.waitUntil(() => waiting.length === 1, 30_000);
    const exit = worker.stop("SIGTERM");
    setTimeout(() => waiting[0].end(template), 200);
    expect([await exit, (await status).status]).toEqual([0, "succeeded"]);
  });

  test("a batch sends its files to the workers, and gets its outputs back", async () => {
    const folder = join(scratch, "batch");
    mkdirSync(folder);
    writeFileSync(join(folder, "t.psd"), template);
    writeFileSync(join(folder, "green.png"), await pngBytes(4, 4, GREEN));
    writeFileSync(join(folder, "rows.csv"), "sku,Photo\na,green.png\nb,\nc,gone.png\n");
    await startWorker();
    const run = launch(process.execPath, [CLI, "batch", "t.psd", "rows.csv", "-o", "out/{sku}.png", "--queue", queue], {
      cwd: folder,
    });
    expect([(await run.exited)[0], run.printed()]).toEqual([1, expect.stringContaining("2 rows succeeded, 1 failed")]);
    const colorOf = async (name) => (await decode(readFileSync(join(folder, "out", name)))).at(1, 1);
    expect([await colorOf("a.png"), await colorOf("b.png")]).toEqual([GREEN, RED]);
  });

  test("a job as version 1 stored it still runs", async () => {
    const [api, id] = [await serve(), "00000000-0000-4000-8000-000000000001"];
    const task = {
      operation: "create-composite",
      request: SMALL_JOB,
      hosting: { url: `${api.url}/v2/short-url/urn:aaid:ps:US:`, secret: id },
    };
    const owner = createHash("sha256").update("key").digest("base64url");
    const jobs = new Queue("psd-composite", { connection: { url: queue } });
    await jobs.add(
      task.operation,
      { version: 1, id, task, createdAt: Date.now(), owner, notifies: false },
      { jobId: id },
    );
    await jobs.close();
    await startWorker();
    const { result } = await ended(`${api.url}/v2/status/${id}`);
    expect((await decode(await download(result.outputs[0].url))).width).toBe(4);
  });

  test("a row as version 2 stored it still runs", async () => {
    const [jobs, id] = [
      new Queue("psd-composite", { connection: { url: queue } }),
      "00000000-0000-4000-8000-000000000002",
    ];
    const redis = new Redis(queue);
    const key = (name) => `psd-composite:file:${name}`;
    const description = JSON.stringify({ mediaType: "application/octet-stream", expiresAt: Date.now() + 60_000 });
    await redis.rpush(key("aa"), description, template);
    await redis.rpush(key("bb"), description, await pngBytes(4, 4, GREEN));
    const request = {
      image: { source: { url: "/tmp/copy/t.psd" } },
      filling: {
        layers: [{ path: [(await openPsd(template)).layers[0].id], picture: { source: { url: "green.png" } } }],
      },
      outputs: [{ mediaType: "image/png", destination: { validityPeriod: 21600 } }],
    };
    const files = {
      "/tmp/copy/t.psd": { digest: "aa", name: "t.psd" },
      "green.png": { digest: "bb", name: "green.png" },
    };
    const task = { operation: "fill-template", request, failOn: "all", hosting: { url: "queue:", secret: id } };
    await jobs.add(task.operation, { version: 2, id, createdAt: Date.now(), files, task }, { jobId: id });
    await startWorker();
    const { result } = await vi.waitUntil(async () => (await jobs.getJob(id)).returnvalue, 20_000);
    const [, bytes] = await redis.lrangeBuffer(key(result.outputs[0].url.slice("queue:".length)), 0, -1);
    expect((await decode(bytes)).at(1, 1)).toEqual(GREEN);
    await Promise.all([jobs.close(), redis.quit()]);
  });

  test("Ctrl-C takes a batch's waiting rows and their files out of Redis", async () => {
    writeFileSync(join(scratch, "stopped.psd"), template);
    writeFileSync(join(scratch, "stopped.csv"), `visible:Photo\n${"yes\n".repeat(100)}`);
    const keys = (pattern) =>
      execFileSync("redis-cli", ["-u", `${queue}/5`, "keys", pattern], { encoding: "utf8" }).match(/\S+/g) ?? [];
    const args = ["batch", "stopped.psd", "stopped.csv", "-o", "stopped/{row}.png", "--queue", `${queue}/5`];
    const run = launch(process.execPath, [CLI, ...args], { cwd: scratch });
    await vi.waitUntil(() => keys("*-*-*-*-*-*").length >= 64, { timeout: 30_000, interval: 200 });
    expect([await run.stop("SIGINT"), keys("*-*-*-*-*-*"), keys("*:file:*")]).toEqual([130, [], []]);
  });

  test("a key's jobs are listed however many another has sent", async () => {
    const api = await serve({ apiKeys: ["a", "b"] });
    await startWorker();
    const { jobId } = await runJob(api, COMPOSITE, SMALL_JOB, { "x-api-key": "a" });
    for (let i = 0; i < 2; i++) await runJob(api, COMPOSITE, SMALL_JOB, { "x-api-key": "b" });
    expect(await getJson(`${api.url}/__mock/jobs?count=1`, { "x-api-key": "a" })).toMatchObject([{ id: jobId }]);
  });

  test("a batch sends again what Redis lost in a restart", async () => {
    writeFileSync(join(scratch, "lost.psd"), template);
    const api = await serve();
    const known = (await api.jobs()).length;
    const first = batch("lost.psd", [{ "visible:Photo": "yes" }], { baseDir: scratch, output: "lost.png", queue });
    const result = first.next();
    await vi.waitUntil(async () => (await api.jobs()).length > known, 20_000);
    await redis.stop();
    redis = await startRedis(new URL(queue).port);
    await startWorker();
    expect((await result).value.status).toBe("succeeded");
    await first.return();
  });

  test("an abort ends a batch that no worker takes, and leaves no job behind", async () => {
    writeFileSync(join(scratch, "aborted.psd"), template);
    const [api, stopper] = [await serve(), new AbortController()];
    const known = (await api.jobs()).length;
    const options = { baseDir: scratch, output: "aborted.png", queue, signal: stopper.signal };
    const result = batch("aborted.psd", [{ "visible:Photo": "yes" }], options).next();
    await vi.waitUntil(async () => (await api.jobs()).length > known, 20_000);
    stopper.abort(new Error("enough"));
    await expect(result).rejects.toThrow("enough");
    expect(await api.jobs()).toHaveLength(known);
  });

  test("a URL's user, password and database are used", async () => {
    const port = await freePort();
    const users = ["--requirepass", "other", "--user", "shop", "on", ">p@ss", "~*", "&*", "+@all"];
    cleanups.push((await startRedis(port, "--databases", "4", ...users)).stop);
    const at = (password, database) => `redis://shop:${password}@127.0.0.1:${port}/${database}`;
    await expect(startServer({ queue: at("wrong", 3) })).rejects.toThrow("WRONGPASS");
    await expect(startServer({ queue: at("p%40ss", 4) })).rejects.toThrow("DB index is out of range");
    const [third, second] = [await serve({ queue: at("p%40ss", 3) }), await serve({ queue: at("p%40ss", 2) })];
    await post(third, COMPOSITE, SMALL_JOB);
    expect([(await third.jobs()).length, (await second.jobs()).length]).toEqual([1, 0]);
  });

  test.each(["before", "after"])(
    "a file arrives whole when the connection breaks %s Redis has taken it",
    async (when) => {
      let isCut = false;
      const relay = createServer((client) => {
        const server = connect(new URL(queue).port, "127.0.0.1");
        for (const [from, to] of [
          [client, server],
          [server, client],
        ])
          from.on("error", () => {}).on("close", () => to.end());
        server.pipe(client);
        client.on("data", (bytes) => {
          const cuts = !isCut && bytes.includes("8BPS");
          server.write(cuts && when === "before" ? bytes.subarray(0, bytes.indexOf("8BPS") + 9) : bytes);
          isCut ||= cuts;
          if (cuts) client.destroy();
        });
      });
      await new Promise((resolve) => relay.listen(0, "127.0.0.1", resolve));
      cleanups.push(() => relay.close());
      await startWorker();
      writeFileSync(join(scratch, "cut.psd"), template);
      const options = { baseDir: scratch, output: "cut.png", queue: `redis://127.0.0.1:${relay.address().port}` };
      for await (const { error } of batch("cut.psd", [{ "visible:Photo": "yes" }], options))
        expect(error).toBeUndefined();
      expect([isCut, (await decode(readFileSync(join(scratch, "cut.png")))).at(1, 1)]).toEqual([true, RED]);
    },
  );

  test("a Redis in cluster mode is refused at the start", async () => {
    const port = await freePort();
    cleanups.push(
      (await startRedis(port, "--cluster-enabled", "yes", "--cluster-port", String(await freePort()))).stop,
    );
    await expect(startServer({ queue: `redis://127.0.0.1:${port}` })).rejects.toThrow("cluster mode");
  });
});
