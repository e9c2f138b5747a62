import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { CLI, freePort, launch, ROOT } from "../support/cli.js";
import { box, psdBytes, RED, scratchFolder } from "../support/index.js";
import { COMPOSITE, getJson, post, runJob, SMALL_JOB } from "../support/mock.js";
import { listen } from "../support/web.js";

const folder = scratchFolder();
const template = psdBytes(4, 4, [box("Photo", [0, 0, 4, 4], RED)]);

test("a user without a home folder can draw text", () => {
  const homeless = join(folder, "homeless.cjs");
  writeFileSync(homeless, 'require("node:os").homedir = () => { throw new Error("no home"); };');
  const args = ["render", join(ROOT, "fixtures/banner.psd"), "--text", "Headline=Tours", "-o", "home.png"];
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(homeless)}` };
  const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd: folder, env, encoding: "utf8" });
  expect([status, stderr, existsSync(join(folder, "home.png"))]).toEqual([0, "", true]);
});

describe("when nobody reads what is printed", () => {
  function unread(...args) {
    const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
    child.stdout.destroy();
    child.stderr.destroy();
    return child;
  }

  test("a command that fails later still fails, and one that succeeds still succeeds", async () => {
    mkdirSync(join(folder, "designs"));
    for (const name of ["a", "b", "c"]) writeFileSync(join(folder, `designs/${name}.psd`), template);
    expect((await once(unread("verify", "designs"), "exit"))[0]).toBe(0);
    writeFileSync(join(folder, "designs/z.psd"), "damaged");
    expect((await once(unread("verify", "designs"), "exit"))[0]).toBe(1);
  });

  test("a server keeps serving", async ({ onTestFinished }) => {
    const url = `http://127.0.0.1:${await freePort()}`;
    const server = unread("serve", "--port", new URL(url).port);
    onTestFinished(() => void server.kill("SIGKILL"));
    await vi.waitFor(() => fetch(url), 20_000);
    for (let job = 0; job < 2; job++) expect((await runJob({ url }, COMPOSITE, SMALL_JOB)).status).toBe("succeeded");
  });
});

test.each([
  ["30", ["succeeded", "succeeded", "succeeded"]],
  ["0", ["succeeded", "failed", "failed"]],
])("on SIGTERM, with %s seconds of grace, every accepted job ends and is told of", async (seconds, endings) => {
  const [events, downloads] = [new Map(), []];
  let isOpen = false;
  const web = await listen(async (request, response) => {
    if (request.url === "/slow.psd") return isOpen ? response.end(template) : downloads.push(response);
    const { data } = JSON.parse((await text(request)) || "{}");
    if (data) events.set(data.jobId, data.status);
    response.end(request.url);
  });
  const flags = ["--port", "0", "--threads", "1", "--webhook", `${web.url}/hook`, "--grace-seconds", seconds];
  const server = launch(process.execPath, [CLI, "serve", ...flags]);
  const [, url] = await server.said(/listening on (\S+)\n/);
  const submit = () => post({ url }, COMPOSITE, { ...SMALL_JOB, image: { source: { url: `${web.url}/slow.psd` } } });
  const jobs = [];
  while (jobs.length < 3) jobs.push(await (await submit()).json());
  await vi.waitUntil(() => downloads.length > 0, 20_000);

  const exit = server.stop("SIGTERM");
  await vi.waitUntil(async () => (await post({ url }, COMPOSITE, {})).status === 503, 20_000);
  expect((await getJson(jobs[0].statusUrl)).status).toBe("running");
  isOpen = true;
  downloads[0].end(template);
  expect(await exit).toBe(0);
  expect(jobs.map(({ jobId }) => events.get(jobId))).toEqual(endings);
  for (const [i, { jobId }] of jobs.entries())
    expect(server.printed()).toContain(`"msg":"job","jobId":"${jobId}","status":"${endings[i]}"`);
});
