import { describe, expect, it } from "vitest";
import { area, BOXES, boxFont, boxText, drawText, point } from "./support.js";

describe("point text", () => {
  it("starts at the canvas centre in black 30 px Arial when only content is given", async () => {
    const { solid, at, warnings } = await drawText({ content: "HIH" });
    // Arial's H has a side bearing of 2.4 px and is 21.5 px high at this size.
    expect(solid.slice(0, 2)).toEqual([202, 128]);
    expect(at(203, 140)).toEqual([0, 0, 0, 255]);
    expect(warnings).toMatchObject([{ code: "font_substituted", layer: "Text" }]);
  });

  it.each([
    ["left", 200],
    ["center", 140],
    ["right", 80],
  ])("is aligned %s about its origin", async (alignment, left) => {
    const { solid } = await drawText(boxText("HH", {}, { alignment }, { frame: point(200, 100) }));
    expect(solid).toEqual([left, 30, 110, 70]);
  });

  it.each([
    ["36 whatever the size", {}, 136],
    ["lineHeight", { lineHeight: 90 }, 190],
    ["120% with autoLeading", { autoLeading: true }, 220],
  ])("spaces its lines by %s", async (_, style, baseline) => {
    expect((await drawText(boxText("H\rH", style))).rows.at(-1)[1]).toBe(baseline);
  });

  it("adds the space around paragraphs, but not around a soft break", async () => {
    const spaced = (content) => drawText(boxText(content, { lineHeight: 80 }, { spaceBefore: 10, spaceAfter: 5 }));
    expect((await spaced("H\rH")).rows[1][1]).toBe(195);
    expect((await spaced("H\x03H")).rows[1][1]).toBe(180);
  });

  it("breaks at \\n and \\r\\n, but in strict mode draws a box for \\n", async () => {
    expect((await drawText(boxText("H\nH\r\nH", { lineHeight: 80 }))).rows.map(([, end]) => end)).toEqual([
      100, 180, 260,
    ]);
    const strict = await drawText(boxText("H\nH"), { strict: true });
    expect(strict.across(90)).toEqual([
      [20, 70],
      [85, 125],
      [130, 180],
    ]);
    expect(strict.codes).toEqual(["glyph_missing"]);
  });
});

