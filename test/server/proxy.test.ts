import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import forge from "node-forge";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { startServer } from "../../dist/index.js";
import { CLI, isInstalled, launch } from "../support/cli.js";
import { scratchFolder } from "../support/index.js";
import { HEADERS, SMALL_JOB } from "../support/mock.js";
import { listen } from "../support/web.js";

// The programs here call Adobe's names, and each is given the proxy, so nothing leaves loopback.

const scratch = scratchFolder();
const HELLO = "https://image.adobe.io/pie/psdService/hello";

async function exec(command, env = {}) {
  const run = launch(process.execPath, [CLI, "exec", "--threads", "1", "--", ...command], {
    cwd: scratch,
    env: { PATH: process.env.PATH, ...env },
  });
  return { code: (await run.exited)[0], printed: run.printed() };
}

describe("an unchanged program", () => {
  test("in Node: fetch takes a token, runs a job, and feeds its hosted output to the next", async () => {
    const program = `
      const form = new URLSearchParams({ grant_type: "client_credentials", client_id: "id", client_secret: "secret" });
      const { access_token } = await (await fetch("https://ims-na1.adobelogin.com/ims/token/v3", { method: "POST", body: form })).json();
      const headers = { ...${JSON.stringify(HEADERS)}, authorization: "Bearer " + access_token };
      async function run(job) {
        const posted = await fetch("https://photoshop-api.adobe.io/v2/create-composite", { method: "POST", headers, body: JSON.stringify(job) });
        const { statusUrl } = await posted.json();
        for (;;) {
          const { result, errorDetails } = await (await fetch(statusUrl, { headers })).json();
          if (errorDetails) throw new Error(errorDetails[0].message);
          if (result) return result.outputs[0].destination.url;
        }
      }
      const job = ${JSON.stringify(SMALL_JOB)};
      const url = await run({ ...job, image: { source: { url: await run(job) } } });
      console.log(new URL(url).origin, (await fetch(url)).headers.get("content-type"));`;
    expect(await exec([process.execPath, "--input-type=module", "-e", program])).toEqual({
      code: 0,
      printed: "https://photoshop-api.adobe.io image/png\n",
    });
  });

  test("in Node: https with an agent of its own, although NO_PROXY names Adobe", async () => {
    const program = `
      if (/adobe|\\*/.test(process.env.NO_PROXY)) process.exit(9);
      const https = require("https");
      https.get("${HELLO}", { agent: new https.Agent(), headers: ${JSON.stringify(HEADERS)} }, (answer) => answer.pipe(process.stdout));`;
    expect((await exec([process.execPath, "-e", program], { NO_PROXY: ".adobe.io,*" })).printed).toBe(
      "Welcome to the Photoshop API!",
    );
  });

  test.skipIf(!isInstalled("python3"))("in Python", async () => {
    const program = `from urllib.request import *\nprint(urlopen(Request("${HELLO}", headers=${JSON.stringify(HEADERS)})).read().decode())`;
    expect((await exec(["python3", "-c", program])).printed).toBe("Welcome to the Photoshop API!\n");
  });

  test.skipIf(!isInstalled("curl"))("with curl", async () => {
    const headers = Object.entries(HEADERS).flatMap((header) => ["-H", header.join(": ")]);
    expect((await exec(["curl", "-sS", ...headers, HELLO])).printed).toBe("Welcome to the Photoshop API!");
  });

  // These two stop unless they have found the proxy.
  test.skipIf(!isInstalled("ruby"))("in Ruby", async () => {
    const program = `require "net/http"; require "json"; uri = URI("${HELLO}")
      abort "no proxy" unless Net::HTTP.new(uri.host, uri.port).proxy_address == "127.0.0.1"
      print Net::HTTP.get(uri, JSON.parse('${JSON.stringify(HEADERS)}'))`;
    expect((await exec(["ruby", "-e", program])).printed).toBe("Welcome to the Photoshop API!");
  });

  test.skipIf(!isInstalled("php"))("in PHP, with its curl", async () => {
    const program = `if (!str_contains(getenv("https_proxy"), "127.0.0.1")) exit("no proxy");
      $call = curl_init("${HELLO}");
      curl_setopt($call, CURLOPT_HTTPHEADER, ["authorization: Bearer t", "x-api-key: k"]);
      curl_exec($call) || print(curl_error($call));`;
    expect((await exec(["php", "-r", program])).printed).toBe("Welcome to the Photoshop API!");
  });

  test.skipIf(!isInstalled("javac"))("in Java", async () => {
    const call = `var call = new java.net.URL("${HELLO}").openConnection(); call.setRequestProperty("authorization", "Bearer t"); call.setRequestProperty("x-api-key", "k");`;
    writeFileSync(
      join(scratch, "Hello.java"),
      `class Hello { public static void main(String[] a) throws Exception { ${call} call.getInputStream().transferTo(System.out); } }`,
    );
    expect((await exec(["java", "Hello.java"])).printed).toContain("Welcome to the Photoshop API!");
  });

  test("gives its exit code, and leaves no certificate behind", async () => {
    const { code, printed } = await exec([
      process.execPath,
      "-e",
      "console.log(process.env.SSL_CERT_FILE); process.exitCode = 7",
    ]);
    expect([code, printed.endsWith(".pem\n"), existsSync(printed.trim())]).toEqual([7, true, false]);
    expect(await exec(["no-such-program"])).toMatchObject({
      code: 127,
      printed: expect.stringContaining("Cannot run no-such-program"),
    });
  });
});

