import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { frame, pixels, quarters, template } from "../smart-objects/support.js";
import { cli } from "../support/cli.js";
import {
  BLACK,
  BLUE,
  box,
  CLEAR,
  GREEN,
  imageData,
  pngBytes,
  psdBytes,
  RED,
  resave,
  scratchFolder,
  WHITE,
  witness,
} from "../support/index.js";
import { codesOf, dataUrl, filled, OPTIONS, placed, results, saved } from "./support.js";

const scratch = scratchFolder();
const ALL = [0, 0, 128, 128];
const GREY = [128, 128, 128, 255];
const paper = box("Paper", ALL, GREY);
const isLike = (pixel, color) => color.every((level, i) => Math.abs(pixel[i] - level) < 60);
const picture = async (width, height, color) => dataUrl(await pngBytes(width, height, color));

/** The [left, top, right, bottom] of the pixels of a colour, and their `count`. */
function placeOf({ width, height, pixel, data }, color) {
  const place = [width, height, 0, 0];
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isLike(pixel.call({ data }, x, y), color)) continue;
      place.splice(0, 4, Math.min(place[0], x), Math.min(place[1], y), Math.max(place[2], x + 1), y + 1);
      count++;
    }
  }
  return Object.assign(place, { count });
}

const near = (edges, slack = 2) =>
  edges.map((edge) => expect.toSatisfy((value) => Math.abs(value - edge) <= slack, `near ${edge}`));
const drawn = async (...args) => (await filled(...args)).render();
const edgesIn = (rendering, color) => [...placeOf(rendering, color)];
const maskOf = (isOpen) => ({
  left: 0,
  top: 0,
  right: 128,
  bottom: 128,
  defaultColor: 0,
  imageData: imageData(128, 128, (x, y) => (isOpen(x, y) ? WHITE : BLACK)),
});
const inWindow = (x, y) => x >= 64 && x < 112 && y >= 16 && y < 64;
const inCircle = (x, y) => Math.hypot(x - 87.5, y - 39.5) < 30;
const inSlant = (x, y) => y >= 30 && y < 90 && x + y / 2 >= 60 && x + y / 2 < 130;
const knots = (...points) => points.map(([x, y]) => ({ linked: false, points: [x, y, x, y, x, y] }));
const outline = {
  paths: [
    { open: false, fillRule: "non-zero", operation: "combine", knots: knots([64, 16], [112, 16], [112, 64], [64, 64]) },
  ],
};
const art = (more, where = {}) => frame("Art", ALL, where, more);
const passepartout = (isOpen) => box("Card", ALL, (x, y) => (isOpen(x, y) ? CLEAR : GREY));

/** In each, 48 by 48 pixels at (64, 16) show of a frame that is as large as the canvas. */
const FORMS = {
  "a pixel mask": template([paper, art({ mask: maskOf(inWindow) })]),
  "a vector mask": template([paper, art({ vectorMask: outline })]),
  "a group's mask": template([paper, { name: "Group", mask: maskOf(inWindow), children: [art()] }]),
  clipping: template([paper, box("Base", [64, 16, 48, 48], GREY), art({ clipping: true })]),
  "clipping to a group": template([
    paper,
    { name: "Base", children: [box("In", [64, 16, 48, 48], GREY)] },
    art({ clipping: true }),
  ]),
  "a hole in the layer above": template([paper, art(), passepartout(inWindow)]),
  "an artboard": template([
    {
      name: "Board",
      artboard: { rect: { left: 64, top: 16, right: 112, bottom: 64 }, backgroundType: 3 },
      children: [art()],
    },
  ]),
  "a mask in Multiply mode": template([
    box("Paper", ALL, (x, y) => (inWindow(x, y) ? WHITE : GREY)),
    art({ mask: maskOf(inWindow), blendMode: "multiply" }),
  ]),
  "a masked pixel layer": psdBytes(128, 128, [paper, box("Art", ALL, WHITE, { mask: maskOf(inWindow) })]),
};
const MASKED = FORMS["a pixel mask"];
const [wideGreen, wideQuarters] = [await picture(400, 200, GREEN), dataUrl(await quarters(400, 200))];
const striped = await picture(600, 200, (x) => [RED, GREEN, BLUE][Math.floor(x / 200)]);
/** Green with a blue border, so that a lost edge shows. */
const bordered = (width, height) =>
  picture(width, height, (x, y) => (Math.min(x, y, width - 1 - x, height - 1 - y) < height / 10 ? BLUE : GREEN));

