import { describe, expect, test } from "vitest";
import { BLACK, BLUE, box, CLEAR, GREEN, pngBytes, psdBytes, RED, WHITE } from "../support/index.js";
import {
  channel,
  choice,
  DESELECT,
  fill,
  grey,
  make,
  marquee,
  named,
  percent,
  pixelsAt,
  play,
  px,
  rgb,
  SELECTED,
  SELECTION,
  select,
  selectPixels,
  setLayer,
} from "./support.js";

const IMAGE = psdBytes(40, 20, [box("Grey", [20, 0, 20, 20], grey(100)), box("Red", [4, 2, 10, 10], RED)]);
const run = (...steps) => play(IMAGE, steps);
const point = (x, y) => ({ _obj: "paint", horizontal: px(x), vertical: px(y) });
const toolColor = (_property, to) => ({ _obj: "set", _target: [{ _ref: "color", _property }], to });
const onColors = (_obj) => ({ _obj, _target: [{ _ref: "color", _property: "colors" }] });
const fillWith = (name) => ({ _obj: "fill", using: choice("fillContents", name) });
const selectChannel = (name) => ({ _obj: "select", _target: [channel(name)] });
const addMask = (using) => ({
  _obj: "make",
  new: { _class: "channel" },
  at: channel("mask"),
  using: choice("userMaskEnabled", using),
});

describe("Fill", () => {
  test.each([
    [[fill(GREEN)], GREEN, GREEN],
    [[fill(GREEN, { preserveTransparency: true })], GREEN, CLEAR],
    [[fill(BLUE, { opacity: percent(20) })], [204, 0, 51, 255], [0, 0, 255, 51]],
    [[fill(BLUE, { mode: choice("blendMode", "screen") })], [255, 0, 255, 255], BLUE],
    [[fill(BLUE, { mode: choice("blendMode", "clearEnum") })], CLEAR, CLEAR],
    [[fill(BLUE, { from: point(5, 5) })], BLUE, CLEAR],
    [[fillWith("foregroundColor")], BLACK, BLACK],
    [[fillWith("gray")], grey(128), grey(128)],
    [[onColors("exchange"), fillWith("foregroundColor")], WHITE, WHITE],
    [[toolColor("backgroundColor", rgb(0, 0, 255)), fillWith("backgroundColor")], BLUE, BLUE],
    [[toolColor("foregroundColor", rgb(0, 0, 255)), onColors("reset"), fillWith("foregroundColor")], BLACK, BLACK],
  ])("%j", async (steps, onRed, beside) => {
    expect(pixelsAt(await run(...steps), [5, 5], [1, 1])).toEqual([onRed, beside]);
  });

  test("clearing a background paints it with the background colour", async () => {
    const { at } = await run(
      { _obj: "flattenImage" },
      toolColor("backgroundColor", rgb(0, 0, 255)),
      marquee(0, 0, 8, 8),
      { _obj: "delete" },
    );
    expect([at(5, 5), at(9, 9)]).toEqual([BLUE, RED]);
  });
});

test.each([
  ["inside", [CLEAR, CLEAR, BLUE, BLUE, RED]],
  ["center", [CLEAR, BLUE, BLUE, RED, RED]],
  ["outside", [BLUE, BLUE, RED, RED, RED]],
])("a stroke of two pixels, %s", async (location, colors) => {
  const { at } = await run({
    _obj: "stroke",
    width: 2,
    location: choice("strokeLocation", location),
    color: rgb(0, 0, 255),
  });
  expect([2, 3, 4, 5, 6].map((x) => at(x, 6))).toEqual(colors);
});

test("the Gradient tool runs between the tool colours along its line", async () => {
  const stop = (kind, location) => ({ _obj: "colorStop", type: choice("colorStopType", kind), location, midpoint: 50 });
  const colors = [stop("foregroundColor", 0), stop("backgroundColor", 4096)];
  const gradient = { _obj: "gradientClassEvent", interfaceIconFrameDimmed: 0, colors };
  const { at } = await run({
    _obj: "gradientClassEvent",
    from: point(10, 0),
    to: point(30, 0),
    type: choice("gradientType", "linear"),
    gradient,
  });
  expect([at(5, 5), at(35, 5)]).toEqual([BLACK, WHITE]);
  expect(Math.abs(at(15, 5)[0] - 255 * 0.26)).toBeLessThan(7);
});

