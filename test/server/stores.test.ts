import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { connect } from "node:tls";
import forge from "node-forge";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { startServer } from "../../dist/index.js";
import { decode, pngBytes, RED, scratchFolder } from "../support/index.js";
import { COMPOSITE, runJob } from "../support/mock.js";

// The stores' own libraries are tried by scripts/offline/run.mjs. These are the rules that need none.

const scratch = scratchFolder();
const folder = join(scratch, "storage");
const api = await startServer({ storageDir: folder, offline: true, proxy: true, allowedHosts: [], threads: 1 });
afterAll(api.close);
beforeEach(api.reset);

const S3 = "https://art.s3.eu-west-1.amazonaws.com";
const AZURE = "https://shop.blob.core.windows.net/art";
const GOOGLE = "https://storage.googleapis.com";
const BLOB = { "x-ms-blob-type": "BlockBlob" };
mkdirSync(join(folder, "art"));
mkdirSync(join(folder, "dropbox"));
for (const bucket of ["art", "dropbox"]) {
  writeFileSync(join(folder, bucket, "red.png"), await pngBytes(4, 4, RED));
  writeFileSync(join(folder, bucket, "digits"), "0123456789");
}

const put = (url, body, headers) => api.fetch(url, { method: "PUT", body, headers });
const dropbox = async (name, args) => {
  const call = { method: "POST", headers: { authorization: "Bearer t" }, body: JSON.stringify(args) };
  return (await api.fetch(`https://api.dropboxapi.com/2/files/${name}`, call)).json();
};
const temporaryLink = async (path) => (await dropbox("get_temporary_link", { path })).link;
/** The status, and the error's code or else the body. */
async function outcome(pending) {
  const response = await pending;
  const body = await response.text();
  return `${response.status} ${/<Code>(\w+)|"reason":"(\w+)/.exec(body)?.slice(1).join("") ?? body}`.trim();
}
const copyJob = (source, destination) =>
  runJob(api, COMPOSITE, { image: { source: { url: source } }, outputs: [{ destination, mediaType: "image/png" }] });

test.each([
  `${S3}/digits`,
  "https://art.s3.amazonaws.com/digits?v=2",
  "https://art.s3-us-west-2.amazonaws.com/digits",
  "https://s3.dualstack.ap-south-1.amazonaws.com/art/digits",
  "http://s3.amazonaws.com/art/digits",
  `${AZURE}/digits`,
  `${GOOGLE}/art/digits`,
  "https://art.storage.googleapis.com/digits",
  `${GOOGLE}/download/storage/v1/b/art/o/digits?alt=media`,
])("%s is the file art/digits, whole and in ranges", async (url) => {
  const ranges = ["", "bytes=4-6", "bytes=8-", "bytes=-3", "bytes=7-99"];
  const answers = await Promise.all(ranges.map((range) => outcome(api.fetch(url, { headers: { range } }))));
  expect(answers).toEqual(["200 0123456789", "206 456", "206 89", "206 789", "206 789"]);
  expect((await api.fetch(url, { headers: { range: "bytes=10-" } })).status).toBe(416);
});

test("a job reads from each store and writes to it, although no host is allowed", async () => {
  const { link } = await dropbox("get_temporary_upload_link", { commit_info: { path: "/new/d.png" } });
  const jobs = {
    "done/a b.png": [`${S3}/red.png`, { url: "https://done.s3.amazonaws.com/a%20b.png" }],
    "art/new/b.png": [`${AZURE}/red.png`, { url: `${AZURE}/new/b.png`, storageType: "azure" }],
    "art/new/c.png": [`${GOOGLE}/art/red.png`, { url: `${GOOGLE}/art/new/c.png` }],
    "dropbox/new/d.png": [await temporaryLink("/RED.png"), { url: link, storageType: "dropbox" }],
  };
  for (const [path, [source, destination]] of Object.entries(jobs)) {
    expect((await copyJob(source, destination)).errorDetails).toBeUndefined();
    expect((await decode(readFileSync(join(folder, path)))).at(0, 0)).toEqual(RED);
  }
  expect((await api.fetch(link, { method: "POST", body: "again" })).status).toBe(410);
});

test("a signed URL expires by the mock's clock, and fails its job with the store's reason", async () => {
  const [now, later] = [new Date().toISOString().replace(/[-:]|\.\d+/g, ""), new Date(Date.now() + 4 * 3600_000)];
  const reasons = {
    [`${S3}/red.png?X-Amz-Date=${now}&X-Amz-Expires=14400`]: "403 Forbidden (AccessDenied: Request has expired)",
    [`${S3}/red.png?Expires=${Math.floor(+later / 1000)}`]: "403 Forbidden (AccessDenied",
    [`${AZURE}/red.png?sp=r&se=${later.toISOString()}`]: "403 Forbidden (AuthenticationFailed",
    [`${GOOGLE}/art/red.png?X-Goog-Date=${now}&X-Goog-Expires=14400`]: "400 Bad Request (ExpiredToken",
    [await temporaryLink("/red.png")]: "410 Gone",
  };
  api.advanceClock(3 * 3600);
  for (const url of Object.keys(reasons)) expect((await api.fetch(url, { method: "HEAD" })).status).toBe(200);
  api.advanceClock(3601);
  for (const [url, reason] of Object.entries(reasons))
    expect((await copyJob(url, { validityPeriod: 60 })).errorDetails).toEqual([
      { errorCode: "download_error", message: expect.stringContaining(reason) },
    ]);
});