describe.each(Object.entries(FORMS))("the window that is left by %s", (_, bytes) => {
  test.each([
    ["center", [64, 28, 112, 52]],
    ["bottom", [64, 40, 112, 64]],
  ])("contains a picture at its %s", async (align, edges) => {
    const psd = await filled(bytes, { Art: wideGreen }, { align });
    expect([edgesIn(await psd.render(), GREEN), codesOf(psd)]).toEqual([near(edges), []]);
  });

  test("is covered by as little of the picture as it takes", async () => {
    const rendering = await drawn(bytes, { Art: striped }, { imageFit: "cover" });
    expect(edgesIn(rendering, GREEN)).toEqual(near([64, 16, 112, 64]));
    expect(placeOf(rendering, GREEN).count).toBeGreaterThan(46 * 48);
  });
});

describe("contain shows the whole picture", () => {
  const BOUNDS = { left: pixels(0), top: pixels(0), right: pixels(128), bottom: pixels(128) };
  const arc = {
    warp: {
      style: "arc",
      value: 30,
      perspective: 0,
      perspectiveOther: 0,
      rotate: "horizontal",
      bounds: BOUNDS,
      uOrder: 4,
      vOrder: 4,
    },
  };
  const turned = { transform: [64, -30, 158, 64, 64, 158, -30, 64] };

  test.each([
    ["a round window", inCircle, {}, 1300],
    ["a slanted one", inSlant, {}, 1400],
    ["a round window on a turned frame", inCircle, turned, 1300],
    ["a round window on a warped frame", inCircle, arc, 900],
    ["a window with a badge on its corner", (x, y) => Math.hypot(x - 120, y - 8) > 50, {}, 7500],
  ])("in %s", async (_, isOpen, where, least) => {
    const psd = await filled(template([paper, art({}, where), passepartout(isOpen)]), { Art: wideGreen });
    const seen = placeOf(await psd.render(), GREEN).count;
    const all = placeOf(await psd.render({ filter: ({ name }) => name !== "Card" }), GREEN).count;
    expect(seen / all).toBeGreaterThan(0.99);
    expect(seen).toBeGreaterThan(least);
  });

  test("where the frame hangs over the canvas", async () => {
    const rendering = await drawn(template([paper, frame("Art", [64, 64, 200, 200])]), { Art: wideGreen });
    expect(edgesIn(rendering, GREEN)).toEqual(near([64, 80, 128, 112]));
  });

  test("but lets a hairline, a small badge and text lie on it", async () => {
    const over = [box("Rule", [0, 63, 128, 1], BLACK), box("Badge", [54, 54, 20, 20], BLACK)];
    expect(edgesIn(await drawn(template([paper, art(), ...over]), { Art: wideGreen }), GREEN)).toEqual([
      0, 32, 128, 96,
    ]);
  });

  test("inside a smart object, of which only a part shows", async () => {
    const { bytes } = await resave(psdBytes(128, 128, [paper]), [placed("Holder", template([art()]))]);
    const psd = await openPsd(bytes, OPTIONS);
    await psd.copyLayer((await openPsd(psdBytes(128, 128, [passepartout(inWindow)]))).layer("Card"));
    await psd.fill({ "Holder>Art": wideGreen });
    expect(edgesIn(await psd.render(), GREEN)).toEqual(near([64, 28, 112, 52]));
  });

  test("also after a picture of another shape", async () => {
    const psd = await filled(MASKED, { Art: await picture(100, 400, RED) });
    await psd.fill({ Art: wideGreen });
    expect(edgesIn(await psd.render(), GREEN)).toEqual(near([64, 28, 112, 52]));
  });
});

