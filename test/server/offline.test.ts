import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { CLI, isInstalled, launch } from "../support/cli.js";
import { pngBytes, RED, scratchFolder } from "../support/index.js";
import { COMPOSITE, runJob, SMALL_JOB } from "../support/mock.js";
import { listen } from "../support/web.js";

const scratch = scratchFolder();
const red = await pngBytes(4, 4, RED);

async function start(options) {
  const api = await startServer({ threads: 1, ...options });
  onTestFinished(api.close);
  return api;
}

async function exec(flags, command, env = {}) {
  const run = launch(process.execPath, [CLI, "exec", "--threads", "1", ...flags, "--", ...command], {
    cwd: scratch,
    env: { PATH: process.env.PATH, ...env },
  });
  await run.exited;
  return run.printed();
}

const node = (program) => [process.execPath, "--input-type=module", "-e", program];
const read = (api, url) => runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url } } });

test("offline, a job reaches the mock and the allowed hosts on loopback, and the rest are listed", async () => {
  let calls = 0;
  const allowed = await listen((_, response) => response.end(red));
  const other = await listen((_, response) => response.end(String(calls++)));
  const api = await start({ offline: true, allowedHosts: [new URL(allowed.url).host, "files.example.invalid"] });
  for (const url of [allowed.url, api.storage.put("red.png", red)])
    expect((await read(api, url)).status).toBe("succeeded");
  for (const url of [other.url, "https://files.example.invalid/a.png"])
    expect((await read(api, url)).errorDetails).toEqual([
      {
        errorCode: "url_not_allowed",
        message: expect.stringContaining(`offline, and does not answer for ${new URL(url).host}`),
      },
    ]);
  await expect(api.fetch("https://third.example.invalid/")).rejects.toThrow("fetch failed");
  const tried = [new URL(other.url).host, "files.example.invalid", "third.example.invalid"];
  expect([calls, api.refusedHosts()]).toEqual([0, tried]);
  expect(await (await fetch(`${api.url}/__mock/refused-hosts`)).json()).toEqual(tried);
});

test("exec --offline refuses a Node program's calls by every client, whatever NO_PROXY says, but for its own server", async () => {
  const program = `
    import http from "node:http";
    import https from "node:https";
    const get = (client, url) => new Promise((done) => client.get(url, (answer) => done(answer.statusCode)).on("error", () => done("refused")));
    const own = http.createServer((_, answer) => answer.end()).listen(0, "127.0.0.1");
    await new Promise((done) => own.on("listening", done));
    const fetched = (url) => fetch(url).then(({ status }) => status, () => "refused");
    const local = "http://127.0.0.1:" + own.address().port;
    console.log(await fetched("https://a.invalid"), await fetched("http://b.invalid"), await get(https, "https://c.invalid"),
      await get(http, "http://d.invalid"), await fetched(local), await get(http, local));
    process.exit();`;
  expect(await exec(["--offline"], node(program), { NO_PROXY: ".invalid" })).toBe(
    "refused refused refused refused 200 200\noffline: these hosts were tried, and refused: a.invalid, b.invalid, c.invalid, d.invalid\n",
  );
});

test("exec --forward takes a host's calls to a stand-in, over HTTPS and HTTP", async () => {
  const { url } = await listen((call, response) =>
    call.pipe(response.setHeader("x-seen", call.headers.host + call.url)),
  );
  const program = `
    for (const url of ["https://cdn.example.invalid/a?b=c", "http://cdn.example.invalid/d", "https://x.shop.invalid/e"]) {
      const answer = await fetch(url, { method: "PUT", body: "sent" });
      console.log(answer.headers.get("x-seen"), await answer.text());
    }`;
  const flags = ["--offline", "--forward", `cdn.example.invalid=${url}`, "--forward", `*.shop.invalid=${url}/account`];
  expect(await exec(flags, node(program))).toBe(
    `cdn.example.invalid/a?b=c sent\ncdn.example.invalid/d sent\n${new URL(url).host}/account/e sent\n`,
  );
  expect(await exec(["--forward", "cdn.example.invalid"], ["true"])).toContain("HOST=URL");
});

test("a job's calls are forwarded too, in preference to a stand-in store", async () => {
  const { url } = await listen((_, response) => response.end(red));
  const api = await start({
    forward: { "*.s3.amazonaws.com": url },
    storageDir: join(scratch, "empty"),
    offline: true,
  });
  expect((await read(api, "https://art.s3.amazonaws.com/red.png")).status).toBe("succeeded");
  await expect(startServer({ forward: { "a.invalid": "b" } })).rejects.toThrow("expected an http(s) URL for a.invalid");
  await expect(startServer({ forward: { "https://a.invalid": url } })).rejects.toThrow("expected a host");
});

test.skipIf(!isInstalled("curl"))("exec --storage answers curl from the folder", async () => {
  const piped = "echo kept | curl -sS -T - https://art.s3.amazonaws.com/a.txt; cat files/art/a.txt";
  expect(await exec(["--storage", "files", "--offline"], ["sh", "-c", piped])).toBe("kept\n");
});

test("exec --storage adds the credentials that are missing, and ends the search for a metadata service", async () => {
  const variables = async (flags, env) =>
    JSON.parse(await exec(flags, node("console.log(JSON.stringify(process.env))"), env));
  const given = await variables(["--storage", "files"], {
    AWS_PROFILE: "mine",
    AWS_REGION: "eu-west-3",
    DROPBOX_ACCESS_TOKEN: "own",
  });
  expect(given).toMatchObject({
    AWS_DEFAULT_REGION: "eu-west-3",
    AWS_EC2_METADATA_DISABLED: "true",
    AZURE_STORAGE_CONNECTION_STRING: expect.stringContaining("AccountKey="),
    DROPBOX_ACCESS_TOKEN: "own",
    GOOGLE_APPLICATION_CREDENTIALS: expect.stringMatching(/\.json$/),
    METADATA_SERVER_DETECTION: "none",
  });
  expect([given.AWS_ACCESS_KEY_ID, (await variables([])).AWS_ACCESS_KEY_ID]).toEqual([undefined, undefined]);
});
