import { describe, expect, test } from "vitest";
import { BLUE, box, edit, RED, render } from "../support/index.js";
import { codesOf, filled, ink, label, templateOf, textOf } from "./support.js";

const red = { fontColor: ink(1, 0, 0) };

/** The text with its red stretches in brackets. */
async function coloured(psd) {
  const { content, characterStyles } = await textOf(psd.layer("Title"));
  const isRed = (index) =>
    characterStyles.some(
      ({ position, fontColor }) => index >= position.from && index <= position.to && fontColor.rgb.red > 0,
    );
  return content.replace(/\S/g, (letter, index) => (isRed(index) ? `[${letter}]` : letter)).replace(/\]( ?)\[/g, "$1");
}

/** A template whose title is red where `marked` has brackets. */
function titled(marked) {
  const from = marked.indexOf("[");
  return templateOf(
    [],
    [label("Title", marked.replace(/[[\]]/g, ""), [10, 50], [[from, marked.indexOf("]") - 2, red]])],
  );
}

describe("new words keep the template's styles", () => {
  test.each([
    ["Big [summer] sale", "Big winter sale", "Big [winter] sale"],
    ["Big [summer] sale", "A very big summer sale", "A very big [summer] sale"],
    ["Big [summer] sale", "Big end of year sale", "Big [end of year] sale"],
    ["Big [summer] sale", "Big sale", "Big sale"],
    ["Black [Friday]", "Schwarzer Freitag", "Schwarzer [Freitag]"],
    ["[$]9 a month", "$129 a year", "[$]129 a year"],
    ["[O]nce upon", "Twice upon", "[T]wice upon"],
    ["One two three\r[four]", "Eins\nzwei drei vier", "Eins\r[zwei drei vier]"],
  ])("%j with %j", async (old, words, expected) => {
    const psd = await filled(await titled(old), { Title: words });
    expect([await coloured(psd), psd.warnings]).toEqual([expected, []]);
  });

  test("tags say where a style goes, but only in a styled: column", async () => {
    const bytes = await titled("Big [summer] sale");
    const cell = "Soldes <2>d'été</2> &lt;2>";
    expect(await coloured(await filled(bytes, { "styled:Title": cell }))).toBe("Soldes [d'été] <2>");
    expect((await textOf((await filled(bytes, { Title: cell })).layer("Title"))).content).toBe(cell);
  });

  test.each([
    ["<3>x</3>", "the styles 1 to 2"],
    ["<2>x", "never closed"],
    ["x</2>", "closes no"],
  ])("the tags of %j are refused", async (cell, words) =>
    expect(filled(await titled("Big [summer] sale"), { "styled:Title": cell })).rejects.toThrow(words),
  );

  test("a request flattens them, with a warning", async () => {
    const result = await render(await titled("Big [summer] sale"), [
      edit("text_layer", "Title", { text: { content: "Sale" } }),
    ]);
    expect(codesOf(result)).toEqual(["styles_lost"]);
  });
});

describe("columns for settings", async () => {
  const bytes = await templateOf([], [label("Title", "HHHH", [100, 50])]);
  const styleOf = async (row, options) =>
    (await textOf((await filled(bytes, row, options)).layer("Title"))).characterStyles[0];

  test.each([
    [{ "size:Title": "30" }, { fontSize: 30 }],
    [{ "size:Title": "50%" }, { fontSize: 10 }],
    [{ "font:Title": "LiberationSerif-Bold" }, { font: { postScriptName: "LiberationSerif-Bold" } }],
    [{ "color:Title": "hsl(240 100% 50%)" }, { fontColor: ink(0, 0, 1) }],
  ])("%j", async (row, style) => expect(await styleOf(row)).toMatchObject(style));

  test("a size is one on the template, whatever the scale", async () => {
    const heightAt = async (scale) => {
      const { top, bottom } = (await filled(bytes, { "size:Title": 40 }, { scale })).layer("Title").bounds;
      return bottom - top;
    };
    expect(Math.abs((await heightAt(2)) - 2 * (await heightAt(1)))).toBeLessThanOrEqual(2);
  });

  test("point text is aligned within the stretch of the old words", async () => {
    const old = (await filled(bytes, {})).layer("Title").bounds;
    const { right } = (await filled(bytes, { Title: "H", "align:Title": "right" })).layer("Title").bounds;
    expect(Math.abs(right - old.right)).toBeLessThanOrEqual(3);
  });

  test.each([
    [{ "opacity:Title": "0.5" }, "such as 50"],
    [{ "color:Title": "1122" }, "a CSS colour"],
    [{ "size:Title": "1,000" }, "a size"],
    [{ "fit:Title": "cover" }, "none, shrink"],
    [{ "font:Paper": "Arial" }, "not a text layer"],
  ])("%j is refused", (row, words) => expect(filled(bytes, row)).rejects.toThrow(words));
});

