import { describe, expect, test } from "vitest";
import { BLACK, BLUE, box, CLEAR, GREEN, psdBytes, RED, WHITE } from "../support/index.js";
import {
  choice,
  fill,
  grey,
  make,
  marquee,
  named,
  offset,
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
  shape,
  TEXTS,
} from "./support.js";

const IMAGE = psdBytes(40, 20, [
  box("Red", [4, 2, 10, 10], RED),
  box("Hidden", [0, 0, 2, 2], GREEN, { hidden: true }),
  box("Grey", [24, 2, 4, 4], grey(100)),
  box("Blue", [10, 6, 10, 10], BLUE),
]);
const run = (...steps) => play(IMAGE, steps);
const step = (_obj, more = {}) => ({ _obj, ...more });
const alsoSelect = (name) => select(name, { selectionModifier: choice("selectionModifierType", "addToSelection") });
const edges = ({ left, top, right, bottom }) => [left, top, right, bottom];
const solid = (color) => ({ _obj: "solidColorLayer", color: rgb(...color.slice(0, 3)) });
const rectangle = make("contentLayer", { type: solid(GREEN), shape: shape("rectangle", 30, 10, 6, 6) });

test("new layers get Photoshop's names", async () => {
  const curves = make("adjustmentLayer", { type: { _class: "curves" } });
  const [colorFill, copy] = [make("contentLayer", { type: solid(RED) }), step("duplicate")];
  const { names } = await run(copy, copy, make("layer"), curves, curves, colorFill, rectangle, make("layerSection"));
  expect(names.slice(4)).toEqual([
    "Blue copy",
    "Blue copy 2",
    "Layer 1",
    "Curves 1",
    "Curves 2",
    "Color Fill 1",
    "Rectangle 1",
    "Group 1",
  ]);
});

describe("the clipboard", () => {
  const OVERLAP = marquee(8, 4, 4, 4);

  test.each([
    [
      "a copy is pasted in the middle of the selection",
      [OVERLAP, step("copyEvent"), marquee(30, 10, 10, 10), step("paste")],
      [34, 14, 36, 16],
    ],
    [
      "or in its place",
      [OVERLAP, step("copyEvent"), marquee(30, 10, 10, 10), step("paste", { inPlace: true })],
      [10, 6, 12, 8],
    ],
    ["Copy Merged takes all layers", [OVERLAP, step("copyMerged"), step("paste")], [8, 4, 12, 8]],
    ["Layer Via Copy", [OVERLAP, step("copyToLayer")], [10, 6, 12, 8]],
  ])("%s", async (_, steps, bounds) => {
    const { layer, at } = await run(...steps);
    expect([edges(layer("Layer 1")), at(bounds[2] - 1, bounds[3] - 1), edges(layer("Blue"))]).toEqual([
      bounds,
      BLUE,
      [10, 6, 20, 16],
    ]);
  });

  test.each([[[step("cut"), step("paste", { inPlace: true })]], [[step("cutToLayer")]]])(
    "%j takes pixels away",
    async (steps) => {
      const { layer } = await run(marquee(0, 0, 15, 20), ...steps);
      expect([layer("Layer 1"), layer("Blue")].map(edges)).toEqual([
        [10, 6, 15, 16],
        [15, 6, 20, 16],
      ]);
    },
  );

  test("Paste Into masks by the selection", async () => {
    const result = await run(marquee(10, 6, 10, 10), step("copyEvent"), marquee(32, 8, 4, 4), step("pasteInto"));
    expect([edges(result.layer("Layer 1")), pixelsAt(result, [33, 9], [30, 9])]).toEqual([
      [29, 5, 39, 15],
      [BLUE, CLEAR],
    ]);
  });

  test("pasting nothing fails", () => expect(run(step("paste"))).rejects.toThrow(/Nothing has been copied/));
});

