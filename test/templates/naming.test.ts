import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { frame, template } from "../smart-objects/support.js";
import { BLUE, box, edit, GREEN, pngBytes, psdBytes, RED, render, sourceOf, WHITE } from "../support/index.js";
import { codesOf, dataUrl, filled, label, OPTIONS, placed, templateOf, textOf } from "./support.js";

const dot = (name, x, id) => box(name, [x, 0, 10, 10], RED, { id });
const groups = await templateOf([
  { name: "Left", children: [{ name: "Row", children: [dot("Dot", 0, 21)] }] },
  { name: "Right", children: [dot("Dot", 10, 22), dot("a/b", 20, 23)] },
  dot("Right/Dot ", 30, 24),
  dot("#21", 40, 25),
]);

describe("a reference", () => {
  test.each([
    ["Dot", [21, 22]],
    ["Left/Dot", [21]],
    ["left / row / dot", [21]],
    ["Right/a/b", [23]],
    ["#22", [22]],
    ["Right/Dot", [24]],
    ["#21", [25]],
  ])("%s means the layers %j", async (reference, ids) => {
    const psd = await filled(groups, { [`visible:${reference}`]: "no" });
    expect(
      psd
        .findAll(({ visible }) => !visible)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(ids);
    expect(psd.layer(reference).id).toBe(ids.at(-1));
  });

  test("is matched in a deep nest of groups that all have one name", async () => {
    const nest = Array.from({ length: 40 }).reduce((inner) => ({ name: "G", children: [inner] }), dot("Dot", 0, 21));
    const psd = await openPsd(psdBytes(10, 10, [nest]));
    expect(psd.layer(`${"G/".repeat(30)}Dot`).id).toBe(21);
    expect(() => psd.layer(`X/${"G/".repeat(30)}Dot`)).toThrow("No layer is named");
  });

  test("with many signs in it, such as a cell full of tags, is soon found to mean nothing", () =>
    expect(filled(groups, { ["<2>a</2>".repeat(30)]: "x" })).rejects.toThrow("sets no layer"));

  test("that means nothing names the nearest", () =>
    expect(filled(groups, { "visible:Left/Dit": "no" })).rejects.toThrow("names no layer. The nearest layers are"));
});

describe("inside smart objects", async () => {
  const card = await templateOf([box("Chip", [0, 0, 20, 20], RED)], [label("Name", "Ada", [40, 100])]);
  const sleeve = await templateOf([], [placed("Card", card)]);
  const nested = await templateOf([], [placed("Sleeve", sleeve)]);

  test("a column reaches any depth, and the saved file has the change as layers", async () => {
    const row = { "Sleeve>Card>Name": "Grace", "Sleeve>Card>Chip": dataUrl(await pngBytes(20, 20, BLUE)) };
    const psd = await filled(nested, row);
    expect([(await psd.render()).pixel(5, 5), psd.warnings]).toEqual([BLUE, []]);
    const again = await openPsd(await psd.toBytes(), OPTIONS);
    expect((await textOf(again.layer("Sleeve>Card>Name"))).content).toBe("Grace");
  });

  test("a layer that is looked up and changed shows in the next render, again and again", async () => {
    const psd = await openPsd(nested, OPTIONS);
    const chip = psd.layer("Sleeve>Card>Chip");
    chip.visible = false;
    expect((await psd.render()).pixel(5, 5)).toEqual(WHITE);
    chip.visible = true;
    expect((await psd.render()).pixel(5, 5)).toEqual(RED);
  });

  test("a warning names the whole way to the layer", async () => {
    const { warnings } = await filled(nested, { "Sleeve>Card>Name": "Augusta Ada King, the Countess of Lovelace" });
    expect(warnings).toMatchObject([{ code: "text_overflow", layer: "Sleeve>Card>Name" }]);
  });

  test("a bare inner name is told its way", () =>
    expect(filled(nested, { Name: "x" })).rejects.toThrow('is named as "Sleeve>Card>Name"'));

  test("a picture and an inner change cannot both be had", () =>
    expect(filled(nested, { Sleeve: dataUrl(card), "Sleeve>Card>Name": "x" })).rejects.toThrow("both a picture and"));
});

describe("layers that share their contents", async () => {
  const twins = template([frame("One", [0, 0, 64, 64]), frame("Two", [64, 0, 64, 64])]);
  const [green, blue] = await Promise.all([GREEN, BLUE].map((color) => pngBytes(64, 64, color)));

  test("take one picture from a row, but not two", async () => {
    const psd = await filled(twins, { One: dataUrl(green), Two: dataUrl(green) });
    expect((await psd.render()).pixel(100, 10)).toEqual(GREEN);
    await expect(filled(twins, { One: dataUrl(green), Two: dataUrl(blue) })).rejects.toThrow("share their contents");
  });

  test("get a warning for two pictures in a request, and none for one", async () => {
    const entry = (name, bytes) =>
      edit("smart_object_layer", name, { smartObject: { smartObjectFile: sourceOf(bytes) } });
    const { warnings } = await render(twins, [entry("One", green), entry("Two", blue)]);
    expect(warnings).toMatchObject([{ code: "contents_shared", layer: "One" }]);
    expect(codesOf(await render(twins, [entry("One", green), entry("Two", green)]))).toEqual([]);
  });
});

describe("Photoshop's variables", async () => {
  const variables = (...attributes) => ({
    imageResources: {
      imageReadyVariables: `<variableSets><variableSet><variables>${attributes.map((each) => `<variable ${each}/>`).join("")}</variables></variableSet></variableSets>`,
    },
  });
  const layers = [box("Paper", [0, 0, 60, 60], WHITE), box("Art", [20, 20, 20, 20], RED, { id: 7 })];
  const wide = dataUrl(await pngBytes(30, 10, GREEN));

  test.each([
    ['placementMethod="fit" valign="bottom"', [20, 33, 40, 40]],
    ['placementMethod="fill" clip="true"', [20, 20, 40, 40]],
    ['placementMethod="fill" align="left" clip="false"', [20, 20, 80, 40]],
    ['placementMethod="conform"', [20, 20, 40, 40]],
    ['placementMethod="asis" align="right" valign="top"', [10, 20, 40, 30]],
  ])("a fileref with %s", async (placing, bounds) => {
    const bytes = psdBytes(60, 60, layers, variables(`varName="photo" trait="fileref" docRef="id('7')" ${placing}`));
    expect(Object.values((await filled(bytes, { photo: wide })).layer("Art").bounds)).toEqual(bounds);
  });

  test("a visibility", async () => {
    const bytes = psdBytes(60, 60, layers, variables(`varName="sale" trait="visibility" docRef="id('7')"`));
    expect((await filled(bytes, { sale: "false" })).layer("Art").visible).toBe(false);
  });
});
