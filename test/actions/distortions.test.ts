import { describe, expect, test } from "vitest";
import { BLUE, box, GREEN, psdBytes, RED, WHITE } from "../support/index.js";
import {
  choice,
  fill,
  make,
  marquee,
  offset,
  percent,
  pixelsAt,
  play,
  px,
  rgb,
  SELECTED,
  select,
  setLayer,
  shape,
  TEXTS,
} from "./support.js";

/** A red square from 20 to 80 on white. */
const SQUARE = psdBytes(100, 100, [box("Paper", [0, 0, 100, 100], WHITE), box("Square", [20, 20, 60, 60], RED)]);
const transform = (fields) => ({ _obj: "transform", _target: [SELECTED], ...fields });
const [WRAP, UNWRAP] = [{ _obj: "newPlacedLayer" }, { _obj: "placedLayerConvertToLayers" }];
const KINDS = {
  pixels: [],
  "a smart object": [WRAP],
  "selected pixels": [marquee(10, 10, 80, 80)],
  "a group": [{ _obj: "make", _target: [{ _ref: "layerSection" }], from: SELECTED }],
  "a shape": [
    { _obj: "delete", _target: [SELECTED] },
    make("contentLayer", {
      _obj: "contentLayer",
      type: { _obj: "solidColorLayer", color: rgb(255, 0, 0) },
      shape: shape("rectangle", 20, 20, 60, 60),
    }),
  ],
};
const TRAPEZIUM = transform({
  rectangle: [20, 20, 80, 80].map(px),
  quadrilateral: [40, 20, 60, 20, 90, 80, 10, 80].map(px),
});
const MASK = { _obj: "make", new: { _class: "channel" }, at: { _ref: "channel", _enum: "channel", _value: "mask" } };

describe("a distortion", () => {
  test.each(Object.keys(KINDS))("takes the corners of %s to a quadrilateral", async (kind) => {
    const result = await play(SQUARE, [...KINDS[kind], TRAPEZIUM]);
    expect(pixelsAt(result, [36, 22], [44, 22], [56, 22], [64, 22], [15, 77], [85, 77])).toEqual([
      WHITE,
      RED,
      RED,
      WHITE,
      RED,
      RED,
    ]);
    expect(result.warnings).toEqual([]);
  });

  test("is a perspective, in which the middle goes to where the diagonals cross, and a mask follows", async () => {
    // The top is a quarter as wide as the bottom, so that is a fifth of the way down: at 32.
    const result = await play(SQUARE, [
      marquee(0, 0, 100, 50),
      MASK,
      { _obj: "select", _target: [{ _ref: "channel", _enum: "channel", _value: "RGB" }] },
      TRAPEZIUM,
    ]);
    expect(pixelsAt(result, [50, 30], [50, 34])).toEqual([RED, WHITE]);
  });

  test("is kept in a smart object's placement", async () => {
    const { placedLayer } = (await play(SQUARE, [WRAP, TRAPEZIUM])).layer("Square");
    expect(placedLayer.nonAffineTransform.map(Math.round)).toEqual([40, 20, 60, 20, 90, 80, 10, 80]);
  });

  test("as it is recorded divides by the distance from the viewer, and then scales and shifts", async () => {
    // The top comes to 0.7 of the distance and the bottom to 1.3: corners at 30/0.7 and 30/1.3 from the pivot.
    const recorded = transform({
      using: { _obj: "paint", horizontal: percent(0), vertical: percent(1) },
      width: percent(91),
      height: percent(91),
      offset: offset(0, 9),
    });
    const { placedLayer } = (await play(SQUARE, [WRAP, recorded])).layer("Square");
    expect(placedLayer.nonAffineTransform.map(Math.round)).toEqual([11, 20, 89, 20, 71, 80, 29, 80]);
  });

  test("of text is refused unless it is a parallelogram, as is a corner that points inwards", async () => {
    const onText = (quadrilateral) => play(TEXTS, [select("First"), transform({ quadrilateral })]);
    await expect(onText([30, 30, 60, 30, 70, 100, 20, 100])).rejects.toThrow('the text "First" must be rasterized');
    expect((await onText([120, 30, 170, 30, 170, 100, 120, 100])).layer("First")).toMatchObject({
      left: 120,
      text: { text: "H" },
    });
    await expect(play(SQUARE, [transform({ quadrilateral: [0, 0, 90, 0, 9, 9, 0, 90] })])).rejects.toThrow("inwards");
    await expect(play(SQUARE, [transform({ quadrilateral: [1, 2] })])).rejects.toThrow(
      "quadrilateral: expected a list of 8",
    );
  });
});

