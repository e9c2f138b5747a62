import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BLUE, box, decode, psdBytes, RED, scratchFolder, sourceOf, WHITE } from "../support/index.js";
import { bytesOf, embedded, execute, play, script, TEXTS } from "./support.js";

const folder = scratchFolder();
const IMAGE = psdBytes(40, 20, [
  box("Red", [4, 2, 10, 10], RED),
  { name: "Group", children: [box("Blue", [10, 6, 10, 10], BLUE)] },
]);
const OPENING = 'const { app, action, core, constants } = require("photoshop"), doc = app.activeDocument;';
const run = (source, settings, image = IMAGE) => play(image, script(OPENING + source), settings);
const HIDE = 'action.batchPlay([{ _obj: "hide", _target: [{ _ref: "layer", _name: "Blue" }] }], {})';

describe("the photoshop module", () => {
  test("describes the document and its layers, top first", async () => {
    const { logs } = await run(`
      console.log(doc.width, doc.height, doc.resolution, doc.mode);
      console.log(doc.layers.map(({ name, kind, layers }) => [name, kind, layers?.length]));
      console.log(doc.layers[0].layers[0].bounds.right, doc.layers[0].layers[0].parent.name);`);
    expect(logs).toEqual(["40 20 72 RGBColorMode", '[["Group","group",1],["Red","pixel",null]]', "20 Group"]);
  });

  test("changes layers", async () => {
    const { layer, names } = await run(`
      const red = doc.layers.getByName("Red");
      Object.assign(red, { name: "Moved", opacity: 40, blendMode: constants.BlendMode.MULTIPLY });
      await red.translate(5, 1);
      red.move(doc.layers[0], constants.ElementPlacement.PLACEINSIDE);`);
    expect(layer("Moved")).toMatchObject({ left: 9, top: 3, opacity: 0.4, blendMode: "multiply" });
    expect(names).toEqual(["Group", "Blue", "Moved"]);
  });

  test("changes text, and sees its new bounds", async () => {
    const source = `
      const { textItem } = doc.layers[1], color = new app.SolidColor();
      color.rgb.hexValue = "FF0000";
      textItem.contents += "H";
      Object.assign(textItem.characterStyle, { size: 50, color, stylisticAlternates: true });
      console.log(doc.layers[1].bounds.width, textItem.characterStyle.font);`;
    const { at, logs, layer } = await run(source, {}, TEXTS);
    expect([at(60, 90), logs, layer("First").text.text]).toEqual([RED, ["55 Boxes"], "HH"]);
  });

  test("what get gives for a text, set takes back", async () => {
    const source = `
      const _target = [{ _ref: "layer", _name: "First" }];
      const [{ textKey }] = await action.batchPlay([{ _obj: "get", _target }], {});
      await action.batchPlay([{ _obj: "set", _target, to: textKey }], {});`;
    const [before, after] = [await run("", {}, TEXTS), await run(source, {}, TEXTS)];
    expect([after.data.equals(before.data), after.warnings]).toEqual([true, []]);
  });

  test("selects pixels, which batchPlay then fills", async () => {
    const { logs, layer } = await run(`
      const { selection } = doc;
      console.log(selection.bounds);
      await selection.selectRectangle({ left: 22, top: 2, right: 30, bottom: 10 });
      await selection.selectRectangle({ left: 0, top: 8, right: 40, bottom: 20 }, constants.SelectionType.DIMINISH);
      await selection.contract(1);
      await selection.translateBoundary(5, 0);
      await doc.createLayer({ name: "Ink" });
      await action.batchPlay([{ _obj: "fill", using: "black" }], {});
      await selection.load(doc.layers.getByName("Red"));
      console.log(selection.bounds.left, selection.bounds.width);`);
    expect([logs, layer("Ink")]).toMatchObject([["null", "4 10"], { left: 28, top: 3, right: 34, bottom: 7 }]);
  });

  test("merges", async () => {
    const down = await run("console.log((await (await doc.layers[1].duplicate()).merge()).name, doc.layers.length)");
    const visible = await run("await doc.mergeVisibleLayers()");
    expect([down.logs, visible.names.length, visible.at(5, 5), visible.at(12, 8)]).toEqual([["Red 2"], 1, RED, BLUE]);
  });

  test("each document object keeps to its own document", async () => {
    const { logs, names, width } = await run(`
      const copy = await doc.duplicate("Copy");
      await copy.resizeImage(20, 10);
      copy.layers[1].name = "Small";
      await copy.layers[1].duplicate(doc);
      console.log(app.activeDocument === copy, app.documents.map(({ width }) => width), doc.layers[0].name);
      copy.closeWithoutSaving();`);
    expect([logs, width, names]).toEqual([["true [40,20] Group"], 40, ["Red", "Group", "Blue", "Small"]]);
  });

  test("a member that we lack is named, even if the script goes on", async () => {
    const { warnings } = await run("try { doc.layers[0].applyOceanRipple(); } catch {}");
    expect(warnings).toMatchObject([{ message: expect.stringContaining("layer.applyOceanRipple is not supported") }]);
  });

  test("promises and timers settle before the export", async () => {
    const { at } = await run(`
      async function main() {
        await new Promise((resolve) => setTimeout(resolve, 3_600_000));
        await doc.flatten();
      }
      main();`);
    expect(at(0, 0)).toEqual(WHITE);
  });

  test("strict mode skips a change outside executeAsModal, and says so", async () => {
    expect((await run(HIDE)).at(12, 8)).toEqual(RED);
    const skipped = await run(HIDE, { strict: true });
    expect([skipped.at(12, 8), skipped.warnings[0].message]).toEqual([BLUE, expect.stringMatching(/executeAsModal/)]);
    expect((await run(`core.executeAsModal(() => ${HIDE})`, { strict: true })).at(12, 8)).toEqual(RED);
  });
});

