import { describe, expect, test } from "vitest";
import { BLACK, BLUE, box, psdBytes, RED, WHITE } from "../support/index.js";
import {
  channel,
  choice,
  DESELECT,
  fill,
  grey,
  make,
  marquee,
  named,
  offset,
  percent,
  play,
  px,
  rgb,
  SELECTED,
  SELECTION,
  select,
  selectPixels,
  shape,
} from "./support.js";

/** On white: two red boxes apart from each other, a blue one, and a black one that has a mask on its left half. */
const IMAGE = psdBytes(40, 20, [
  box("Paper", [0, 0, 40, 20], WHITE),
  box("Red", [4, 2, 10, 10], RED),
  box("Far", [30, 2, 4, 4], RED),
  box("Blue", [18, 12, 6, 6], BLUE),
  box("Masked", [30, 12, 8, 4], BLACK, { mask: { ...box("", [30, 12, 4, 4], WHITE), defaultColor: 0 } }),
]);
const LAYERS = ["Paper", "Red", "Far", "Blue", "Masked"].flatMap(named);

/** Fills what the steps select on a clear canvas. `share(x, y)` is how far a pixel is selected, of 255. */
async function selected(...steps) {
  const result = await play(IMAGE, [...steps, { _obj: "hide", _target: LAYERS }, make("layer"), fill(BLACK)]);
  const area = result.data.reduce((sum, value, i) => sum + (i % 4 === 3 ? value / 255 : 0), 0);
  return { ...result, area, share: (x, y) => result.at(x, y)[3] };
}

const BOX = marquee(10, 5, 10, 8);
const OTHER = shape("rectangle", 16, 9, 10, 8);
const of = (kind, name) => [channel(kind), ...named(name)];
const corner = (x, y) => ({ _obj: "paint", horizontal: px(x), vertical: px(y) });
const onOutline = (_obj, fields) => ({ _obj, _target: [SELECTION], ...fields });
const quickMask = (_obj) => ({ _obj, _target: [{ _ref: "property", _property: "quickMask" }, { _ref: "document" }] });

test.each([
  ["a rectangle", [BOX], [10, 5, 10, 8], 80],
  [
    "a rectangle in percent",
    [selectPixels({ _obj: "rectangle", left: percent(50), top: percent(0), right: percent(75), bottom: percent(50) })],
    [20, 0, 10, 10],
    100,
  ],
  ["all", [BOX, selectPixels(choice("ordinal", "allEnum"))], [0, 0, 40, 20], 800],
  ["none, which leaves all to be filled", [BOX, DESELECT], [0, 0, 40, 20], 800],
  ["the previous one", [BOX, DESELECT, selectPixels(choice("ordinal", "previous"))], [10, 5, 10, 8], 80],
  ["a row", [selectPixels({ _obj: "singleRow", top: px(3) })], [0, 3, 40, 1], 40],
  ["a column", [selectPixels({ _obj: "singleColumn", left: px(3) })], [3, 0, 1, 20], 20],
  ["a sum", [BOX, selectPixels(OTHER, {}, "addTo")], [10, 5, 16, 12], 144],
  ["a difference", [BOX, selectPixels(OTHER, {}, "subtractFrom")], [10, 5, 10, 8], 64],
  ["an intersection", [BOX, selectPixels(OTHER, {}, "interfaceWhite")], [16, 9, 4, 4], 16],
  ["the inverse", [marquee(0, 0, 30, 20), { _obj: "inverse" }], [30, 0, 10, 20], 200],
  ["a layer's transparency", [selectPixels(of("transparencyEnum", "Blue"))], [18, 12, 6, 6], 36],
  ["a mask", [selectPixels(of("mask", "Masked"))], [30, 12, 4, 4], 16],
  ["a colour channel, inverted", [selectPixels(channel("red"), { invert: true })], [18, 12, 16, 6], 52],
  ["a layer added", [BOX, { _obj: "add", _target: of("transparencyEnum", "Far"), to: SELECTION }], [10, 2, 24, 11], 96],
  [
    "a layer subtracted",
    [BOX, { _obj: "subtract", _target: of("transparencyEnum", "Red"), from: SELECTION }],
    [10, 5, 10, 8],
    52,
  ],
  [
    "a layer intersected",
    [BOX, { _obj: "interfaceIconFrameDimmed", _target: of("transparencyEnum", "Red"), with: SELECTION }],
    [10, 5, 4, 7],
    28,
  ],
  ["a contraction", [BOX, { _obj: "contract", by: px(2) }], [12, 7, 6, 4], 24],
  [
    "a contraction that spares the canvas's edge",
    [marquee(0, 0, 10, 20), { _obj: "contract", by: px(2) }],
    [0, 0, 8, 20],
    160,
  ],
  ["smoothing, which takes off corners", [BOX, { _obj: "smoothness", radius: px(1) }], [10, 5, 10, 8], 76],
  ["a shift", [BOX, onOutline("move", { to: offset(3, -2) })], [13, 3, 10, 8], 80],
  ["a quarter turn", [BOX, onOutline("transform", { angle: 90 })], [11, 4, 8, 10], 80],
  ["the wand", [selectPixels(corner(5, 5), { merged: true })], [4, 2, 10, 10], 100],
  ["the wand, anywhere", [selectPixels(corner(5, 5), { merged: true, contiguous: false })], [4, 2, 30, 10], 116],
  [
    "a colour range",
    [{ _obj: "colorRange", fuzziness: 10, minimum: rgb(255, 0, 0), maximum: rgb(255, 0, 0) }],
    [4, 2, 30, 10],
    116,
  ],
  ["the blues", [{ _obj: "colorRange", colors: choice("colors", "blues") }], [18, 12, 6, 6], 36],
  [
    "the darkest tones",
    [{ _obj: "colorRange", colors: choice("colors", "shadows"), shadowsUpperLimit: 5, shadowsFuzziness: 0 }],
    [30, 12, 4, 4],
    16,
  ],
  [
    "a saved selection",
    [BOX, onOutline("duplicate", { name: "Kept" }), DESELECT, selectPixels({ _ref: "channel", _name: "Kept" })],
    [10, 5, 10, 8],
    80,
  ],
  [
    "a quick mask that is inverted",
    [marquee(0, 0, 30, 20), quickMask("set"), { _obj: "invert" }, quickMask("clearEvent")],
    [30, 0, 10, 20],
    200,
  ],
])("%s", async (_, steps, bounds, pixels) => {
  const { ink, area } = await selected(...steps);
  expect([ink, area]).toEqual([bounds, pixels]);
});

