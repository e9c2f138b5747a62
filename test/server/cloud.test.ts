import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { afterAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { routeFetch, startServer } from "../../dist/index.js";
import { add, box, decode, edit, psdBytes, RED, scratchFolder, WHITE } from "../support/index.js";
import { COMPOSITE, download, ended, getJson, HEADERS, post, runJob, SMALL_JOB } from "../support/mock.js";

const folder = scratchFolder();
const lines = [];
const api = await startServer({ seed: 1, systemFonts: false, log: { write: (line) => lines.push(line) } });
afterAll(api.close);
beforeEach(api.reset);
const template = psdBytes(4, 4, [box("A", [0, 0, 4, 4], RED)]);

describe("jobs", () => {
  test("the newest job is listed first", async () => {
    const older = await runJob(api, COMPOSITE, SMALL_JOB);
    // Jobs are dated in milliseconds.
    await setTimeout(2);
    const newer = await runJob(api, COMPOSITE, SMALL_JOB);
    expect((await api.jobs()).map(({ id }) => id)).toEqual([newer.jobId, older.jobId]);
  });

  test("a job reads from the built-in storage and writes to it", async () => {
    await fetch(`${api.url}/storage/in put.psd`, { method: "PUT", body: template });
    const url = `${api.url}/storage/out/a.png?signature=1`;
    const response = await post(api, COMPOSITE, {
      image: { source: { url: api.storage.url("in put.psd") } },
      outputs: [{ destination: { url }, mediaType: "image/png" }],
    });
    const { jobId, statusUrl } = await response.json();
    expect([response.status, statusUrl]).toEqual([202, `${api.url}/v2/status/${jobId}`]);
    const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+$/);
    expect(await ended(statusUrl)).toEqual({
      jobId,
      status: "succeeded",
      createdTime: time,
      modifiedTime: time,
      result: { outputs: [{ mediaType: "image/png", destination: { url }, url }] },
    });
    expect((await decode(api.storage.get("out/a.png"))).at(0, 0)).toEqual(RED);
    expect((await fetch(url)).headers.get("content-type")).toBe("image/png");
  });

  test("a hosted output needs no credentials, and expires", async () => {
    const { url } = (await runJob(api, COMPOSITE, SMALL_JOB)).result.outputs[0].destination;
    expect(url).toMatch(/\/v2\/short-url\/urn:aaid:ps:US:[0-9a-f-]{36}$/);
    api.advanceClock(30);
    expect((await decode(await download(url))).at(0, 0)).toEqual(WHITE);
    api.advanceClock(31);
    expect((await fetch(url)).status).toBe(404);
  });

  test("the other operations have their routes", async () => {
    const source = { url: api.storage.put("in.psd", template) };
    const manifest = await runJob(api, "/v2/generate-manifest", {
      image: { source },
      includeLayerThumbnails: true,
      outputs: [{ destination: { embedded: "json" } }],
    });
    expect(
      (await decode(await download(manifest.result.outputs[0].destination.content.layers[0].thumbnail.url))).width,
    ).toBe(4);
    const boards = await runJob(api, "/v2/create-artboard", {
      images: [{ source }, { source }],
      outputs: SMALL_JOB.outputs,
    });
    expect((await decode(await download(boards.result.outputs[0].destination.url))).width).toBe(58);
  });

  test("a template that has changed is never served stale", async () => {
    const body = {
      ...SMALL_JOB,
      image: { source: { url: api.storage.url("t.psd") } },
      edits: { layers: [edit("layer", "B", { isVisible: false })] },
    };
    for (const color of [RED, RED, RED, RED, RED, RED, WHITE, WHITE]) {
      api.storage.put("t.psd", psdBytes(4, 4, [box("A", [0, 0, 4, 4], color), box("B", [0, 0, 1, 1], RED)]));
      expect(
        (await decode(await download((await runJob(api, COMPOSITE, body)).result.outputs[0].url))).at(2, 2),
      ).toEqual(color);
    }
  });

  test("a failed job answers 200 with its details, and only to its key", async () => {
    const status = await runJob(api, COMPOSITE, {
      ...SMALL_JOB,
      image: { source: { url: `${api.url}/storage/none?token=SECRET` } },
    });
    expect(status).toMatchObject({
      status: "failed",
      errorDetails: [{ errorCode: "download_error", message: expect.stringContaining("External download failed") }],
    });
    expect(await getJson(`${api.url}/v2/status/${status.jobId}`, { "x-api-key": "other" })).toEqual({
      error_code: "unknown_job_id",
      message: "Job not found",
    });
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ msg: "job", jobId: status.jobId, status: "failed" }),
    );
    expect(lines.join()).not.toMatch(/SECRET|Bearer/);
  });

  test("a job past its time is stopped, and the next one runs", async () => {
    const hasty = await startServer({ threads: 1, limits: { jobSeconds: 0.05 } });
    hasty.addFault({ route: "/storage", delayMs: 5000 });
    const slow = await runJob(hasty, COMPOSITE, {
      ...SMALL_JOB,
      image: { source: { url: hasty.storage.put("in.psd", template) } },
    });
    expect(slow.errorDetails[0].errorCode).toBe("JOB_TIMEOUT");
    await vi.waitUntil(async () => (await runJob(hasty, COMPOSITE, SMALL_JOB)).status === "succeeded", 30_000);
    await hasty.close();
  });

  test("the token route", async () => {
    const ask = (fields) =>
      api.fetch("https://ims-na1.adobelogin.com/ims/token/v3", {
        method: "POST",
        body: new URLSearchParams({ grant_type: "client_credentials", client_id: "a", ...fields }),
      });
    expect(await (await ask({ client_secret: "b" })).json()).toEqual({
      access_token: expect.any(String),
      token_type: "bearer",
      expires_in: 86399,
    });
    expect((await (await ask({})).json()).error).toBe("invalid_client");
  });
});

