import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { BLUE, CLEAR, pngBytes, RED } from "../support/index.js";
import { join, longs, shorts, withTables } from "./font-builder.js";
import { BOX_FONT, boxFont, boxText, CANVAS, drawText } from "./support.js";

// In each font "★" is glyph 2, a box 60 px wide and high, and glyph 3 is the left half of that box.
const GLYPHS = { "★": [800, 0, 0, 600, 600], half: [800, 0, 0, 300, 600] };
const BASE = boxFont("Colours", GLYPHS);
const CPAL = join(shorts(0, 2, 1, 2), longs(14), shorts(0), [0, 0, 255, 255], [255, 0, 0, 255]);
const twoTones = await pngBytes(12, 12, (x) => (x < 6 ? BLUE : RED));
const offset24 = (offset) => [0, 0, offset];

const layers = join(shorts(0, 1), longs(14, 20), shorts(2), shorts(2, 0, 2), shorts(2, 0, 3, 1));
const solidIn = (glyph, color) => join([10], offset24(6), shorts(glyph), [2], shorts(color, 0x4000));
const paints = (paint) =>
  join(shorts(1, 0), longs(0, 0), shorts(0), longs(34, 0, 0, 0, 0), longs(1), shorts(2), longs(10), paint);
const over = join([32], offset24(8), [3], offset24(19), solidIn(3, 1), solidIn(2, 0));
const document =
  '<svg xmlns="http://www.w3.org/2000/svg"><g id="glyph2"><path d="M0 0H600V-600H0" fill="red"/><path d="M0 0H300V-600H0" fill="blue"/></g></svg>';
const svgTable = (data) => join(shorts(0), longs(10, 0), shorts(1, 2, 2), longs(14, data.length), data);
const strike = join(longs(56, 24, 1, 0), Buffer.alloc(24), shorts(2, 2), [20, 20, 32, 1]);
const bitmaps = {
  CBLC: join(shorts(3, 0), longs(1), strike, shorts(2, 2), longs(8), shorts(1, 17), longs(4, 0, 9 + twoTones.length)),
  CBDT: join(shorts(3, 0), [12, 12, 0, 12, 16], longs(twoTones.length), twoTones),
};
const stickerEnd = 32 + twoTones.length;
const sbix = join(
  shorts(1, 1),
  longs(1, 12),
  shorts(20, 72),
  longs(24, 24, 24, stickerEnd, stickerEnd),
  shorts(0, 0),
  "png ",
  twoTones,
);

const star = (font, options = {}, style = {}) => drawText(boxText("★", style), { fonts: [BOX_FONT, font], ...options });

describe("a colour glyph", () => {
  it.each([
    ["COLR layers", { CPAL, COLR: layers }],
    ["COLR paints", { CPAL, COLR: paints(over) }],
    ["SVG", { "SVG ": svgTable(Buffer.from(document)) }],
    ["packed SVG", { "SVG ": svgTable(gzipSync(document)) }],
    ["CBDT, without outlines", { ...bitmaps, "CFF ": undefined }],
    ["sbix", { sbix }],
  ])("is drawn from %s", async (_, tables) => {
    const { solid, at, codes } = await star(withTables(BASE, tables));
    expect([solid, at(30, 70), at(70, 70), codes]).toEqual([[20, 40, 60, 60], BLUE, RED, ["glyph_fallback"]]);
  });

  it("follows a paint's transform", async () => {
    const moved = join([14], offset24(8), shorts(100, 200), solidIn(3, 1));
    expect((await star(withTables(BASE, { CPAL, COLR: paints(moved) }))).solid).toEqual([30, 20, 30, 60]);
  });

  it("takes the text's opacity and the document's colours", async () => {
    const image = { ...CANVAS, mode: "grayscale" };
    const [red, green, blue, alpha] = (await star(withTables(BASE, { sbix }), { image }, { fontAlpha: 0.5 })).at(
      70,
      70,
    );
    expect([green, blue, alpha]).toEqual([red, red, 128]);
    expect(red).toBeGreaterThan(60);
  });

  it("is one picture for a joined sequence", async () => {
    const parts = { "\u261d": GLYPHS.half, "\u200d": [0], "\u2642": GLYPHS.half };
    const font = boxFont("Colours", { ...GLYPHS, ...parts }, (made, idOf) =>
      made.substitution.addLigature("ccmp", { sub: Object.keys(parts).map(idOf), by: 2 }),
    );
    const { solid, at } = await drawText(boxText("\u261d\u200d\u2642"), {
      fonts: [BOX_FONT, withTables(font, { CPAL, COLR: layers })],
    });
    expect([solid, at(70, 70)]).toEqual([[20, 40, 60, 60], RED]);
  });

  it("is preferred to a plain glyph only for an emoji", async () => {
    const fonts = [
      BOX_FONT,
      boxFont("Plain", { "★": [800, 0, 0, 100, 100] }),
      withTables(BASE, { CPAL, COLR: layers }),
    ];
    expect((await drawText(boxText("★"), { fonts })).at(70, 70)).toEqual(CLEAR);
    expect((await drawText(boxText("★\ufe0f"), { fonts })).at(70, 70)).toEqual(RED);
  });

  it.each([
    ["a paint that contains itself", { CPAL, COLR: paints(join([11], shorts(2))) }],
    ["broken SVG", { "SVG ": svgTable(Buffer.from("<svg><g</svg>")) }],
  ])("with %s makes its font count as damaged", async (_, tables) => {
    expect((await star(withTables(BASE, tables))).codes).toEqual(["font_not_loaded", "glyph_missing"]);
  });
});