describe("a warp", () => {
  /** The two inner points of the top row rise by 16, which lifts the middle of that edge by three quarters of it. */
  function bulge(start) {
    const meshPoints = [0, 1, 2, 3].flatMap((row) =>
      [0, 1, 2, 3].map((column) => ({
        _obj: "rationalPoint",
        horizontal: px(start + 20 * column),
        vertical: px(start + 20 * row - (row === 0 && column % 3 ? 16 : 0)),
      })),
    );
    const customEnvelopeWarp = { _obj: "customEnvelopeWarp", meshPoints };
    const bounds = shape("rectangle", start, start, 60, 60);
    return transform({
      warp: {
        _obj: "warp",
        warpStyle: choice("warpStyle", "warpCustom"),
        warpValue: 0,
        bounds,
        uOrder: 4,
        vOrder: 4,
        customEnvelopeWarp,
      },
    });
  }
  const preset = (name, warpValue) =>
    transform({
      warp: {
        _obj: "warp",
        warpStyle: choice("warpStyle", name),
        warpValue,
        warpRotate: choice("orientation", "horizontal"),
      },
    });

  test.each([
    ["pixels", [bulge(20)]],
    ["selected pixels", [marquee(10, 10, 80, 80), bulge(20)]],
    ["a smart object", [WRAP, bulge(0)]],
    ["a smart object in place of its old one", [WRAP, preset("warpFlag", 80), bulge(0)]],
  ])("bends %s by its control points", async (_, steps) => {
    const result = await play(SQUARE, steps);
    expect(pixelsAt(result, [50, 6], [50, 10], [22, 14], [22, 77], [50, 82])).toEqual([WHITE, RED, WHITE, RED, WHITE]);
    expect(result.warnings).toEqual([]);
  });

  test("stays editable in a smart object and in text", async () => {
    const object = (await play(SQUARE, [WRAP, bulge(0)])).layer("Square");
    expect(object.placedLayer.warp.customEnvelopeWarp.meshPoints[1]).toEqual({ x: 20, y: -16 });
    const text = (await play(TEXTS, [select("First"), preset("warpArc", 50)])).layer("First");
    expect(text.text.warp).toMatchObject({ style: "arc", value: 50 });
  });

  test("with a preset bends pixels as it does a smart object", async () => {
    const [pixels, object] = await Promise.all(
      [[], [WRAP]].map((steps) => play(SQUARE, [...steps, preset("warpArch", 50)])),
    );
    const places = [
      [50, 12],
      [22, 12],
      [50, 76],
      [22, 76],
    ];
    expect([pixelsAt(pixels, ...places), pixelsAt(object, ...places)]).toEqual(Array(2).fill([RED, WHITE, WHITE, RED]));
  });

  test("of a shape is refused by its name", async () => {
    await expect(play(SQUARE, [...KINDS["a shape"], bulge(20)])).rejects.toThrow('"Rectangle 1" must be rasterized');
  });
});