describe("merging keeps the picture", () => {
  test.each([
    ["down", [step("mergeLayersNew")], ["Red", "Hidden", "Grey"]],
    ["selected layers", [alsoSelect("Red"), step("mergeLayersNew")], ["Hidden", "Grey", "Blue"]],
    [
      "a group",
      [alsoSelect("Grey"), { ...make("layerSection"), from: SELECTED }, step("mergeLayersNew")],
      ["Red", "Hidden", "Group 1"],
    ],
    ["visible", [step("mergeVisible")], ["Hidden", "Blue"]],
    [
      "a stamp",
      [step("mergeVisible", { duplicate: true }), step("hide", { _target: ["Red", "Grey", "Blue"].flatMap(named) })],
      ["Red", "Hidden", "Grey", "Blue", "Layer 1"],
    ],
  ])("%s", async (_, steps, names) => {
    const result = await run(setLayer({ opacity: percent(20) }), ...steps);
    const colors = pixelsAt(result, [0, 0], [5, 5], [12, 8], [18, 8], [25, 3]);
    expect([result.names, colors]).toEqual([names, [CLEAR, RED, [204, 0, 51, 255], [0, 0, 255, 51], grey(100)]]);
  });

  test("a layer that is merged with its clipping base stays clipped", async () => {
    const result = await run(step("move", { to: offset(10, -2) }), step("groupEvent"), step("mergeLayersNew"));
    expect(result.names).toEqual(["Red", "Hidden", "Grey"]);
    expect(pixelsAt(result, [25, 3], [25, 5], [22, 10])).toEqual([grey(100), BLUE, CLEAR]);
  });

  test("Rasterize All leaves no text", async () => {
    const { layer, at } = await play(TEXTS, [step("rasterizeAll")]);
    expect([layer("First").text, layer("Second").text, at(30, 50)]).toEqual([undefined, undefined, BLACK]);
  });

  test("a layer becomes the background", async () => {
    const { names, at } = await run(select("Red"), make("backgroundLayer", SELECTED));
    expect([names[0], at(5, 5), at(39, 19)]).toEqual(["Background", RED, WHITE]);
  });
});

describe("moving", () => {
  const align = (name) => step("align", { using: choice("alignDistributeSelector", name) });

  test.each([
    [[align("ADSRights")], [30, 6, 40, 16]],
    [[align("ADSCentersV")], [10, 5, 20, 15]],
    [
      [alsoSelect("Red"), align("ADSLefts")],
      [4, 6, 14, 16],
    ],
    [
      [marquee(0, 1, 30, 12), align("ADSBottoms")],
      [10, 3, 20, 13],
    ],
    [[step("move", { to: offset(3, -2) })], [13, 4, 23, 14]],
    [
      [alsoSelect("Red"), step("flip", { _target: [SELECTED], axis: choice("orientation", "horizontal") })],
      [4, 6, 14, 16],
    ],
    [
      [alsoSelect("Red"), step("rotateEventEnum", { _target: [SELECTED], angle: 90 })],
      [5, 7, 15, 17],
    ],
  ])("%j", async (steps, bounds) => {
    expect(edges((await run(...steps)).layer("Blue"))).toEqual(bounds);
  });

  test("a shape is transformed through its path", async () => {
    const { at } = await run(
      rectangle,
      step("transform", { _target: [{ ...SELECTED, _ref: "path" }], offset: offset(0, -8) }),
    );
    expect([at(32, 4), at(32, 12)]).toEqual([GREEN, CLEAR]);
  });
});

