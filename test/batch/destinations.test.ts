import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { CLI, cli, launch } from "../support/cli.js";
import { decode, GREEN } from "../support/index.js";
import { HAS_REDIS, sharedQueue } from "../support/queue.js";
import { listen } from "../support/web.js";
import { green, shop } from "./support.js";

const queue = sharedQueue();

describe("nothing that a run writes replaces an input or another output", () => {
  test.each([
    [{ contactSheet: "sign.psd" }, "is the template"],
    [{ contactSheet: "green.png" }, "is an input of row 1"],
    [{ contactSheet: "link/green.png" }, "is an input of row 1"],
    [{ contactSheet: "out/C.png" }, "is the output of row 3"],
    [{ contactSheet: "link/out/c.png" }, "is the output of row 3"],
    [{ contactSheet: "mask.png", subjectMask: "mask.png" }, "is the subject's mask"],
    [{ report: "rows.csv" }, "is the file of rows"],
    [{ report: "all.png", contactSheet: "all.png" }, "is the contact sheet"],
    [{ report: "link" }, "is a folder"],
    [{ record: "out/a.png" }, "is the output of row 1"],
    [{ record: "all.html", report: "all.html" }, "is the report"],
  ])("%j", async (options, reason) => {
    const job = shop({ "mask.png": green });
    symlinkSync(".", job.at("link"));
    const state = () => job.list(".").map((name) => name === "link" || job.read(name));
    const before = state();
    await expect(job.run(options)).rejects.toThrow(reason);
    expect(state()).toEqual(before);
  });

  test("also when the rows come one by one", async () => {
    const job = shop();
    const rows = (row) => [row].values();
    const [{ error }] = await job.run({ rows: rows({ sku: "all", Title: "A" }), contactSheet: "out/all.png" });
    expect(error.message).toContain("is the contact sheet");
    await expect(job.run({ rows: rows({ sku: "a", Photo: "green.png" }), contactSheet: "green.png" })).rejects.toThrow(
      "is an input of row 1",
    );
    expect(job.read("green.png")).toEqual(green);
  });
});

test("braces in the working folder's name are plain", () => {
  const job = shop();
  mkdirSync(job.at("{job}"));
  expect(cli(job.at("{job}"), "batch", "../sign.psd", "../rows.csv", "-o", "out/{sku}.jpg").status).toBe(0);
  expect(job.list("{job}/out")).toEqual(["a.jpg", "b.jpg", "c.jpg"]);
});

/** A store that refuses any path with "denied" in it. */
async function store() {
  const files = new Map();
  const { url } = await listen(async (request, response) => {
    files.set(request.url, { headers: request.headers, bytes: await buffer(request) });
    response.writeHead(request.url.includes("denied") ? 403 : 200).end();
  });
  return { url, files };
}

async function command({ folder }, ...args) {
  const run = launch(process.execPath, [CLI, ...args], { cwd: folder });
  return { status: (await run.exited)[0], printed: run.printed() };
}

describe("an output that is a URL", () => {
  test("takes each cell as one part of it", async () => {
    const [job, { url, files }] = [shop(), await store()];
    const rows = [{ sku: "../é #1", note: "a&b", signature: "sv=1&sig=x%2B", Photo: "green.png" }];
    const [result] = await job.run({ rows, output: `${url}/shop/{sku}.png?note={note}&{signature}` });
    const [[path, { headers, bytes }]] = files;
    expect([path, result.files]).toEqual(["/shop/..%2F%C3%A9%20%231.png?note=a%26b&sv=1&sig=x%2B", []]);
    expect([headers["x-ms-blob-type"], (await decode(bytes)).at(5, 5)]).toEqual(["BlockBlob", GREEN]);
  });

  test("may be a whole cell, which tells the format, and keeps its signature to itself", async () => {
    const { url, files } = await store();
    const cells = ["a.png?sig=SECRET", "b?sig=SECRET", "denied.jpg?sig=SECRET", "a.png?sig=SECRET2"].map(
      (name) => `${url}/${name}`,
    );
    const lines = [...cells, "s3://shop/a.png?sig=SECRET", "../up.png"].map((cell) => `${cell},Hello`);
    const job = shop({ "rows.csv": `to,Title\n${lines.join("\n")}\n` });
    const flags = ["-o", "{to}", "--quality", "low", "--record", "kept", "--report", "report.html"];
    const { status, printed } = await command(job, "batch", "sign.psd", "rows.csv", ...flags);
    expect([status, printed]).toEqual([
      1,
      expect.stringMatching(/row 3.*403.*row 4.*already the output of row 1.*row 5.*expected an http/s),
    ]);
    expect(["/a.png?sig=SECRET", "/b?sig=SECRET"].map((path) => files.get(path).headers["content-type"])).toEqual([
      "image/png",
      "image/jpeg",
    ]);
    expect(existsSync(job.at(".._up.png"))).toBe(true);
    expect(printed + job.read("kept") + job.read("report.html")).not.toContain("SECRET");
  });

  test("works for render and export, which fetch their input once", async () => {
    const [job, { url, files }] = [shop(), await store()];
    let downloads = 0;
    const source = await listen((_, response) => {
      downloads++;
      response.end(job.read("sign.psd"));
    });
    const rendered = await command(
      job,
      "render",
      `${source.url}/sign.psd`,
      "--text",
      "Title=New",
      "-o",
      `${url}/a.webp?sig=1`,
    );
    expect([rendered.status, downloads, files.get("/a.webp?sig=1").headers["content-type"]]).toEqual([
      0,
      1,
      "image/webp",
    ]);
    const banner = new URL("../../fixtures/banner.psd", import.meta.url).href;
    const { status, printed } = await command(job, "export", banner, "--groups", "-o", `${url}/{name}.png?sig=SECRET`);
    expect([status, files.has("/Badge.png?sig=SECRET"), printed.includes("SECRET")]).toEqual([0, true, false]);
  });

  test.skipIf(!HAS_REDIS)("is uploaded by a queue's worker, so that no picture crosses Redis", async () => {
    const [job, { url, files }] = [shop(), await store()];
    const monitor = launch("redis-cli", ["-p", String(queue.port), "monitor"]);
    await monitor.said(/OK/);
    const results = await job.run({ output: `${url}/{sku}.jpg`, queue: queue.url });
    execFileSync("redis-cli", ["-p", String(queue.port), "echo", "the end"]);
    await monitor.said(/the end/);
    await monitor.stop();
    expect([results.map(({ error }) => error), [...files.keys()].sort()]).toEqual([
      [undefined, undefined, undefined],
      ["/a.jpg", "/b.jpg", "/c.jpg"],
    ]);
    expect(["8BPS", "\\xff\\xd8\\xff"].map((start) => monitor.printed().includes(`"${start}`))).toEqual([true, false]);
  });
});
