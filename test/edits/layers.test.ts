import { describe, expect, test } from "vitest";
import {
  add,
  BLUE,
  box,
  CLEAR,
  edit,
  GREEN,
  manifestOf,
  pngBytes,
  psdBytes,
  RED,
  render,
  resave,
  sourceOf,
  WHITE,
} from "../support/index.js";

const template = psdBytes(
  16,
  16,
  [
    box("Background", [0, 0, 16, 16], WHITE, { id: 1 }),
    box("Red", [0, 0, 8, 8], RED, { id: 2 }),
    {
      name: "Group",
      id: 3,
      children: [box("Blue", [4, 4, 8, 8], BLUE, { id: 4 }), box("Café", [14, 14, 2, 2], GREEN, { id: 5 })],
    },
  ],
  { background: true },
);
const STRICT = { strict: true };
const green = sourceOf(await pngBytes(4, 2, GREEN));
const namesOf = (layers) => layers.map(({ name, children }) => (children ? { [name]: namesOf(children) } : name));
const treeAfter = async (...layers) => namesOf((await resave(template, layers)).psd.children);
const move = (name, placement, more) => ({ name, operation: { type: "move", placement, ...more } });
const remove = (name, more) => ({ name, operation: { type: "delete", ...more } });

describe("edit", () => {
  test("visibility, opacity, mode and name reach the pixels and the file", async () => {
    const layers = [
      edit("layer", "Café", { isVisible: false }),
      edit("layer", "Azure", { id: 4, blendOptions: { opacity: 50, blendMode: "multiply" } }),
    ];
    const picture = await render(template, layers);
    expect([picture.at(15, 15), picture.at(5, 5), picture.at(10, 10)]).toEqual([
      WHITE,
      [127, 0, 0, 255],
      [127, 127, 255, 255],
    ]);
    expect((await resave(template, layers)).psd.children[2].children).toMatchObject([
      { name: "Azure", opacity: 128 / 255, blendMode: "multiply" },
      { hidden: true },
    ]);
  });

  test("clipping", async () => {
    const layers = [
      move("Blue", { type: "above", referenceLayer: { id: 2 } }),
      edit("layer", "Blue", { isClipped: true }),
    ];
    const picture = await render(template, layers);
    expect([picture.at(5, 5), picture.at(10, 10)]).toEqual([BLUE, WHITE]);
    expect((await resave(template, layers)).psd.children[2].clipping).toBe(true);
    expect((await render(template, [...layers, remove("Red")])).at(10, 10)).toEqual(BLUE);
  });

  test("new pixels start where the old ones did, or are fitted to their frame", async () => {
    const ink = async (image) =>
      (await render(psdBytes(16, 16, [box("A", [4, 4, 8, 8], RED)]), [edit("layer", "A", { image })])).ink;
    expect([
      await ink(green),
      await ink({ ...green, placement: "fit" }),
      await ink({ ...green, placement: "fill" }),
    ]).toEqual([
      [4, 4, 4, 2],
      [4, 6, 8, 4],
      [4, 4, 8, 8],
    ]);
  });

  test("protection reaches a group's contents, and an empty list changes nothing", async () => {
    const { psd, bytes } = await resave(template, [
      edit("group_layer", "Group", { protection: ["position", "transparency"] }),
      edit("layer", "Blue", { protection: [] }),
      edit("layer", "Red", { protection: ["all"] }),
    ]);
    expect(psd.children[2].children[0].protected).toMatchObject({
      position: true,
      transparency: true,
      composite: false,
    });
    expect((await manifestOf(bytes)).layers[1].protection).toEqual(["all"]);
  });

  test("a name matches in either Unicode normal form", async () => {
    expect((await render(template, [edit("layer", "Café".normalize("NFD"), { isVisible: false })])).at(15, 15)).toEqual(
      WHITE,
    );
  });

  test("a repeated name means the topmost, but not in strict mode or to delete", async () => {
    const twins = psdBytes(2, 2, [box("A", [0, 0, 2, 2], RED), box("A", [0, 0, 2, 2], BLUE)]);
    const hide = [edit("layer", "A", { isVisible: false })];
    expect((await render(twins, hide)).at(0, 0)).toEqual(RED);
    await expect(render(twins, hide, {}, STRICT)).rejects.toThrow('2 layers are named "A"');
    await expect(render(twins, [remove("A")])).rejects.toThrow('2 layers are named "A"');
  });

  test.each([
    [
      edit("layer", "Bleu"),
      "invalid_parameters",
      'edits.layers[0]: No layer is named "Bleu". The nearest names are "Blue"',
    ],
    [edit("layer", undefined, { id: 99 }), "invalid_parameters", 'No layer has the id 99. The nearest are 5 ("Café")'],
    [edit("text_layer", "Red"), "layer_type_invalid", 'Layer "Red" is of type layer, not text_layer'],
    [
      edit("layer", "Red", { blendOptions: { blendMode: "pass_through" } }),
      "invalid_parameters",
      "Only a group can pass through",
    ],
    [edit("layer", "Red", { pixelMask: { delete: true } }), "invalid_parameters", "has no pixel mask to delete"],
    [move("Group", { type: "into", referenceLayer: { name: "Group" } }), "invalid_parameters", "into itself"],
    [move("Red", { type: "into", referenceLayer: { name: "Blue" } }), "invalid_parameters", "not a group"],
    [
      add("layer", { image: green }, { type: "above" }),
      "invalid_parameters",
      "create layer: Reference layer ID or name is required for ABOVE, BELOW, INTO Placement types",
    ],
  ])("%j fails the job", async (layer, errorCode, words) => {
    await expect(render(template, [layer])).rejects.toMatchObject({
      errorCode,
      message: expect.stringContaining(words),
    });
  });
});