describe("Convert to Layers", () => {
  test("gives back a lone layer with its mask, where the smart object has been moved to", async () => {
    const move = { _obj: "move", _target: [SELECTED], to: offset(10, 0) };
    const result = await play(SQUARE, [
      marquee(0, 0, 50, 100),
      MASK,
      WRAP,
      move,
      setLayer({ opacity: percent(50) }),
      UNWRAP,
    ]);
    expect(result.layer("Square")).toMatchObject({
      left: 30,
      right: 90,
      opacity: expect.closeTo(0.5, 1),
      mask: expect.anything(),
    });
    expect([result.names, result.layer("Square").placedLayer, result.at(60, 50), result.at(59, 50)[1] < 130]).toEqual([
      ["Paper", "Square"],
      undefined,
      WHITE,
      true,
    ]);
  });

  test("puts several layers in a group, whose text is still text at the smart object's scale", async () => {
    const both = [
      select("First"),
      select("Second", { selectionModifier: choice("selectionModifierType", "addToSelection") }),
    ];
    const halved = [...both, WRAP, setLayer({ name: "Both" }), transform({ width: percent(50), height: percent(50) })];
    const result = await play(TEXTS, [...halved, UNWRAP]);
    expect(
      result
        .layer("Both")
        .children.map(({ name, text, left, right }) => [name, text.text, Math.abs(right - left - 25) <= 1]),
    ).toEqual([
      ["First", "H", true],
      ["Second", "H", true],
    ]);
  });

  test("brings the file of a smart object that lay inside along", async () => {
    const result = await play(SQUARE, [WRAP, WRAP, UNWRAP, transform({ width: percent(50) })]);
    expect(result.psd.linkedFiles.map(({ id }) => id)).toEqual([result.layer("Square").placedLayer.id]);
    expect([result.warnings, ...pixelsAt(result, [30, 50], [40, 50])]).toEqual([[], WHITE, RED]);
  });

  test("keeps the look of a warp as one layer, and says so", async () => {
    const result = await play(SQUARE, [WRAP, TRAPEZIUM, UNWRAP]);
    expect([result.at(36, 22), result.layer("Square").placedLayer, result.warnings.map(({ code }) => code)]).toEqual([
      WHITE,
      undefined,
      ["flattened"],
    ]);
    await expect(play(SQUARE, [UNWRAP])).rejects.toMatchObject({ errorCode: "layer_type_invalid" });
  });
});

describe("a step that leaves out a setting takes Photoshop's default", () => {
  const setColor = (_property, [red, green, blue]) => ({
    _obj: "set",
    _target: [{ _ref: "color", _property }],
    to: rgb(red, green, blue),
  });
  const blue = setColor("foregroundColor", BLUE);
  const point = (x, y) => ({ ...offset(x, y), _obj: "paint" });
  test.each([
    ["Fill", [blue, { _obj: "fill" }], { "5,5": BLUE }],
    [
      "a fill layer",
      [blue, make("contentLayer", { _obj: "contentLayer", type: { _obj: "solidColorLayer" } })],
      { "5,5": BLUE },
    ],
    [
      "Stroke",
      [blue, marquee(30, 30, 20, 20), { _obj: "stroke", location: choice("strokeLength", "inside") }],
      { "30,40": BLUE, "31,40": RED },
    ],
    ["Contract", [marquee(30, 30, 20, 20), { _obj: "contract" }, fill(BLUE)], { "30,40": RED, "31,40": BLUE }],
    [
      "Color Range",
      [setColor("foregroundColor", RED), { _obj: "colorRange" }, fill(BLUE)],
      { "5,5": WHITE, "50,50": BLUE },
    ],
    [
      "Load Selection",
      [{ _obj: "set", _target: [{ _ref: "channel", _property: "selection" }] }, fill(BLUE)],
      { "5,5": WHITE, "50,50": BLUE },
    ],
    [
      "the Gradient tool",
      [blue, setColor("backgroundColor", GREEN), { _obj: "gradientClassEvent", from: point(40, 0), to: point(60, 0) }],
      { "5,5": BLUE, "95,5": GREEN },
    ],
  ])("%s", async (_, steps, expected) => {
    const { at } = await play(SQUARE, steps);
    expect(
      Object.fromEntries(Object.keys(expected).map((place) => [place, at(...place.split(",").map(Number))])),
    ).toEqual(expected);
  });
});
