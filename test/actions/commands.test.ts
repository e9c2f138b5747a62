import { describe, expect, test } from "vitest";
import { BLUE, box, CLEAR, decode, GREEN, pngBytes, psdBytes, RED, sourceOf, WHITE } from "../support/index.js";
import { action, actionSet, counted, descriptor, join, key, step, target, unicode } from "./atn.js";
import {
  bytesOf,
  choice,
  embedded,
  execute,
  inline,
  make,
  named,
  percent,
  play,
  px,
  rgb,
  SELECTED,
  select,
  setLayer,
  setText,
  TEXTS,
} from "./support.js";

const IMAGE = psdBytes(40, 20, [box("Red", [4, 2, 10, 10], RED, { id: 7 }), box("Blue", [10, 6, 10, 10], BLUE)]);
const run = (...steps) => play(IMAGE, steps);
const PLACE = { _obj: "placeEvent", null: { _kind: "local", _path: "__ADDITIONAL_CONTENTS_PATH_0__" } };
const additionalContents = [sourceOf(await pngBytes(8, 4, GREEN)), sourceOf(await pngBytes(8, 4, WHITE))];
const withContents = (...steps) => play(IMAGE, { actions: [inline(steps)], additionalContents });

describe("layers", () => {
  test("name, opacity and blend mode, on a layer selected by id", async () => {
    const { layer, at } = await run(
      { _obj: "select", _target: [{ _ref: "layer", _id: 7 }] },
      setLayer({ name: "Pale", opacity: percent(20), mode: choice("blendMode", "screen") }),
    );
    expect([layer("Pale").opacity, layer("Pale").blendMode, at(5, 3)]).toEqual([0.2, "screen", [255, 0, 0, 51]]);
  });

  test("the top layer is selected at first, and the one under it once it is deleted", async () => {
    const { names } = await run({ _obj: "delete", _target: [SELECTED] }, setLayer({ name: "Left" }));
    expect(names).toEqual(["Left"]);
  });

  test("duplicate and reorder", async () => {
    const { names, at } = await run(
      select("Red"),
      { _obj: "duplicate", _target: [SELECTED] },
      { _obj: "move", _target: [SELECTED], to: { ...SELECTED, _value: "front" } },
      { _obj: "move", _target: named("Blue"), to: { _ref: "layer", _index: 0 } },
    );
    expect([names, at(12, 8)]).toEqual([["Blue", "Red", "Red copy"], RED]);
  });

  test("several layers are grouped, and ungrouped", async () => {
    const group = [
      select("Red"),
      select("Blue", { selectionModifier: choice("selectionModifierType", "addToSelection") }),
      { ...make("layerSection"), from: SELECTED, name: "Both" },
    ];
    expect((await run(...group)).names).toEqual(["Both", "Red", "Blue"]);
    expect((await run(...group, { _obj: "ungroupLayersEvent" })).names).toEqual(["Red", "Blue"]);
  });

  test("clipping", async () => {
    const { ink, at } = await run({ _obj: "groupEvent", _target: [SELECTED] });
    expect([ink, at(12, 8)]).toEqual([[4, 2, 10, 10], BLUE]);
  });

  test("a transform scales about its pivot, then shifts", async () => {
    const { layer } = await run({
      _obj: "transform",
      freeTransformCenterState: choice("quadCenterState", "QCSCorner0"),
      width: percent(200),
      height: percent(50),
      offset: { _obj: "offset", horizontal: px(3), vertical: px(-1) },
      interfaceIconFrameDimmed: choice("interpolationType", "nearestNeighbor"),
    });
    expect(layer("Blue")).toMatchObject({ left: 13, top: 5, right: 33, bottom: 10 });
  });

  test("a transform's angle turns clockwise", async () => {
    const freeTransformCenterState = choice("quadCenterState", "QCSCorner0");
    // About its top left corner at (10, 6), the square swings from the right of that corner to its left.
    const { layer } = await run({ _obj: "transform", freeTransformCenterState, angle: 90 });
    expect(layer("Blue")).toMatchObject({ left: 0, top: 6, right: 10, bottom: 16 });
  });

  test("a fill layer is made and recoloured", async () => {
    const fill = (color) => ({ _obj: "solidColorLayer", color });
    const made = make("contentLayer", { _obj: "contentLayer", type: fill(rgb(255, 255, 255)) });
    expect((await run(made)).at(0, 0)).toEqual(WHITE);
    expect((await run(made, { _obj: "set", _target: [SELECTED], to: fill(rgb(0, 255, 0)) })).at(0, 0)).toEqual(GREEN);
  });

  test.each([
    [{ _obj: "hueSaturation", hue: 120, saturation: 0, lightness: 0 }, "hue/saturation", GREEN],
    [{ _obj: "hueSaturation", adjustment: [{ _obj: "hueSatAdjustmentV2", hue: -120 }] }, "hue/saturation", BLUE],
    [
      {
        _obj: "levels",
        adjustment: [{ channel: { _ref: "channel", ...choice("channel", "composite") }, outputFloor: 15 }],
      },
      "levels",
      [255, 15, 15, 255],
    ],
    [{ _obj: "brightnessEvent", brightness: 10, useLegacy: true }, "brightness/contrast", [255, 10, 10, 255]],
    [{ _obj: "blackAndWhite" }, "black & white", [102, 102, 102, 255]],
    [{ _class: "invert" }, "invert", [0, 255, 255, 255]],
  ])("an adjustment layer of %j", async (type, stored, color) => {
    const { at, psd, warnings } = await run(make("adjustmentLayer", { _obj: "adjustmentLayer", type }));
    expect([at(5, 3), psd.children[2].adjustment.type, warnings]).toEqual([color, stored, []]);
  });

  test("a file is placed in the middle, and replaced", async () => {
    const place = { ...PLACE, offset: { _obj: "offset", horizontal: px(10), vertical: px(0) } };
    const { psd, at } = await withContents(place);
    expect(psd.children[2]).toMatchObject({ left: 26, top: 8, right: 34, bottom: 12, placedLayer: { width: 8 } });
    expect(at(30, 10)).toEqual(GREEN);
    const replace = { _obj: "placedLayerReplaceContents", null: { _path: "ACTION_JSON_OPTIONS_ADDITIONAL_IMAGES_1" } };
    expect((await withContents(place, replace)).at(30, 10)).toEqual(WHITE);
  });

  test("a blur changes pixels, but becomes a filter on a smart object", async () => {
    const blur = { _obj: "gaussianBlur", radius: px(2) };
    const plain = await run(blur);
    expect(plain.at(20, 11)[3]).toBeGreaterThan(80);
    expect(plain.at(19, 11)[3]).toBeLessThan(175);
    const smart = await withContents(PLACE, blur);
    expect(smart.psd.children[2].placedLayer.filter.list).toMatchObject([
      { type: "gaussian blur", filter: { radius: { units: "Pixels", value: 2 } } },
    ]);
    expect([smart.at(25, 10)[3] > 0, smart.warnings]).toEqual([true, []]);
  });

  test("text is rasterized before it can be filtered", async () => {
    await expect(play(TEXTS, [{ _obj: "invert" }])).rejects.toThrow(/"Second".*rasterize/);
    const { at, layer } = await play(TEXTS, [{ _obj: "rasterizeLayer", _target: [SELECTED] }, { _obj: "invert" }]);
    expect([at(30, 200), layer("Second").text]).toEqual([WHITE, undefined]);
  });
});

