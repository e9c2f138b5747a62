import { createHash, createHmac, randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createComposite, startServer } from "../../dist/index.js";
import { freePort, launch, ROOT } from "../support/cli.js";
import { decode, PSD, scratchFolder, WHITE } from "../support/index.js";
import { COMPOSITE, runJob } from "../support/mock.js";

// Azurite is large, so .ci/run installs it here instead of every developer.
const AZURITE = `${ROOT}build/azurite/node_modules/azurite/dist/src/blob/main.js`;
const HOST = "tests.blob.core.windows.net";
const KEY = randomBytes(64);
const scratch = scratchFolder();

/** An account SAS, by default for everything. */
function signature({ sp = "rwdlc", se = "2099-01-01T00:00:00Z", st = "" } = {}) {
  const fields = { sp, ss: "b", srt: "sco", st, se, sip: "", spr: "", sv: "2019-12-12" };
  const sig = createHmac("sha256", KEY)
    .update(["tests", ...Object.values(fields), ""].join("\n"))
    .digest("base64");
  return new URLSearchParams([...Object.entries(fields).filter(([, value]) => value), ["sig", sig]]);
}

const BLOB = { "x-ms-blob-type": "BlockBlob" };
const put = (path, body, headers, sas) => ["PUT", path, { ...BLOB, ...headers }, body, sas];
const get = (path, headers, sas) => ["GET", path, headers, undefined, sas];
const blockList = (path, entries) => ["PUT", `${path}?comp=blocklist`, {}, `<BlockList>${entries}</BlockList>`];
const md5 = (text) => createHash("md5").update(text).digest("base64");
const LIST = "box?restype=container&comp=list";

