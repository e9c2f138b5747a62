import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { cli } from "../support/cli.js";
import { scratchFolder } from "../support/index.js";

const folder = scratchFolder();
const SIDE = 4;
const u16 = (value) => Buffer.from([value >> 8, value]);
const u32 = (value) => Buffer.concat([u16(value >> 16), u16(value)]);
const sized = (...parts) => Buffer.concat([u32(Buffer.concat(parts).length), ...parts]);
/** A plane whose left half is `left` and whose right half is `right`. */
const halves = ([left, right]) =>
  Buffer.from(Array.from({ length: SIDE * SIDE }, (_, i) => (i % SIDE < 2 ? left : right)));

/** A file as a paint program writes it: no resources, no Unicode names, and one layer that is red on the left. */
function plainFile(name, preview) {
  const channels = [
    [-1, [255, 0]],
    [0, [255, 0]],
    [1, [0, 0]],
    [2, [0, 0]],
  ];
  const pascal = Buffer.concat([Buffer.from([name.length]), name, Buffer.alloc(3 - (name.length % 4))]);
  const record = [
    ...[0, 0, SIDE, SIDE].map(u32),
    u16(channels.length),
    ...channels.flatMap(([id]) => [u16(id), u32(2 + SIDE * SIDE)]),
    Buffer.from("8BIMnorm\xff\0\0\0", "latin1"),
    sized(u32(0), u32(0), pascal),
  ];
  const layers = sized(u16(1), ...record, ...channels.flatMap(([, plane]) => [u16(0), halves(plane)]));
  const header = [
    Buffer.from("8BPS"),
    u16(1),
    Buffer.alloc(6),
    u16(preview.length),
    u32(SIDE),
    u32(SIDE),
    u16(8),
    u16(3),
  ];
  return Buffer.concat([...header, u32(0), u32(0), sized(layers, u32(0)), u16(0), ...preview.map(halves)]);
}

const ON_BLACK = [
  [255, 0],
  [0, 0],
  [0, 0],
];

describe("a layer name that is not Unicode", () => {
  test.each([
    ["shift_jis", "838c83438384815b31", "レイヤー1"],
    ["gbk", "cdbcb2e32031", "图层 1"],
    ["windows-1251", "d1ebeee92031", "Слой 1"],
    ["windows-1252", "436166e9", "Café"],
  ])("is read as %s, with a warning", async (encoding, hex, name) => {
    const psd = await openPsd(plainFile(Buffer.from(hex, "hex"), ON_BLACK));
    expect(psd.layers[0].name).toBe(name);
    expect(psd.warnings).toMatchObject([{ code: "encoding_guessed", message: expect.stringContaining(encoding) }]);
  });

  test("needs no warning if it is UTF-8", async () => {
    const psd = await openPsd(plainFile(Buffer.from("Café"), ON_BLACK));
    expect([psd.layers[0].name, psd.warnings]).toEqual(["Café", []]);
  });
});

describe("verify", () => {
  test.each([
    ["is black where the layers are clear", ON_BLACK, /exact/],
    ["has transparency in a plane that it does not list", [...ON_BLACK, [255, 0]], /exact/],
    ["has other transparency than the layers", [...ON_BLACK, [255, 255]], /different/],
    ["has other colours than the layers", ON_BLACK.toReversed(), /different/],
  ])("judges a preview that %s", (_, preview, verdict) => {
    writeFileSync(join(folder, "painted.psd"), plainFile(Buffer.from("Ink"), preview));
    expect(cli(folder, "verify", "painted.psd").stdout.split("\n")[0]).toMatch(verdict);
  });
});
