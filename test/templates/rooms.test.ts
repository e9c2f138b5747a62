import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { BLUE, box, CLEAR, edit, pngBytes, RED, resave, scratchFolder, WHITE } from "../support/index.js";
import { codesOf, dataUrl, filled, label, OPTIONS, results, saved, templateOf, textOf } from "./support.js";

const scratch = scratchFolder();
const ALL = [0, 0, 400, 200];
const YELLOW = [255, 220, 0, 255];
const WORDS = "Summer sale on all boots";
const SHRINK = { textFit: "shrink" };
const WRAP = { textFit: "wrap" };
const sizeOf = async (psd, name = "Title") => (await textOf(psd.layer(name))).characterStyles[0].fontSize;
const centred = { paragraphStyles: [{ paragraphStyle: { alignment: "center" } }] };
const title = label("Title", "Sale", [130, 107]);
const noise = (x, y) => (Math.imul(x * 7919 + y * 104729, 2654435761) >>> 9) % 120;

/** The places of the pixels that a layer's ink covers. */
async function inkOf(psd, name = "Title") {
  const { left, top, width, data } = await psd.layer(name).pixels();
  const indices = [...Array(data.length / 4).keys()].filter((i) => data[4 * i + 3] > 128);
  return indices.map((i) => [left + (i % width), top + Math.floor(i / width)]);
}

const inBadge = (x, y) => Math.hypot(x - 190, y - 100) < 80;
const beforeSlant = (x, y) => x < 170 + y;
const inPanel = (x, y) => x > 110 && x < 280 && y > 60 && y < 140;

describe.each([
  ["a round badge", [box("Badge", ALL, (x, y) => (inBadge(x, y) ? YELLOW : CLEAR))], inBadge, 'leaves "Badge"'],
  [
    "the page beside a slanted shape",
    [box("Corner", ALL, (x, y) => (beforeSlant(x, y) ? CLEAR : RED))],
    beforeSlant,
    'runs into "Corner"',
  ],
  [
    "a panel that is painted into the background",
    [box("Flat", ALL, (x, y) => (inPanel(x, y) ? YELLOW : BLUE))],
    inPanel,
    'its surface in "Flat"',
  ],
  [
    "a faint card",
    [box("Card", ALL, (x, y) => (inPanel(x, y) ? [246, 246, 246, 255] : CLEAR))],
    inPanel,
    'leaves "Card"',
  ],
  [
    "a photo with a sticker",
    [
      box("Photo", ALL, (x, y) => [120 + noise(x, y), 200, 130 + noise(y, x)]),
      box("Sticker", [280, 60, 60, 80], [180, 200, 190]),
    ],
    (x) => x < 280,
    'runs into "Sticker"',
  ],
])("words on %s", async (_, layers, isOnSurface, fault) => {
  const bytes = await templateOf(layers, [title]);

  test("are warned of when they leave it", async () =>
    expect((await filled(bytes, { Title: WORDS })).warnings).toMatchObject([
      { code: "text_overflow", message: expect.stringContaining(fault) },
    ]));

  test("shrink to stay on it, and no further", async () => {
    const psd = await filled(bytes, { Title: WORDS }, SHRINK);
    const ink = await inkOf(psd);
    expect([ink.every(([x, y]) => isOnSurface(x, y)), psd.warnings]).toEqual([true, []]);
    expect(ink.some(([x, y]) => !isOnSurface(x + 18, y))).toBe(true);
  });
});

test.each([
  ["a soft gradient", (x) => [255 - x / 2, 255 - x / 3, 200]],
  ["a texture", (x, y) => [120 + noise(x, y), 130 + noise(y, x), 200]],
  ["a coarse texture", (x, y) => [120 + noise(x >> 2, y >> 2), 130 + noise(y >> 2, x >> 2), 200]],
])("%s is no wall", async (_, color) => {
  const psd = await filled(await templateOf([box("Ground", ALL, color)], [title]), { Title: WORDS }, SHRINK);
  expect([await sizeOf(psd), psd.warnings]).toEqual([20, []]);
});

test("a layer above is a wall, even in the colour of the page", async () => {
  const psd = await openPsd(await templateOf([box("Lid", [280, 0, 120, 200], WHITE)], [title]), OPTIONS);
  psd.layer("Lid").move("top");
  await psd.fill({ Title: WORDS }, SHRINK);
  expect(psd.layer("Title").bounds.right).toSatisfy((right) => right > 260 && right <= 272);
});

