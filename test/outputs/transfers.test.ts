import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createComposite, openPsd, startServer } from "../../dist/index.js";
import { box, psdBytes, RED } from "../support/index.js";
import { COMPOSITE, runJob, SMALL_JOB } from "../support/mock.js";
import { listen } from "../support/web.js";

const template = psdBytes(4, 3, [box("A", [0, 0, 4, 3], RED)]);
const upload = (url) => createComposite({ image: { width: 4, height: 4 }, outputs: [{ destination: { url } }] });

/** A store that gives these answers in turn, and then the template. */
async function store(...answers) {
  const calls = [];
  const { url } = await listen((request, response) =>
    request.resume().on("end", () => {
      calls.push({ method: request.method, url: request.url, headers: request.headers, at: Date.now() });
      const [status, headers, body] = answers.shift() ?? [200, {}, template];
      response.writeHead(status, headers).end(body);
    }),
  );
  return { url, calls };
}

afterEach(() => vi.unstubAllEnvs());

test("a request names its sender", async () => {
  const { url, calls } = await store();
  await openPsd(url);
  expect(calls[0].headers["user-agent"]).toMatch(/^psd-composite\/\d/);
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["gzip, br", (bytes) => brotliCompressSync(gzipSync(bytes))],
  ["br", brotliCompressSync],
  ["utf-8", (bytes) => bytes],
])("a download with the Content-Encoding %s is decoded", async (coding, encode) => {
  const { url } = await store([200, { "content-encoding": coding }, encode(template)]);
  expect((await openPsd(url)).height).toBe(3);
});

test("the size of a download counts once it is decoded", async () => {
  const { url } = await store([200, { "content-encoding": "gzip" }, gzipSync(Buffer.alloc(1e6))]);
  await expect(openPsd(url, { limits: { fileBytes: 1e5 } })).rejects.toThrow('"fileBytes" limit');
});

test.each([
  [408, ""],
  [400, "<Error><Code>RequestTimeout</Code></Error>"],
])("an upload is tried again after %i %s", async (status, body) => {
  const { url, calls } = await store([status, {}, body]);
  await upload(url);
  expect(calls.map(({ method }) => method)).toEqual(["PUT", "PUT"]);
});

describe("odd answers", () => {
  const HTML = { "content-type": "text/html" };

  test.each([301, 302, 303, 307, 308])(
    "an upload that a %i sends to a page to sign in on has failed",
    async (status) => {
      const { url } = await store([status, { location: "/sign-in" }], [200, HTML, "<title>Sign in</title>"]);
      await expect(upload(url)).rejects.toMatchObject({
        errorCode: "upload_error",
        message: expect.stringMatching(/sign in/),
      });
    },
  );

  test.each([
    ["an empty body that is called gzip", [[200, { "content-encoding": "gzip" }]]],
    ["a body that cannot be decoded", [[201, { "content-encoding": "gzip" }, "stored"]]],
    ["a page, without a redirect", [[200, HTML, "<p>Stored</p>"]]],
    [
      "a plain word after a redirect",
      [
        [307, { location: "/there" }],
        [200, HTML, "OK"],
      ],
    ],
  ])("an upload that is answered with %s is done, and not repeated", async (_, answers) => {
    const { url, calls } = await store(...answers);
    await upload(url);
    expect(calls).toHaveLength(answers.length);
  });

  test.each([
    [204, {}],
    [206, { "content-range": `bytes 0-${template.length - 1}/${template.length + 9}` }],
    [304, { location: "/elsewhere" }],
    [501, {}],
  ])("a download that is answered with %i fails at once", async (status, headers) => {
    const { url, calls } = await store([status, headers, template]);
    await expect(openPsd(url)).rejects.toThrow(`the server answered ${status}`);
    expect(calls).toHaveLength(1);
  });

  test("a redirect may spell its target in UTF-8", async () => {
    const { url, calls } = await store([302, { location: Buffer.from("/café.psd").toString("latin1") }]);
    await openPsd(url);
    expect(calls[1].url).toBe("/caf%C3%A9.psd");
  });

  test("an upload whose connection breaks halfway is tried again", async () => {
    const sizes = [];
    const { url } = await listen((request, response) => {
      sizes.push(0);
      request.on("data", ({ length }) => {
        sizes[sizes.length - 1] += length;
        if (sizes.length === 1) request.destroy();
      });
      request.on("end", () => response.end());
    });
    const outputs = [{ destination: { url }, mediaType: "image/png", compression: "none" }];
    await createComposite({ image: { width: 1000, height: 1000 }, outputs });
    expect(sizes.map((size) => size > 3e6)).toEqual([false, true]);
  });
});