describe("the whole frame is filled", () => {
  test("by a picture of its shape", async () => {
    const square = dataUrl(await quarters(256, 256));
    for (const imageFit of ["contain", "cover", "auto"])
      expect(edgesIn(await drawn(MASKED, { Art: square }, { imageFit }), GREEN)).toEqual(near([64, 16, 112, 64], 1));
  });

  test("by any picture under frame: whole", async () =>
    expect(edgesIn(await drawn(MASKED, { Art: wideQuarters }, { frame: "whole" }), GREEN)).toEqual(
      near([64, 32, 112, 64], 1),
    ));
});

describe.each([
  ["a smart object", MASKED],
  ["a pixel layer", FORMS["a masked pixel layer"]],
])("in %s", (_, bytes) => {
  const covered = (row) => drawn(bytes, { Art: striped, "fit:Art": "cover", ...row });

  test.each([
    ["10% 50%", RED],
    ["50% 50%", GREEN],
    ["100% 0%", BLUE],
  ])("focus: %s stays in view, and the window stays covered", async (focus, color) =>
    expect(edgesIn(await covered({ "focus:Art": focus }), color)).toEqual(near([64, 16, 112, 64])),
  );

  test("zoom: enlarges about the focus", async () => {
    const dotted = await picture(600, 200, (x, y) => (Math.abs(x - 150) < 25 && Math.abs(y - 50) < 25 ? RED : GREEN));
    const dotAt = async (zoom) =>
      edgesIn(await covered({ Art: dotted, "focus:Art": "25% 25%", "zoom:Art": zoom }), RED);
    expect([await dotAt("100%"), await dotAt("150%")]).toEqual([near([82, 22, 94, 34], 1), near([79, 19, 97, 37], 1)]);
  });

  test("rotate: turns clockwise", async () => {
    const rendering = await drawn(bytes, { Art: wideQuarters, "rotate:Art": "90" });
    expect([edgesIn(rendering, RED), edgesIn(rendering, GREEN)]).toEqual([
      near([88, 16, 100, 40]),
      near([88, 40, 100, 64]),
    ]);
  });

  test("a turned picture still covers the window", async () =>
    expect(placeOf(await covered({ Art: wideGreen, "rotate:Art": "-20°" }), GREEN).count).toBe(48 * 48));

  test.each([
    ["clear", CLEAR],
    ["plain", WHITE],
  ])("trim: cuts a %s margin", async (_, margin) => {
    const logo = await picture(800, 600, (x, y) => (x >= 100 && x < 500 && y >= 300 && y < 400 ? GREEN : margin));
    const rendering = await drawn(bytes, { Art: logo, "trim:Art": "yes" });
    expect([edgesIn(rendering, GREEN), placeOf(rendering, WHITE).count]).toEqual([near([64, 34, 112, 46]), 0]);
    expect(placeOf(await drawn(bytes, { Art: logo, "trim:Art": "no" }), GREEN).count).toBeLessThan(200);
  });

  test("auto trims and contains artwork, and covers with a photo's subject", async () => {
    const logo = await picture(800, 600, (x, y) => (x >= 100 && x < 500 && y >= 300 && y < 400 ? GREEN : CLEAR));
    expect(edgesIn(await drawn(bytes, { Art: logo }, { imageFit: "auto" }), GREEN)).toEqual(near([64, 34, 112, 46]));
    const SKIN = [224, 160, 130, 255];
    const photo = await picture(900, 200, (x, y) => (Math.hypot(x - 780, y - 100) < 50 ? SKIN : [20, 30, 30, 255]));
    const psd = await filled(bytes, { Art: photo, "fit:Art": "auto" });
    const [left, top, right, bottom] = placeOf(await psd.render(), SKIN);
    expect([right - left, bottom - top, codesOf(psd)]).toEqual([...near([24, 24]), []]);
  });
});