test("turned words stay on their slanted band", async () => {
  const onBand = (x, y) => Math.abs(x - y - 62) < 30 && x + y < 340;
  const turn = edit("text_layer", "Title", {
    transformMode: "custom",
    transform: { angle: 45, offset: { horizontal: 96, vertical: 36 } },
  });
  const bytes = await templateOf([box("Band", ALL, (x, y) => (onBand(x, y) ? YELLOW : CLEAR))], [title, turn]);
  const psd = await filled(bytes, { Title: WORDS }, SHRINK);
  expect([(await inkOf(psd)).every(([x, y]) => onBand(x, y)), psd.warnings]).toEqual([true, []]);
  expect(await sizeOf(psd)).toBeGreaterThan(10);
});

describe("two texts of one row", async () => {
  const right = { paragraphStyles: [{ paragraphStyle: { alignment: "right" } }] };
  const bytes = await templateOf(
    [],
    [label("Left", "Name", [20, 100]), label("Right", "A long price", [380, 100], [], right)],
  );

  test("do not grow into each other", async () => {
    const row = { Left: WORDS, Right: WORDS };
    expect(codesOf(await filled(bytes, row))).toEqual(["text_overflow", "text_overflow"]);
    const psd = await filled(bytes, row, SHRINK);
    expect([psd.layer("Right").bounds.left - psd.layer("Left").bounds.right > 5, psd.warnings]).toEqual([true, []]);
  });

  test("one takes the room that the other gives up", async () => {
    const psd = await filled(bytes, { Left: `${WORDS} today`, Right: "9" }, SHRINK);
    expect([await sizeOf(psd, "Left"), psd.warnings]).toEqual([20, []]);
  });
});

test("a copy of the designer's words that the row leaves is warned of", async () => {
  const bytes = await templateOf([], [label("Shadow", "Sale", [131, 108]), title]);
  expect((await filled(bytes, { Title: "New" })).warnings).toMatchObject([
    { code: "text_overflow", message: expect.stringContaining('"Shadow"') },
  ]);
  expect(codesOf(await filled(bytes, { Title: "New", Shadow: "New" }))).toEqual([]);
});

test("a label that was centred by eye stays in the middle of its button", async () => {
  const bytes = await templateOf([box("Button", [70, 80, 160, 40], YELLOW)], [title]);
  const { left, right, top, bottom } = (await filled(bytes, { Title: "SEE ALL OUR BOOTS" }, SHRINK)).layer(
    "Title",
  ).bounds;
  expect([Math.abs(left + right - 300) <= 3, Math.abs(top + bottom - 200) <= 3, right - left > 130]).toEqual([
    true,
    true,
    true,
  ]);
});

describe("wrap", async () => {
  const panel = (height) => templateOf([box("Panel", [120, 80, 160, height], YELLOW)], [title]);
  const tall = await panel(110);
  const linesOf = async (psd) => (await textOf(psd.layer("Title"))).content.split(/\p{Cc}/u);

  test("gives balanced lines at the full size, as editable text", async () => {
    const psd = await openPsd(await (await filled(tall, { Title: WORDS }, WRAP)).toBytes(), OPTIONS);
    expect([await linesOf(psd), await sizeOf(psd)]).toEqual([["Summer sale", "on all boots"], 20]);
    expect(psd.layer("Title").bounds.top).toBe(
      (await filled(tall, { Title: "Summer sale" })).layer("Title").bounds.top,
    );
  });

  test("leaves words that fit on their line", async () =>
    expect(await linesOf(await filled(tall, { Title: "On sale", "fit:Title": "wrap" }))).toEqual(["On sale"]));

  test("shrinks only as far as it then must", async () => {
    const [bytes, row] = [await panel(50), { Title: `${WORDS} and shoes` }];
    const [wrapped, shrunk] = [await filled(bytes, row, WRAP), await filled(bytes, row, SHRINK)];
    expect([(await linesOf(wrapped)).length, wrapped.warnings]).toEqual([2, []]);
    expect(await sizeOf(wrapped)).toBeGreaterThan(1.5 * (await sizeOf(shrunk)));
    expect(wrapped.layer("Title").bounds.bottom).toBeLessThanOrEqual(130);
  });

  test("breaks after a hyphen, and loses no letter", async () =>
    expect(await linesOf(await filled(tall, { Title: "Sommerschluss-Sonderverkauf" }, WRAP))).toEqual([
      "Sommerschluss-",
      "Sonderverkauf",
    ]));
});