describe("files", () => {
  const reports = (work, pattern, mediaType = "application/json") =>
    execute(IMAGE, work, [embedded(mediaType, { scriptOutputPattern: pattern })]);

  test("additional contents are read, and each matching file is an output", async () => {
    const work = script(`
      const fs = require("fs"), path = "__ADDITIONAL_CONTENTS_PATH_0__";
      fs.writeFileSync("plugin-temp:/Report-1.JSON", fs.readFileSync(path, "utf8"));
      fs.writeFileSync("plugin-temp:/report-2.json", String(fs.readFileSync(path).byteLength));
      for (const name of ["report-3.txt", "other.json", "report-4.json"]) fs.writeFileSync("plugin-temp:/" + name, "0");
      fs.unlinkSync("plugin-temp:/report-4.json");`);
    const { outputs } = await reports({ ...work, additionalContents: [sourceOf(Buffer.from('"é"'))] }, "report-*");
    expect(outputs.map((output) => String(bytesOf(output)))).toEqual(['"é"', "4"]);
    await expect(reports(script("0"), "*.json")).rejects.toThrow(/No files matching pattern/);
  });

  test("the document is saved through the temporary folder", async () => {
    const work = script(`${OPENING}
      const folder = await require("uxp").storage.localFileSystem.getTemporaryFolder();
      await doc.saveAs.png(await folder.createFile("copy.png"));`);
    const { outputs } = await reports(work, "copy.png", "image/png");
    expect((await decode(bytesOf(outputs[0]))).at(12, 8)).toEqual(BLUE);
  });

  test("the disk, the network and Node are out of reach", async () => {
    const path = join(folder, "note.txt");
    writeFileSync(path, "text");
    const { logs } = await run(`
      const fs = require("fs"), path = ${JSON.stringify(path)};
      const tries = [() => fs.readFileSync(path), () => fs.writeFileSync(path, ""), () => fs.readdirSync("plugin-temp:/..")];
      for (const attempt of [...tries, () => require("http"), () => require("node:fs")])
        try { attempt(); } catch ({ message }) { console.log(message.split(":")[0]); }
      console.log(typeof fetch, typeof XMLHttpRequest, typeof WebSocket, typeof process.env, typeof Buffer);`);
    const [route, module] = ["Route not found", "Module not found"];
    expect(logs).toEqual([route, route, route, module, module, Array(5).fill("undefined").join(" ")]);
  });
});

