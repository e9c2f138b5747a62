import { describe, expect, test } from "vitest";
import { BLUE, CLEAR, edit, GREEN, pngBytes, RED, render, resave, WHITE } from "../support/index.js";
import { codesOf, corners, frame, pixels, quarters, replace, template } from "./support.js";

const ART = await quarters(64, 64);
const placed = (fields) => template([frame("Art", [32, 32, 64, 64], fields)]);
const bounds = { top: pixels(0), left: pixels(0), bottom: pixels(64), right: pixels(64) };
const warped = (warp, transform) =>
  placed({
    transform,
    warp: {
      value: 0,
      perspective: 0,
      perspectiveOther: 0,
      rotate: "horizontal",
      bounds,
      uOrder: 4,
      vOrder: 4,
      ...warp,
    },
  });
const grid = (columns, rows, point) => rows.flatMap((y) => columns.map((x) => point(x, y)));
const THIRDS = [0, 1, 2, 3].map((i) => (64 * i) / 3);

describe("quads", () => {
  test("content at its own size keeps every pixel", async () => {
    const color = (x, y) => [x * 4, y * 4, (x * y) % 256, 255];
    const { at } = await render(placed(), replace(await pngBytes(64, 64, color)));
    for (let i = 0; i < 64; i++) expect(at(32 + i, 95 - i)).toEqual(color(i, 63 - i));
  });

  test.each([
    ["a quarter turn", [96, 32, 96, 96, 32, 96, 32, 32], [BLUE, RED, GREEN, WHITE]],
    ["a mirror image", [96, 32, 32, 32, 32, 96, 96, 96], [GREEN, RED, BLUE, WHITE]],
    ["a small turn", [36, 28, 100, 36, 92, 100, 28, 92], [RED, GREEN, WHITE, BLUE]],
    ["a large turn", [92, 28, 100, 92, 36, 100, 28, 36], [BLUE, RED, GREEN, WHITE]],
  ])("%s is kept", async (_, transform, colors) => {
    const { at } = await render(placed({ transform }), replace(ART));
    expect([at(48, 48), at(80, 48), at(80, 80), at(48, 80)]).toEqual(colors);
  });

  test("in perspective, the content's middle is where the diagonals cross", async () => {
    // The top is a third as wide as the bottom, so they cross a quarter of the way down.
    const nonAffineTransform = [48, 16, 80, 16, 112, 112, 16, 112];
    const { at } = await render(placed({ nonAffineTransform }), replace(ART));
    expect([at(58, 37), at(70, 37), at(70, 43), at(58, 43), at(30, 30)]).toEqual([RED, GREEN, WHITE, BLUE, CLEAR]);
    const { psd } = await resave(placed({ nonAffineTransform }), replace(await quarters(200, 200)));
    expect(psd.children[0].placedLayer).toMatchObject({ nonAffineTransform, width: 200, height: 200 });
  });
});

describe("warps", () => {
  // The inner columns are 32 lower, which lowers the middle by three quarters of that.
  const meshPoints = grid(THIRDS, THIRDS, (x, y) => ({ x, y: y + (x > 1 && x < 63 ? 32 : 0) }));
  const sagging = warped({ style: "custom", customEnvelopeWarp: { meshPoints } }, corners(32, 16, 64, 96));

  test("a custom mesh bends new content of any size, also after saving", async () => {
    const { bytes } = await resave(sagging, replace(await quarters(300, 300)));
    for (const { at } of [await render(bytes), await render(bytes, replace(ART))]) {
      expect([at(60, 38), at(60, 42), at(60, 69), at(60, 75)]).toEqual([CLEAR, RED, RED, BLUE]);
      expect([at(68, 101), at(68, 106), at(33, 24)]).toEqual([WHITE, CLEAR, RED]);
    }
  });

  test("content of another shape is padded, so that the warp stays where it was", async () => {
    const { at } = await render(sagging, replace(await pngBytes(64, 32, RED)));
    expect([at(64, 53), at(64, 59), at(64, 85), at(64, 91)]).toEqual([CLEAR, RED, RED, CLEAR]);
  });

  test("a warp follows a transform", async () => {
    const { bytes } = await resave(sagging, replace(ART));
    const transform = { offset: { horizontal: 0, vertical: 0 }, dimension: { width: 128, height: 44 } };
    const { at } = await render(bytes, [edit("smart_object_layer", "Art", { transformMode: "custom", transform })]);
    expect([at(56, 9), at(56, 15), at(72, 40), at(72, 46)]).toEqual([CLEAR, RED, WHITE, CLEAR]);
  });

  test("each patch of a quilt takes its slice of the content", async () => {
    // The left half of the content is squeezed into a quarter of the width.
    const meshPoints = grid([0, 16 / 3, 32 / 3, 16, 32, 48, 64], THIRDS, (x, y) => ({ x, y }));
    const customEnvelopeWarp = { meshPoints, quiltSliceX: [0, 32, 64], quiltSliceY: [0, 64] };
    const quilt = warped(
      { style: "custom", deformNumRows: 4, deformNumCols: 7, customEnvelopeWarp },
      corners(32, 32, 64, 64),
    );
    const { at } = await render(quilt, replace(ART));
    expect([at(45, 48), at(51, 48)]).toEqual([RED, GREEN]);
  });

  const STYLES =
    "arc arcLower arcUpper arch bulge shellLower shellUpper flag wave fish rise fisheye inflate squeeze twist";
  test("every preset style bends in its own way, and keeps the corners in order", async () => {
    const looks = new Set();
    const large = await quarters(256, 256);
    for (const style of [...STYLES.split(" "), "none"]) {
      const { at, data, warnings } = await render(
        warped({ style, value: 20 }, corners(16, 16, 96, 96)),
        replace(large),
      );
      expect([at(48, 44), at(80, 44), at(80, 84), at(48, 84), warnings], style).toEqual([RED, GREEN, WHITE, BLUE, []]);
      looks.add(data.toString("base64"));
    }
    expect(looks.size).toBe(16);
  });

  test("a cylinder is drawn, with a warning that it is approximate", async () => {
    const cylinder = warped({ style: "cylinder", values: [0, 64, 64, 0, 0.5, 0.5, 0.5] }, corners(32, 16, 64, 80));
    const picture = await render(cylinder, replace(ART));
    const { at } = picture;
    expect([at(60, 28), at(60, 40), at(68, 90), codesOf(picture)]).toEqual([CLEAR, RED, WHITE, ["approximated"]]);
  });

  test("strict mode refuses contentPlacement in a warped frame, as the cloud does", async () => {
    const layers = replace(ART, { contentPlacement: { mode: "fill" } });
    expect((await render(sagging, layers)).at(60, 42)).toEqual(RED);
    await expect(render(sagging, layers, {}, { strict: true })).rejects.toThrow(/warped/);
  });
});