test("what is missing or not covered gets the store's own form of error", async () => {
  const calls = [
    [`${S3}/none`, "404 NoSuchKey"],
    ["https://none.s3.amazonaws.com/a", "404 NoSuchBucket"],
    [`${S3}/digits?tagging`, "501 NotImplemented"],
    [`${S3}/digits?versionId=1`, "501 NotImplemented"],
    [`${S3}/?versions`, "501 NotImplemented"],
    [`${AZURE}/none`, "404 BlobNotFound"],
    [`${AZURE}/digits?comp=tags`, "400 UnsupportedQueryParameter"],
    [`${GOOGLE}/storage/v1/b/art/o/none`, "404 notFound"],
    [`${GOOGLE}/storage/v1/b/art/iam`, "501 notImplemented"],
    ["https://www.googleapis.com/drive/v3/files", "501 notImplemented"],
  ];
  for (const [url, expected] of calls) expect([url, await outcome(api.fetch(url))]).toEqual([url, expected]);
  expect(await dropbox("get_metadata", { path: "/none" })).toEqual({
    error_summary: "path/not_found/",
    error: { ".tag": "path", path: { ".tag": "not_found" } },
  });
});

describe.each([
  ["S3", `${S3}/framed`],
  ["the built-in bucket", api.storage.url("framed")],
])("%s", (_, url) => {
  const framing = { "content-encoding": "aws-chunked", "x-amz-decoded-content-length": "9" };
  const trailing = { ...framing, "x-amz-trailer": "x-amz-checksum-crc32" };
  // The check value of CRC-32, for "123456789", is cbf43926.
  const framed = (digits) =>
    `4;chunk-signature=a\r\n1234\r\n5\r\n${digits}\r\n0\r\nx-amz-checksum-crc32:y/Q5Jg==\r\n\r\n`;

  test("unpacks aws-chunked, and keeps the old file if an upload is damaged", async () => {
    expect(await outcome(put(url, framed("56789"), trailing))).toBe("200");
    expect(await outcome(put(url, framed("56780"), trailing))).toBe("400 BadDigest");
    expect(await outcome(put(url, "4\r\n1234\r\n", framing))).toBe("400 IncompleteBody");
    expect(await outcome(put(url, "a", { "content-md5": "AAAA" }))).toBe("400 BadDigest");
    expect(await outcome(put(`${url}?acl`, "a"))).toBe("501 NotImplemented");
    expect(await outcome(api.fetch(url))).toBe("200 123456789");
    expect(await outcome(api.fetch(url, { headers: { range: "bytes=1-2" } }))).toBe("206 23");
    expect(await outcome(api.fetch(url, { headers: { range: "bytes=9-" } }))).toBe("416 InvalidRange");
  });
});

test("S3 joins parts in their order, once all are there and large enough", async () => {
  const url = `${S3}/parts`;
  const [, id] = /<UploadId>([^<]+)/.exec(await (await api.fetch(`${url}?uploads`, { method: "POST" })).text());
  const contents = { 3: "end", 2: "small", 1: "x".repeat(5 << 20) };
  for (const number of [3, 2, 1]) await put(`${url}?partNumber=${number}&uploadId=${id}`, contents[number]);
  const finish = (...numbers) => {
    const etagOf = (number) =>
      createHash("md5")
        .update(contents[number] ?? "")
        .digest("hex");
    const parts = numbers.map(
      (number) => `<Part><PartNumber>${number}</PartNumber><ETag>"${etagOf(number)}"</ETag></Part>`,
    );
    return outcome(api.fetch(`${url}?uploadId=${id}`, { method: "POST", body: `<List>${parts.join("")}</List>` }));
  };
  expect([await finish(1, 4), await finish(3, 1), await finish(1, 2, 3)]).toEqual([
    "400 InvalidPart",
    "400 InvalidPartOrder",
    "400 EntityTooSmall",
  ]);
  expect(existsSync(join(folder, "art/parts"))).toBe(false);
  expect(await finish(1, 3)).toMatch(/^200 .*-2&quot;<\/ETag>/);
  expect(readFileSync(join(folder, "art/parts"), "utf8") === `${contents[1]}end`).toBe(true);
  expect(await finish(1, 3)).toBe("404 NoSuchUpload");
});