describe("add, move and delete", () => {
  test.each([
    [{ type: "top" }, ["Background", "Red", { Group: ["Blue", "Café"] }, "New"]],
    [{ type: "bottom" }, ["Background", "New", "Red", { Group: ["Blue", "Café"] }]],
    [{ type: "above", referenceLayer: { name: "Blue" } }, ["Background", "Red", { Group: ["Blue", "New", "Café"] }]],
    [{ type: "below", referenceLayer: { id: 3 } }, ["Background", "Red", "New", { Group: ["Blue", "Café"] }]],
    [{ type: "into", referenceLayer: { name: "Group" } }, ["Background", "Red", { Group: ["Blue", "Café", "New"] }]],
  ])("placement %j", async (placement, tree) => {
    expect(await treeAfter(add("layer", { name: "New", image: green }, placement))).toEqual(tree);
  });

  test("a pixel layer has its own size at the origin, and the next id", async () => {
    expect((await resave(template, [add("layer", { image: green })])).psd.children[3]).toMatchObject({
      name: "Layer 1",
      id: 6,
      left: 0,
      top: 0,
      right: 4,
      bottom: 2,
    });
  });

  test("a solid colour is a fill layer, and a missing component is 0 even on edit", async () => {
    const layers = [
      add("solid_color_layer", { name: "Fill", fill: { solidColor: { rgb: { red: 9, green: 9 } } } }),
      edit("solid_color_layer", "Fill", { fill: { solidColor: { rgb: { blue: 200 } } } }),
    ];
    expect((await render(template, layers)).at(15, 0)).toEqual([0, 0, 200, 255]);
    expect((await resave(template, layers)).psd.children[3].vectorFill).toEqual({
      type: "color",
      color: { r: 0, g: 0, b: 200 },
    });
  });

  test("a new group takes children, top first, except in strict mode", async () => {
    const group = add("group_layer", {
      name: "G",
      children: [
        { name: "Upper", image: green },
        { name: "Lower", image: green },
      ],
    });
    expect((await treeAfter(group))[3]).toEqual({ G: ["Lower", "Upper"] });
    await expect(render(template, [add("group_layer")], {}, STRICT)).rejects.toMatchObject({ name: "JobError" });
  });

  test("a group goes with its contents, or leaves them behind", async () => {
    expect(await treeAfter(remove("Group"))).toEqual(["Background", "Red"]);
    expect(await treeAfter(remove("Group", { shouldIncludeChildren: false }))).toEqual([
      "Background",
      "Red",
      "Blue",
      "Café",
    ]);
    expect(await treeAfter(move("Group", { type: "bottom" }))).toEqual([
      "Background",
      { Group: ["Blue", "Café"] },
      "Red",
    ]);
    expect(await treeAfter(move("Group", { type: "bottom" }, { shouldIncludeChildren: false }))).toEqual([
      "Background",
      { Group: [] },
      "Red",
      "Blue",
      "Café",
    ]);
  });

  test("the only layer stays", async () => {
    await expect(render({}, [remove("Layer 1")])).rejects.toThrow("the only layer");
  });
});

describe("the background", () => {
  test("takes a new picture, laid on white", async () => {
    const picture = await render({ width: 8, height: 8 }, [
      { type: "background_layer", operation: { type: "add" }, image: green },
    ]);
    expect([picture.at(0, 0), picture.at(7, 7)]).toEqual([GREEN, WHITE]);
  });

  test("converts to a layer", async () => {
    const { bytes } = await resave(
      template,
      [edit("background_layer", "Background", { convertToLayer: true, convertedLayerName: "Base" })],
      {},
      STRICT,
    );
    expect((await manifestOf(bytes)).layers[2]).toMatchObject({ name: "Base", type: "layer", protection: ["none"] });
  });

  test("is deleted at once, but in strict mode only after that", async () => {
    expect((await render(template, [remove("Background")])).at(15, 0)).toEqual(CLEAR);
    await expect(render(template, [remove("Background")], {}, STRICT)).rejects.toThrow("convert it to a layer first");
  });

  test("becomes a layer for what a background cannot do", async () => {
    expect((await render(template, [{ name: "Background", opacity: 20 }])).at(15, 0)).toEqual([255, 255, 255, 51]);
  });
});

test.each([
  ["Lower", true],
  ["Base", false],
])("after %s of a clipping stack is deleted, the top layer's clipping is %s", async (name, clipping) => {
  const stack = psdBytes(4, 4, [
    box("Paper", [0, 0, 4, 4], WHITE),
    box("Base", [0, 0, 2, 4], RED),
    box("Lower", [0, 0, 4, 4], GREEN, { clipping: true }),
    box("Upper", [0, 0, 4, 4], BLUE, { clipping: true }),
  ]);
  const { at } = await render(stack, [remove(name)]);
  expect([at(0, 0), at(3, 0)]).toEqual([BLUE, clipping ? WHITE : BLUE]);
});
