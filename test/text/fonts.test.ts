import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, deflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { add, psdBytes, scratchFolder } from "../support/index.js";
import { BOX_FONT, boxFont, boxText, draw, drawText } from "./support.js";

const scratch = scratchFolder();
process.env.XDG_CACHE_HOME = join(scratch, "cache");

const NARROW = boxFont("Boxes", { H: [600, 0, 0, 100, 700] });
const named = (postScriptName) => boxText("H", { font: { postScriptName } });
const words = (...numbers) => Buffer.from(Uint32Array.from(numbers).buffer).swap32();

function folderOf(name, files) {
  mkdirSync(join(scratch, name, "inner"), { recursive: true });
  for (const [file, bytes] of Object.entries(files)) writeFileSync(join(scratch, name, "inner", file), bytes);
  return join(scratch, name);
}

function tablesOf(font) {
  const bytes = Buffer.from(font);
  return Array.from({ length: bytes.readUInt16BE(4) }, (_, i) => {
    const [tag, checksum, offset, length] = [0, 4, 8, 12].map((at) => bytes.readUInt32BE(12 + 16 * i + at));
    return { tag, checksum, offset, data: bytes.subarray(offset, offset + length) };
  });
}

function collectionOf(...fonts) {
  let start = 12 + 4 * fonts.length;
  const starts = [];
  const moved = fonts.map((font) => {
    const copy = Buffer.from(font);
    for (const [i, { offset }] of tablesOf(font).entries()) copy.writeUInt32BE(offset + start, 20 + 16 * i);
    starts.push(start);
    start += font.length;
    return copy;
  });
  return Buffer.concat([Buffer.from("ttcf"), words(0x10000, fonts.length, ...starts), ...moved]);
}

function woffOf(font) {
  const tables = tablesOf(font).map((table) => {
    const packed = deflateSync(table.data);
    return { ...table, packed: packed.length < table.data.length ? packed : table.data };
  });
  let end = 44 + 20 * tables.length;
  const directory = tables.map(({ tag, checksum, data, packed }) => {
    end += packed.length;
    return words(tag, end - packed.length, packed.length, data.length, checksum);
  });
  const header = [Buffer.from("wOFFOTTO"), words(end, tables.length << 16, font.length, 0, 0, 0, 0, 0, 0)];
  return Buffer.concat([...header, ...directory, ...tables.map(({ packed }) => packed)]);
}

function woff2Of(font) {
  const tables = tablesOf(font);
  const base128 = (size) => (size > 127 ? [...base128(size >> 7).map((byte) => byte | 128), size & 127] : [size]);
  const directory = tables.map(({ tag, data }) => Buffer.from([63, ...words(tag), ...base128(data.length)]));
  const packed = brotliCompressSync(Buffer.concat(tables.map(({ data }) => data)));
  const header = words(0, tables.length << 16, font.length, packed.length, 0, 0, 0, 0, 0, 0);
  return Buffer.concat([Buffer.from("wOF2OTTO"), header, ...directory, packed]);
}

describe("finding a font", () => {
  it("prefers supplied fonts to fontDirs, and keeps them to their own request", async () => {
    const fontDirs = [folderOf("order", { "a.otf": NARROW })];
    expect((await drawText(boxText("H"), { fontDirs })).solid[2]).toBe(50);
    expect((await drawText(boxText("H"), { fontDirs, fonts: [] })).solid[2]).toBe(10);
    expect((await drawText(boxText("H"), { fonts: [] })).codes).toEqual(["font_missing"]);
  });

  it("keeps an index of each folder on disk", async () => {
    await drawText(boxText("H"), { fontDirs: [folderOf("indexed", { "b.otf": boxFont("Indexed", {}) })] });
    const cache = join(scratch, "cache", "psd-composite");
    expect(
      readdirSync(cache).some((name) => readFileSync(join(cache, name), "utf8").includes('"name":"Indexed"')),
    ).toBe(true);
  });

  it.runIf(process.platform === "linux")(
    "looks among the system's fonts unless told not to",
    async () => {
      process.env.XDG_DATA_HOME = scratch;
      folderOf("fonts", { "c.otf": boxFont("Installed", { H: [600, 0, 0, 200, 700] }) });
      expect((await drawText(named("Installed"), { systemFonts: true })).solid[2]).toBe(20);
      expect((await drawText(named("Installed"), { systemFonts: false })).codes).toEqual(["font_missing"]);
    },
    60_000,
  );

  it.each([
    ["a collection", collectionOf(boxFont("Other", {}), NARROW)],
    ["WOFF", woffOf(NARROW)],
    ["WOFF2", woff2Of(NARROW)],
  ])("reads %s", async (_, font) => {
    expect(await drawText(boxText("H"), { fonts: [font] })).toMatchObject({ solid: [20, 30, 10, 70], warnings: [] });
  });

  it.each([
    ["Arial-BoldItalicMT", "LiberationSans-BoldItalic"],
    ["Helvetica-Oblique", "LiberationSans-Italic"],
    ["Times-Roman", "LiberationSerif"],
    ["TimesNewRomanPS-BoldMT", "LiberationSerif-Bold"],
    ["CourierNewPSMT", "LiberationMono"],
  ])("lets a bundled face stand in for %s, even under the fail strategy", async (name, face) => {
    const { warnings } = await drawText(named(name), { fontOptions: { missingFontStrategy: "fail" } });
    expect(warnings).toMatchObject([
      { code: "font_substituted", message: expect.stringContaining(`; ${face} stands in`) },
    ]);
  });
});

