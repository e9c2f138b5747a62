import { describe, expect, test } from "vitest";
import { frame, pixels, quarters, template } from "../smart-objects/support.js";
import { BLACK, BLUE, box, CLEAR, GREEN, imageData, pngBytes, psdBytes, RED, WHITE } from "../support/index.js";
import { codesOf, dataUrl, filled, label, templateOf } from "./support.js";

const BOUNDS = { left: pixels(0), top: pixels(0), right: pixels(64), bottom: pixels(64) };
const wide = dataUrl(await quarters(160, 80));
const green = dataUrl(await pngBytes(80, 80, GREEN));
const knot = (x, y) => ({ linked: false, points: [x, y, x, y, x, y] });
const triangle = (more = {}) => ({
  name: "Art",
  vectorFill: { type: "color", color: { r: 0, g: 0, b: 0 } },
  vectorMask: {
    paths: [{ open: false, fillRule: "non-zero", operation: "combine", knots: [knot(0, 0), knot(80, 0), knot(0, 80)] }],
  },
  ...more,
});

describe.each([
  ["a smart object", template([frame("Art", [0, 0, 80, 80])])],
  ["a pixel layer", psdBytes(128, 128, [box("Art", [0, 0, 80, 80], WHITE)])],
])("a wide picture in %s", (_, bytes) => {
  test.each([
    [{}, [CLEAR, RED, WHITE]],
    [{ align: "top" }, [RED, BLUE, CLEAR]],
    [{ imageFit: "stretch" }, [RED, RED, WHITE]],
    [{ imageFit: "cover", align: "right" }, [GREEN, GREEN, WHITE]],
  ])("with %j", async (options, colors) => {
    const picture = await (await filled(bytes, { Art: wide }, options)).render();
    const seen = [
      [10, 10],
      [10, 30],
      [70, 50],
    ].map(([x, y]) => picture.pixel(x, y));
    expect(seen.map((pixel) => (pixel[3] === 0 ? CLEAR : pixel))).toEqual(colors);
    expect(picture.pixel(90, 30)[3]).toBe(0);
  });

  test.each([
    [53, ["low_resolution"]],
    [54, []],
  ])("one of %i pixels gives %j", async (side, codes) =>
    expect(codesOf(await filled(bytes, { Art: dataUrl(await pngBytes(side, side, RED)) }))).toEqual(codes),
  );
});

test("low_resolution goes by the largest of the layers that share a picture", async () => {
  const twins = template([frame("Small", [0, 0, 20, 20]), frame("Large", [30, 0, 80, 80], { width: 20, height: 20 })]);
  expect(codesOf(await filled(twins, { Small: dataUrl(await pngBytes(20, 20, RED)) }))).toEqual(["low_resolution"]);
});

describe("a shape", () => {
  const paper = box("Paper", [0, 0, 100, 100], WHITE);

  test.each([[{}], [{ clipping: true }], [{ fillOpacity: 0 }]])(
    "with %j shows a picture only inside itself",
    async (more) => {
      const psd = await filled(psdBytes(100, 100, [paper, triangle(more)]), { Art: wide });
      await psd.fill({ Art: green });
      const picture = await psd.render();
      expect([picture.pixel(10, 10), picture.pixel(70, 70), psd.layers.length]).toEqual([GREEN, WHITE, 3]);
    },
  );

  test("takes a colour and an opacity", async () => {
    const psd = await filled(psdBytes(100, 100, [paper, triangle()]), { "color:Art": "#00f", "opacity:Art": "40%" });
    expect((await psd.render()).pixel(10, 10)).toEqual([153, 153, 255, 255]);
  });

  test("under a Color Overlay takes the colour there", async () => {
    const effects = { solidFill: [{ enabled: true, blendMode: "normal", opacity: 1, color: { r: 255, g: 0, b: 0 } }] };
    const psd = await filled(psdBytes(100, 100, [paper, triangle({ effects })]), { "color:Art": "lime" });
    expect((await psd.render()).pixel(10, 10)).toEqual(GREEN);
  });
});

describe("edit_hidden", () => {
  const art = (more) => frame("Art", [0, 0, 80, 80], {}, more);
  const maskOf = (width) => ({
    left: 0,
    top: 0,
    right: width,
    bottom: 80,
    defaultColor: 0,
    imageData: imageData(width, 80, WHITE),
  });
  const tall = pngBytes(20, 80, GREEN).then(dataUrl);

  test.each([
    ["its mask", [art({ mask: maskOf(30) })]],
    ['the mask of the group "G"', [{ name: "G", mask: maskOf(30), children: [art()] }]],
    ['the layer "Lid" covers', [art(), box("Lid", [28, 0, 52, 80], BLACK)]],
    ['clipped to "Base"', [box("Base", [0, 0, 30, 80], BLACK), art({ clipping: true })]],
    ["the layer is hidden", [art({ hidden: true })]],
  ])("gives the reason: %s", async (reason, layers) => {
    const { warnings } = await filled(template(layers), { Art: await tall }, { frame: "whole" });
    expect(warnings).toMatchObject([{ code: "edit_hidden", layer: "Art", message: expect.stringContaining(reason) }]);
  });

  test.each([
    ["a mask that hides as much of the template's own", [art({ mask: maskOf(30) })], {}],
    ["a layer that only shades it", [art(), box("Shade", [0, 0, 80, 80], [99, 99, 99], { blendMode: "multiply" })], {}],
    ["a layer that the row hides", [art()], { "visible:Art": "no" }],
  ])("is silent about %s", async (_, layers, row) =>
    expect(codesOf(await filled(template(layers), { Art: green, ...row }))).toEqual([]),
  );

  test("tells of a photo under a Color Overlay, but not of a logo", async () => {
    const effects = { solidFill: [{ enabled: true, blendMode: "normal", opacity: 1, color: { r: 255, g: 0, b: 0 } }] };
    const logo = dataUrl(await pngBytes(80, 80, (x, y) => (x < y ? BLACK : CLEAR)));
    expect(codesOf(await filled(template([art({ effects })]), { Art: green }))).toEqual(["edit_hidden"]);
    expect(codesOf(await filled(template([art({ effects })]), { Art: logo }))).toEqual([]);
  });

  test("tells of artwork on the far side of a wrap", async () => {
    const warp = { style: "cylinder", values: [0, 64, 64, 0, 0.5, 0.5, 0], bounds: BOUNDS };
    const mug = template([frame("Print", [32, 16, 64, 64], { warp })]);
    const atEdges = await pngBytes(64, 64, (x) => (x < 8 || x > 55 ? RED : CLEAR));
    expect((await filled(mug, { Print: dataUrl(atEdges) })).warnings).toContainEqual(
      expect.objectContaining({ code: "edit_hidden", message: expect.stringContaining("far side") }),
    );
  });

  test("tells of text under another layer", async () => {
    const psd = await filled(
      await templateOf([box("Lid", [0, 0, 400, 200], BLACK)], [label("Title", "Old", [20, 50])]),
      {},
    );
    psd.layer("Lid").move("top");
    await psd.fill({ Title: "New" });
    expect(codesOf(psd)).toEqual(["edit_hidden"]);
  });
});
