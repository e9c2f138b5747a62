import { cpSync, existsSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { describe, expect, test, vi } from "vitest";
import { frame, template } from "../smart-objects/support.js";
import { CLI, cli, launch } from "../support/cli.js";
import { BLUE, decode, GREEN } from "../support/index.js";
import { HAS_REDIS, sharedQueue } from "../support/queue.js";
import { listen } from "../support/web.js";
import { BOXES, boxFont } from "../text/support.js";
import { blue, green, RECORD, shop, signWith, TOO_LONG } from "./support.js";

const KEPT = { record: "night.record" };
const COMMAND = ["batch", "sign.psd", "rows.csv", "-o", "out/{sku}.png", "--workers", "1", "--no-system-fonts"];
const withBadRow = { "rows.csv": `sku,Title,Photo\na,One,green.png\nb,${TOO_LONG},\nc,Three,late.png\n` };
const queue = sharedQueue();

describe("with a record, a resumed run draws", () => {
  test.each([
    ["nothing if nothing changed", () => {}, []],
    [
      "nothing for files that were only saved again",
      ({ write, read }) => ["sign.psd", "green.png"].map((name) => write(name, read(name))),
      [],
    ],
    [
      "a row whose cell changed",
      ({ write, read }) => write("rows.csv", String(read("rows.csv")).replace("Three", "Drei")),
      [3],
    ],
    [
      "only the new row when the others move down",
      ({ write, read }) => write("rows.csv", String(read("rows.csv")).replace("\n", "\nz,Zero,\n")),
      [1],
    ],
    ["a row whose artwork changed", ({ write }) => write("green.png", blue), [1]],
    ["a row whose file is gone", ({ at }) => rmSync(at("out/b.png")), [2]],
    ["a row whose file was written over", ({ write }) => write("out/c.png", green), [3]],
    ["all rows when the template changed", async ({ write }) => write("sign.psd", await signWith(BLUE)), [1, 2, 3]],
  ])("%s", async (_, change, rows) => {
    const job = shop();
    await job.run(KEPT);
    await change(job);
    expect(await job.drawn(KEPT)).toEqual(rows);
  });

  test.each([
    [{ textGamma: 1 }, [1, 2, 3]],
    [{ scale: 2 }, [1, 2, 3]],
    [{ imageFit: "cover" }, [1]],
    [{ output: { path: "out/{sku}.png", width: 50 } }, [1, 2, 3]],
    [{ workers: 2, limits: { side: 5000 } }, []],
  ])("for the options %j the rows %j", async (options, rows) => {
    const job = shop();
    await job.run(KEPT);
    expect(await job.drawn({ ...KEPT, ...options })).toEqual(rows);
  });

  test("all rows when a font is added", async () => {
    const job = shop({ "fonts/notes.txt": "" });
    const options = { ...KEPT, fontDirs: [job.at("fonts")] };
    await job.run(options);
    job.write("fonts/boxes.otf", boxFont("Boxes", BOXES));
    expect([await job.drawn(options), await job.drawn(options)]).toEqual([[1, 2, 3], []]);
  });

  test("all rows when a linked file changes, and none for its neighbours", async () => {
    const linkedFile = { fileSize: 1, name: "green.png", fullPath: "", originalPath: "", relativePath: "green.png" };
    const linking = template([frame("Art", [0, 0, 20, 20], { external: true })], { data: undefined, linkedFile });
    const job = shop({ "sign.psd": linking, "rows.csv": "sku,visible:Art\na,yes\n" });
    const options = { ...KEPT, linkDirs: [job.folder] };
    await job.run(options);
    job.write("other.png", blue);
    expect(await job.drawn(options)).toEqual([]);
    job.write("green.png", blue);
    expect([await job.drawn(options), (await decode(job.read("out/a.png"))).at(5, 5)]).toEqual([[1], BLUE]);
  });

  test.for(["here", "on a queue"])("a row whose SVG links to a picture that changed, %s", async (where, { skip }) => {
    if (where !== "here" && !HAS_REDIS) skip();
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><image href="parts/a%20b.png" width="40" height="40"/></svg>';
    const job = shop({ "art/logo.svg": svg, "art/parts/a b.png": green, "rows.csv": "sku,Photo\na,art/logo.svg\n" });
    const options = { ...KEPT, queue: where === "here" ? undefined : queue.url };
    await job.run(options);
    expect([await job.drawn(options), (await decode(job.read("out/a.png"))).at(20, 20)]).toEqual([[], GREEN]);
    job.write("art/parts/a b.png", blue);
    expect([await job.drawn(options), (await decode(job.read("out/a.png"))).at(20, 20)]).toEqual([[1], BLUE]);
  });

  test("a row whose download changed, and none for a new signature", async () => {
    let picture = green;
    const { url } = await listen((_, response) => response.end(picture));
    const signed = (signature) => ({ ...KEPT, rows: [{ sku: "a", Photo: `${url}/a.png?sig=${signature}` }] });
    const job = shop();
    await job.run(signed("SECRET"));
    expect(await job.drawn(signed("other"))).toEqual([]);
    picture = blue;
    expect(await job.drawn(signed("other"))).toEqual([1]);
    expect(String(job.read(KEPT.record))).not.toContain("SECRET");
  });

  test("an upload that a later run began to replace", async () => {
    const [stored, stopper] = [[], new AbortController()];
    const { url } = await listen(async (request, response) => {
      if (stored.push(await buffer(request)) === 2) stopper.abort();
      else response.end();
    });
    const job = shop();
    const titled = (Title) => ({ ...KEPT, output: `${url}/a.png`, rows: [{ Title }] });
    await job.run(titled("One"));
    expect(await job.drawn(titled("One"))).toEqual([]);
    await expect(job.run({ ...titled("Two"), signal: stopper.signal })).rejects.toThrow();
    expect([await job.drawn(titled("One")), stored[2]]).toEqual([[1], stored[0]]);
  });

  test("nothing after the whole folder was moved", async () => {
    const job = shop();
    await job.run(KEPT);
    renameSync(job.folder, `${job.folder}-moved`);
    expect(await job.drawn({ ...KEPT, baseDir: `${job.folder}-moved` })).toEqual([]);
  });
});

describe("the hidden record", () => {
  test("stays while a row fails, tells the others' warnings again, and then goes", async () => {
    const job = shop(withBadRow);
    const first = await job.run();
    expect(job.list()).toEqual([RECORD, "a.png", "b.png"]);
    job.write("late.png", blue);
    const second = await job.run({ resume: true });
    expect(second.map(({ status }) => status)).toEqual(["skipped", "skipped", "succeeded"]);
    expect([second[1].warnings, second[1].unchecked]).toEqual([first[1].warnings, undefined]);
    expect(first[1].warnings).toMatchObject([{ code: "text_overflow" }]);
    expect(job.list()).toEqual(["a.png", "b.png", "c.png"]);
  });

  test("is only appended to, and outlives a cut in any of its lines", async () => {
    const job = shop(withBadRow);
    await job.run();
    const name = `out/${job.list()[0]}`;
    const whole = job.read(name);
    for (const [length, rows] of [
      [whole.length - 9, [2]],
      [20, [1, 2]],
      [0, [1, 2]],
    ]) {
      job.write(name, whole.subarray(0, length));
      expect([await job.drawn(), await job.drawn()]).toEqual([rows, []]);
      expect(job.read(name).subarray(0, length)).toEqual(whole.subarray(0, length));
    }
  });

  test("is not taken for last week's pictures when a run is stopped before its first row", async () => {
    const job = shop();
    await job.run();
    job.write("rows.csv", "sku,Title\na,New\nb,New\nc,New\n");
    const stopper = new AbortController();
    await expect(job.run({ signal: stopper.signal, onCount: () => stopper.abort() })).rejects.toThrow();
    expect(await job.drawn()).toEqual([1, 2, 3]);
  });

  test("of another batch in the folder is left to that one", async () => {
    const job = shop({ ...withBadRow, "more.csv": "sku,Title\nx,Other\n" });
    await job.run();
    await job.run({ rows: "more.csv", resume: true });
    await job.run({ rows: [{ sku: "y", Title: "Listed" }] });
    expect(job.list()).toEqual([RECORD, "a.png", "b.png", "x.png", "y.png"]);
    job.write("late.png", blue);
    expect([await job.drawn(), job.list()[0]]).toEqual([[3], "a.png"]);
  });

  test("serves the same rows under a new name", async () => {
    const job = shop(withBadRow);
    await job.run();
    job.write("mended.csv", withBadRow["rows.csv"].replace("One", "Eins").replace("late.png", ""));
    expect([await job.drawn({ rows: "mended.csv" }), job.list()]).toEqual([
      [1, 3],
      ["a.png", "b.png", "c.png"],
    ]);
  });

  test("that cannot be written is a warning, and a dry run writes none", async () => {
    const { url } = await listen((request, response) => request.resume().on("end", () => response.end()));
    const job = shop();
    await job.run({ dryRun: true, ...KEPT });
    expect(job.list(".")).toEqual(["green.png", "rows.csv", "sign.psd"]);
    const options = {
      template: job.at("sign.psd"),
      rows: [{ Title: "A" }],
      output: `${url}/a.png`,
      baseDir: job.at("green.png"),
    };
    expect(await job.run(options)).toMatchObject([{ status: "succeeded", warnings: [{ code: "not_recorded" }] }]);
  });
});

describe("a kept record", () => {
  test("in format 1 still vouches for its row", async () => {
    const job = shop();
    await job.run(KEPT);
    const { digest } = JSON.parse(
      String(job.read(KEPT.record))
        .split("\n")
        .find((line) => line.includes("c.png")),
    );
    job.write("out/c.png", "12345");
    utimesSync(job.at("out/c.png"), 1000, 1000);
    const lines = [
      '{"format":"psd-composite batch record","version":1}',
      `{"digest":"${digest}","warnings":[{"code":"edit_hidden","message":"Stored"}],"trace":{"downloads":[],"layers":[],"areas":[]},"outputs":{"./out/c.png":"5 1000000"}}`,
    ];
    job.write(KEPT.record, `${lines.join("\n")}\n`);
    expect((await job.run({ ...KEPT, resume: true }))[2]).toMatchObject({
      status: "skipped",
      warnings: [{ message: "Stored" }],
    });
  });

  test("of a later format is refused, as is a file that is no record", async () => {
    const job = shop({ "later.record": '{"format":"psd-composite batch record","version":99}\n', "notes.txt": "Mine" });
    await expect(job.run({ record: "later.record" })).rejects.toThrow("format 99");
    await expect(job.run({ record: "notes.txt" })).rejects.toThrow("is no batch's record");
    expect(String(job.read("notes.txt"))).toBe("Mine");
  });
});

test("with no record, files that exist are kept unchecked, and those older than their inputs warn", async () => {
  const job = shop();
  await job.run();
  rmSync(job.at("out/c.png"));
  utimesSync(job.at("green.png"), new Date(), new Date(Date.now() + 5000));
  const { status, stdout, stderr } = cli(job.folder, ...COMMAND, "--resume");
  expect([status, stdout]).toEqual([0, expect.stringContaining("1 rows succeeded, 0 failed, 2 were done already")]);
  expect(stderr).toMatch(/row 1 .*a\.png is older than .*green\.png.*\[output_stale\]/);
  expect(stderr).toMatch(/The files of 2 rows .* were not checked\n {2}output_stale: 1 row \(1\)/);
  expect((await job.run({ resume: true, failOn: "all" })).map(({ status }) => status)).toEqual([
    "failed",
    "skipped",
    "skipped",
  ]);
});

test("after a kill, the summary, the sheet and the report are those of an unbroken run", async () => {
  const rows = Array.from({ length: 60 }, (_, i) => `${i},${i % 20 === 1 ? TOO_LONG : i}`);
  const [whole, broken] = [0, 1].map(() => shop({ "rows.csv": `sku,Title\n${rows.join("\n")}\n` }));
  const args = [...COMMAND, "--width", "600", "--contact-sheet", "sheet.png", "--report", "report.html"];
  const first = launch(process.execPath, [CLI, ...args], { cwd: broken.folder });
  await vi.waitUntil(() => existsSync(broken.at("out/9.png")), { timeout: 40_000, interval: 2 });
  await first.stop();
  broken.write("out/.psd-composite-0123456789ab.tmp", "half");
  const { ino } = statSync(broken.at("out/1.png"));
  const told = ({ stderr }) => stderr.split("\n").filter((line) => !/^\d+\/60 rows/.test(line));
  expect(told(cli(broken.folder, ...args, "--resume"))).toEqual(told(cli(whole.folder, ...args)));
  expect([broken.list(), statSync(broken.at("out/1.png")).ino]).toEqual([whole.list(), ino]);
  for (const name of ["sheet.png", "report.html"]) expect(broken.read(name).equals(whole.read(name))).toBe(true);
});

test("a half-written file is cleared away only once its process has gone", async () => {
  const uploads = [];
  const { url } = await listen((request) => uploads.push(request.resume()));
  const job = shop();
  const args = ["batch", "sign.psd", "one.csv", "-o", "out/slow.png", "-o", `${url}/slow.png`];
  job.write("one.csv", "Title\nSlow\n");
  const other = launch(process.execPath, [CLI, ...args], { cwd: job.folder });
  await vi.waitUntil(() => uploads.length > 0, 30_000);
  const drafts = () => job.list().filter((name) => name.endsWith(".tmp"));
  await job.run({ resume: true });
  expect(drafts()).toHaveLength(1);
  await other.stop();
  await job.run({ resume: true });
  expect(drafts()).toEqual([]);
});

test("a template that fails leaves the others' rows their numbers", async () => {
  const job = shop({ "all/a.psd": "damaged", "all/b.psd": "damaged" });
  cpSync(job.at("sign.psd"), job.at("all/c.psd"));
  const results = await job.run({ template: "all", output: "out/{row}.png" });
  expect(results.map(({ row, status }) => `${row} ${status}`)).toEqual([
    "1 failed",
    "4 failed",
    "7 succeeded",
    "8 succeeded",
    "9 succeeded",
  ]);
});