test("a date in Retry-After is waited for", async () => {
  const opensAt = Math.ceil(Date.now() / 1000 + 1) * 1000;
  const { url, calls } = await store([503, { "retry-after": new Date(opensAt).toUTCString() }]);
  await upload(url);
  expect(calls[1].at).toBeGreaterThan(opensAt - 20);
});

test("an upload is not repeated after a 303, but is after a 307", async () => {
  const { url, calls } = await store([307, { location: "/moved" }], [303, { location: "/receipt" }]);
  await upload(url);
  expect(calls.map((call) => `${call.method} ${call.url}`)).toEqual(["PUT /", "PUT /moved", "GET /receipt"]);
});

test.each([
  [
    "<Error><Code>AccessDenied</Code><Message>Request has expired</Message><Signature>SECRET</Signature></Error>",
    "AccessDenied: Request has expired",
  ],
  ['{"error_summary": "path/not_found/", "token": "SECRET"}', "path/not_found/"],
])("the store's own reason is in the error: %s", async (body, reason) => {
  const { url, calls } = await store([403, {}, body]);
  const { message } = await upload(url).catch((error) => error);
  expect([message.endsWith(`403 Forbidden (${reason})`), calls.length]).toEqual([true, 1]);
});

test("a download that never pauses still ends with the job's time", async () => {
  const { url } = await listen((_, response) => {
    const timer = setInterval(() => response.write(Buffer.alloc(1e5)), 5);
    response.on("close", () => clearInterval(timer));
  });
  await expect(openPsd(url, { limits: { jobSeconds: 0.3 } })).rejects.toMatchObject({ errorCode: "JOB_TIMEOUT" });
});

describe("a proxy from the environment", () => {
  async function behindProxy(noProxy = "") {
    const [origin, proxy] = [await store(), await store()];
    vi.stubEnv("http_proxy", proxy.url.replace("http://", ""));
    vi.stubEnv("no_proxy", noProxy);
    return { origin, proxy };
  }

  test("carries the request", async () => {
    const { origin, proxy } = await behindProxy();
    await openPsd(`${origin.url}/a.psd`);
    expect([origin.calls, proxy.calls.map(({ url }) => url)]).toEqual([[], [`${origin.url}/a.psd`]]);
  });

  test("is asked for a tunnel to an HTTPS host", async () => {
    const [proxy, asked] = [await listen(), []];
    proxy.on("connect", (request, socket) =>
      socket.end("HTTP/1.1 403 Forbidden\r\n\r\n", () => asked.push(request.url)),
    );
    vi.stubEnv("https_proxy", proxy.url);
    vi.stubEnv("no_proxy", "");
    const host = new URL(proxy.url).host;
    await expect(openPsd(`https://${host}/a.psd`)).rejects.toThrow("403");
    expect(asked).toEqual([host]);
  });

  test("is passed by for the hosts in NO_PROXY", async () => {
    const { origin, proxy } = await behindProxy("localhost,127.0.0.1");
    await openPsd(origin.url);
    expect([origin.calls.length, proxy.calls.length]).toEqual([1, 0]);
  });

  test("opens no way to a host that is not allowed, and does not carry the server's own storage", async () => {
    const { origin, proxy } = await behindProxy();
    const api = await startServer({ allowedHosts: [], threads: 1 });
    const read = (url) => runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url } } });
    const [foreign, own] = [await read(origin.url), await read(api.storage.put("a.psd", template))];
    await api.close();
    expect([foreign.errorDetails[0].errorCode, own.status, proxy.calls]).toEqual(["url_not_allowed", "succeeded", []]);
  });
});

test("no secret reaches an error or the log, however its URL is spelt", async () => {
  const { url } = await listen((_, response) => response.writeHead(403).end());
  const host = new URL(url).host;
  let log = "";
  const api = await startServer({ threads: 1, log: { write: (line) => (log += line) } });
  const spellings = [
    `${url}/a b.psd?sig=SECRET`,
    `${url}/a.psd?name="a b: c"&sig=SECRET`,
    `\t${url}/a.psd#SECRET`,
    `${url}/a.psd?SECRET`,
    `${url}/a.psd?mail=a@b&sig=SECRET`,
    `http://user:SE/CRET@${host}/a.psd`,
    `http:/${host}/a.psd?sig=SECRET`,
    `htps://${host}/a.psd?sig=SECRET`,
    `${host}/a.psd?sig=SECRET`,
  ];
  for (const spelt of spellings) {
    const status = await runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url: spelt } } }).catch(String);
    const { message } = await openPsd(spelt).catch((error) => error);
    expect(JSON.stringify([status, message]), spelt).not.toContain("CRET");
  }
  await api.close();
  expect([log.includes("403"), log.includes("CRET")]).toEqual([true, false]);
});