test("a focus near a corner is brought into a round window, or warned of", async () => {
  const round = template([paper, art({ mask: maskOf(inCircle) })]);
  const at = async (share) => {
    const dotted = await picture(600, 580, (x, y) => (Math.hypot(x - 6 * share, y - 5.8 * share) < 14 ? RED : GREEN));
    const psd = await filled(round, { Art: dotted, "fit:Art": "cover", "focus:Art": `${share}% ${share}%` });
    return [placeOf(await psd.render(), RED).count > 4, codesOf(psd)];
  };
  expect([await at(11), await at(2)]).toEqual([
    [true, []],
    [false, ["picture_cropped"]],
  ]);
});

test("auto keeps a face in view, and not the gaudy shirt under it", async () => {
  const blot = (x, y, [cx, cy, rx, ry]) => Math.exp(-(((x - cx) / rx) ** 2 + ((y - cy) / ry) ** 2));
  const shadows = [
    [122, 135, 17, 9],
    [178, 135, 17, 9],
    [122, 120, 22, 4],
    [178, 120, 22, 4],
    [150, 197, 26, 6],
    [150, 175, 13, 4],
  ];
  const portrait = await picture(300, 900, (x, y) => {
    if (y > 500) return ((x >> 4) + (y >> 4)) % 2 ? RED : [255, 170, 120, 255];
    if (((x - 150) / 64) ** 2 + ((y - 155) / 82) ** 2 > 1) return [40, 40, 40, 255];
    const level = 215 * shadows.reduce((light, shadow) => light * (1 - 0.8 * blot(x, y, shadow)), 1);
    return [level, level, level, 255];
  });
  const rendering = await drawn(template([art()]), { Art: portrait }, { imageFit: "auto" });
  expect([rendering.pixel(64, 45)[0] > 150, placeOf(rendering, RED).count]).toEqual([true, 0]);
});

test.each([
  [{}, ["picture_cropped"]],
  [{ "focus:Art": "50% 50%" }, []],
  [{ Art: await picture(380, 200, GREEN) }, []],
  [{ Art: await picture(420, 200, GREEN) }, ["picture_cropped"]],
  [{ "fit:Art": "contain" }, []],
])("picture_cropped, case %#", async (row, codes) =>
  expect(codesOf(await filled(MASKED, { Art: striped, "fit:Art": "cover", ...row }))).toEqual(codes),
);

test.each([
  [{ "zoom:Art": "130%" }, /zoom: the row has no picture/],
  [{ Art: wideGreen, "fit:Art": "stretch", "rotate:Art": "5" }, /rotate: only contain and cover/],
])("a column that can do nothing is warned of, case %#", async (row, message) =>
  expect((await filled(template([art()]), row)).warnings).toMatchObject([
    { code: "field_ignored", message: expect.stringMatching(message) },
  ]),
);

test.each([
  ["focus", "50"],
  ["focus", "120% 5%"],
  ["zoom", "1.3"],
  ["rotate", "left"],
  ["trim", "maybe"],
])("%s: refuses %j", (prefix, cell) =>
  expect(filled(MASKED, { Art: wideGreen, [`${prefix}:Art`]: cell })).rejects.toThrow(
    `Column "${prefix}:Art": expected`,
  ),
);