describe("soft edges", () => {
  test("an ellipse covers π/4 of its box", async () => {
    const { ink, area, share } = await selected(selectPixels(shape("ellipse", 4, 2, 24, 16), { antiAlias: true }));
    expect([ink, share(4, 2), share(16, 10)]).toEqual([[4, 2, 24, 16], 0, 255]);
    expect(area / (24 * 16)).toBeCloseTo(Math.PI / 4, 1);
  });

  test("a triangle covers half of its box", async () => {
    const points = [corner(0, 0), corner(20, 0), corner(0, 10)];
    const { area, share } = await selected(selectPixels({ _obj: "polygon", points }, { antiAlias: true }));
    expect([Math.round(area), share(2, 2), share(17, 8)]).toEqual([100, 255, 0]);
  });

  test("a feathered edge follows the normal distribution", async () => {
    const { share } = await selected(marquee(0, 0, 20, 20), { _obj: "feather", radius: px(3) });
    // At 1.5 and 0.5 standard deviations inside the edge, and as far outside it.
    for (const [x, chance] of [
      [15, 0.933],
      [18, 0.691],
      [21, 0.309],
      [24, 0.067],
    ])
      expect(Math.abs(share(x, 10) - 255 * chance)).toBeLessThan(2);
  });

  test("Expand rounds the corners", async () => {
    const { ink, share } = await selected(BOX, { _obj: "expand", by: px(4) });
    expect([ink, share(6, 8), share(6, 1)]).toEqual([[6, 1, 18, 16], 255, 0]);
  });

  test("Border is a band about the edge", async () => {
    const { share } = await selected(marquee(10, 0, 20, 20), { _obj: "border", width: px(4) });
    expect([share(2, 10), share(20, 10), share(9, 10) > 230, share(9, 10)]).toEqual([0, 0, true, share(10, 10)]);
  });
});

describe("what respects a selection", () => {
  const run = (...steps) => play(IMAGE, [select("Red"), marquee(0, 0, 8, 20), ...steps]);

  test.each([
    [{ _obj: "invert" }, [0, 255, 255, 255]],
    [{ _obj: "desaturate" }, grey(128)],
    [{ _obj: "solarize" }, BLACK],
    [{ _obj: "delete" }, WHITE],
    [{ _obj: "clearEvent" }, WHITE],
    [make("adjustmentLayer", { type: { _class: "invert" } }), [0, 255, 255, 255]],
    [make("contentLayer", { type: { _obj: "solidColorLayer", color: rgb(0, 0, 255) } }), BLUE],
  ])("%j", async (step, color) => {
    const { at } = await run(step);
    expect([at(7, 5), at(8, 5)]).toEqual([color, RED]);
  });

  test("Crop", async () => {
    const { width, height, at } = await run(marquee(12, 10, 8, 4), { _obj: "crop" });
    expect([width, height, at(0, 0), at(7, 3)]).toEqual([8, 4, RED, BLUE]);
  });

  test("a move takes only the selected pixels, and a dragged copy leaves them too", async () => {
    const moved = await run({ _obj: "move", _target: [SELECTED], to: offset(0, 10) });
    expect([moved.at(5, 5), moved.at(5, 15), moved.at(9, 5)]).toEqual([WHITE, RED, RED]);
    const copied = await run(onOutline("copyEvent", { to: offset(0, 10) }));
    expect([copied.at(5, 5), copied.at(5, 15), copied.at(9, 15)]).toEqual([RED, RED, WHITE]);
  });
});

test("Select Subject and Remove Background use the stand-in, and say so", async () => {
  const photo = psdBytes(40, 40, [
    box("Photo", [0, 0, 40, 40], (x, y) => (Math.hypot(x - 20, y - 20) < 9 ? RED : WHITE)),
  ]);
  for (const steps of [
    [{ _obj: "removeBackground" }],
    [{ _obj: "autoCutout" }, { _obj: "inverse" }, { _obj: "delete" }],
  ]) {
    const { at, warnings } = await play(photo, steps);
    expect([at(20, 20), at(2, 2)[3], warnings]).toMatchObject([
      RED,
      0,
      [{ message: expect.stringMatching(/stand-in/) }],
    ]);
  }
});

test.each(["feather", "expand", "crop", "cut"])("%s without a selection fails by name", async (_obj) => {
  await expect(play(IMAGE, [{ _obj, radius: 1, by: 1 }])).rejects.toThrow(`(${_obj}): No pixels are selected`);
});