describe("a missing font", () => {
  it("gives way to the default font", async () => {
    const { solid, warnings } = await drawText(named("Arial Bold"), {
      fontOptions: { defaultFontPostScriptName: "Boxes" },
    });
    expect([solid[2], warnings]).toMatchObject([50, [{ code: "font_missing", layer: "Text" }]]);
  });

  it("fails the job on request, also in a layer that is not edited", async () => {
    const fontOptions = { missingFontStrategy: "fail" };
    const failure = { errorCode: "missing_fonts", message: expect.stringContaining("Nowhere") };
    await expect(drawText(named("Nowhere"), { fontOptions })).rejects.toMatchObject(failure);
    const image = psdBytes(9, 9, [{ name: "Old", text: { text: "x", style: { font: { name: "Nowhere" } } } }]);
    await expect(draw([], { image, fontOptions })).rejects.toMatchObject(failure);
  });

  it("is not mended from an underscore in strict mode", async () => {
    expect((await drawText(named("Arial_BoldMT"), { strict: true })).codes).toEqual(["font_missing"]);
  });
});

describe("a missing glyph", () => {
  it("comes from another font, with a warning", async () => {
    const fonts = [BOX_FONT, boxFont("Kanji", { 日: [1000, 0, 0, 900, 700] })];
    const { across, warnings } = await drawText(boxText("H日H"), { fonts });
    expect(across(90)).toEqual([
      [20, 70],
      [80, 170],
      [180, 230],
    ]);
    expect(warnings).toMatchObject([{ code: "glyph_fallback", message: expect.stringContaining("Kanji") }]);
  });

  it("is a box if no font has it", async () => {
    const { solid, warnings } = await drawText(boxText("😀"));
    expect([solid, warnings]).toMatchObject([
      [25, 30, 40, 70],
      [{ code: "glyph_missing", message: expect.stringContaining("U+1F600") }],
    ]);
  });
});

describe("a damaged font", () => {
  it("is a warning that names it", async () => {
    const fontDirs = [folderOf("damaged", { "cut.otf": BOX_FONT.subarray(0, 200) })];
    const additionalFonts = [
      { source: { url: join(fontDirs[0], "inner", "cut.otf") } },
      { source: { url: join(scratch, "absent.ttf") } },
    ];
    const { warnings } = await draw([], { fontDirs, fontOptions: { additionalFonts } });
    expect(warnings.map(({ code, message }) => [code, /cut\.otf|absent\.ttf/.exec(message)?.[0]])).toEqual([
      ["font_not_loaded", "cut.otf"],
      ["font_not_loaded", "cut.otf"],
      ["font_not_loaded", "absent.ttf"],
    ]);
  });

  it("never fails the job, wherever the damage is", async () => {
    for (const { offset, data } of tablesOf(BOX_FONT)) {
      const font = Buffer.from(BOX_FONT).fill(0xff, offset + (data.length >> 1), offset + data.length);
      const picture = await draw([add("text_layer", { text: boxText("HxX") })], { fonts: [font] });
      expect(picture.solid !== undefined || picture.warnings.length > 0).toBe(true);
    }
  });
});
