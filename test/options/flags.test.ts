// The flags that belong to one command, and so are in no table.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { routeFetch } from "../../dist/index.js";
import { BATCH_OPTIONS } from "../../src/jobs/options/batch-options.js";
import { FILL_OPTIONS } from "../../src/jobs/options/fill-options.js";
import { JOB_OPTIONS } from "../../src/jobs/options/job-options.js";
import { OUTPUT_OPTIONS } from "../../src/jobs/options/output-options.js";
import { CLI, cli, freePort, launch, ROOT } from "../support/cli.js";
import { box, decode, psdBytes, RED, scratchFolder } from "../support/index.js";
import { COMPOSITE, getJson, HEADERS, post, runJob, SMALL_JOB } from "../support/mock.js";
import { HAS_REDIS, sharedQueue, startWorker } from "../support/queue.js";
import { listen } from "../support/web.js";

const folder = scratchFolder();
const queue = sharedQueue();
const template = psdBytes(4, 4, [box("Dot", [0, 0, 4, 4], RED, { hidden: true })]);
writeFileSync(join(folder, "t.psd"), template);

test("every flag is in a table, or some test uses it", () => {
  const listed = (command, pattern) =>
    Array.from(cli(folder, ...command, "--help").stdout.matchAll(pattern), ([, name]) => name);
  const commands = listed([], /^ {2}([a-z]+) /gm).filter((name) => name !== "help");
  const flags = new Set(commands.flatMap((command) => listed([command], /^ {2}(?:-\w, )?(--[\w-]+)/gm)));
  const rows = [JOB_OPTIONS, FILL_OPTIONS, OUTPUT_OPTIONS, BATCH_OPTIONS].flatMap(Object.values);
  const inTables = rows.flatMap(({ flag }) => flag?.match(/--[\w-]+/) ?? []);
  const tests = readdirSync(join(ROOT, "test"), { recursive: true }).filter((name) => name.endsWith(".ts"));
  const code = tests.map((name) => readFileSync(join(ROOT, "test", name), "utf8")).join();
  expect(flags.size).toBeGreaterThan(inTables.length);
  expect([...flags].filter((flag) => !inTables.includes(flag) && !code.includes(`"${flag}"`))).toEqual([]);
});

test.each(["show", "fonts", "verify"])("%s hands on the job's options", (command) => {
  expect(cli(folder, command, "t.psd", "--limit", "fileBytes=9").stderr).toContain('"fileBytes" limit');
});

test("render --show shows a layer", async () => {
  cli(folder, "render", "t.psd", "--show", "Dot", "-o", "shown.png");
  expect((await decode(readFileSync(join(folder, "shown.png")))).at(1, 1)).toEqual(RED);
});

test("run --operation and migrate --route say what a body is for", () => {
  const request = { image: { source: { url: "t.psd" } }, outputs: [{ destination: { url: "described" } }] };
  writeFileSync(join(folder, "v2.json"), JSON.stringify(request));
  const { outputs } = JSON.parse(cli(folder, "run", "v2.json", "--operation", "generate-manifest").stdout);
  expect(outputs[0].mediaType).toBe("application/json");
  writeFileSync(join(folder, "v1.json"), JSON.stringify({ inputs: [{ href: "t.psd", storage: "external" }] }));
  expect(cli(folder, "migrate", "v1.json", "--route", "sharpen").stderr).toContain("Unknown V1 route 'sharpen'");
});

test("exec --log prints each request", () => {
  const program = "fetch(process.env.PSD_COMPOSITE_URL + '/v2/status/none')";
  expect(cli(folder, "exec", "--log", "--", process.execPath, "-e", program).stderr).toContain("/v2/status/none");
});

async function serve(...flags) {
  const port = await freePort();
  const server = launch(process.execPath, [CLI, "serve", "--port", String(port), ...flags]);
  onTestFinished(() => server.stop());
  await server.said(/listening on/);
  return { ...server, url: `http://127.0.0.1:${port}` };
}

