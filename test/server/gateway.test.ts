import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { routeFetch, startServer } from "../../dist/index.js";
import { COMPOSITE, ended, HEADERS, post, runJob, SMALL_JOB } from "../support/mock.js";

const api = await startServer({ threads: 1, strict: true, cloudHosts: true, apiKeys: ["key"] });
afterAll(api.close);
beforeEach(api.reset);

const [V2, IMAGE, IMS] = ["photoshop-api.adobe.io", "image.adobe.io", "ims-na1.adobelogin.com"].map(
  (host) => `https://${host}`,
);
const V1_CREATE = "/pie/psdService/documentCreate";
const V1_JOB = {
  options: { document: { width: 4, height: 4, resolution: 72, fill: "white", mode: "rgb" } },
  outputs: [{ href: api.storage.url("a.png"), storage: "external", type: "image/png" }],
};
const form = new URLSearchParams({
  grant_type: "client_credentials",
  client_id: "key",
  client_secret: "s",
  scope: "openid",
});
const askForToken = (host = IMS) => api.fetch(`${host}/ims/token/v3`, { method: "POST", body: form });

/** Runs a job by one of Adobe's hosts, and gives its status URL. */
async function runAt(url, job, call = api.fetch) {
  const accepted = await (await call(url, { method: "POST", headers: HEADERS, body: JSON.stringify(job) })).json();
  const statusUrl = accepted.statusUrl ?? accepted._links.self.href;
  await ended(api.url + new URL(statusUrl).pathname);
  return statusUrl;
}

test("a token is a JWT that lasts a day by the mock's clock", async () => {
  const { access_token } = await (await askForToken()).json();
  const claims = JSON.parse(Buffer.from(access_token.split(".")[1], "base64url").toString());
  expect(claims).toMatchObject({ client_id: "key", scope: "openid", as: "ims-na1", expires_in: "86399000" });
  expect(Math.abs(Number(claims.created_at) - Date.now())).toBeLessThan(60_000);
  const hello = async (token) =>
    (await fetch(`${api.url}/sensei/hello`, { headers: { ...HEADERS, authorization: `Bearer ${token}` } })).status;
  expect(await hello(access_token)).toBe(200);
  api.advanceClock(86_400);
  const renewed = (await (await askForToken()).json()).access_token;
  expect([await hello(access_token), await hello(renewed), await hello("any")]).toEqual([401, 200, 200]);
});

test.each([COMPOSITE, V1_CREATE, "/sensei/cutout", "/v1/mask-objects"])("%s has the gateway's errors", async (path) => {
  const answers = [{ authorization: "" }, { "x-api-key": "" }, { "x-api-key": "other" }].map(async (headers) => {
    const response = await post(api, path, {}, headers);
    return [response.status, await response.json()];
  });
  expect(await Promise.all(answers)).toEqual([
    [401, { error_code: "401013", message: "Oauth token is not valid" }],
    [403, { error_code: "403000", message: "Api Key is required" }],
    [403, { error_code: "403003", message: "Api Key is invalid" }],
  ]);
});

test("addRoute replaces a route of ours until the reset, but a pattern for a whole API leaves ours alone", async () => {
  api.addRoute("POST /ims/token/v3", { body: { access_token: "mine" } });
  api.addRoute("GET /v2/status/*", ({ url }) => ({ body: { asked: url } }));
  api.addRoute("/v2/*", { status: 418 });
  api.addRoute("/__mock/reset", { status: 418 });
  expect(await (await askForToken()).json()).toEqual({ access_token: "mine" });
  expect(await (await fetch(`${api.url}/v2/status/7`)).json()).toEqual({ asked: "/v2/status/7" });
  expect([(await post(api, COMPOSITE, SMALL_JOB)).status, (await post(api, "/v2/edit", {})).status]).toEqual([
    202, 418,
  ]);
  api.addRoute(COMPOSITE, ({ body }) => ({ body: body.image }));
  expect(await (await post(api, COMPOSITE, SMALL_JOB)).json()).toEqual(SMALL_JOB.image);
  await post(api, "/__mock/reset", {});
  expect((await post(api, COMPOSITE, SMALL_JOB)).status).toBe(202);
});

test("with cloudHosts, a routed fetch gets URLs on Adobe's host, which the next job can read", async () => {
  const statusUrl = await runAt(V2 + COMPOSITE, SMALL_JOB, routeFetch(api.url));
  const { url } = (await (await api.fetch(statusUrl, { headers: HEADERS })).json()).result.outputs[0].destination;
  expect([new URL(statusUrl).origin, new URL(url).origin]).toEqual([V2, V2]);
  const next = await runJob(api, COMPOSITE, { ...SMALL_JOB, image: { source: { url } } });
  expect(new URL(next.result.outputs[0].destination.url).origin).toBe(api.url);
});

describe("strict mode", () => {
  const messages = async () => (await api.warnings()).map(({ code, message }) => `${code}: ${message}`);

  test("warns of a retired route and of a wrong host, and of nothing on the right ones", async () => {
    await runAt(V2 + COMPOSITE, SMALL_JOB);
    await runJob(api, COMPOSITE, SMALL_JOB);
    expect(await messages()).toEqual([]);
    await runAt(IMAGE + COMPOSITE, SMALL_JOB);
    const statusUrl = await runAt(IMAGE + V1_CREATE, V1_JOB);
    for (const _ of [1, 2]) await api.fetch(statusUrl.replace(IMAGE, V2), { headers: HEADERS });
    expect(await messages()).toEqual([
      "wrong_host: /v2/create-composite is served by photoshop-api.adobe.io, not by image.adobe.io",
      "route_retired: Adobe retired /pie/psdService/documentCreate on 2026-07-31: use the routes under /v2/",
      "wrong_host: /pie/psdService/status/{jobId} is served by image.adobe.io, not by photoshop-api.adobe.io",
    ]);
    expect((await askForToken(V2)).status).toBe(404);
  });

  test.each([
    [{ strict: true, failOn: ["route_retired"] }, "failed", 1],
    [{ failOn: "all" }, "succeeded", 0],
  ])("with %j a V1 job has %s", async (options, status, warnings) => {
    const other = await startServer({ threads: 1, ...options });
    const outputs = [{ ...V1_JOB.outputs[0], href: other.storage.url("a.png") }];
    const ending = await runJob(other, V1_CREATE, { ...V1_JOB, outputs });
    expect([ending.outputs[0].status, (await other.warnings()).length]).toEqual([status, warnings]);
    await other.close();
  });
});