describe("valign:", async () => {
  const inRoom = await templateOf([box("Panel", [100, 40, 200, 140], YELLOW)], [title]);
  const inBox = await templateOf([], [label("Title", "Sale", [100, 40, 200, 140], [], centred)]);

  test.each([
    ["top", inRoom, 45],
    ["center", inRoom, 103],
    ["bottom", inRoom, 161],
    ["top", inBox, 40],
    ["middle", inBox, 103],
    ["bottom", inBox, 166],
  ])("%s, case %#", async (valign, bytes, top) => {
    const psd = await filled(bytes, { Title: "HELM", "valign:Title": valign });
    expect([Math.abs(psd.layer("Title").bounds.top - top) <= 2, psd.warnings]).toEqual([true, []]);
  });
});

test.each([
  ["40", 1, 40],
  ["150%", 1, 30],
  ["40px", 2, 80],
])("leading: %s at a scale of %i puts lines %i pixels apart", async (leading, scale, apart) => {
  const bytes = await templateOf([], [title]);
  const bottomOf = async (Title) =>
    (await filled(bytes, { Title, "leading:Title": leading }, { scale })).layer("Title").bounds.bottom;
  expect((await bottomOf("H\nH")) - (await bottomOf("H"))).toBe(apart);
});

describe("the floor of fitting", async () => {
  const bytes = await templateOf([box("Button", [120, 80, 90, 40], YELLOW)], [title]);

  test.each([
    ["Summer sale", undefined, []],
    [`${WORDS} today`, undefined, ["text_too_small"]],
    [`${WORDS} today`, "4px", []],
  ])("%j with a min-size of %s gives %j", async (Title, least, codes) =>
    expect(codesOf(await filled(bytes, { Title, "min-size:Title": least }, SHRINK))).toEqual(codes),
  );

  test.each(["12", "12pt", "60%"])("text that does not fit at %s stays that large, with a warning", async (least) => {
    const psd = await filled(bytes, { Title: WORDS, "min-size:Title": least }, SHRINK);
    expect([await sizeOf(psd), codesOf(psd)]).toEqual([expect.closeTo(12), ["text_overflow"]]);
  });
});

describe("edit_hidden sees words", () => {
  test("in the colour of the page", async () => {
    const bytes = await templateOf([], [title]);
    expect(codesOf(await filled(bytes, { Title: "New", "color:Title": "#fcfcfc" }))).toEqual(["edit_hidden"]);
    expect(codesOf(await filled(bytes, { Title: "New", "color:Title": "#ccc" }))).toEqual([]);
  });

  test("in the colour of the row's new picture", async () => {
    const bytes = await templateOf([box("Photo", ALL, YELLOW)], [title]);
    expect(
      codesOf(await filled(bytes, { Title: "New", Photo: dataUrl(await pngBytes(400, 200, [0, 0, 0, 255])) })),
    ).toEqual(["edit_hidden"]);
  });

  test("that leave no trace in their blend mode", async () => {
    const { bytes } = await resave(await templateOf([box("Photo", ALL, (x, y) => [noise(x, y), 200, 99])], [title]), [
      { name: "Title", blendOptions: { blendMode: "multiply" } },
    ]);
    expect((await filled(bytes, { "color:Title": "white" })).warnings).toMatchObject([
      { message: expect.stringContaining("multiply mode") },
    ]);
  });
});

test("in a folder, a column of any kind for a layer that one template lacks is a warning for that one", async () => {
  mkdirSync(join(scratch, "sizes"));
  saved(scratch, "sizes/large.psd", await templateOf([], [title, label("Kicker", "New", [20, 40])]));
  saved(scratch, "sizes/small.psd", await templateOf([], [title]));
  const done = await results(join(scratch, "sizes"), [{ "color:Kicker": "red", "min-size:Kicker": "9" }], {
    output: `${scratch}/{template}.png`,
  });
  expect(done.map((result) => [result.status, codesOf(result)])).toEqual([
    ["succeeded", []],
    ["succeeded", ["column_unused", "column_unused"]],
  ]);
});

test("words whose colour comes from their group's overlay are seen, unless that is the paper's", async () => {
  const codesUnder = async (color) => {
    const group = { name: "Tinted", effects: { solidFill: [{ enabled: true, opacity: 1, color }] }, children: [] };
    const psd = await openPsd(await templateOf([group], [label("Title", "Old", [20, 60])]), OPTIONS);
    await psd.layer("Title").move({ into: psd.layer("Tinted") });
    return codesOf(await filled(await psd.toBytes(), { Title: "New" }));
  };
  expect(await codesUnder({ r: 200, g: 0, b: 0 })).toEqual([]);
  expect(await codesUnder({ r: 255, g: 255, b: 255 })).toEqual(["edit_hidden"]);
});
