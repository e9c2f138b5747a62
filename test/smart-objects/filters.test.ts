import { describe, expect, test } from "vitest";
import { createPsd, openPsd } from "../../dist/index.js";
import { edit, pngBytes, render, resave } from "../support/index.js";
import { FILE_ID, frame, OLD_FILE, pixels, replace, SIDE, template } from "./support.js";

const grey = (level) => [level, level, level, 255];
/** 50 up to column 63, and 200 from column 64. */
const STEP = await pngBytes(SIDE, SIDE, (x) => grey(x < 64 ? 50 : 200));
const black = { r: 0, g: 0, b: 0 };

function filtered(filters, { mask, files = [], ...stack } = {}) {
  const usual = { name: "Filter", opacity: 1, blendMode: "normal", enabled: true, hasOptions: true };
  const list = filters.map((entry) => ({ ...usual, foregroundColor: black, backgroundColor: black, ...entry }));
  const flags = {
    enabled: true,
    validAtPosition: true,
    maskEnabled: true,
    maskLinked: false,
    maskExtendWithWhite: true,
  };
  const area = { top: 0, left: 0, bottom: SIDE, right: SIDE };
  const extra = mask && { ...area, compressionMode: 0, data: Uint8Array.from({ length: SIDE * SIDE }, mask) };
  const more = { filterEffectsMasks: [{ id: FILE_ID, ...area, depth: 8, channels: Array(26).fill(undefined), extra }] };
  return template(
    [frame("Art", [0, 0, SIDE, SIDE], { placed: FILE_ID, filter: { ...flags, ...stack, list } })],
    {},
    { ...more, linkedFiles: [{ id: FILE_ID, name: "old.png", type: "png ", data: OLD_FILE }, ...files] },
  );
}

async function expectLevels(bytes, levels, y = 64) {
  const { at } = await render(bytes, replace(STEP));
  for (const [x, level] of Object.entries(levels))
    expect(Math.abs(at(Number(x), y)[0] - level), `${at(Number(x), y)} at ${x}`).toBeLessThanOrEqual(1);
}

const invert = { type: "invert" };
const crystallize = { type: "crystallize", name: "Crystallize...", filter: { cellSize: 10, randomSeed: 1 } };
const radius = (type, value, more) => ({ type, filter: { radius: pixels(value), ...more } });

test("at a scale, a filter's distances go with it, and a filter that has none warns", async () => {
  const scaled = async (filters, scale) => {
    const psd = await openPsd((await resave(filtered(filters), replace(STEP))).bytes);
    await psd.fill({}, { scale });
    return [await psd.render(), psd.warnings.map(({ message }) => message)];
  };
  // The normal distribution at -1.06 and 1.06 is 0.144 and 0.856.
  const [picture, warnings] = await scaled([radius("gaussian blur", 4), invert, invert], 2);
  expect([picture.pixel(119, 128)[0] / 10, picture.pixel(136, 128)[0] / 10]).toEqual([
    expect.closeTo(7.2, 0),
    expect.closeTo(17.8, 0),
  ]);
  expect(warnings).toEqual([]);
  for (const filter of [{ type: "sharpen" }, radius("box blur", 1)])
    expect((await scaled([{ ...filter, name: "Some..." }], 0.25))[1]).toEqual([
      expect.stringMatching(/Some cannot follow the scale/),
    ]);
});

test("rasterizing keeps a filter off where its mask is dark", async () => {
  const { bytes } = await resave(filtered([invert], { mask: (_, i) => (i % SIDE < 32 ? 0 : 255) }), replace(STEP));
  const psd = await openPsd(bytes);
  await psd.edit({ document: { resize: { width: { value: SIDE }, rasterize: true } } });
  const picture = await psd.render();
  expect([psd.layer("Art").type, picture.pixel(10, 64), picture.pixel(50, 64)]).toEqual(["layer", grey(50), grey(205)]);
});