describe("the proxy", () => {
  async function start(options) {
    for (const name of ["https_proxy", "http_proxy"]) vi.stubEnv(name, "");
    const api = await startServer({ proxy: true, threads: 1, ...options });
    onTestFinished(() => api.close().finally(vi.unstubAllEnvs));
    return api;
  }

  const connect = ({ proxy }, path) => once(request(proxy.url, { method: "CONNECT", path }).end(), "connect");
  const inTheClear = async ({ proxy }, path) =>
    (await once(request(proxy.url, { path, headers: HEADERS }).end(), "response"))[0];

  test("tunnels another host untouched, if it is allowed", async () => {
    const echo = createServer((socket) => socket.pipe(socket)).listen(0, "127.0.0.1");
    await once(echo, "listening");
    const target = `127.0.0.1:${echo.address().port}`;
    const [{ statusCode }, socket] = await connect(await start({ allowedHosts: [target] }), target);
    expect([statusCode, await text(socket.end("\x16 any bytes"))]).toEqual([200, "\x16 any bytes"]);
    const [refusal, refused] = await connect(await start({ allowedHosts: [] }), target);
    expect([refusal.statusCode, refusal.statusMessage]).toEqual([
      403,
      expect.stringContaining("is not among the hosts"),
    ]);
    refused.destroy();
    echo.close();
  });

  test("answers or passes on what comes in the clear", async () => {
    const [store, other] = [await listen((call, response) => response.end(call.url)), await listen()];
    const api = await start({ allowedHosts: [new URL(store.url).host] });
    expect(await text(await inTheClear(api, HELLO))).toContain("Welcome");
    expect(await text(await inTheClear(api, `${store.url}/a?b=c`))).toBe("/a?b=c");
    expect((await inTheClear(api, other.url)).statusCode).toBe(403);
  });

  test("listens on loopback, with a new authority that is limited to Adobe's names", async () => {
    const [first, second] = [await start(), await start()];
    const [pem, other] = [first, second].map(({ proxy }) => readFileSync(proxy.certificate, "utf8"));
    expect([new URL(first.proxy.url).hostname, new X509Certificate(pem).ca, pem === other]).toEqual([
      "127.0.0.1",
      true,
      false,
    ]);
    const { critical, value } = forge.pki.certificateFromPem(pem).getExtension({ id: "2.5.29.30" });
    const [permitted, excluded] = forge.asn1
      .fromDer(value)
      .value.map((list) => list.value.map((subtree) => subtree.value[0].value));
    expect([critical, permitted]).toEqual([
      true,
      ["photoshop-api.adobe.io", "image.adobe.io", "ims-na1.adobelogin.com"],
    ]);
    expect(excluded).toEqual(["\0".repeat(8), "\0".repeat(32)]);
  });

  test("is announced by serve --proxy as lines for a shell", async () => {
    const server = launch(process.execPath, [CLI, "serve", "--proxy", "--port", "0"]);
    await server.said(/listening/);
    const lines = server
      .printed()
      .match(/^export .*$/gm)
      .join("\n");
    expect(execFileSync("sh", ["-c", `${lines}\necho "$HTTPS_PROXY"`], { encoding: "utf8" })).toMatch(
      /^http:\/\/127\.0\.0\.1:\d+\n$/,
    );
    expect(await server.stop("SIGTERM")).toBe(0);
  });
});