test("the token's form may be multipart", async () => {
  const body = new FormData();
  for (const name of ["grant_type", "client_id", "client_secret"]) body.set(name, "client_credentials");
  expect((await (await fetch(`${api.url}/ims/token/v3`, { method: "POST", body })).json()).token_type).toBe("bearer");
});

test.each(["", "psd"])("the bucket takes an upload of type '%s'", async (type) => {
  await fetch(api.storage.url("odd"), { method: "PUT", headers: { "content-type": type }, body: `as ${type}` });
  expect(Buffer.from(api.storage.get("odd")).toString()).toBe(`as ${type}`);
});

test("the checks come in the cloud's order", async () => {
  const call = { path: "/v2/nothing", method: "PUT", headers: { "content-type": "text/plain" }, body: "{" };
  const answer = async (change) => {
    Object.assign(call, change, { headers: { ...call.headers, ...change.headers } });
    const response = await fetch(api.url + call.path, call);
    return [response.status, (await response.json()).error_code];
  };
  expect(await answer({})).toEqual([404, "not_found"]);
  expect(await answer({ path: COMPOSITE })).toEqual([405, "unsupported_method"]);
  expect(await answer({ method: "POST" })).toEqual([401, "401013"]);
  expect(await answer({ headers: { authorization: "Bearer x" } })).toEqual([403, "403000"]);
  expect(await answer({ headers: { "x-api-key": "k" } })).toEqual([415, "invalid_content_type"]);
  expect(await answer({ headers: { "content-type": "application/json; charset=utf-8" } })).toEqual([
    400,
    "invalid_json",
  ]);
  expect(await answer({ body: JSON.stringify({ image: {}, extra: 1 }) })).toEqual([422, "validation_error"]);
  expect(await answer({ body: JSON.stringify({ ...SMALL_JOB, extra: 1 }) })).toEqual([400, "invalid_request"]);
  expect(await answer({ path: "/v2/status/7", method: "GET", body: undefined })).toEqual([400, "invalid_job_id"]);
});

describe("controls", () => {
  test("faults strike the next calls of a route, also when set over HTTP", async () => {
    await post(api, "/__mock/faults", { route: COMPOSITE, status: 503, retryAfter: 7, times: 2 });
    api.addFault({ route: COMPOSITE, jobError: { errorCode: "upload_error" } });
    for (const _ of [1, 2]) {
      const response = await post(api, COMPOSITE, SMALL_JOB);
      expect([response.status, response.headers.get("retry-after"), (await response.json()).error_code]).toEqual([
        503,
        "7",
        "service_unavailable",
      ]);
    }
    expect((await runJob(api, COMPOSITE, SMALL_JOB)).errorDetails[0].errorCode).toBe("upload_error");
    expect((await runJob(api, COMPOSITE, SMALL_JOB)).status).toBe("succeeded");
    expect(() => api.addFault({ route: COMPOSITE })).toThrow("needs a status");
  });

  test("a held job shows each state", async () => {
    api.holdJobs(3);
    const { statusUrl } = await (await post(api, COMPOSITE, SMALL_JOB)).json();
    await vi.waitUntil(async () => (await api.jobs())[0].status === "succeeded", 30_000);
    const polls = [
      await getJson(statusUrl),
      await getJson(statusUrl),
      await getJson(statusUrl),
      await getJson(statusUrl),
    ];
    expect(polls.map(({ status, result }) => [status, Boolean(result)])).toEqual([
      ["not_started", false],
      ["running", false],
      ["running", false],
      ["succeeded", true],
    ]);
  });

  test("rate limits allow 16 posts in 3 seconds", async () => {
    api.setRateLimits(true);
    const answers = await Promise.all(Array.from({ length: 17 }, () => post(api, COMPOSITE, {})));
    expect(answers.filter(({ status }) => status === 429).map(({ headers }) => headers.has("retry-after"))).toEqual([
      true,
    ]);
    api.advanceClock(3);
    expect((await post(api, COMPOSITE, {})).status).toBe(422);
  });

  test("the log has requests and warnings; a reset forgets them and starts the seeded ids again", async () => {
    const body = { ...SMALL_JOB, edits: { layers: [add("text_layer", { name: "T", text: { content: "a" } })] } };
    const { jobId } = await runJob(api, COMPOSITE, body);
    expect(api.requests()[0]).toMatchObject({ method: "POST", path: COMPOSITE, status: 202, body, jobId });
    expect(await getJson(`${api.url}/__mock/warnings`)).toContainEqual(expect.objectContaining({ jobId, layer: "T" }));
    api.storage.put("a", template);
    await post(api, "/__mock/reset", "");
    expect([api.requests(), await api.warnings(), api.storage.get("a")]).toEqual([[], [], undefined]);
    expect((await runJob(api, COMPOSITE, SMALL_JOB)).jobId).toBe(jobId);
  });

  test("the routed fetch takes Adobe's hosts to the mock, and no other anywhere", async () => {
    const request = new Request(`https://photoshop-api.adobe.io${COMPOSITE}`, {
      method: "POST",
      headers: HEADERS,
      body: JSON.stringify(SMALL_JOB),
    });
    expect((await api.fetch(request)).status).toBe(202);
    await expect(api.fetch("https://example.invalid/")).rejects.toThrow("neither one of Adobe's hosts nor the mock");
    expect(await routeFetch(api.url, async () => "passed on")("https://example.invalid/")).toBe("passed on");
  });

  test("health, and an OpenAPI document whose references resolve", async () => {
    expect(await getJson(`${api.url}/healthz`)).toEqual({ status: "ok" });
    const spec = await getJson(`${api.url}/openapi.json`);
    expect(spec.components.schemas["create-composite"].required).toEqual(["image", "outputs"]);
    for (const [, path] of JSON.stringify(spec).matchAll(/"\$ref":"#\/([^"]+)"/g))
      expect(
        path.split("/").reduce((node, key) => node?.[key], spec),
        path,
      ).toBeDefined();
  });
});