describe("styles", () => {
  const overlay = {
    _obj: "solidFill",
    enabled: true,
    mode: choice("blendMode", "normal"),
    opacity: percent(100),
    color: rgb(0, 255, 0),
  };
  const frame = {
    _obj: "frameFX",
    enabled: true,
    style: choice("frameStyle", "outsetFrame"),
    size: px(1),
    opacity: percent(100),
    color: rgb(0, 0, 0),
  };
  const styled = step("set", {
    _target: [{ _ref: "property", _property: "layerEffects" }, SELECTED],
    to: { _obj: "layerEffects", solidFill: overlay, frameFX: frame },
  });
  const on = (_obj, _ref) => step(_obj, { _target: [{ _ref }, SELECTED] });

  test.each([
    [[], [GREEN, BLACK, CLEAR]],
    [[on("hide", "solidFill")], [BLUE, BLACK, CLEAR]],
    [[on("hide", "layerEffects")], [BLUE, CLEAR, CLEAR]],
    [
      [on("hide", "layerEffects"), on("show", "layerEffects")],
      [GREEN, BLACK, CLEAR],
    ],
    [[step("disableLayerStyle")], [BLUE, CLEAR, CLEAR]],
    [[step("scaleEffectsEvent", { scale: percent(200) })], [GREEN, BLACK, BLACK]],
    [
      [step("rasterizeLayer", { what: choice("rasterizeItem", "layerStyle") }), step("disableLayerFX")],
      [GREEN, BLACK, CLEAR],
    ],
  ])("%j", async (steps, colors) => {
    expect(pixelsAt(await run(styled, ...steps), [18, 10], [20, 10], [21, 10])).toEqual(colors);
  });

  test("a style is copied to another layer", async () => {
    expect((await run(styled, step("copyEffects"), select("Red"), step("pasteEffects"))).at(5, 5)).toEqual(GREEN);
  });

  test("the global light", async () => {
    const _target = [{ _ref: "property", _property: "globalAngle" }, { _ref: "document" }];
    const { psd } = await run(step("set", { _target, to: { globalLightingAngle: 45, globalAltitude: 60 } }));
    expect(psd.imageResources).toMatchObject({ globalAngle: 45, globalAltitude: 60 });
  });

  test("a shape's fill and stroke are set, and copied to another shape", async () => {
    const strokeStyle = {
      ...{ _obj: "strokeStyle", strokeEnabled: true, strokeStyleLineWidth: px(1), strokeStyleContent: solid(BLACK) },
      strokeStyleLineAlignment: choice("strokeStyleLineAlignment", "strokeStyleAlignInside"),
    };
    const copying = (name) => step("shapeClipboardOperation", { shapeClipboardOperation: name });
    const result = await run(
      rectangle,
      step("set", { to: { _obj: "shapeStyle", fillContents: solid(RED), strokeStyle } }),
      copying("shapeCopyShapeAll"),
      make("contentLayer", { type: solid(GREEN), shape: shape("rectangle", 30, 0, 6, 6) }),
      copying("shapePasteShapeAll"),
    );
    expect(pixelsAt(result, [30, 12], [32, 12], [30, 2], [32, 2])).toEqual([BLACK, RED, BLACK, RED]);
  });

  test("a gradient fill layer", async () => {
    const colors = [rgb(255, 0, 0), rgb(0, 0, 255)].map((color, i) => ({
      _obj: "colorStop",
      color,
      location: 2000 + 96 * i,
      midpoint: 50,
    }));
    const type = {
      _obj: "gradientLayer",
      angle: 0,
      type: choice("gradientType", "linear"),
      gradient: { _obj: "gradientClassEvent", colors },
    };
    const result = await run(make("contentLayer", { type }));
    expect([result.names.at(-1), pixelsAt(result, [5, 18], [35, 18])]).toEqual(["Gradient Fill 1", [RED, BLUE]]);
  });

  test("a layer is filled with its mode's neutral colour", async () => {
    const neutral = make("layer", { mode: choice("blendMode", "overlay"), fillNeutral: true });
    expect((await run(neutral)).at(39, 19)).toEqual(grey(128));
  });

  test("Blend If and restricted channels", async () => {
    const blendRange = [{ channel: { _ref: "channel", _value: "red" }, destWhiteMin: 200, desaturate: 200 }];
    expect(pixelsAt(await run(setLayer({ blendRange })), [12, 8], [18, 8])).toEqual([RED, BLUE]);
    const channelRestrictions = [choice("channel", "blue")];
    expect((await run(setLayer({ channelRestrictions }))).at(12, 8)).toEqual([255, 0, 255, 255]);
  });
});

