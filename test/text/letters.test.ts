import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { shorts, tablesIn, trueTypeBox } from "./font-builder.js";
import { boxFont, boxText, drawText, point } from "./support.js";

const [SVTCA_Y, PUSHB1, PUSHB2, PUSHW1, MIAP, IUP_Y] = [0x00, 0xb0, 0xb1, 0xb8, 0x3f, 0x30];
const [JMPR, JROT, CALL, FDEF, ENDF, WCVTP, SHPIX, MPPEM, GT] = [0x1c, 0x78, 0x2b, 0x2c, 0x2d, 0x44, 0x38, 0x4b, 0x52];

/** "H" at 10 px, with the alpha along its second row from the baseline and up its column 21. */
async function letter(font, antiAliasing, fontSize = 10) {
  const text = boxText("H", { fontSize }, {}, { antiAliasing, frame: point(20, 200) });
  const { at, codes } = await drawText(text, { fonts: [font] });
  const alphas = (place) => Array.from({ length: 10 }, (_, i) => at(...place(i))[3]);
  return { across: alphas((i) => [19 + i, 198]), up: alphas((i) => [21, 199 - i]), codes };
}

const full = (count, ...rest) => [...Array(count).fill(255), ...rest, ...Array(10).fill(0)].slice(0, 10);
const CVT = { "cvt ": shorts(700) };

describe("anti-aliasing", () => {
  // 3.3 px wide and 5.6 px high, with instructions that do nothing.
  const plain = trueTypeBox([0, 0, 330, 560], [], CVT);

  it("counts 4 by 4 samples in Smooth, 16 for each", async () => {
    expect(await letter(plain, "smooth")).toMatchObject({
      across: [0, 255, 255, 255, 64, 0, 0, 0, 0, 0],
      up: full(5, 128),
    });
  });

  it("has 16 levels in Crisp", async () => {
    expect(await letter(plain, "crisp")).toMatchObject({
      across: [0, 255, 255, 255, 68, 0, 0, 0, 0, 0],
      up: full(5, 119),
    });
  });

  it("widens and deepens by a sample in Strong", async () => {
    expect((await letter(plain, "strong")).across).toEqual([32, 255, 255, 255, 96, 0, 0, 0, 0, 0]);
  });

  it("takes one sample in None", async () => {
    expect(await letter(plain, "none")).toMatchObject({ across: [0, 255, 255, 255, 0, 0, 0, 0, 0, 0], up: full(6) });
  });

  it("darkens a thin font in Sharp, and leaves a heavy one", async () => {
    const withStem = (stem) => boxFont("Boxes", { H: [1000, 0, 0, 300, 700], l: [1000, 0, 0, stem, 700] });
    expect((await letter(withStem(100), "sharp")).across).toEqual([34, 255, 255, 255, 34, 0, 0, 0, 0, 0]);
    expect((await letter(withStem(300), "sharp")).across).toEqual([0, 255, 255, 255, 0, 0, 0, 0, 0, 0]);
  });

  it.each([
    [20, 187],
    [25, 119],
    [40, 255],
  ])("starts a Crisp letter of %i px at the nearest of fewer places", async (fontSize, alpha) => {
    const font = boxFont("Boxes", { " ": [300 / fontSize], H: [1000, 0, 0, 500, 700] });
    const { at } = await drawText(boxText(" H", { fontSize }, {}, { antiAliasing: "crisp" }), { fonts: [font] });
    expect(at(20, 98)[3]).toBe(alpha);
  });
});

describe("a font's instructions", () => {
  /** Puts the two top points at the height of control value 0, rounded, and makes the others follow. */
  const TOP_TO_GRID = [
    SVTCA_Y,
    PUSHB2,
    1,
    0,
    MIAP,
    PUSHB2,
    2,
    0,
    MIAP,
    PUSHB2,
    0,
    0,
    SHPIX,
    PUSHB2,
    3,
    0,
    SHPIX,
    IUP_Y,
  ];
  const hinted = (instructions, more = {}) =>
    trueTypeBox([0, 0, 500, 560], instructions, { "cvt ": shorts(560), ...more });

  it("round to whole pixels in Sharp, and to quarters in Smooth", async () => {
    expect((await letter(hinted(TOP_TO_GRID), "sharp")).up).toEqual(full(6));
    expect((await letter(hinted([]), "sharp")).up).toEqual(full(5, 119));
    expect((await letter(hinted(TOP_TO_GRID), "smooth")).up).toEqual(full(5, 128));
  });

  it("run after the font's own programs, with jumps and calls", async () => {
    // The size program calls function 0, which sets control value 0 to 5 px unless the size is over 11.
    const fpgm = Buffer.from([
      PUSHB1,
      0,
      FDEF,
      SVTCA_Y,
      PUSHB1,
      7,
      MPPEM,
      PUSHB1,
      11,
      GT,
      JROT,
      PUSHB1,
      0,
      PUSHW1,
      1,
      64,
      WCVTP,
      ENDF,
    ]);
    const font = hinted(TOP_TO_GRID, { fpgm, prep: Buffer.from([PUSHB1, 0, CALL]) });
    expect((await letter(font, "none")).up).toEqual(full(5));
    expect((await letter(font, "none", 12)).up).toEqual(full(7));
  });

  it.each([
    ["loops for ever", [PUSHW1, 0xff, 0xfd, JMPR], {}],
    ["calls itself", [PUSHB1, 0, CALL], { fpgm: Buffer.from([PUSHB1, 0, FDEF, PUSHB1, 0, CALL, ENDF]) }],
    ["moves a point that is not there", [PUSHB2, 99, 0, MIAP], {}],
  ])("are left out if one %s", async (_, instructions, more) => {
    expect(await letter(hinted(instructions, more), "smooth")).toMatchObject({ up: full(5, 128), codes: [] });
  });

  it("cannot throw a letter far from its place", async () => {
    const far = [SVTCA_Y, PUSHB1, 1, PUSHW1, 0x7f, 0xff, SHPIX];
    expect((await letter(hinted(far), "smooth")).up).toEqual(full(5, 128));
  });

  it("never fail a job, whatever they are", async () => {
    const draws = fc.asyncProperty(fc.uint8Array({ maxLength: 60 }), async (code) => {
      expect((await letter(hinted([0x40, 8, 1, 2, 0, 3, 1, 2, 0, 1, ...code]), "sharp")).codes).toEqual([]);
    });
    await fc.assert(draws, { seed: 16, numRuns: 40 });
  });
});

it("ignores the old kerning table of a font that has GPOS, as Photoshop does", async () => {
  const kern = shorts(0, 1, 0, 20, 1, 1, 6, 0, 0, 2, 2, -200);
  const GPOS = shorts(1, 0, 10, 12, 14, 0, 0, 0);
  const width = async (more) =>
    (await drawText(boxText("HH"), { fonts: [trueTypeBox([0, 0, 500, 700], [], more)] })).solid[2];
  expect([await width({ kern }), await width({ kern, GPOS })]).toEqual([130, 150]);
});

it("keeps the bearing of a hinted letter that shares its advance, as in a monospaced font", async () => {
  const box = [300, 0, 500, 700];
  const hhea = Buffer.concat([tablesIn(trueTypeBox(box)).hhea.subarray(0, 34), shorts(2)]);
  const font = trueTypeBox(box, [], { ...CVT, hhea, hmtx: shorts(500, 0, 1000, 0, 300) });
  expect((await letter(font, "smooth")).across).toEqual([0, 0, 0, 0, 255, 255, 0, 0, 0, 0]);
});
