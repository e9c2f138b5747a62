import { describe, expect, it } from "vitest";
import { box, RED, resave } from "../support/index.js";
import { boxText, draw, drawText } from "./support.js";
import { documentEngine, redrawn, retitle, saved, template } from "./templates.js";

describe("text lands where Photoshop puts it", () => {
  it("with its box's corner at the origin, whatever BoxBounds say", async () => {
    expect((await redrawn({ shapeType: "box", boxBounds: [70, 40, 370, 240] })).solid).toEqual([20, 110, 110, 70]);
  });

  it("unless the bounds of its lines agree with BoxBounds", async () => {
    const edges = { left: 70, top: 40, right: 370, bottom: 240 };
    const bounds = Object.fromEntries(Object.entries(edges).map(([edge, value]) => [edge, { value, units: "Points" }]));
    expect((await redrawn({ shapeType: "box", boxBounds: Object.values(edges), bounds })).solid).toEqual([
      90, 150, 110, 70,
    ]);
  });

  it("on its anchor if it is centred, whatever its indents", async () => {
    const centred = (more) =>
      boxText("H", {}, { alignment: "center", ...more }, { frame: { type: "point", origin: { x: 200, y: 100 } } });
    expect((await drawText(centred({ startIndent: 40, firstLineIndent: 10 }))).solid[0]).toBe(170);
  });

  it.each([
    ["its own", { paragraphs: "/33 1" }, undefined],
    ["inherited", {}, "/0 0 /33 1"],
  ])("with its alignment mirrored under a right-to-left direction that is %s", async (_, entry, defaults) => {
    const text = { index: 0, paragraphStyle: { justification: "right" } };
    const image = template(text, {}, documentEngine([{ words: "HH", ...entry }], defaults));
    expect((await draw(retitle({}), { image })).solid[0]).toBe(20);
    const { bytes } = await saved(retitle({}), { image });
    expect((await draw(retitle({ content: "H" }), { image: bytes })).solid[0]).toBe(20);
  });

  it("at its frame's position", async () => {
    const image = template({ index: 0 }, {}, documentEngine([{ words: "HH", frame: "/0 [ 100.0 50.0 ]" }]));
    expect((await draw(retitle({ content: "H" }), { image })).solid).toEqual([120, 80, 50, 70]);
  });
});

describe("a layer whose pixels are far from where its settings put it", () => {
  const withPixels = (left, top, width, text = {}) => template(text, box("Title", [left, top, width, 70], RED));

  it("keeps their place, with a warning, also after a save", async () => {
    const image = withPixels(200, 150, 110);
    expect(await draw(retitle({ content: "H" }), { image })).toMatchObject({
      solid: [200, 150, 50, 70],
      codes: ["text_misplaced"],
    });
    const { bytes } = await saved(retitle({ content: "H" }), { image });
    expect(await draw(retitle({ content: "HHH" }), { image: bytes })).toMatchObject({
      solid: [200, 150, 170, 70],
      codes: [],
    });
  });

  it("is lined up by the side that it is aligned to", async () => {
    const image = withPixels(150, 150, 150, { paragraphStyle: { justification: "right" } });
    expect((await draw(retitle({ content: "H" }), { image })).solid).toEqual([250, 150, 50, 70]);
  });

  it("goes where a new frame says", async () => {
    const text = { frame: { type: "point", origin: { x: 50, y: 90 } } };
    expect(await draw(retitle(text), { image: withPixels(200, 150, 110) })).toMatchObject({
      solid: [50, 20, 110, 70],
      codes: [],
    });
  });

  it.each([
    ["a little off", 40, 110],
    ["only wider", 20, 300],
  ])("is not one whose pixels are %s", async (_, left, width) => {
    expect(await draw(retitle({}), { image: withPixels(left, 30, width) })).toMatchObject({
      solid: [20, 30, 110, 70],
      codes: [],
    });
  });
});

describe("a text layer without pixels", () => {
  it("is drawn although no edit names it", async () => {
    expect(await draw([], { image: template({}) })).toMatchObject({ solid: [20, 30, 110, 70], warnings: [] });
  });

  it.each([
    ["no edit", []],
    [
      "an edit of another layer",
      [{ type: "solid_color_layer", operation: { type: "add" }, fill: { solidColor: { rgb: {} } } }],
    ],
  ])("is saved without pixels after %s", async (_, edits) => {
    const { psd } = await resave(template({}), edits);
    const { left, right } = psd.children.find(({ name }) => name === "Title");
    expect(right - left).toBe(0);
  });

  it("is saved with its pixels once it is edited", async () => {
    const { layer } = await saved([{ name: "Title", blendOptions: { opacity: 90 } }], { image: template({}) });
    expect([layer.left, layer.top, layer.right, layer.bottom]).toEqual([20, 30, 130, 100]);
  });
});