describe("smart objects", () => {
  const [CONVERT, EDIT] = [step("newPlacedLayer"), step("placedLayerEditContents")];

  test("layers become one that holds them, and looks the same", async () => {
    const result = await run(alsoSelect("Grey"), CONVERT);
    expect([result.names, pixelsAt(result, [12, 8], [25, 3])]).toEqual([
      ["Red", "Hidden", "Blue"],
      [BLUE, grey(100)],
    ]);
    expect([result.layer("Blue").placedLayer, result.psd.linkedFiles]).toMatchObject([
      { width: 18, height: 14 },
      [{ name: "Blue.psb" }],
    ]);
  });

  test.each([
    [[step("save"), step("close")], GREEN],
    [[step("close", { saving: choice("yesNo", "yes") })], GREEN],
    [[step("close", { saving: choice("yesNo", "no") })], BLUE],
  ])("edited contents, after %j", async (ending, color) => {
    const result = await run(CONVERT, step("move", { to: offset(20, 0) }), EDIT, fill(GREEN), ...ending);
    expect([result.width, pixelsAt(result, [30, 8], [29, 8])]).toEqual([40, [color, CLEAR]]);
  });

  test("a smart filter is changed, hidden and deleted", async () => {
    const _target = [{ _ref: "filterFX", _index: 1 }, SELECTED];
    const shift = (horizontal) => step("offset", { horizontal });
    const changed = await run(CONVERT, shift(2), step("set", { _target, filterFX: { filter: shift(15) } }));
    expect(pixelsAt(changed, [22, 10], [34, 10])).toEqual([CLEAR, BLUE]);
    for (const name of ["hide", "delete"])
      expect((await run(CONVERT, shift(15), step(name, { _target }))).at(34, 10)).toEqual(CLEAR);
  });

  const STACK = psdBytes(
    8,
    4,
    [20, 50, 110].map((level, i) => box(`${level}`, [0, 0, i === 2 ? 4 : 8, 4], grey(level))),
  );
  const stackMode = (_class) => step("applyImageStackPluginRenderer", { imageStackPlugin: { _class } });

  test.each([
    ["$minn", 20, 20],
    ["$maxx", 110, 50],
    ["$rang", 90, 30],
    ["$medn", 50, 35],
    ["$avrg", 60, 35],
    ["$summ", 180, 70],
    ["$vari", 8, 2],
    ["$stdv", 46, 21],
    ["$entr", 255, 255],
  ])("the stack mode %s, of three layers and of two", async (mode, ofThree, ofTwo) => {
    const result = await play(STACK, [step("selectAllLayers"), CONVERT, stackMode(mode)]);
    expect(pixelsAt(result, [1, 1], [6, 1])).toEqual([grey(ofThree), grey(ofTwo)]);
  });

  test("a stack mode holds when the contents change, until it is taken off", async () => {
    const steps = [
      step("selectAllLayers"),
      CONVERT,
      stackMode("$avrg"),
      EDIT,
      select("20"),
      fill(grey(80)),
      step("save"),
      step("close"),
    ];
    expect((await play(STACK, steps)).at(1, 1)).toEqual(grey(80));
    expect((await play(STACK, [...steps, step("imageStackConvertSmartObject")])).at(1, 1)).toEqual(grey(110));
  });
});

test("a layer is shown alone, and the others come back", async () => {
  const solo = step("show", { toggleOptionsPalette: true });
  expect((await run(solo)).ink).toEqual([10, 6, 10, 10]);
  expect((await run(solo, solo)).ink).toEqual([4, 2, 24, 14]);
});

test("a selection is loaded from a shape's outline", async () => {
  const outline = selectPixels([{ _ref: "path", _enum: "path", _value: "vectorMask" }, SELECTED]);
  const { layer } = await run(rectangle, outline, make("layer"), fill(RED));
  expect(edges(layer("Layer 1"))).toEqual([30, 10, 36, 16]);
});

test("the hidden layers are deleted", async () => {
  const hidden = step("delete", { _target: [{ ...SELECTED, _value: "hidden" }] });
  expect((await run(hidden, hidden)).names).toEqual(["Red", "Grey", "Blue"]);
});

test("a clipping mask is released, a layer is locked, and no layer is selected", async () => {
  const locking = step("applyLocking", { layerLocking: { protectTransparency: true } });
  const { layer, at } = await run(step("groupEvent"), step("ungroup"), locking, fill(GREEN));
  expect([layer("Blue").clipping, at(18, 8), at(39, 19)]).toEqual([false, GREEN, CLEAR]);
  await expect(run(step("selectNoLayers"), fill(GREEN))).rejects.toThrow(/No layer is selected/);
});

test.each(["rasterizeLayer", "rasterizePlaced"])("%s leaves a smart object's pixels", async (name) => {
  const { layer, at } = await run(step("newPlacedLayer"), step(name));
  expect([layer("Blue").placedLayer, at(18, 8)]).toEqual([undefined, BLUE]);
});

test("selected pixels that are dragged leave their place", async () => {
  const dragged = await run(marquee(16, 0, 4, 20), step("cut", { _target: [SELECTION], to: offset(10, 0) }));
  expect(pixelsAt(dragged, [15, 8], [18, 8], [28, 8])).toEqual([BLUE, CLEAR, BLUE]);
});