describe("the room of a text", () => {
  const LONG = "Unbeschreiblich preiswerte Sommerangebote, nur jetzt";
  const title = label("Title", "Sale", [30, 107]);
  const rooms = [
    ["the canvas less a margin", [], 396, "edge of the canvas"],
    ["the button behind it", [box("Button", [20, 80, 200, 40], BLUE)], 210, 'leaves "Button"'],
    [
      "one of two buttons on a layer",
      [box("Row", [20, 80, 360, 40], (x) => [0, 0, 255, x > 150 && x < 170 ? 0 : 255])],
      161,
      'leaves "Row"',
    ],
    ["the space up to its neighbour", [box("Icon", [250, 90, 20, 20], RED)], 240, 'runs into "Icon"'],
    [
      "not bounded by a hidden neighbour",
      [box("Icon", [250, 90, 20, 20], RED, { hidden: true })],
      396,
      "edge of the canvas",
    ],
  ];

  test.each(rooms)("is %s", async (_, layers, wall, fault) => {
    const bytes = await templateOf(layers, [title]);
    expect((await filled(bytes, { Title: LONG })).warnings).toMatchObject([
      { code: "text_overflow", message: expect.stringContaining(fault) },
    ]);
    const psd = await filled(bytes, { Title: LONG, "min-size:Title": "4" }, { textFit: "shrink" });
    expect(psd.warnings).toEqual([]);
    expect(wall - psd.layer("Title").bounds.right).toSatisfy((gap) => gap >= -1 && gap < 6);
  });

  test("shrinking never enlarges, and a column can turn it off", async () => {
    const bytes = await templateOf([], [title]);
    const short = await filled(bytes, { Title: "Hi" }, { textFit: "shrink" });
    expect((await textOf(short.layer("Title"))).characterStyles[0].fontSize).toBe(20);
    expect(codesOf(await filled(bytes, { Title: LONG, "fit:Title": "none" }, { textFit: "shrink" }))).toEqual([
      "text_overflow",
    ]);
  });

  test("box text shrinks until it has all its words, none cut in two", async () => {
    const bytes = await templateOf([], [label("Title", "Sale", [20, 20, 100, 60])]);
    for (const Title of ["One two three four five six seven", "HHHHHHHHHH"])
      expect(codesOf(await filled(bytes, { Title }))).toEqual(["text_overflow"]);
    expect(codesOf(await filled(bytes, { Title: LONG, "fit:Title": "shrink" }))).toEqual([]);
    const { top, bottom } = (await filled(bytes, { Title: "HHHHHHHHHH", "fit:Title": "shrink" })).layer("Title").bounds;
    expect(bottom - top).toBeLessThan(14);
  });

  test("a request is warned too, except in strict mode", async () => {
    const [bytes, entries] = [
      await templateOf([], [title]),
      [edit("text_layer", "Title", { text: { content: LONG } })],
    ];
    expect(codesOf(await render(bytes, entries))).toEqual(["text_overflow"]);
    expect(codesOf(await render(bytes, entries, {}, { strict: true }))).toEqual([]);
  });

  test("failOn leaves the document as it was", async () => {
    const psd = await filled(await templateOf([], [title]), {}, {}, { failOn: ["text_overflow"] });
    await expect(psd.fill({ Title: LONG })).rejects.toMatchObject({ errorCode: "failed_on_warning" });
    expect((await textOf(psd.layer("Title"))).content).toBe("Sale");
  });
});