/** In order, as [method, path, headers, body, the SAS's fields]. A function gets the store's address. */
const SCRIPT = {
  "create a container": ["PUT", "box?restype=container"],
  "create it again": ["PUT", "box?restype=container"],
  "describe it": get("box?restype=container"),
  "describe a missing one": get("none?restype=container"),
  "list containers": get("?comp=list"),
  "put a blob": put("box/a.txt", "0123456789", { "content-type": "text/plain", "x-ms-meta-by": "me" }),
  "put an odd name": put("box/in/a%20b%2B%C3%BC%26.bin", "odd", { "x-ms-blob-content-type": "a/b" }),
  "put an empty blob": put("box/empty", ""),
  "put without a type": ["PUT", "box/b", {}, "b"],
  "put with the right MD5": put("box/b", "b", { "content-md5": md5("b") }),
  "put with a wrong MD5": put("box/b", "c", { "content-md5": md5("b") }),
  "put only if new": put("box/b", "c", { "if-none-match": "*" }),
  "put only over another state": put("box/b", "c", { "if-match": '"0x1"' }),
  get: get("box/a.txt"),
  "get the odd name": get("box/in/a%20b%2B%C3%BC%26.bin"),
  "get the empty blob": get("box/empty"),
  head: ["HEAD", "box/a.txt"],
  "head a missing blob": ["HEAD", "box/none"],
  "get a missing blob": get("box/none"),
  "get from a missing container": get("none/a"),
  "get a range": get("box/a.txt", { range: "bytes=2-4" }),
  "get x-ms-range": get("box/a.txt", { "x-ms-range": "bytes=7-" }),
  "get a range over the end": get("box/a.txt", { range: "bytes=8-99" }),
  "get a range beyond the end": get("box/a.txt", { range: "bytes=20-29" }),
  "get a range of the empty blob": get("box/empty", { "x-ms-range": "bytes=0-99" }),
  "get only another state": get("box/a.txt", { "if-match": '"0x1"' }),
  "get only if changed": get("box/a.txt", { "if-modified-since": "Thu, 01 Jan 2099 00:00:00 GMT" }),
  "get with an expired SAS": get("box/a.txt", {}, { se: "2020-01-01T00:00:00Z" }),
  "get with a SAS for later": get("box/a.txt", {}, { st: "2098-01-01T00:00:00Z" }),
  "get with a SAS to write": get("box/a.txt", {}, { sp: "w" }),
  "put with a SAS to read": put("box/c", "c", {}, { sp: "r" }),
  "overwrite with a SAS to create": put("box/b", "c", {}, { sp: "c" }),
  "put a block": ["PUT", "box/blocks?comp=block&blockid=MQ%3D%3D", {}, "one "],
  "put another": ["PUT", "box/blocks?comp=block&blockid=Mg%3D%3D", {}, "two "],
  "put one with a longer id": ["PUT", "box/blocks?comp=block&blockid=MTIzNA%3D%3D", {}, "x"],
  "get before the list": get("box/blocks"),
  "get the waiting blocks": get("box/blocks?comp=blocklist&blocklisttype=uncommitted"),
  "list an unknown block": blockList("box/blocks", "<Latest>OQ==</Latest>"),
  "put the list": blockList("box/blocks", "<Latest>Mg==</Latest><Latest>MQ==</Latest>"),
  "get the blocks' blob": get("box/blocks"),
  "put a list of kept blocks": blockList("box/blocks", "<Committed>MQ==</Committed>"),
  "get that": get("box/blocks"),
  copy: (base) => ["PUT", "box/copy", { "x-ms-copy-source": `${base}/box/a.txt?${signature()}` }],
  "get the copy": get("box/copy"),
  "copy a missing blob": (base) => ["PUT", "box/copy", { "x-ms-copy-source": `${base}/box/none?${signature()}` }],
  "set metadata": ["PUT", "box/copy?comp=metadata", { "x-ms-meta-by": "you" }],
  "set properties": ["PUT", "box/copy?comp=properties", { "x-ms-blob-content-type": "c/d" }],
  "head the copy": ["HEAD", "box/copy"],
  list: get(LIST),
  "list with a prefix": get(`${LIST}&prefix=b`),
  "list with a delimiter": get(`${LIST}&delimiter=/`),
  "list a page": get(`${LIST}&maxresults=2`),
  "list a missing container": get("none?restype=container&comp=list"),
  delete: ["DELETE", "box/copy"],
  "delete again": ["DELETE", "box/copy"],
  "put under a blob's name": put("box/a.txt/b", "b"),
  "put an append blob": put("box/log", "", { "x-ms-blob-type": "AppendBlob" }),
  "take a snapshot": ["PUT", "box/a.txt?comp=snapshot"],
  "put into a missing container": put("new/a", "a"),
  "delete the container": ["DELETE", "box?restype=container"],
  "delete it again": ["DELETE", "box?restype=container"],
};
const COMPARED_HEADERS = ["content-type", "content-length", "content-range", "content-md5", "x-ms-meta-by"];

/** What a program would read: the status and the error's code, a list's names, or a blob with its headers. */
async function play(call, base) {
  const answers = {};
  for (const [name, step] of Object.entries(SCRIPT)) {
    const [method, path, headers, text, sas] = typeof step === "function" ? step(base) : step;
    const url = `${base}/${path}${path.includes("?") ? "&" : "?"}${signature(sas)}`;
    const body = text === undefined ? undefined : Buffer.from(text);
    const response = await call(url, { method, headers: { "x-ms-version": "2021-08-06", ...headers }, body });
    const content = await response.text();
    const isBlob = response.ok && ["GET", "HEAD"].includes(method) && !path.includes("?");
    const details = isBlob
      ? [content, ...COMPARED_HEADERS.map((header) => response.headers.get(header))]
      : [...content.matchAll(/<(?:Name|Size|Content-Length)>([^<]*)/g)].map(([, value]) => value).sort();
    const code = response.status >= 400 && response.headers.get("x-ms-error-code");
    answers[name] = [response.status, code, ...details].filter(Boolean).join(" ");
  }
  return answers;
}