describe("character styles", () => {
  it("takes letterSpacing in pixels", async () => {
    expect((await drawText(boxText("HH", { letterSpacing: 15 }))).across(90)).toEqual([
      [20, 70],
      [95, 145],
    ]);
  });

  it.each([
    ["all_caps", [20, 30, 50, 70]],
    ["small_caps", [20, 51, 35, 49]],
    ["normal_caps", [20, 50, 30, 50]],
  ])("draws %s", async (capsOption, solid) => {
    expect((await drawText(boxText("x", { capsOption }))).solid).toEqual(solid);
  });

  it("thickens, slants and underlines", async () => {
    expect((await drawText(boxText("H", { syntheticBold: true }))).solid).toEqual([20, 29, 53, 72]);
    expect((await drawText(boxText("H", { syntheticItalic: true }))).across(30)).toEqual([[35, 85]]);
    const underlined = await drawText(boxText("HH", { underline: true }));
    expect(underlined.across(underlined.rows[1][0])).toEqual([[20, 140]]);
  });

  it("underlines across spaces without a seam", async () => {
    const { rows, at } = await drawText(boxText("H H", { underline: true, fontSize: 95 }));
    for (let x = 21; x < 156; x++) expect(at(x, rows[1][0] + 1)[3]).toBe(255);
  });

  it("gives small text without anti-aliasing even stems, and an i its dot", async () => {
    const style = { font: { postScriptName: "LiberationSans" }, fontSize: 14 };
    const plain = (content) => drawText(boxText(content, style, {}, { antiAliasing: "none" }));
    expect((await plain("HILT")).across(92).map(([from, to]) => to - from)).toEqual([1, 1, 1, 1, 1]);
    expect((await plain("i")).rows).toHaveLength(2);
  });

  it("applies inclusive ranges, later entries winning", async () => {
    const color = (from, to, rgb) => ({ apply: { from, to }, characterStyle: { fontColor: { rgb } } });
    const characterStyles = [color(1, 2, { red: 32768 }), color(2, 99, { blue: 32768 })];
    const { at } = await drawText(boxText("HHHH", {}, {}, { characterStyles }));
    expect([40, 100, 160, 220].map((x) => at(x, 60).slice(0, 3))).toEqual([
      [0, 0, 0],
      [255, 0, 0],
      [0, 0, 255],
      [0, 0, 255],
    ]);
  });

  it.each([
    [{ gray: { gray: 16384 } }, [128, 128, 128]],
    [{ lab: { l: 32768 } }, [255, 255, 255]],
    [{ rgb: { red: 65535, green: 16448 } }, [255, 128, 0]],
  ])("paints %j", async (fontColor, rgb) => {
    expect((await drawText(boxText("H", { fontColor, fontAlpha: 0.6 }))).at(40, 60)).toEqual([...rgb, 153]);
  });

  it("paints CMYK as ink", async () => {
    const [red, green, blue] = (await drawText(boxText("H", { fontColor: { cmyk: { cyan: 32768 } } }))).at(40, 60);
    expect([red < 40, green > 150, blue > 220]).toEqual([true, true, true]);
  });

  it("warns of a colour on the scale of 255", async () => {
    const { at, codes } = await drawText(boxText("H", { fontColor: { rgb: { red: 255 } } }));
    expect([at(40, 60), codes]).toEqual([[2, 0, 0, 255], ["font_color_range"]]);
  });

  it("leaves no grey pixel without anti-aliasing", async () => {
    const { data } = await drawText({ content: "Sos", antiAliasing: "none" });
    expect(new Set(data.filter((_, i) => i % 4 === 3))).toEqual(new Set([0, 255]));
  });

  it("uses the font's ligatures, unless the letters are spaced out", async () => {
    const font = boxFont("Boxes", { ...BOXES, f: [300, 0, 0, 200, 700], ff: [500, 0, 0, 400, 700] }, (made, idOf) =>
      made.substitution.add("liga", { sub: [idOf("f"), idOf("f")], by: idOf("ff") }),
    );
    expect((await drawText(boxText("ff"), { fonts: [font] })).across(90)).toEqual([[20, 60]]);
    expect((await drawText(boxText("ff", { letterSpacing: 10 }), { fonts: [font] })).across(90)).toHaveLength(2);
  });

  it("kerns by the font's metrics, also across a change of colour", async () => {
    const red = { apply: { from: 1, to: 1 }, characterStyle: { fontColor: { rgb: { red: 32768 } } } };
    const right = async (content, ...more) => {
      const { solid } = await drawText({
        content,
        frame: point(0, 200),
        characterStyles: [{ characterStyle: { fontSize: 200 } }, ...more],
      });
      return solid[0] + solid[2];
    };
    // Arial's A advances by 133.4 px at this size, and kerns against V by 14.8.
    expect((await right("AV")) - (await right("V"))).toBeCloseTo(118.6, -0.3);
    expect(await right("AV", red)).toBe(await right("AV"));
  });
});

describe("area text", () => {
  const boxed = (content, paragraphStyle, bottom = 300) =>
    drawText(boxText(content, { lineHeight: 100 }, paragraphStyle, { frame: area(10, 10, 310, bottom) }));

  it("hangs its first ascender from the top, and wraps", async () => {
    const { rows, across, warnings } = await boxed("HH HH HH");
    expect(rows).toEqual([
      [20, 90],
      [120, 190],
    ]);
    expect([across(80).length, across(180).length, warnings]).toEqual([4, 2, []]);
  });

  it.each([
    ["right", 45, 190],
    ["center", 27, 100],
    ["justify_left", 10, 10],
    ["justify_right", 10, 190],
  ])("aligns %s", async (alignment, first, last) => {
    const { across } = await boxed("HH HH HH", { alignment });
    expect(across(80)[0][0]).toBe(first);
    expect(across(180)[0][0]).toBe(last);
    if (alignment !== "center") expect(across(80).at(-1)[1]).toBe(300);
  });

  it("indents", async () => {
    const { across } = await boxed("HH HH", { startIndent: 20, firstLineIndent: 15, endIndent: 10 });
    expect([across(80), across(180)[0]]).toEqual([
      [
        [45, 95],
        [105, 155],
      ],
      [30, 80],
    ]);
  });

  it("cuts a word that is longer than the line", async () => {
    const { across } = await boxed("HHHHHHH");
    expect([across(80).length, across(180).length]).toEqual([5, 2]);
  });

  it("hides the lines that overflow, and says from where", async () => {
    const { rows, warnings } = await boxed("HH HH xx", {}, 189);
    expect(rows).toHaveLength(1);
    expect(warnings).toMatchObject([
      { code: "text_overflow", layer: "Text", message: expect.stringContaining('"xx"') },
    ]);
  });

  it("fills the width with each line under block fit", async () => {
    const more = { frame: area(0, 0, 240, 300), dynamicText: { layoutType: "block_fit", lineGap: 0.1 } };
    const { rows, across, warnings } = await drawText(boxText("HH HHHH", {}, {}, more));
    // The lines come out at 200 and 100 px, with 15 px between the first baseline and the second's ascender.
    expect(rows).toEqual([
      [20, 160],
      [185, 255],
    ]);
    expect([across(100).at(-1)[1], across(250).at(-1)[1], warnings]).toEqual([220, 230, []]);
  });

  it("shrinks block fit to a low box, and refuses it without a box", async () => {
    const dynamicText = { layoutType: "block_fit" };
    expect((await drawText(boxText("dd", {}, {}, { frame: area(0, 0, 400, 80), dynamicText }))).solid).toEqual([
      0, 0, 110, 80,
    ]);
    await expect(drawText(boxText("H", {}, {}, { dynamicText }))).rejects.toThrow("block_fit needs an area frame");
  });
});

