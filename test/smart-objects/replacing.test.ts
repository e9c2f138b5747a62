import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { cli } from "../support/cli.js";
import { BLUE, CLEAR, decode, GREEN, pngBytes, RED, render, scratchFolder, WHITE } from "../support/index.js";
import { codesOf, content, corners, frame, pixels, quarters, replace, template } from "./support.js";

const folder = scratchFolder();
const placed = (fields) => template([frame("Art", [32, 32, 64, 64], fields)]);
const grid = (columns, rows) => rows.flatMap((y) => columns.map((x) => ({ x, y })));

test("pictures that are replaced in turn are each fitted to the designer's frame", async () => {
  const psd = await openPsd(placed());
  const art = psd.layer("Art");
  const sizes = [];
  for (const [width, height] of [
    [40, 10],
    [10, 40],
    [20, 20],
  ]) {
    await art.edit(content(await pngBytes(width, height, RED)));
    const { left, top, right, bottom } = art.bounds;
    sizes.push([left, top, right - left, bottom - top]);
  }
  expect(sizes).toEqual([
    [32, 56, 64, 16],
    [56, 32, 16, 64],
    [32, 32, 64, 64],
  ]);
});

test("content at its own size lands on whole pixels, and stays sharp", async () => {
  const between = placed({ transform: corners(10.7, 20.4, 64, 64) });
  const { at, ink } = await render(between, replace(await quarters(64, 64)));
  expect([ink, at(42, 20), at(43, 20)]).toEqual([[11, 20, 64, 64], RED, GREEN]);
});

describe("a linked file", () => {
  const linking = (fileSize) => {
    const linkedFile = { fileSize, name: "a.png", fullPath: "", originalPath: "", relativePath: "a.png" };
    const file = Buffer.from(template([frame("Art", [0, 0, 64, 64])], { data: undefined, linkedFile }));
    // ag-psd writes every smart object's block under the key of an embedded one.
    return Buffer.from(file.toString("latin1").replace("8BIMSoLd", "8BIMSoLE"), "latin1");
  };

  test("is drawn anew if its length has changed, and only then", async () => {
    const picture = await pngBytes(64, 64, RED);
    writeFileSync(join(folder, "a.png"), picture);
    const shown = async (fileSize, options) => (await render(linking(fileSize), [], {}, options)).at(9, 9);
    expect(await shown(picture.length + 1, { linkDirs: [folder] })).toEqual(RED);
    expect(await shown(picture.length, { linkDirs: [folder] })).toEqual(WHITE);
    expect(await shown(picture.length + 1)).toEqual(WHITE);
  });

  test("that has changed but cannot be read is a warning", async () => {
    writeFileSync(join(folder, "a.png"), "no picture");
    const picture = await render(linking(1), [], {}, { linkDirs: [folder] });
    expect([picture.at(9, 9), codesOf(picture)]).toEqual([WHITE, ["not_redrawn"]]);
  });

  test("gives way to --replace", async () => {
    writeFileSync(join(folder, "linked.psd"), linking(1));
    writeFileSync(join(folder, "new.png"), await pngBytes(64, 64, BLUE));
    expect(cli(folder, "render", "linked.psd", "--replace", "Art=new.png", "-o", "out.png").status).toBe(0);
    expect((await decode(readFileSync(join(folder, "out.png")))).at(9, 9)).toEqual(BLUE);
  });
});

describe("an SVG", () => {
  const svg = (root, body) =>
    Buffer.from(`<!-- <svg> --><svg xmlns="http://www.w3.org/2000/svg" ${root}>${body}</svg>`);
  const square = '<rect x="40" y="10" width="15" height="15" fill="red"/>';

  test.each([
    ["with a size shows all of it", 'width="64" height="64" viewBox="0 0 64 64"', square, [72, 42, 15, 15]],
    ["with only a width takes its height from its view", 'width="1in" viewBox="0 0 64 64"', square, [72, 42, 15, 15]],
    ["with no size shows its artwork and half a unit more", 'viewBox="0 0 64 64"', square, [34, 34, 60, 60]],
    [
      "with no size has no margin round a stroke",
      'viewBox="0 0 64 64"',
      square.replace("/>", ' stroke="red"/>'),
      [32, 32, 64, 64],
    ],
    [
      "with no size has half a unit more for each group",
      'viewBox="0 0 64 64"',
      `<g>${square.replaceAll("15", "14")}</g>`,
      [36, 36, 56, 56],
    ],
  ])("%s", async (_, root, body, ink) => {
    expect((await render(placed(), replace(svg(root, body)))).ink).toEqual(ink);
  });

  test("scales a stroke that asks not to be scaled", async () => {
    const line = '<path d="M0 320H640" stroke="red" stroke-width="40" vector-effect="non-scaling-stroke"/>';
    expect((await render(placed(), replace(svg('width="640" height="640"', line)))).ink).toEqual([32, 62, 64, 4]);
  });

  test("is drawn where its frame lies between pixels, with edges as heavy as Photoshop's", async () => {
    const full = svg('width="64" height="64"', '<rect x="8" width="48" height="64" fill="red"/>');
    const { at } = await render(placed({ transform: corners(10.5, 20, 64, 64) }), replace(full));
    expect([at(17, 50), at(19, 50)]).toEqual([CLEAR, RED]);
    // Half a pixel, and 1/32 more.
    expect(Math.abs(at(18, 50)[3] - 136)).toBeLessThanOrEqual(1);
  });
});

describe("a quilt", () => {
  function quilted(side, middle, transform) {
    const steps = (from, to) => [1, 2, 3].map((i) => from + ((to - from) * i) / 3);
    const meshPoints = grid([0, ...steps(0, middle), ...steps(middle, side)], [0, ...steps(0, side)]);
    const warp = {
      ...{ style: "custom", value: 0, perspective: 0, perspectiveOther: 0, rotate: "horizontal", uOrder: 4, vOrder: 4 },
      ...{ deformNumRows: 4, deformNumCols: 7 },
      bounds: { top: pixels(0), left: pixels(0), bottom: pixels(side), right: pixels(side) },
      customEnvelopeWarp: { meshPoints, quiltSliceX: [0, side / 2, side], quiltSliceY: [0, side] },
    };
    return placed({ width: side, height: side, transform, warp });
  }

  test("grows at its far edges where halving rounds the content's size up", async () => {
    const file = quilted(257, 120, corners(32, 32, 64, 64));
    const { at } = await render(file, replace(await pngBytes(257, 257, RED)));
    // 257 pixels become 65 blocks of 4, which reach 3/4 of a pixel beyond the frame.
    expect(at(60, 96)[3]).toBeGreaterThan(160);
    expect(at(60, 31)[3]).toBeLessThan(10);
  });

  test("that bends nothing is still drawn as a warp in perspective, with soft and even edges", async () => {
    const file = quilted(64, 32, [32.5, 32, 96, 32, 110, 110, 32.5, 96]);
    const { at } = await render(file, replace(await pngBytes(64, 64, RED)));
    for (const y of [40, 60, 80]) expect(Math.abs(at(32, y)[3] - 128)).toBeLessThanOrEqual(2);
  });
});
