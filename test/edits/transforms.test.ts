import { describe, expect, test } from "vitest";
import {
  add,
  BLACK,
  BLUE,
  box,
  CLEAR,
  edit,
  manifestOf,
  pngBytes,
  psdBytes,
  RED,
  render,
  resave,
  sourceOf,
  WHITE,
} from "../support/index.js";

// Red on the left and blue on the right, so that a turn shows its direction.
const flag = box("A", [4, 8, 8, 4], (x) => (x < 4 ? RED : BLUE));
const template = psdBytes(32, 24, [flag]);
const custom = (transform, more) => [edit("layer", "A", { transformMode: "custom", transform, ...more })];
const leftHalf = sourceOf(await pngBytes(8, 4, (x) => (x < 4 ? WHITE : BLACK)));

describe("transforms", () => {
  test.each([
    [{ offset: { horizontal: 1, vertical: 2 } }, [1, 2, 8, 4]],
    [{ offset: { vertical: 2 } }, [4, 2, 8, 4]],
    [{ dimension: { width: 16, height: 3 } }, [4, 8, 16, 3]],
    [{ dimension: { height: 12 } }, [4, 8, 8, 12]],
    [{ horizontalAlign: "center", verticalAlign: "bottom" }, [12, 20, 8, 4]],
    [{ horizontalAlign: "right", offset: { horizontal: 0 } }, [0, 8, 8, 4]],
    [{ angle: 90 }, [4, 8, 4, 8]],
    [{ skew: { horizontal: 45, vertical: 0 } }, [4, 8, 12, 4]],
    [{ angle: 45 }, [4, 8, 9, 9]],
  ])("%j", async (transform, ink) => {
    expect((await render(template, custom(transform))).ink).toEqual(ink);
    const { left, top, right, bottom } = (await resave(template, custom(transform))).psd.children[0];
    expect([left, top, right - left, bottom - top]).toEqual(ink);
  });

  test("bounds may be given by their four edges", async () => {
    const bounds = { left: 2, top: 3, right: 18, bottom: 9 };
    expect((await render(template, [edit("layer", "A", { bounds })])).ink).toEqual([2, 3, 16, 6]);
  });

  test.each([
    [90, [5, 8], [5, 15]],
    [180, [11, 9], [4, 9]],
    [-90, [5, 15], [5, 8]],
    [45, [6, 10], [10, 14]],
  ])("%i degrees turn clockwise", async (angle, red, blue) => {
    const picture = await render(template, custom({ angle }));
    expect([picture.at(...red), picture.at(...blue)]).toEqual([RED, BLUE]);
  });

  test("points go by the document's resolution", async () => {
    const resolutionInfo = {
      horizontalResolution: 144,
      verticalResolution: 144,
      horizontalResolutionUnit: "PPI",
      verticalResolutionUnit: "PPI",
      widthUnit: "Inches",
      heightUnit: "Inches",
    };
    const picture = await render(
      psdBytes(32, 24, [flag], { imageResources: { resolutionInfo } }),
      custom({ dimension: { width: 10, height: 5, unit: "points_unit" } }),
    );
    expect(picture.ink).toEqual([4, 8, 20, 10]);
  });

  test("fit lies inside the canvas and fill covers it, both from the top left", async () => {
    expect((await render(template, [edit("layer", "A", { transformMode: "fit" })])).ink).toEqual([0, 0, 32, 16]);
    expect((await resave(template, [edit("layer", "A", { transformMode: "fill" })])).psd.children[0]).toMatchObject({
      left: 0,
      top: 0,
      right: 48,
      bottom: 24,
    });
  });

  test("a group moves as one, but stays with a warning in strict mode", async () => {
    const grouped = psdBytes(32, 24, [{ name: "G", children: [flag, box("B", [20, 20, 2, 2], RED)] }]);
    const layers = [
      edit("group_layer", "G", { transformMode: "custom", transform: { offset: { horizontal: 0, vertical: 0 } } }),
    ];
    expect((await render(grouped, layers)).ink).toEqual([0, 0, 18, 14]);
    expect(await render(grouped, layers, {}, { strict: true })).toMatchObject({
      ink: [4, 8, 18, 14],
      warnings: [{ code: "field_ignored", layer: "G" }],
    });
  });

  test("a result past the size limit fails", async () => {
    await expect(
      render(template, custom({ dimension: { height: 32000 }, skew: { horizontal: 80, vertical: 0 } })),
    ).rejects.toMatchObject({ errorCode: "layer_operation_failed" });
  });
});

describe("pixel masks", () => {
  test("white shows and black hides, from the layer's corner plus the offset", async () => {
    expect((await render(template, [edit("layer", "A", { pixelMask: leftHalf })])).ink).toEqual([4, 8, 4, 4]);
    const layers = [edit("layer", "A", { pixelMask: { ...leftHalf, offset: { horizontal: 2, vertical: 1 } } })];
    expect((await render(template, layers)).ink).toEqual([6, 9, 4, 3]);
    const { psd, bytes } = await resave(template, layers);
    expect(psd.children[0].mask).toMatchObject({ left: 6, top: 9, right: 14, bottom: 13, disabled: false });
    expect((await manifestOf(bytes)).layers[0].pixelMask.offset).toEqual({ horizontal: 2, vertical: 1 });
  });

  test("grey is partial", async () => {
    const pixelMask = sourceOf(await pngBytes(8, 4, [64, 64, 64]));
    expect((await render(template, [edit("layer", "A", { pixelMask })])).at(4, 8)).toEqual([255, 0, 0, 64]);
  });

  test.each([{ isEnabled: false }, { delete: true, isEnabled: true }])(
    "%j shows the whole layer again",
    async (pixelMask) => {
      expect(
        (await render(template, [edit("layer", "A", { pixelMask: leftHalf }), edit("layer", "A", { pixelMask })])).ink,
      ).toEqual([4, 8, 8, 4]);
    },
  );

  test("a linked mask follows a transform, and an unlinked one stays", async () => {
    const linked = await render(
      template,
      custom({ angle: 90, offset: { horizontal: 20, vertical: 0 } }, { pixelMask: leftHalf }),
    );
    expect([linked.ink, linked.at(20, 0), linked.at(20, 6)]).toEqual([[20, 0, 4, 4], RED, CLEAR]);
    const unlinked = await render(
      template,
      custom({ offset: { horizontal: 0 } }, { pixelMask: { ...leftHalf, isLinked: false } }),
    );
    expect([unlinked.ink, unlinked.at(4, 8)]).toEqual([[4, 8, 4, 4], BLUE]);
  });
});

test("fillToCanvas covers the canvas, also with a smart object, and may be aligned", async () => {
  const smartObject = { smartObjectFile: leftHalf };
  const { psd } = await resave(template, [
    edit("layer", "A", { fillToCanvas: true, horizontalAlign: "center" }),
    add("smart_object_layer", { name: "S", smartObject }),
    edit("smart_object_layer", "S", { fillToCanvas: true }),
  ]);
  expect(psd.children).toMatchObject([
    { left: -8, top: 0, right: 40, bottom: 24 },
    { placedLayer: { transform: [0, 0, 48, 0, 48, 24, 0, 24] } },
  ]);
});
