import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { batch, loadTemplate, openPsd } from "../../dist/index.js";
import { ROOT } from "../support/cli.js";
import { BLUE, box, decode, GREEN, pngBytes, psdBytes, RED, scratchFolder, WHITE } from "../support/index.js";
import { listen } from "../support/web.js";
import { codesOf, filled, label, OPTIONS, placed, results, saved, templateOf, textOf } from "./support.js";

const folder = scratchFolder();
const PNG = { mediaType: "image/png" };
const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(80, 40, color)));
// Half of the photo's frame lies beyond the canvas.
const card = await templateOf([], [placed("Photo", green, 360, 0), label("Name", "Anna", [20, 100])]);
const photoIn = async ({ bytes }) => (await decode(bytes)).at(380, 20);

describe("a loaded template", () => {
  test("describes its columns", async () => {
    await using template = await loadTemplate(card, OPTIONS);
    expect([template.width, template.height]).toEqual([400, 200]);
    expect(template.columns).toEqual([
      { name: "Name", kind: "text", value: "Anna" },
      {
        name: "Photo",
        kind: "picture",
        value: "",
        frame: { width: 80, height: 40 },
        window: { width: 40, height: 40 },
      },
    ]);
  });

  test("starts every row from the designer's file, as it was when it was loaded", async () => {
    const path = saved(folder, "card.psd", card);
    await using template = await loadTemplate(pathToFileURL(path), { ...OPTIONS, textFit: "shrink" });
    writeFileSync(path, "gone");
    await template.render({ Name: "Maximiliane and all of her seven sisters and brothers", Photo: blue }, PNG);
    await template.render({ Name: "" }, PNG);
    const { bytes } = await template.render({ Name: "Bo" }, PNG);
    expect(Buffer.compare(bytes, await (await filled(card, { Name: "Bo" })).toBytes(PNG))).toBe(0);
  });

  test("writes a PSD unless the output says otherwise, and takes a row's own options", async () => {
    await using template = await loadTemplate(card, { ...OPTIONS, scale: 2 });
    const psd = await openPsd((await template.render({ Name: "Bo" })).bytes);
    expect([psd.width, (await textOf(psd.layer("Name"))).content]).toEqual([800, "Bo"]);
    const widthOf = async (...given) => (await decode((await template.render({}, ...given)).bytes)).width;
    expect([await widthOf({ ...PNG, width: 50 }), await widthOf(PNG, { scale: 0.5 })]).toEqual([50, 200]);
  });

  test("rejects a bad row by itself", async () => {
    await using template = await loadTemplate(card, { ...OPTIONS, failOn: ["text_overflow"] });
    const rows = [
      { Nmae: "Bo" },
      { Photo: new Uint8Array(9) },
      { Name: blue },
      { Name: "W".repeat(60) },
      { Photo: blue },
    ];
    const [typo, broken, misplaced, long, good] = await Promise.allSettled(
      rows.map((row) => template.render(row, PNG)),
    );
    expect(typo.reason.message).toMatch(/"Nmae" sets no layer/);
    expect(broken.reason).toMatchObject({ name: "JobError", message: expect.stringContaining("Photo") });
    expect(misplaced.reason.message).toMatch(/"Name" takes no picture/);
    expect([long.reason.errorCode, codesOf(long.reason)]).toEqual(["failed_on_warning", ["text_overflow"]]);
    expect(await photoIn(good.value)).toEqual(BLUE);
    await expect(template.render({}, { mediaType: "image/gif" })).rejects.toMatchObject({ status: 422 });
    await expect(loadTemplate(card, { textFit: "squeeze" })).rejects.toThrow(/textFit/);
    await expect(loadTemplate(new Uint8Array(9))).rejects.toThrow(/The given bytes/);
  });

  test("drops a render whose signal fires, whether it runs or waits", async () => {
    const downloads = [];
    const { url } = await listen((request) => downloads.push(request));
    await using template = await loadTemplate(card, { ...OPTIONS, workers: 1 });
    const [first, second] = [new AbortController(), new AbortController()];
    const running = template.render({ Photo: url }, { ...PNG, signal: first.signal });
    const waiting = template.render({}, PNG, { signal: second.signal });
    await vi.waitUntil(() => downloads.length > 0, 20_000);
    second.abort("second");
    await expect(waiting).rejects.toBe("second");
    first.abort("first");
    await expect(running).rejects.toBe("first");
    expect(await photoIn(await template.render({}, PNG))).toEqual(GREEN);
  });

  test("finishes its renders when it is closed, takes no more, and leaves other templates alone", async () => {
    const [template, other] = [await loadTemplate(card, OPTIONS), await loadTemplate(card, OPTIONS)];
    const renders = [1, 2, 3, 4, 5].map(() => template.render({ Photo: blue }, PNG));
    await template.close();
    for (const rendering of await Promise.all(renders)) expect(await photoIn(rendering)).toEqual(BLUE);
    await expect(template.render({}, PNG)).rejects.toThrow(/closed/);
    expect(await photoIn(await other.render({}, PNG))).toEqual(GREEN);
    await other.close();
  });

  test("lets the process end if it is never closed, and leaves no file behind", () => {
    const temporary = join(folder, "temporary");
    mkdirSync(temporary);
    const program = `import { loadTemplate } from ${JSON.stringify(pathToFileURL(join(ROOT, "dist/index.js")))};
      const all = await Promise.all(Array.from({ length: 12 }, () => loadTemplate(${JSON.stringify(saved(folder, "idle.psd", card))})));
      console.log((await all[0].render({}, { mediaType: "image/png" })).bytes[1]);`;
    const { stdout, stderr, status } = spawnSync(process.execPath, [saved(folder, "idle.mjs", program)], {
      env: { ...process.env, TMPDIR: temporary },
      encoding: "utf8",
      timeout: 50_000,
    });
    expect([status, stdout.trim(), stderr, readdirSync(temporary)]).toEqual([0, "80", "", []]);
  });
});