test("a template that is saved again at the same size is read again", async () => {
  const path = join(folder, "template.psd");
  const local = await startServer({ threads: 1, root: folder });
  onTestFinished(local.close);
  const drawnAfterSaving = async (color) => {
    writeFileSync(path, psdBytes(4, 4, [box("A", [0, 0, 4, 4], color)]));
    // A file's times are only trusted once it is over two seconds old.
    await setTimeout(2200);
    const { result } = await runJob(local, COMPOSITE, {
      ...SMALL_JOB,
      image: { source: { url: pathToFileURL(path).href } },
    });
    return (await decode(await download(result.outputs[0].url))).at(0, 0);
  };
  expect([await drawnAfterSaving(RED), await drawnAfterSaving(WHITE)]).toEqual([RED, WHITE]);
});

test("a webhook gets the challenge, and then an event for each job but a V1 job without an organisation", async () => {
  const [challenges, events] = [[], []];
  const receiver = createServer(async (request, response) => {
    if (request.method === "POST") events.push(await json(request));
    else challenges.push(new URL(request.url, "http://receiver").searchParams.get("challenge"));
    response.end(challenges[0]);
  });
  await new Promise((resolve) => receiver.listen(0, "127.0.0.1", resolve));
  const hooked = await startServer({ threads: 1, webhookUrl: `http://127.0.0.1:${receiver.address().port}/hook` });
  const organisation = { "x-gw-ims-org-id": "org" };
  const { jobId } = await runJob(hooked, COMPOSITE, SMALL_JOB, organisation);
  const v1Job = { inputs: [{ href: hooked.storage.url("none"), storage: "external" }] };
  await runJob(hooked, "/pie/psdService/documentManifest", v1Job, organisation);
  await runJob(hooked, "/pie/psdService/documentManifest", v1Job);
  await hooked.close();
  receiver.close();
  expect(challenges).toHaveLength(1);
  expect(events).toMatchObject([
    {
      specversion: "1.0",
      type: "com.adobe.photoshop-api.v2.create-composite.success",
      adobeinternal: { imsOrg: "org" },
      data: { jobId, createdTime: expect.stringMatching(/Z$/) },
    },
    {
      event: {
        header: { eventCode: "photoshop-job-status" },
        body: { outputs: [{ status: "failed", errors: { code: 410 } }] },
      },
    },
  ]);
});

test("500 jobs from 50 clients all end, and only the newest are remembered", async () => {
  const busy = await startServer({ maxRetainedJobs: 200 });
  const client = async (_, index) => {
    const widths = [];
    for (let i = 0; i < 10; i++) {
      const { result } = await runJob(busy, COMPOSITE, {
        ...SMALL_JOB,
        image: { width: 10 * index + i + 1, height: 1 },
      });
      widths.push((await download(result.outputs[0].url)).readUInt32BE(16));
    }
    return widths;
  };
  expect((await Promise.all(Array.from({ length: 50 }, client))).flat()).toEqual(
    Array.from({ length: 500 }, (_, i) => i + 1),
  );
  expect(await busy.jobs()).toHaveLength(200);
  await busy.close();
});