it("a combining mark goes where the font's anchors put it", async () => {
  const { rows, across } = await drawText(boxText("W\u0303", { font: { postScriptName: "LiberationSans" } }));
  const [[top, bottom], letter] = rows;
  const tilde = across((top + bottom) >> 1);
  // At 100 px the W is 69 high and 94 wide, and starts at (20, 100).
  expect(letter).toEqual([31, 100]);
  expect(Math.abs((tilde[0][0] + tilde.at(-1)[1]) / 2 - (20 + 47))).toBeLessThan(4);
});

describe("other scripts", () => {
  const scripts = boxFont(
    "Boxes",
    {
      ...BOXES,
      א: [600, 0, 0, 100, 700],
      ב: [600, 0, 0, 200, 700],
      ب: [600, 0, 0, 100, 700],
      initial: [600, 0, 0, 200, 700],
      final: [600, 0, 0, 300, 700],
      日: [1000, 100, -50, 900, 750],
      "。": [1000, 0, 0, 200, 200],
    },
    (font, idOf) => {
      font.substitution.addSingle("fina", { sub: idOf("ب"), by: idOf("final") }, "arab");
      font.substitution.addSingle("init", { sub: idOf("ب"), by: idOf("initial") }, "arab");
    },
  );
  const widths = async (text) => (await drawText(text, { fonts: [scripts] })).across(90).map(([from, to]) => to - from);

  it("orders Hebrew from right to left, within the paragraph's direction", async () => {
    expect(await widths(boxText("H אב"))).toEqual([50, 20, 10]);
    expect(await widths(boxText("H אב", {}, { writingDirection: "right_to_left" }))).toEqual([20, 10, 50]);
  });

  it("joins Arabic, also across a change of style", async () => {
    expect(await widths(boxText("بب"))).toEqual([30, 20]);
    const characterStyles = [{ apply: { from: 1, to: 1 }, characterStyle: { fontAlpha: 0.9 } }];
    expect(await widths(boxText("بب", {}, {}, { characterStyles }))).toEqual([30, 20]);
  });

  it("breaks CJK anywhere but before a stop", async () => {
    const { across } = await drawText(boxText("日日日。", { lineHeight: 100 }, {}, { frame: area(0, 0, 300, 300) }), {
      fonts: [scripts],
    });
    expect([across(70).length, across(170).length]).toEqual([2, 2]);
  });

  it("starts vertical text at the right edge of its box", async () => {
    const inkIn = async (left, right) => {
      const more = { frame: area(left, 20, right, 280), textOrientation: "vertical" };
      return (await drawText(boxText("日", {}, {}, more), { fonts: [scripts] })).across(50)[0];
    };
    const [from, to] = await inkIn(100, 350);
    // The first column is the em beside that edge, wherever the other edge is.
    expect([from >= 250, to <= 350]).toEqual([true, true]);
    expect(await inkIn(40, 380)).toEqual([from + 30, to + 30]);
  });

  it("stacks vertical text in columns from right to left", async () => {
    const more = { frame: point(300, 20), textOrientation: "vertical" };
    const { rows, across } = await drawText(boxText("日日\r日", { lineHeight: 120 }, {}, more), { fonts: [scripts] });
    expect(rows).toEqual([
      [30, 110],
      [130, 210],
    ]);
    expect(across(50)).toEqual([
      [140, 220],
      [260, 340],
    ]);
  });
});