describe("a script that fails", () => {
  test.each([
    ['console.log("so far");\nthrow new Error("Oops")', "unknown_error", /Error: Oops \(line 2\).*so far/],
    ["let = = 1", "unknown_error", /SyntaxError/],
    ["async function main() { await 0; null.x; } main(); 0", "unknown_error", /TypeError/],
    ['(async () => { await 0; throw "late"; })()', "unknown_error", /late/],
    ['const main = async () => { await 0; throw "late"; }; main();', "unknown_error", /late/],
    ['core.executeAsModal(() => { throw "inside"; }); 0', "unknown_error", /inside/],
    ['setTimeout(() => { throw "timer"; })', "unknown_error", /timer/],
    ["const deeper = () => 1 + deeper(); deeper()", "unknown_error", /stack/i],
    ['action.batchPlay([{ _obj: "syntheticFill" }]).catch(() => {})', "forbidden_action", /step 1 \(syntheticFill\)/],
    ["await doc.splitChannels()", "forbidden_action", /Not supported: document\.splitChannels/],
    ["doc.pathItems.add()", "forbidden_action", /Not supported: document\.pathItems/],
    ["doc.layers[0].sparkle = true", "forbidden_action", /layer\.sparkle/],
  ])("%s", async (source, errorCode, message) => {
    await expect(run(source)).rejects.toMatchObject({ errorCode, message: expect.stringMatching(message) });
  });

  test("may handle its own mistakes", async () => {
    const { logs } = await run(`
      async function pick() { await action.batchPlay([{ _obj: "select", _target: [{ _ref: "layer", _name: "No" }] }]); }
      pick().catch(() => console.log("first"));
      try { await pick(); } catch { console.log("second"); }`);
    expect(logs.toSorted()).toEqual(["first", "second"]);
  });

  test.each([
    ["for (;;);", "scriptSeconds"],
    ["for (;;) await doc.width;", "scriptSeconds"],
    ["(function again() { setTimeout(again); })()", "scriptSeconds"],
    ["const kept = []; for (;;) kept.push(new Uint8Array(1 << 20));", "scriptBytes"],
    ["const kept = []; for (;;) kept.push(Array(9999).fill(1));", "scriptBytes"],
    [
      'for (let i = 0; ; i++) require("fs").writeFileSync("plugin-temp:/" + i, new Uint8Array(1 << 20));',
      "scriptBytes",
    ],
  ])("%s ends at its limit, and the next job runs", async (source, limit) => {
    const limits = limit === "scriptSeconds" ? { scriptSeconds: 1 } : { scriptBytes: 2 ** 25 };
    await expect(run(source, { limits })).rejects.toThrow(limit);
    expect((await run("console.log(doc.width)")).logs).toEqual(["40"]);
  });

  test("ends when its job is aborted", async () => {
    const stop = new AbortController();
    setTimeout(() => stop.abort(), 300);
    await expect(run("for (;;);", { signal: stop.signal })).rejects.toThrow(/abort/i);
  });
});

describe("a script that waits when nothing can wake it", () => {
  const NEVER = "await new Promise(() => {});";

  test.each([
    NEVER,
    `async function main() { ${NEVER} } main().catch(console.log); console.log("begun");`,
    `core.executeAsModal(async () => { ${NEVER} }); console.log("begun");`,
    `await Promise.race([1]); (async () => { ${NEVER} })();`,
  ])("fails: %s", async (source) => {
    await expect(run(source)).rejects.toThrow(/still waits for a promise/);
  });

  test("does not fail for the loser of a race", async () => {
    const { logs } = await run(
      `async function limit() { ${NEVER} } console.log(await Promise.race([limit(), "won"]));`,
    );
    expect(logs).toEqual(["won"]);
  });
});