test("Fade takes the last step back in part, or blends it", async () => {
  const fade = (more) => run({ _obj: "invert" }, { _obj: "fade", ...more });
  expect((await fade({ opacity: percent(20) })).at(5, 5)).toEqual([204, 51, 51, 255]);
  expect((await fade({ mode: choice("blendMode", "lighten") })).at(5, 5)).toEqual(WHITE);
  await expect(run({ _obj: "invert" }, make("layer"), { _obj: "fade" })).rejects.toThrow(/cannot be faded/);
});

describe("adjustments that follow the histogram", () => {
  const BANDS = [
    [50, 60, 70],
    [100, 100, 100],
    [150, 140, 130],
  ];
  const adjusted = async (step) => pixelsAt(await play(await pngBytes(3, 1, (x) => BANDS[x]), [step]), [0, 0], [2, 0]);

  test("Auto Tone stretches each colour, and Auto Contrast all alike", async () => {
    expect(await adjusted({ _obj: "levels", auto: true })).toEqual([BLACK, WHITE]);
    const [dark, light] = await adjusted({ _obj: "levels", autoContrast: true });
    expect([dark[0], dark[2], light[0], light[2]]).toEqual([0, 51, 255, 204]);
  });

  test("Equalize spaces equally common levels evenly", async () => {
    const { at } = await play(await pngBytes(4, 1, (x) => grey([10, 20, 30, 200][x])), [{ _obj: "equalize" }]);
    expect([0, 1, 2, 3].map((x) => at(x, 0)[0])).toEqual([0, 85, 170, 255]);
  });
});

describe("masks", () => {
  const LEFT = marquee(0, 0, 8, 20);
  const half = [LEFT, addMask("revealSelection")];
  const removeMask = (apply) => ({ _obj: "delete", _target: [channel("mask")], apply });

  test.each([
    [[addMask("revealAll")], [RED, RED], true],
    [[addMask("hideAll")], [CLEAR, CLEAR], true],
    [half, [RED, CLEAR], true],
    [[LEFT, addMask("hideSelection")], [CLEAR, RED], true],
    [[...half, { _obj: "invert" }], [CLEAR, RED], true],
    [[...half, selectChannel("RGB"), fill(BLUE)], [BLUE, CLEAR], true],
    [[...half, selectChannel("RGB"), selectChannel("mask"), fill(WHITE)], [RED, RED], true],
    [[...half, setLayer({ userMaskEnabled: false })], [RED, RED], true],
    [[...half, setLayer({ userMaskEnabled: false }), setLayer({ userMaskEnabled: true })], [RED, CLEAR], true],
    [[...half, setLayer({ userMaskDensity: percent(80) })], [RED, [255, 0, 0, 51]], true],
    [[...half, removeMask(false)], [RED, RED], false],
    [[...half, removeMask(true)], [RED, CLEAR], false],
  ])("%j", async (steps, colors, isMasked) => {
    const result = await run(...steps);
    expect([pixelsAt(result, [5, 5], [10, 5]), Boolean(result.layer("Red").mask), result.warnings]).toEqual([
      colors,
      isMasked,
      [],
    ]);
  });

  test("a filter on an adjustment layer acts on its mask", async () => {
    const inverting = make("adjustmentLayer", { type: { _class: "invert" } });
    const { at } = await run(marquee(0, 0, 30, 20), inverting, {
      _obj: "offset",
      horizontal: 5,
      fill: choice("fillMode", "repeat"),
    });
    expect([at(34, 5), at(35, 5)]).toEqual([grey(155), grey(100)]);
  });

  test("a work path becomes a vector mask, which can be deleted", async () => {
    const vectorMask = { _ref: "path", _enum: "path", _value: "vectorMask" };
    const steps = [
      LEFT,
      { ...make("path"), from: SELECTION },
      { ...make("path", { _ref: "path", _value: "targetEnum" }), at: vectorMask },
    ];
    const masked = await run(...steps);
    expect([masked.at(5, 5), masked.at(10, 5), masked.layer("Red").vectorMask.paths.length]).toEqual([RED, CLEAR, 1]);
    expect((await run(...steps, { _obj: "delete", _target: [vectorMask] })).at(10, 5)).toEqual(RED);
  });
});