describe("the document", () => {
  const edges = (left, top, right, bottom) => ({ left: px(left), top: px(top), right: px(right), bottom: px(bottom) });
  const nearest = { interfaceIconFrameDimmed: choice("interpolationType", "nearestNeighbor") };

  test.each([
    [{ _obj: "imageSize", width: px(80), constrainProportions: true, ...nearest }, [80, 40], [8, 4, 32, 28]],
    [{ _obj: "imageSize", width: percent(50), height: px(20), ...nearest }, [20, 20], [2, 2, 8, 14]],
    [{ _obj: "canvasSize", width: px(10), height: px(4), relative: true }, [50, 24], [9, 4, 16, 14]],
    [
      { _obj: "canvasSize", width: px(50), horizontal: choice("horizontalLocation", "right") },
      [50, 20],
      [14, 2, 16, 14],
    ],
    [{ _obj: "trim", trimBasedOn: choice("trimBasedOn", "transparency") }, [16, 14], [0, 0, 16, 14]],
    [{ _obj: "trim", top: false, left: true, bottom: true, right: false }, [36, 16], [0, 2, 16, 14]],
    [{ _obj: "crop", to: edges(2, 0, 12, 10) }, [10, 10], [2, 2, 8, 8]],
    [{ _obj: "flip", axis: choice("orientation", "horizontal") }, [40, 20], [20, 2, 16, 14]],
    [{ _obj: "rotateEventEnum", _target: [{ _ref: "document" }], angle: 90 }, [20, 40], [4, 4, 14, 16]],
  ])("%j", async (step, size, expectedInk) => {
    const { width, height, ink, warnings } = await run(step);
    expect([[width, height], ink, warnings]).toEqual([size, expectedInk, []]);
  });

  test("flattening leaves a white background", async () => {
    const { at, names } = await run({ _obj: "flattenImage" });
    expect([at(0, 0), at(12, 8), names]).toEqual([WHITE, BLUE, ["Background"]]);
  });

  test("a conversion to grey", async () => {
    const { at, psd } = await run({ _obj: "convertMode", to: choice("colorSpaceMode", "grayscale") });
    expect([new Set(at(5, 3).slice(0, 3)).size, at(0, 0), psd.colorMode]).toEqual([1, CLEAR, 1]);
  });
});

