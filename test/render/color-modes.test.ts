import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { add, exportFile, PSD, pngBytes, render, sourceOf } from "../support/index.js";
import { expectNear } from "./shapes.js";

const MODES = { bitmap: 0, grayscale: 1, indexed: 2, cmyk: 4, multichannel: 7, duotone: 8 };

function section(content) {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(content.length);
  return Buffer.concat([length, Buffer.from(content)]);
}

/** A file of one row and no layers. `resources` maps ids to bytes. */
function flatFile(mode, planes, { depth = 8, width = planes[0].length, colorData = [], resources = {} } = {}) {
  const header = Buffer.from("8BPS\0\x01".padEnd(26, "\0"));
  for (const [at, value] of Object.entries({ 12: planes.length, 16: 1, 20: width, 22: depth, 24: MODES[mode] }))
    header.writeUInt16BE(value, Number(at));
  const entries = Object.entries(resources).flatMap(([id, data]) => [
    ...Buffer.from("8BIM"),
    ...[id >> 8, id & 255, 0, 0],
    ...section(data),
    ...(data.length % 2 ? [0] : []),
  ]);
  return Buffer.concat([
    header,
    section(colorData),
    section(entries),
    section([]),
    Buffer.from([0, 0, ...planes.flat()]),
  ]);
}

const row = async (file, width) => {
  const { at } = await render(file);
  return Array.from({ length: width }, (_, x) => at(x, 0));
};
const [BLACK, WHITE] = [0, 255].map((level) => [level, level, level, 255]);

describe("a flat export", () => {
  it("shows a bitmap's set bits as black", async () => {
    expect(await row(flatFile("bitmap", [[0b10100000]], { depth: 1, width: 3 }), 3)).toEqual([BLACK, WHITE, BLACK]);
  });

  it("looks up an indexed file's palette and transparent entry", async () => {
    const colorData = Array.from({ length: 768 }, (_, i) => (i % 256 === 1 ? 10 + (i >> 8) : 0));
    const file = flatFile("indexed", [[1, 2]], { colorData, resources: { 1047: [0, 2] } });
    expect(await row(file, 2)).toEqual([
      [10, 11, 12, 255],
      [0, 0, 0, 0],
    ]);
  });

  it("prints a duotone in the colours that the file lists, or warns that it is grey", async () => {
    // From sRGB's red in Lab, for black, to white.
    const table = Array.from({ length: 256 }, (_, level) => (level < 128 ? [138, 209, 198] : [255, 128, 128]));
    const [dark, light] = await row(
      flatFile("duotone", [[0, 255]], { resources: { 1066: [0, 1, 0, 0, 1, 0, ...table.flat()] } }),
      2,
    );
    expectNear([...dark, ...light], [255, 0, 0, 255, ...WHITE]);
    expect((await render(flatFile("duotone", [[0]]))).warnings).toMatchObject([{ code: "approximated" }]);
  });

  it("overprints a multichannel file's spot colours, and shows its first channel if it has none", async () => {
    const channel = ([r, g, b], kind) => [0, 0, r, r, g, g, b, b, 0, 0, 0, 100, kind];
    const file = (kind) =>
      flatFile(
        "multichannel",
        [
          [0, 0, 255],
          [255, 0, 255],
        ],
        {
          resources: { 1077: [0, 0, 0, 1, ...channel([0, 255, 255], kind), ...channel([255, 255, 0], kind)] },
        },
      );
    expect(await row(file(2), 3)).toEqual([[0, 255, 255, 255], [0, 255, 0, 255], WHITE]);
    expect(await row(file(1), 3)).toEqual([BLACK, BLACK, WHITE]);
  });
});

describe("a 32-bit document", () => {
  const grey = add("solid_color_layer", { fill: { solidColor: { rgb: { red: 172, green: 172, blue: 172 } } } });

  it("holds a fill's colour as linear light", async () => {
    expect((await render({ width: 2, height: 2, depth: 32 }, [grey])).at(0, 0)).toEqual([214, 214, 214, 255]);
  });

  it("gains no channel when only a block tells of its transparency", async () => {
    const save = async (image, layers) => (await exportFile(image, { edits: { layers } }, { mediaType: PSD })).bytes;
    const older = await save({ width: 2, height: 2, depth: 32 }, []);
    const layerCount = older.indexOf("Lr32") + 8;
    older.writeInt16BE(-older.readInt16BE(layerCount), layerCount);
    const saved = await save(older, [{ ...grey, isVisible: false }]);
    expect([older, saved].map((bytes) => bytes.readUInt16BE(12))).toEqual([4, 4]);
  });
});

it("shows the darkest ink as black, by black-point compensation", async () => {
  // 0 is full ink.
  const { at } = await render(flatFile("cmyk", [[0], [0], [0], [0]]));
  expectNear(at(0, 0), [0, 0, 0, 255], 2);
});

it("brings black back from a press whose own black is grey, by black-point compensation", async () => {
  const { icc } = await sharp(
    await sharp(await pngBytes(1, 1, BLACK))
      .withIccProfile("cmyk")
      .jpeg()
      .toBuffer(),
  ).metadata();
  const iccProfile = { type: "custom", name: "Press", imageMode: "cmyk", ...sourceOf(icc) };
  const { bytes } = await exportFile(await pngBytes(1, 1, BLACK), {}, { mediaType: PSD, iccProfile });
  // The profile's tables to and from ink are not exact inverses.
  expectNear((await render(bytes)).at(0, 0), BLACK, 8);
});