test("Google resumes an upload where it stands, and gives its checksums", async () => {
  const started = await api.fetch(`${GOOGLE}/upload/storage/v1/b/art/o?uploadType=resumable&name=r`, {
    method: "POST",
  });
  const send = (range, body) => put(started.headers.get("location"), body, { "content-range": `bytes ${range}` });
  const first = await send("0-3/*", "1234");
  expect([first.status, (await send("*/*")).headers.get("range")]).toEqual([308, "bytes=0-3"]);
  expect((await send("6-8/9", "789")).status).toBe(400);
  // The check value of CRC-32C is e3069283.
  expect(await (await send("2-8/9", "3456789")).json()).toMatchObject({ size: "9", crc32c: "4waSgw==" });
});

test("keys with empty parts are kept apart, and listed as they were given", async () => {
  const bucket = "https://odd.s3.amazonaws.com";
  for (const key of ["/a", "a/", "a//b", "a/b"]) await put(`${bucket}/${key}`, key);
  const listed = [...(await (await api.fetch(`${bucket}/?list-type=2`)).text()).matchAll(/<Key>([^<]+)/g)];
  expect(listed.map(([, key]) => key)).toEqual(["/a", "a/", "a//b", "a/b"]);
  expect(await outcome(api.fetch(`${bucket}/a//b`))).toBe("200 a//b");
});

/** Through the proxy, with the path as it is written. */
async function rawCall(host, method, path) {
  const [{ statusCode }, tunnel] = await once(
    request(api.proxy.url, { method: "CONNECT", path: `${host}:443` }).end(),
    "connect",
  );
  if (statusCode !== 200) return `${statusCode} from the proxy`;
  const socket = connect({ socket: tunnel, servername: host, ca: readFileSync(api.proxy.certificate) });
  const [response] = await once(request({ createConnection: () => socket, method, path }).end(), "response");
  return `${response.statusCode} ${await text(response)}`;
}

test("no key leaves the folder", async () => {
  const outside = join(scratch, "outside");
  mkdirSync(outside);
  writeFileSync(join(outside, "secret"), "secret");
  symlinkSync(outside, join(folder, "art/link"));
  const attempts = [
    ["art.s3.amazonaws.com", "/../../outside/secret"],
    ["art.s3.amazonaws.com", "/..%2F..%2Foutside%2Fsecret"],
    ["art.s3.amazonaws.com", "/link/secret"],
    ["s3.amazonaws.com", "/../outside/secret"],
    ["shop.blob.core.windows.net", "/art/%2e%2e/%2e%2e/outside/secret"],
    ["storage.googleapis.com", "/storage/v1/b/..%2Foutside/o/secret?alt=media"],
  ];
  for (const [host, path] of attempts)
    for (const method of ["GET", "PUT", "DELETE"]) expect(await rawCall(host, method, path)).toMatch(/^(400|501) /);
  expect(await outcome(put(`${S3}/b`, "", { "x-amz-copy-source": "art/../../outside/secret" }))).toBe(
    "400 InvalidArgument",
  );
  expect(await outcome(put(`${AZURE}/link/new`, "", BLOB))).toBe("400 InvalidResourceName");
  expect((await dropbox("delete_v2", { path: "/../../outside" })).error_summary).toBe("path_lookup/malformed_path/");
  expect(await (await api.fetch(`${S3}/?prefix=link`)).text()).not.toContain("secret");
  expect([readdirSync(outside), readFileSync(join(outside, "secret"), "utf8")]).toEqual([["secret"], "secret"]);
});

test("the proxy has certificates for buckets, and for none of their makers' other services", async () => {
  expect(await rawCall("art.s3.eu-west-1.amazonaws.com", "GET", "/digits")).toBe("200 0123456789");
  const { value } = forge.pki
    .certificateFromPem(readFileSync(api.proxy.certificate, "utf8"))
    .getExtension({ id: "2.5.29.30" });
  const domains = forge.asn1.fromDer(value).value[0].value.map((subtree) => subtree.value[0].value);
  const isPermitted = (host) => domains.some((domain) => `.${host}`.endsWith(`.${domain}`));
  expect(["a.s3.us-west-2.amazonaws.com", "a.blob.core.windows.net"].map(isPermitted)).toEqual([true, true]);
  const others = [
    "sts.amazonaws.com",
    "ec2.eu-west-1.amazonaws.com",
    "a.queue.core.windows.net",
    "gmail.googleapis.com",
  ];
  expect(others.filter(isPermitted)).toEqual([]);
});

test("with keys, jobs and api.fetch reach the stores, and a caller without a key does not", async () => {
  const locked = await startServer({ storageDir: folder, apiKeys: ["key"], offline: true, threads: 1 });
  const job = { image: { source: { url: `${S3}/red.png` } }, outputs: [{ destination: { validityPeriod: 60 } }] };
  const stranger = await fetch(`${locked.url}/__mock/relay`, { headers: { "x-psd-composite-url": `${S3}/digits` } });
  expect([
    (await runJob(locked, COMPOSITE, job)).status,
    await outcome(locked.fetch(`${S3}/digits`)),
    stranger.status,
  ]).toEqual(["succeeded", "200 0123456789", 403]);
  await locked.close();
});
