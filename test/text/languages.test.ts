import { describe, expect, it } from "vitest";
import { boxFont, boxText, draw, drawText } from "./support.js";
import { documentEngine, redrawn, retitle, STYLE, template } from "./templates.js";

/** A font in which each of `letters` is 8 px wide at 20 px, and advances by 10, as a space does. */
const evenFont = (letters, more = {}) =>
  boxFont("Boxes", {
    " ": [500],
    d: [500, 0, 0, 400, 700],
    ...Object.fromEntries([...letters].map((letter) => [letter, [500, 0, 0, 400, 700]])),
    ...more,
  });

/** How many letters each line has, in a box that has room for `columns` of them. */
async function lineLengths(words, columns, paragraphStyle = {}, style = {}) {
  const text = {
    text: words,
    style: { ...STYLE, fontSize: 20, ...style },
    paragraphStyle,
    shapeType: "box",
    boxBounds: [0, 0, 10 * columns, 190],
  };
  const { rows, across } = await redrawn(text, { fonts: [evenFont(words.replaceAll(" ", "-"))] });
  return rows.map(([top]) => across(top + 2).length);
}

describe("lines", () => {
  it("are as even as can be under the every-line composer", async () => {
    expect(await lineLengths("aaaaaa bbbb cccc ddddddddddddddd", 16)).toEqual([14, 15]);
    expect(await lineLengths("aaaaaaaaa bbbbbb cc dddddddddddddddd", 16)).toEqual([15, 2, 16]);
    expect(await lineLengths("aaaaaaaaa bbbbbb cc dddddddddddddddd", 16, { everyLineComposer: true })).toEqual([
      9, 8, 16,
    ]);
  });

  it("still cut a word that fits no line under that composer", async () => {
    expect(await lineLengths("aaaaaaaaaaaa", 8, { everyLineComposer: true })).toEqual([8, 4]);
  });

  it.each([false, true])("are hyphenated by the text's language (every line: %s)", async (everyLineComposer) => {
    const style = { autoHyphenate: true, everyLineComposer };
    expect(await lineLengths("am Dampfschiff", 11, style, { language: 4 })).toEqual([8, 6]);
    expect(await lineLengths("на берегу", 8, { ...style, zone: 0 }, { language: 18 })).toEqual([7, 2]);
    expect(await lineLengths("am Dampfschiff", 11, style, { language: 30 })).toEqual([2, 11]);
  });

  it("are not hyphenated where the word would start inside the zone", async () => {
    const lengths = (zone) => lineLengths("aaaaaa issues", 11, { autoHyphenate: true, zone });
    expect([await lengths(39), await lengths(41)]).toEqual([
      [9, 4],
      [6, 6],
    ]);
  });

  it("break between Thai words", async () => {
    expect(await lineLengths("ราคาภาษาไทย", 7)).toEqual([4, 7]);
  });
});

describe("a paragraph's direction", () => {
  const fonts = [boxFont("Boxes", { H: [600, 0, 0, 500, 700], א: [200, 0, 0, 100, 700] })];
  const widths = async (text, options) =>
    (await drawText(text, { fonts, ...options })).across(90).map(([from, to]) => to - from);

  it("follows most of its words", async () => {
    expect(await widths(boxText("H א א"))).toEqual([10, 10, 50]);
    expect(await widths(boxText("א H H"))).toEqual([10, 50, 50]);
  });

  it("is the request's if that gives one, and the template's in strict mode", async () => {
    expect(await widths(boxText("H א א", {}, { writingDirection: "left_to_right" }))).toEqual([50, 10, 10]);
    const strict = await drawText(boxText("א א H", { font: { postScriptName: "ArialMT" } }), {
      fonts: [],
      strict: true,
    });
    const asked = await drawText(
      boxText("א א H", { font: { postScriptName: "ArialMT" } }, { writingDirection: "left_to_right" }),
      { fonts: [] },
    );
    expect(strict.across(90)).toEqual(asked.across(90));
  });
});

describe("spacing", () => {
  const letters = {
    क: [500, 0, 0, 500, 700],
    ม: [500, 0, 0, 400, 500],
    "\u0e35": [0, -500, 600, -100, 700],
    n: [600, 100, 0, 500, 500],
    o: [600, 100, 0, 500, 500],
  };
  const fonts = [boxFont("Boxes", letters)];

  it("does not track joined letters apart", async () => {
    expect((await drawText(boxText("ककक", { letterSpacing: 20 }), { fonts })).across(90)).toEqual([[20, 170]]);
  });

  it("does not kern them optically", async () => {
    const image = template({ text: "ककक", index: 0 }, {}, documentEngine([{ words: "ककक", characters: "/11 2" }]));
    expect((await draw(retitle({}), { image, fonts })).across(90)).toEqual([[20, 170]]);
  });

  it("leaves a mark on its letter", async () => {
    const mark = async (letterSpacing) => (await drawText(boxText("ม\u0e35", { letterSpacing }), { fonts })).across(35);
    expect(await mark(0)).toHaveLength(1);
    expect(await mark(20)).toEqual(await mark(0));
  });

  it("closes a wide gap under optical kerning", async () => {
    const wide = boxFont("Boxes", { ...letters, H: [900, 200, 0, 700, 700] });
    const image = (characters) => template({ index: 0 }, {}, documentEngine([{ words: "HH", characters }]));
    const width = async (characters) => (await draw(retitle({}), { image: image(characters), fonts: [wide] })).solid[2];
    expect([await width("/11 1"), await width("/11 2")]).toEqual([140, 128]);
  });

  it("is not the font's kerning where the template turns that off", async () => {
    const text = { text: "AVAV", index: 0, style: { ...STYLE, font: { name: "ArialMT" } } };
    const width = async (characters) =>
      (await draw(retitle({}), { image: template(text, {}, documentEngine([{ words: "AVAV", characters }])) }))
        .solid[2];
    expect((await width("/11 0")) - (await width("/11 1"))).toBeGreaterThan(15);
  });
});