describe.skipIf(!existsSync(AZURITE))("with Azurite", () => {
  let [azurite, base] = [];
  beforeAll(async () => {
    const port = await freePort();
    const flags = `--blobHost 127.0.0.1 --blobPort ${port} --disableTelemetry --inMemoryPersistence --silent`;
    azurite = launch(process.execPath, [AZURITE, ...flags.split(" ")], {
      cwd: scratch,
      env: { ...process.env, AZURITE_ACCOUNTS: `tests:${KEY.toString("base64")}` },
    });
    base = `http://127.0.0.1:${port}/tests`;
    await azurite.said(/successfully listens/);
  }, 60_000);
  afterAll(() => azurite.stop());

  async function start(options) {
    const api = await startServer({ threads: 1, offline: true, ...options });
    onTestFinished(api.close);
    return api;
  }

  test("our Azure answers a script of requests alike, but for the differences that the manual lists", async () => {
    const api = await start({ storageDir: `${scratch}/storage` });
    const [ours, theirs] = [await play(api.fetch, `https://${HOST}`), await play(fetch, base)];
    const differing = Object.keys(SCRIPT).filter((name) => ours[name] !== theirs[name]);
    expect(Object.fromEntries(differing.map((name) => [name, [ours[name], theirs[name]]]))).toEqual({
      "put without a type": ["400 MissingRequiredHeader", "400"],
      "put with a wrong MD5": ["400 Md5Mismatch", "400 InvalidOperation"],
      "get with an expired SAS": ["403 AuthenticationFailed", "403 AuthorizationFailure"],
      "get with a SAS for later": ["403 AuthenticationFailed", "403 AuthorizationFailure"],
      "get the blocks' blob": [
        "200 two one  application/octet-stream 8",
        `200 two one  application/octet-stream 8 ${md5("two one ")}`,
      ],
      "get that": ["200 one  application/octet-stream 4", `200 one  application/octet-stream 4 ${md5("one ")}`],
      "head the copy": [`200 c/d 10 ${md5("0123456789")} you`, "200 c/d 10 you"],
      "put under a blob's name": ["400 InvalidResourceName", "201"],
      "put an append blob": ["400 InvalidHeaderValue", "201"],
      "take a snapshot": ["400 UnsupportedQueryParameter", "201"],
      "put into a missing container": ["201", "404 ContainerNotFound"],
    });
  });

  test("a job uploads to Azure Blob Storage and downloads from it", async () => {
    const url = (path) => `${base}/${path}?${signature()}`;
    expect((await fetch(`${url("files")}&restype=container`, { method: "PUT" })).status).toBe(201);
    const upload = (storageType) =>
      createComposite({
        image: { fill: "white" },
        outputs: [{ destination: { url: url("files/a.psd"), storageType }, mediaType: PSD }],
      });
    await expect(upload(undefined)).rejects.toMatchObject({ errorCode: "upload_error" });
    await upload("azure");
    const { outputs } = await createComposite({
      image: { source: { url: url("files/a.psd") } },
      outputs: [{ destination: { embedded: "base64" } }],
    });
    expect((await decode(Buffer.from(outputs[0].destination.content, "base64"))).at(0, 0)).toEqual(WHITE);
  });

  test.each([
    ["with", "/tests"],
    ["without", ""],
  ])("Azure's host is forwarded to it, %s the account in the URL", async (container, path) => {
    const api = await start({ forward: { [HOST]: new URL(base).origin + path } });
    await api.fetch(`https://${HOST}/${container}?restype=container&${signature()}`, { method: "PUT" });
    const destination = { url: `https://${HOST}/${container}/a.psd?${signature()}`, storageType: "azure" };
    await runJob(api, COMPOSITE, { image: { fill: "white" }, outputs: [{ destination, mediaType: PSD }] });
    expect(await (await fetch(`${base}/${container}/a.psd?${signature()}`)).text()).toMatch(/^8BPS/);
  });
});