const from = (url) => ({ ...SMALL_JOB, image: { source: { url } } });
const accepted = async (api, body = SMALL_JOB) => (await post(api, COMPOSITE, body)).json();
const errorOf = async (api, url) => (await runJob(api, COMPOSITE, from(url))).errorDetails?.[0].errorCode;

describe("serve", () => {
  test("--host", () => {
    expect(cli(folder, "serve", "--host", "0.0.0.0").stderr).toContain("give at least one API key");
  });

  test("--api-key, --public-url and --quiet", async () => {
    const api = await serve("--api-key", "key", "--public-url", "https://psd.example", "--quiet");
    expect((await post(api, COMPOSITE, SMALL_JOB, { "x-api-key": "other" })).status).toBe(403);
    expect((await accepted(api)).statusUrl).toMatch(/^https:\/\/psd\.example\//);
    expect(api.printed()).not.toContain(COMPOSITE);
  });

  test("--templates", async () => {
    const { url } = await serve("--templates", folder);
    const answer = await fetch(`${url}/templates/t.png?visible:Dot=yes`);
    expect((await decode(Buffer.from(await answer.arrayBuffer()))).at(1, 1)).toEqual(RED);
    expect(cli(folder, "serve", "--templates", "t.psd").stderr).toContain("t.psd is not a folder");
  });

  test("--seed and --max-retained", async () => {
    const api = await serve("--seed", "one", "--max-retained", "1");
    const [first, second] = [await runJob(api, COMPOSITE, SMALL_JOB), await runJob(api, COMPOSITE, SMALL_JOB)];
    expect((await getJson(`${api.url}/__mock/jobs`)).map(({ id }) => id)).toEqual([second.jobId]);
    expect((await accepted(await serve("--seed", "one"))).jobId).toBe(first.jobId);
  });

  test("--cloud-urls, --cloud-hosts and --rate-limits", async () => {
    const api = await serve("--cloud-urls", "--cloud-hosts", "--rate-limits");
    expect((await post(api, COMPOSITE, from("http://127.0.0.1:1/a.psd"))).status).toBe(422);
    const call = { method: "POST", headers: HEADERS, body: JSON.stringify(SMALL_JOB) };
    const answer = await routeFetch(api.url)(`https://photoshop-api.adobe.io${COMPOSITE}`, call);
    expect((await answer.json()).statusUrl).toMatch(/^https:\/\/photoshop-api\.adobe\.io\//);
    const answers = await Promise.all(Array.from({ length: 60 }, () => post(api, COMPOSITE, {})));
    expect(answers.map(({ status }) => status)).toContain(429);
  });

  test("--threads and --max-queued", async () => {
    const downloads = [];
    const { url } = await listen((request) => downloads.push(request));
    const api = await serve("--threads", "1", "--max-queued", "2");
    const [, second] = [await accepted(api, from(url)), await accepted(api, from(url))];
    await vi.waitUntil(() => downloads.length > 0, 20_000);
    expect([(await getJson(second.statusUrl)).status, (await post(api, COMPOSITE, SMALL_JOB)).status]).toEqual([
      "not_started",
      503,
    ]);
  });
});

test.for(["serve", "worker"])("%s --root and --allow-host", async (command, { skip }) => {
  if (command === "worker" && !HAS_REDIS) skip();
  const [listed, other] = await Promise.all([0, 1].map(() => listen((_, response) => response.end(template))));
  const [flags, own] = [["--root", folder, "--allow-host", new URL(listed.url).host], `${queue.url}/1`];
  const api = await serve(...(command === "serve" ? flags : ["--queue", own]));
  const worker = command === "worker" ? await startWorker(own, flags) : undefined;
  onTestFinished(() => worker?.stop("SIGTERM"));
  const errors = await Promise.all(["t.psd", listed.url, other.url].map((url) => errorOf(api, url)));
  expect(errors).toEqual([undefined, undefined, "url_not_allowed"]);
});