describe("action files", () => {
  const hide = (name, isEnabled) => step(join("TEXT", counted("hide")), descriptor("null", target(name)), isEnabled);
  const rename = join(key("T   "), "Objc", descriptor("Lyr ", join(key("Nm  "), "TEXT", unicode("Rouge"))));
  const set = actionSet(
    action("Hide", hide("Blue"), hide("Red", false)),
    action("Rename", step(join("long", "setd"), descriptor("null", target("Red"), rename))),
  );
  const fromFile = (bytes, actionName) => play(IMAGE, { actions: [{ ...sourceOf(bytes), actionName }] });

  test("a whole set runs, without its disabled steps", async () => {
    const { names, ink } = await fromFile(set);
    expect([names, ink]).toEqual([
      ["Rouge", "Blue"],
      [4, 2, 10, 10],
    ]);
  });

  test("one action runs by its name", async () => {
    const { names, at } = await fromFile(set, "Rename");
    expect([names, at(12, 8)]).toEqual([["Rouge", "Blue"], BLUE]);
    await expect(fromFile(set, "Hid")).rejects.toThrow(/No action is named "Hid".*Hide/);
  });

  test("a cut file is an error of the job", async () => {
    for (let length = 1; length < set.length; length += 7)
      await expect(fromFile(set.subarray(0, length))).rejects.toMatchObject({ name: "JobError" });
  });

  test("ActionJSON may come with a byte order mark", async () => {
    const text = `\ufeff${JSON.stringify([setLayer({ name: "Blü" })])}`;
    for (const encoding of ["utf8", "utf16le"])
      expect((await fromFile(Buffer.from(text, encoding))).names).toEqual(["Red", "Blü"]);
  });

  test("a guessed encoding is a warning", async () => {
    const { names, warnings } = await fromFile(Buffer.from(JSON.stringify([setLayer({ name: "Blü" })]), "latin1"));
    expect([names[1], warnings]).toMatchObject(["Blü", [{ message: expect.stringContaining("Windows-1252") }]]);
  });

  test("a saved copy is delivered by its pattern", async () => {
    const save = { _obj: "save", as: { _obj: "PNGFormat" }, in: { _path: "plugin-temp:/before.png" } };
    const outputs = [embedded("image/png", { scriptOutputPattern: "before.*" })];
    const result = await execute(IMAGE, [save, { _obj: "hide" }], outputs);
    expect((await decode(bytesOf(result.outputs[0]))).at(12, 8)).toEqual(BLUE);
  });
});

describe("bad steps", () => {
  test.each([
    [{ _obj: "neuralGalleryFilters" }, "forbidden_action", /actions\[0\], step 2 \(neuralGalleryFilters\)/],
    [{ _obj: "constructor" }, "forbidden_action", /step 2 \(constructor\)/],
    [make("annotation"), "forbidden_action", /make on annotation/],
    [{ _obj: "set", _target: [{ _ref: "channel", _property: "selection" }], to: {} }, "forbidden_action", /The shape/],
    [select("Rde"), "invalid_parameters", /"Rde".*Red/],
    [setText("textStyle", { size: 3 }), "layer_type_invalid", /"Red" is not a text layer/],
    [setLayer({ opacity: percent(120) }), "invalid_parameters", /to\.opacity: expected a number from 0 to 100/],
    [{ _obj: "imageSize", width: px(0) }, "invalid_parameters", /width comes to 0/],
    [PLACE, "invalid_parameters", /additionalContents has 0 entries/],
    [{ ...PLACE, null: { _path: "photo.png" } }, "invalid_parameters", /Route not found/],
    [{ _obj: "move", to: { _ref: [] } }, "forbidden_action", /Moving a layer/],
    [{ _obj: "flip", axis: { toString: 1 } }, "invalid_parameters", /toString/],
    [{}, "invalid_parameters", /step 2: Expected a descriptor/],
  ])("%j", async (step, errorCode, message) => {
    await expect(run(select("Red"), step)).rejects.toMatchObject({
      errorCode,
      message: expect.stringMatching(message),
    });
  });

  test("a key without effect is a warning", async () => {
    const { warnings } = await run(setLayer({ name: "New", sparkle: true }));
    expect(warnings).toMatchObject([{ code: "field_ignored", message: expect.stringContaining("to.sparkle") }]);
  });

  test("a colour out of range is clipped, with a warning", async () => {
    const { at, warnings } = await play(TEXTS, [select("First"), setText("textStyle", { color: rgb(0, -1, 300) })]);
    expect([at(30, 50), warnings]).toMatchObject([
      BLUE,
      [{ message: expect.stringContaining("to.color was clipped") }],
    ]);
  });

  test("a request needs actions or a script", async () => {
    await expect(execute(IMAGE, {})).rejects.toThrow("options: At least one of actions or uxp must be provided");
  });
});
