// Rules that all doors share, and settings that must reach them. Each is tried through one door.

import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { executeActions, openPsd, startServer } from "../../dist/index.js";
import { inline, select } from "../actions/support.js";
import {
  BLUE,
  box,
  decode,
  edit,
  GREEN,
  psdBytes,
  RED,
  render,
  resave,
  scratchFolder,
  sourceOf,
  WHITE,
  witness,
} from "../support/index.js";
import { runJob } from "../support/mock.js";
import { HAS_REDIS, sharedQueue } from "../support/queue.js";
import { label, OPTIONS, placed, results, saved, templateOf } from "../templates/support.js";

const scratch = scratchFolder();
const queue = sharedQueue();
const titled = await templateOf([], [label("Title", "Old words", [20, 50])]);

test("openPsd's fontOptions hold for later edits", async () => {
  const psd = await openPsd(titled, { ...OPTIONS, fontOptions: { missingFontStrategy: "fail" } });
  await expect(psd.fill({ "font:Title": "NoSuchFont-Bold" })).rejects.toMatchObject({ errorCode: "missing_fonts" });
});

test("a batch's size in pixels is meant on the template before it is scaled", async () => {
  const widthAt = async (scale) => {
    const options = { output: join(scratch, "{row}.psd"), scale };
    const [{ files }] = await results(saved(scratch, "titled.psd", titled), [{ "size:Title": "30px" }], options);
    const { left, right } = (await openPsd(files[0])).layer("Title").bounds;
    return right - left;
  };
  expect((await widthAt(2)) / (await widthAt(1))).toBeCloseTo(2, 1);
});

test.skipIf(!HAS_REDIS)("what a V1 body means beyond V2 reaches a queue's worker (needs Redis)", async () => {
  const api = await startServer({ queue: queue.url });
  onTestFinished(api.close);
  const stored = (name) => ({ href: api.storage.url(name), storage: "external" });
  api.storage.put("in.psd", titled);
  const outputs = [{ ...stored("out.png"), type: "image/png", includeMetadata: true }];
  await runJob(api, "/pie/psdService/renditionCreate", { inputs: [stored("in.psd")], outputs });
  expect(await api.warnings()).toMatchObject([{ message: expect.stringContaining("includeMetadata") }]);
});

test("new words take their direction from their letters, but not in strict mode", async () => {
  // The full stop ends the sentence at its left, or stays at the right.
  const layers = [edit("text_layer", "Title", { text: { content: "שלום." } })];
  const isRightToLeft = async (strict) => {
    const { bytes } = await resave(titled, layers, {}, { ...OPTIONS, strict });
    return /\/ParagraphDirection 1/.test(Buffer.from(bytes).toString("latin1"));
  };
  expect([await isRightToLeft(false), await isRightToLeft(true)]).toEqual([true, false]);
});

test("a Background that is the only layer becomes an ordinary one when it is hidden", async () => {
  const psd = await openPsd(psdBytes(4, 4, [box("Background", [0, 0, 4, 4], RED)], { background: true }));
  expect(psd.layers[0].type).toBe("background_layer");
  await psd.fill({ "visible:Background": "no" });
  expect(psd.layers[0].type).not.toBe("background_layer");
});

test("contents whose canvas was cropped keep their scale", async () => {
  const template = await templateOf(
    [],
    [placed("Art", psdBytes(40, 40, [box("Fill", [0, 0, 40, 40], BLUE)]), 100, 100)],
  );
  const width = { _unit: "pixelsUnit", _value: 20 };
  const steps = [
    select("Art"),
    { _obj: "placedLayerEditContents" },
    { _obj: "canvasSize", width, height: width },
    { _obj: "save" },
    { _obj: "close" },
  ];
  const outputs = [{ destination: { embedded: "base64" }, mediaType: "image/png" }];
  const result = await executeActions(
    { image: sourceOf(template), options: { actions: [inline(steps)] }, outputs },
    OPTIONS,
  );
  const { at } = await decode(Buffer.from(result.outputs[0].destination.content, "base64"));
  expect([at(105, 120), at(115, 120), at(135, 120)]).toEqual([WHITE, BLUE, WHITE]);
});

test("a new fill is switched on in a shape that had none", async () => {
  const knots = [
    [0, 0],
    [8, 0],
    [8, 8],
    [0, 8],
  ].map(([x, y]) => ({ linked: false, points: [x, y, x, y, x, y] }));
  const shape = {
    name: "Shape",
    vectorFill: { type: "color", color: { r: 0, g: 0, b: 0 } },
    vectorStroke: { fillEnabled: false, strokeEnabled: false },
    vectorMask: { paths: [{ open: false, fillRule: "non-zero", operation: "combine", knots }] },
  };
  const [red, green, blue] = GREEN;
  const recolor = edit("solid_color_layer", "Shape", { fill: { solidColor: { red, green, blue } } });
  expect((await render(await templateOf([shape]), [recolor])).at(4, 4)).toEqual(GREEN);
});

test("layers that were clipped to a deleted one are released", async () => {
  const layers = [box("Base", [0, 0, 8, 8], RED), box("Clipped", [0, 0, 8, 8], BLUE, { clipping: true })];
  const { bytes } = await resave(await templateOf(layers), [
    { type: "layer", name: "Base", operation: { type: "delete" } },
  ]);
  expect(witness(bytes).children.map(({ name, clipping }) => [name, Boolean(clipping)])).toEqual([
    ["Paper", false],
    ["Clipped", false],
  ]);
});