describe("smart filters", () => {
  test.each([
    // The normal distribution at -1.125, -0.125 and 1.125 is 0.130, 0.450 and 0.870.
    [radius("gaussian blur", 4), { 0: 50, 59: 70, 63: 118, 68: 180 }],
    [radius("box blur", 2), { 61: 50, 62: 80, 63: 110, 64: 140, 66: 200 }],
    [
      { type: "motion blur", filter: { angle: 0, distance: pixels(4) } },
      { 61: 50, 62: 80, 65: 170, 66: 200 },
    ],
    [
      { type: "motion blur", filter: { angle: 90, distance: pixels(4) } },
      { 63: 50, 64: 200 },
    ],
    [radius("unsharp mask", 4, { amount: 0.5, threshold: 0 }), { 0: 50, 59: 40, 63: 16, 68: 210 }],
    [radius("high pass", 4), { 0: 128, 59: 108, 68: 148 }],
    [
      { type: "mosaic", filter: { cellSize: pixels(10) } },
      { 59: 50, 60: 140, 69: 140, 70: 200 },
    ],
    [
      { type: "emboss", filter: { angle: 180, height: 2, amount: 50 } },
      { 62: 128, 63: 53, 64: 53, 65: 128 },
    ],
    [radius("median", 3), { 63: 50, 64: 200 }],
    [radius("maximum", 3), { 60: 50, 61: 200 }],
    [radius("minimum", 3), { 66: 50, 67: 200 }],
    [
      { type: "custom", filter: { scale: 2, offset: 10, matrix: Array(25).fill(0).with(10, 1).with(12, 1) } },
      { 63: 60, 65: 135, 66: 210 },
    ],
    [
      { type: "offset", filter: { horizontal: 10, vertical: 0, undefinedAreas: "wrap around" } },
      { 9: 200, 10: 50, 73: 50, 74: 200 },
    ],
    [
      { type: "offset", filter: { horizontal: 10, vertical: 0, undefinedAreas: "repeat edge pixels" } },
      { 9: 50, 74: 200 },
    ],
    // Half way out, the turn is a quarter of the whole.
    [
      { type: "twirl", filter: { angle: 720 } },
      { 0: 50, 32: 200, 96: 50 },
    ],
    [invert, { 0: 205, 127: 55 }],
    [
      { ...invert, opacity: 0.2 },
      { 0: 81, 127: 171 },
    ],
    [
      { ...invert, blendMode: "darken" },
      { 0: 50, 127: 55 },
    ],
    [{ ...invert, enabled: false }, { 0: 50 }],
  ])("%j", (filter, levels) => expectLevels(filtered([filter]), levels));

  test.each([
    // Half way out, a pinch of 64 takes from 1 + 0.5 x 0.75² times as far; a sphere from asin(0.5) / 90° of 63 pixels.
    [{ type: "pinch", filter: { amount: 64 } }, 96, 105],
    [{ type: "spherize", filter: { amount: 100, mode: "horizontal only" } }, 96, 85.4],
  ])("%j", async (filter, x, from) => {
    const { at } = await render(filtered([filter]), replace(await pngBytes(SIDE, SIDE, (column) => grey(2 * column))));
    expect(at(x, 64)[0]).toBe(Math.round(2 * from));
  });

  test("Dust & Scratches takes out only the specks beyond its threshold", async () => {
    const specks = await pngBytes(SIDE, SIDE, (x, y) => grey(y === 9 && x % 10 === 0 ? 100 + x : 100));
    const { at } = await render(
      filtered([{ type: "dust and scratches", filter: { radius: 1, threshold: 20 } }]),
      replace(specks),
    );
    expect([at(20, 9), at(30, 9)]).toEqual([grey(120), grey(100)]);
  });

  test("noise keeps the average, and is said to be our own", async () => {
    const filter = { amount: 0.1, distribution: "uniform", monochromatic: true, randomSeed: 1 };
    const { at, warnings } = await render(filtered([{ type: "add noise", filter }]), replace(STEP));
    const column = Array.from({ length: SIDE }, (_, y) => at(9, y));
    expect(column.every(([r, g, b]) => r === g && g === b && Math.abs(r - 50) <= 26)).toBe(true);
    expect(new Set(column.map(([r]) => r)).size).toBeGreaterThan(30);
    expect(column.reduce((sum, [r]) => sum + r, 0) / SIDE).toBeCloseTo(50, -1);
    expect(warnings).toMatchObject([{ code: "approximated", layer: "Art" }]);
  });

  test("Displace reads a map that the document holds, keeps it when saved, and names one that is missing", async () => {
    const filter = {
      horizontalScale: 50,
      verticalScale: 0,
      displacementFile: { signature: "txtu", path: "D:\\folds.png" },
    };
    const stack = [{ type: "displace", name: "Displace...", filter }];
    const map = { id: FILE_ID.replace("2", "3"), name: "folds.png", data: await pngBytes(2, 2, grey(148)) };
    const withMap = filtered(stack, { files: [map] });
    await expectLevels(withMap, { 53: 50, 54: 200 });
    await expectLevels((await resave(withMap, replace(STEP))).bytes, { 53: 50, 54: 200 });
    const { warnings } = await render(filtered(stack), replace(STEP));
    expect(warnings).toMatchObject([
      { code: "not_rendered", layer: "Art", message: expect.stringContaining("folds.png") },
    ]);
  });

  test("run in order, unless all are switched off", async () => {
    const stack = [radius("high pass", 4), { ...invert, blendMode: "darken" }];
    await expectLevels(filtered(stack), { 0: 127, 59: 108, 68: 107 });
    await expectLevels(filtered(stack, { enabled: false }), { 0: 50 });
  });

  test("show only through their mask, also after saving", async () => {
    const mask = (_, i) => (i < 64 * SIDE ? 255 : 0);
    const { bytes, psd } = await resave(filtered([invert], { mask }), replace(STEP));
    expect(psd.children[0].placedLayer.filter.list).toMatchObject([invert]);
    await expectLevels(bytes, { 0: 205 }, 63);
    await expectLevels(bytes, { 0: 50 }, 64);
    await expectLevels(filtered([invert], { mask, maskEnabled: false }), { 0: 205 }, 64);
  });

  test("leave the layer's own pixels unmasked, as Photoshop does, and the mask holds through other edits", async () => {
    const mask = (_, i) => (i < 64 * SIDE ? 255 : 0);
    for (const stack of [[invert], [invert, crystallize]]) {
      const { bytes, psd } = await resave(filtered(stack, { mask }), replace(STEP));
      expect(psd.children[0].imageData.data[100 * SIDE * 4]).toBe(205);
      const transform = { offset: { horizontal: 32, vertical: 32 } };
      const moved = await render(bytes, [edit("smart_object_layer", "Art", { transformMode: "custom", transform })]);
      expect([moved.at(80, 63), moved.at(80, 64)]).toEqual([grey(205), grey(50)]);
      const other = await createPsd({ width: SIDE, height: SIDE, depth: 16 });
      await other.copyLayer((await openPsd(bytes)).layer("Art"));
      const copied = await render(await other.toBytes());
      expect([copied.at(9, 63), copied.at(9, 64)]).toEqual([grey(205), grey(50)]);
    }
  });

  test("one that cannot be applied is named, and a transform then keeps the stored look", async () => {
    const crystals = filtered([crystallize, invert]);
    const { warnings, at } = await render(crystals, replace(STEP));
    expect(warnings).toMatchObject([
      { code: "not_rendered", layer: "Art", message: expect.stringContaining("Crystallize") },
    ]);
    expect(at(0, 0)).toEqual(grey(205));
    const fields = { transformMode: "custom", transform: { dimension: { width: 64, height: 64 } } };
    const moved = await render(crystals, [edit("smart_object_layer", "Art", fields)]);
    expect([moved.at(32, 32), moved.warnings[0].code]).toEqual([grey(255), "not_redrawn"]);
  });
});