test.each([[{ "fit:Art": "cover" }], [{ "rotate:Art": "10" }], [{ "trim:Art": "yes" }]])(
  "with %j a saved PSD holds the picture whole and movable, and few pixels beside it",
  async (row) => {
    const photo = await bordered(3000, 2000);
    const psd = await openPsd(await (await filled(template([art()]), { Art: photo, ...row })).toBytes(), OPTIONS);
    const nest = witness(psd.layer("Art").contents().bytes);
    expect([
      nest.width <= 512 && nest.width === nest.height,
      nest.children[0].placedLayer.width,
      dataUrl(nest.linkedFiles[0].data) === photo,
    ]).toEqual([true, 3000, true]);
    const redrawn = await openPsd(await psd.toBytes(), { ...OPTIONS, redraw: ["smart_objects"] });
    expect(edgesIn(await redrawn.render(), GREEN)).toEqual(near(edgesIn(await psd.render(), GREEN), 1));
  },
);

test("show prints the window beside the frame", () => {
  saved(scratch, "masked.psd", MASKED);
  expect(cli(scratch, "show", "masked.psd").stdout).toContain("frame 128x128, window 48x48");
});

test("a batch finds the window again when a row hides what covered it", async () => {
  const path = saved(scratch, "card.psd", FORMS["a hole in the layer above"]);
  const rows = ["yes", "no", "yes"].map((shown) => ({ Art: wideGreen, "visible:Card": shown }));
  const done = await results(path, rows, { output: `${scratch}/card-{row}.png` });
  const edges = await Promise.all(
    done.map(async ({ files }) => edgesIn(await (await openPsd(files[0])).render(), GREEN)),
  );
  expect(edges).toEqual([near([64, 28, 112, 52]), [0, 32, 128, 96], near([64, 28, 112, 52])]);
});

describe("color: tints a picture", () => {
  const shaded = (usual, fold) => (x) => (x < 20 ? [fold, fold, fold, 255] : usual);

  test.each([
    ["a white shirt", [240, 240, 240, 255], 120, [0, 0, 64]],
    ["a black logo", BLACK, 0, [0, 0, 128]],
    ["a red shirt", RED, 38, [0, 0, 101]],
  ])("%s takes the colour, and keeps its folds", async (_, usual, fold, inFold) => {
    const psd = await filled(psdBytes(128, 128, [paper, box("Shirt", [0, 0, 100, 100], shaded(usual, fold))]), {
      "color:Shirt": "red",
    });
    await psd.fill({ "color:Shirt": "navy" });
    const rendering = await (await openPsd(await psd.toBytes())).render();
    const seen = [
      [60, 50],
      [10, 50],
      [110, 50],
    ].map(([x, y]) => rendering.pixel(x, y).slice(0, 3));
    expect(seen).toEqual([near([0, 0, 128], 3), near(inFold, 8), [128, 128, 128]]);
  });

  test("the row's own new picture, in a smart object", async () =>
    expect(
      (await drawn(template([art()]), { Art: await picture(128, 128, BLACK), "color:Art": "#ff8000" })).pixel(60, 60),
    ).toEqual(near([255, 128, 0, 255])));
});

describe("edit_hidden sees a picture", () => {
  const logo = (color) => picture(128, 128, (x) => (x < 60 ? color : CLEAR));
  const white = box("Paper", ALL, WHITE);

  test.each([
    [/leaves no trace in multiply mode/, [paper, art({ blendMode: "multiply" })]],
    [/has the colour of what lies behind it/, [white, art()]],
  ])("that %s", async (message, layers) => {
    expect((await filled(template(layers), { Art: await logo(WHITE) })).warnings).toMatchObject([
      { code: "edit_hidden", message: expect.stringMatching(message) },
    ]);
    expect(codesOf(await filled(template(layers), { Art: await logo(BLUE) }))).toEqual([]);
  });

  test("but not a small product on a page's own white", async () => {
    const packshot = await picture(128, 128, (x, y) => (Math.hypot(x - 64, y - 64) < 20 ? RED : WHITE));
    expect(codesOf(await filled(template([white, art()]), { Art: packshot }))).toEqual([]);
  });
});