describe("channels", () => {
  const alpha = (_name) => ({ _ref: "channel", _name });
  const load = (name) => [select("Red"), selectPixels(alpha(name)), fill(BLUE)];

  test("a colour channel is painted alone", async () => {
    expect((await run(selectChannel("blue"), fill(WHITE))).at(5, 5)).toEqual([255, 0, 255, 255]);
  });

  test("an alpha channel is made, painted, renamed, loaded, saved in the file and deleted", async () => {
    const steps = [
      ...[{ _obj: "make", new: { _obj: "channel" } }, marquee(0, 15, 3, 3), fill(WHITE), DESELECT],
      { _obj: "set", _target: [alpha("Alpha 1")], to: { _obj: "channel", name: "Corner" } },
    ];
    const { at, psd } = await run(...steps, ...load("Corner"));
    expect([at(1, 16), at(4, 16), at(5, 5)]).toEqual([BLUE, CLEAR, RED]);
    expect(psd.imageResources.alphaChannelNames).toContain("Corner");
    await expect(run(...steps, { _obj: "delete", _target: [alpha("Corner")] }, ...load("Corner"))).rejects.toThrow(
      /No channel/,
    );
  });

  test("a duplicate of a colour channel has its levels", async () => {
    const { at } = await run({ _obj: "duplicate", _target: [channel("red")] }, ...load("Red copy"));
    // Blue at 100 of 255, over the grey.
    expect(at(30, 5)).toEqual([61, 61, 161, 255]);
  });
});

describe("Apply Image", () => {
  const applied = async (fields) => {
    const from = { _obj: "calculation", to: [channel("RGB"), ...named("Grey")], ...fields };
    return (await run(fill([200, 50, 0]), { _obj: "applyImageEvent", with: from })).at(30, 5).slice(0, 3);
  };
  const by = (name) => ({ calculation: choice("calculationType", name) });

  test.each([
    [{}, [100, 100, 100]],
    [{ invert: true }, [155, 155, 155]],
    [{ opacity: percent(50) }, [150, 75, 50]],
    [by("multiply"), [78, 20, 0]],
    [{ ...by("subtract"), scale: 2, offset: 128 }, [178, 103, 78]],
    [{ ...by("add"), scale: 2, offset: 0 }, [150, 75, 50]],
    [{ to: [channel("grain"), SELECTED] }, [50, 50, 50]],
  ])("%j", async (fields, color) => {
    expect(await applied(fields)).toEqual(color);
  });

  test("Calculations makes a channel of two others", async () => {
    const source = [channel("red"), ...named("Grey")];
    const using = { _obj: "calculation", to: source, source2: source, ...by("add") };
    const { at } = await run(
      { _obj: "make", new: { _class: "channel" }, using },
      selectPixels({ _ref: "channel", _name: "Alpha 1" }),
      { _obj: "hide", _target: named("Grey") },
      select("Red"),
      fill(BLUE),
    );
    expect(at(30, 5)).toEqual([0, 0, 255, 200]);
  });
});

test("Shadows/Highlights lightens dark parts and darkens light ones, and says that its rule is our own", async () => {
  const image = await pngBytes(60, 8, (x) => grey([51, 128, 204][Math.floor(x / 20)]));
  const tones = { _obj: "adaptCorrectTones", amount: percent(100), width: percent(40), radius: 2 };
  const result = await play(image, [{ _obj: "adaptCorrect", shadowMode: tones, highlightMode: tones }]);
  // A level of 0.2 is half way through the width, so it goes half way to 1 − 0.8⁴.
  expect(pixelsAt(result, [10, 4], [30, 4], [50, 4])).toEqual([grey(101), grey(128), grey(154)]);
  expect(result.warnings).toMatchObject([{ code: "approximated" }]);
});