test("a picture's cell may be bytes in fill and in a batch", async () => {
  expect(await photoIn({ bytes: await (await filled(card, { Photo: blue })).toBytes(PNG) })).toEqual(BLUE);
  const [{ files }] = await results(saved(folder, "bytes.psd", card), [{ Photo: new Uint8Array(blue) }], {
    output: join(folder, "bytes-{row}.png"),
  });
  expect(await photoIn({ bytes: readFileSync(files[0]) })).toEqual(BLUE);
});

test("a batch reports a row before the next has come, and can be left while it waits", async () => {
  let letSecondCome = () => {};
  async function* orders() {
    yield { Name: "First" };
    await new Promise((resolve) => {
      letSecondCome = resolve;
    });
    yield { Name: "Second" };
    await new Promise(() => {});
  }
  const seen = [];
  const options = { ...OPTIONS, output: join(folder, "order-{row}.png"), workers: 1 };
  for await (const { row, status } of batch(saved(folder, "orders.psd", card), orders(), options)) {
    seen.push([row, status]);
    if (row === 2) break;
    letSecondCome();
  }
  expect(seen).toEqual([
    [1, "succeeded"],
    [2, "succeeded"],
  ]);
});

describe("a clone", () => {
  const colorOf = async (psd, x, y) => (await decode(await psd.toBytes(PNG))).at(x, y);

  test("has the edits so far, and shares none after that", async () => {
    const psd = await filled(card, { Photo: blue });
    const clone = psd.clone();
    await psd.fill({ "visible:Photo": "no" });
    await clone.fill({ Name: "W".repeat(60) });
    expect([await colorOf(psd, 380, 20), (await textOf(psd.layer("Name"))).content]).toEqual([WHITE, "Anna"]);
    expect([codesOf(psd), codesOf(clone)]).toEqual([[], ["text_overflow", "edit_hidden"]]);
    await psd.close();
    expect(await colorOf(clone, 380, 20)).toEqual(BLUE);
    expect(() => psd.clone()).toThrow(/closed/);
  });

  test("has the edits inside a smart object", async () => {
    const inner = psdBytes(20, 20, [box("Back", [0, 0, 20, 20], RED), box("Front", [0, 0, 20, 20], BLUE)]);
    const psd = await openPsd(await templateOf([], [placed("Inner", inner)]), OPTIONS);
    psd.layer("Inner>Front").visible = false;
    const clone = psd.clone();
    psd.layer("Inner>Front").visible = true;
    expect([await colorOf(psd, 9, 9), await colorOf(clone, 9, 9)]).toEqual([BLUE, RED]);
  });

  test("has nothing of an edit that is under way", async () => {
    const downloads = [];
    const { url } = await listen((_, response) => downloads.push(response));
    const psd = await openPsd(card, OPTIONS);
    const filling = psd.fill({ Name: "Bo", Photo: url }, { scale: 2 });
    await vi.waitUntil(() => downloads.length > 0, 20_000);
    const clone = psd.clone();
    downloads[0].end(blue);
    await filling;
    expect([psd.width, clone.width, (await textOf(clone.layer("Name"))).content]).toEqual([800, 400, "Anna"]);
  });
});
