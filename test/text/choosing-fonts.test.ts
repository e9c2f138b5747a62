import { describe, expect, it } from "vitest";
import { variableBox } from "./font-builder.js";
import { area, BOX_FONT, boxFont, boxText, drawText } from "./support.js";

const named = (postScriptName, content = "H") => boxText(content, { font: { postScriptName } });
const latin = (name, width = 500) =>
  boxFont(name, { A: [600, 0, 0, 500, 700], a: [600, 0, 0, 500, 500], H: [600, 0, 0, width, 700] });
const chosenFor = async (name, options) =>
  /; (\S+) /.exec((await drawText(named(name), options)).warnings[0].message)[1];

describe("a missing font", () => {
  it.each([
    ["ProximaNova-Bold", "LiberationSans-Bold"],
    ["Gotham-Black", "LiberationSans-Bold"],
    ["Futura-Medium", "LiberationSans"],
    ["HelveticaNeueLTStd-BdIt", "LiberationSans-BoldItalic"],
    ["PlayfairDisplay-Italic", "LiberationSerif-Italic"],
    ["SourceCodePro-Semibold", "LiberationMono-Bold"],
  ])("such as %s gives way to the nearest, %s", async (name, face) => {
    expect(await chosenFor(name)).toBe(face);
  });

  it("prefers its own family, and a nearer weight to a bundled font", async () => {
    const fonts = [latin("Harbour-Medium"), latin("QuaySans-Thin")];
    expect(await chosenFor("Harbour-Bold", { fonts })).toBe("Harbour-Medium");
    expect(await chosenFor("Other-Thin", { fonts })).toBe("QuaySans-Thin");
    expect(await chosenFor("Other-Regular", { fonts })).toBe("LiberationSans");
  });

  it("is narrowed if it is condensed", async () => {
    const width = async (name) => (await drawText(named(name, "HHHH"))).solid[2];
    expect((await width("Other-Condensed")) / (await width("Other"))).toBeCloseTo(0.82, 1);
  });

  it("is always Arial's stand-in in strict mode, as in the cloud", async () => {
    expect(await chosenFor("ProximaNova-Bold", { strict: true, fonts: [] })).toBe("LiberationSans");
  });

  it.each([
    ["Calibri-Bold", "Carlito-Bold"],
    ["Cambria", "Caladea-Regular"],
    ["Harbour", "Harbour-Regular"],
  ])("such as %s has a twin in %s", async (name, twin) => {
    const fonts = [latin("Carlito-Regular"), latin(twin, 300)];
    expect(await drawText(named(name), { fonts })).toMatchObject({
      solid: [20, 30, 30, 70],
      codes: ["font_substituted"],
    });
  });
});

describe("a missing character", () => {
  const bengali = (name, width, adjust) => boxFont(name, { "\u0985": [600, 0, 0, width, 700] }, adjust);

  it("comes from the font that is nearest in weight", async () => {
    const fonts = [bengali("ScriptSans-Regular", 100), bengali("ScriptSans-Bold", 400)];
    const width = async (name) => (await drawText(named(name, "\u0985"), { fonts })).solid[2];
    expect([await width("ArialMT"), await width("Arial-BoldMT")]).toEqual([10, 40]);
  });

  it("does not move its line", async () => {
    const tall = boxFont("Tall", { "\u0985": [600, 0, 0, 500, 700], d: [600, 0, 0, 500, 1400] });
    const top = async (content) =>
      (await drawText(boxText(content, {}, {}, { frame: area(0, 0, 400, 300) }), { fonts: [BOX_FONT, tall] })).solid[1];
    expect([await top("H"), await top("H\u0985")]).toEqual([10, 10]);
  });

  it("is no fallback if it is in another file of the same font", async () => {
    const fonts = [bengali("Other", 100), bengali("Split", 400), latin("Split")];
    expect(await drawText(named("Split", "H\u0985"), { fonts })).toMatchObject({ solid: [20, 30, 100, 70], codes: [] });
  });

  it("fails a job that requires its fonts, unless that is strict", async () => {
    const options = { fonts: [], fontOptions: { missingFontStrategy: "fail" } };
    const text = named("ArialMT", "\u0985");
    await expect(drawText(text, options)).rejects.toMatchObject({
      errorCode: "missing_fonts",
      message: expect.stringContaining("U+0985"),
    });
    expect((await drawText(text, { ...options, strict: true })).codes).toContain("glyph_missing");
  });
});

it.each([
  ["Boxes", 10],
  ["Boxes_650wght", 35],
  ["Boxes_812.5wght", 51],
])("a variable font is drawn at the axis values in the name %s", async (name, width) => {
  const drawn = await drawText(named(name), { fonts: [variableBox()] });
  expect([drawn.solid[2], drawn.codes]).toEqual([width, []]);
});
