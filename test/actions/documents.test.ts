import { describe, expect, test } from "vitest";
import { BLUE, box, CLEAR, decode, GREEN, pngBytes, psdBytes, RED, sourceOf, WHITE } from "../support/index.js";
import { action, actionSet, counted, descriptor, join, step as recorded } from "./atn.js";
import {
  bytesOf,
  choice,
  embedded,
  execute,
  fill,
  inline,
  make,
  marquee,
  named,
  offset,
  percent,
  play,
  px,
  SELECTED,
  select,
  setLayer,
  shape,
} from "./support.js";

const IMAGE = psdBytes(40, 20, [box("Red", [4, 2, 10, 10], RED), box("Blue", [10, 6, 10, 10], BLUE)]);
const run = (...steps) => play(IMAGE, steps);
const step = (_obj, more = {}) => ({ _obj, ...more });
const on = (_obj, part, more = {}) => ({ _obj, _target: [part], ...more });
const active = (_ref) => ({ ...SELECTED, _ref });

describe("the canvas", () => {
  test("Image Size without constraint changes one side", async () => {
    expect(await run(step("imageSize", { width: px(80) }))).toMatchObject({ width: 80, height: 20 });
  });

  test.each([
    [{ width: px(100), height: px(10) }, [20, 10]],
    [{ width: px(80), height: px(80) }, [80, 40]],
    [{ width: px(80), height: px(80), limit: true }, [40, 20]],
  ])("Fit Image to %j", async (box, size) => {
    const { width, height } = await run(step("3caa3434-cb67-11d1-bc43-0060b0a13dc4", box));
    expect([width, height]).toEqual(size);
  });

  test("Reveal All", async () => {
    const { width, height, at } = await run(step("move", { to: offset(25, -8) }), step("revealAll"));
    expect([width, height, at(44, 0), at(4, 4)]).toEqual([45, 22, BLUE, RED]);
  });

  test("guides are made and cleared, and are no layers", async () => {
    const guide = (orientation, position) =>
      step("make", { new: { _obj: "good", position, orientation: choice("orientation", orientation) } });
    const both = [guide("vertical", percent(25)), guide("horizontal", px(7))];
    const guidesAfter = async (...steps) =>
      (await run(...both, ...steps)).psd.imageResources.gridAndGuidesInformation?.guides ?? [];
    expect(await guidesAfter()).toEqual([
      { direction: "vertical", location: 10 },
      { direction: "horizontal", location: 7 },
    ]);
    expect(await guidesAfter(on("delete", { _ref: "good", _index: 1 }))).toMatchObject([{ location: 7 }]);
    expect([await guidesAfter(step("clearAllGuides")), (await run(...both)).names]).toEqual([[], ["Red", "Blue"]]);
  });

  test("assigning a profile keeps the numbers, and converting to one keeps the colours", async () => {
    const numbers = async (...steps) => [...(await run(...steps)).layer("Red").imageData.data.subarray(0, 3)];
    const [assign, convert] = [
      step("assignProfile", { profile: "Display P3" }),
      step("convertToProfile", { to: "Display P3" }),
    ];
    expect(await numbers(assign)).toEqual([255, 0, 0]);
    expect(await numbers(assign, convert)).toEqual([255, 0, 0]);
    // The red of sRGB is 0.917, 0.200 and 0.139 in Display P3.
    expect(await numbers(convert)).toEqual([234, 51, 35]);
  });
});

describe("several documents", () => {
  const blank = step("make", {
    new: { _obj: "document", name: "New", width: px(30), height: px(30), fill: choice("fill", "white") },
  });
  const back = on("select", { _ref: "document", _offset: -1 });

  test("the active one is exported", async () => {
    expect([
      (await run(blank)).at(29, 29),
      (await run(blank, back)).width,
      (await run(blank, step("close"))).width,
    ]).toEqual([WHITE, 40, 40]);
  });

  test("a duplicate is changed alone", async () => {
    const steps = [on("duplicate", active("document")), fill(GREEN)];
    expect([(await run(...steps)).at(12, 8), (await run(...steps, back)).at(12, 8)]).toEqual([GREEN, BLUE]);
  });

  test("a layer is duplicated into another", async () => {
    const there = { _ref: "document", _name: "New" };
    const { names, at } = await run(blank, back, on("duplicate", SELECTED, { to: there }), on("select", there));
    expect([names, at(12, 8)]).toEqual([["Background", "Blue"], BLUE]);
  });

  test("one is made to fit the clipboard", async () => {
    const fitted = step("make", { new: { _obj: "document", preset: "Clipboard" } });
    const { width, height, at } = await run(marquee(8, 6, 4, 3), step("copyMerged"), fitted, step("paste"));
    expect([width, height, at(0, 0), at(3, 2)]).toEqual([4, 3, RED, BLUE]);
  });

  test("an additional content is opened", async () => {
    const actions = [inline([step("open", { null: { _path: "__ADDITIONAL_CONTENTS_PATH_0__" } })])];
    const { width, at } = await play(IMAGE, { actions, additionalContents: [sourceOf(await pngBytes(8, 4, GREEN))] });
    expect([width, at(0, 0)]).toEqual([8, GREEN]);
  });

  test.each([
    [step("save", { as: { _obj: "PNGFormat" }, in: { _path: "/Users/someone/Desktop/card.png" } }), 40],
    [
      step("export", { using: { _obj: "SaveForWeb", format: "PN24", $HScl: 50, in: { _path: "C:\\out\\card.png" } } }),
      20,
    ],
  ])("%j writes to the job's folder", async (saving, width) => {
    const { outputs } = await execute(IMAGE, [saving], [embedded("image/png", { scriptOutputPattern: "card.png" })]);
    expect((await decode(bytesOf(outputs[0]))).width).toBe(width);
  });
});

describe("history", () => {
  const state = (more) => on("select", { _ref: "historyState", ...more });
  const snapshot = { _ref: "snapshotClass", _name: "Snapshot 1" };

  test.each([
    [[state({ _value: "previous" })], GREEN],
    [[state({ _offset: -2 })], BLUE],
    [[state({ _offset: -2 }), state({ _value: "next" })], GREEN],
    [[step("undoEvent")], GREEN],
    [[on("delete", { _ref: "historyState", _property: "currentHistoryState" })], GREEN],
    [[on("select", snapshot)], GREEN],
    [[step("revert")], BLUE],
  ])("%j", async (steps, color) => {
    expect((await run(fill(GREEN), make("snapshotClass"), fill(WHITE), ...steps)).at(12, 8)).toEqual(color);
  });

  test("a deleted snapshot is gone", async () => {
    await expect(run(make("snapshotClass"), on("delete", snapshot), on("select", snapshot))).rejects.toThrow(
      /No snapshot/,
    );
  });
});

describe("actions that play others", () => {
  const bare = (name) => recorded(join("TEXT", counted(name)), descriptor("null"));
  const call = (_name) => [
    { _ref: "action", _name },
    { _ref: "actionSet", _name: "Set" },
  ];
  const SET = actionSet(action("Hide", bare("hide")), action("Invert", bare("invert")), action("Nothing"));
  const playing = (steps) => play(IMAGE, { actions: [inline(steps), { ...sourceOf(SET), actionName: "Nothing" }] });
  // biome-ignore lint/suspicious/noThenProperty: it is the name of the key in Photoshop
  const branches = { then: call("Hide"), else: call("Invert") };
  const branching = (condition) => ({ _obj: "conditional", null: choice("Cndt", condition), ...branches });

  test.each([
    [{ _obj: "play", _target: call("Hide") }, CLEAR],
    [branching("$Ldsc"), CLEAR],
    [branching("$Sqr "), [255, 255, 0, 255]],
  ])("%j", async (first, color) => {
    expect((await playing([first])).at(18, 8)).toEqual(color);
  });

  test("one that is in no set fails by name", async () => {
    await expect(playing([{ _obj: "play", _target: call("Blur") }])).rejects.toThrow(/has the action "Blur"/);
  });
});

describe("steps that only touch the interface", () => {
  const preference = (to) =>
    step("set", { _target: [{ _ref: "property", _property: "generalPreferences" }, active("application")], to });
  const menu = (_value) => on("select", { _ref: "menuItemClass", _value });

  test("are skipped in silence", async () => {
    const skipped = [
      step("collapseAllGroupsEvent"),
      on("select", { _ref: "paintbrushTool" }),
      menu("fitOnScreen"),
      on("deselect", active("path")),
      preference({ toolTips: false }),
      step("stop", { continue: true }),
    ];
    const { at, warnings } = await run(...skipped, fill(GREEN), step("stop", { message: "Done" }));
    expect([at(0, 0), warnings]).toEqual([GREEN, []]);
  });

  test.each([
    step("stop", { message: "Paint now" }),
    menu("freeTransform"),
    preference({ interpolationMethod: "nearestNeighbor" }),
    step("AdobeScriptAutomation Scripts"),
    step("syntheticFill"),
    on("transform", { _ref: "path", _property: "workPath" }),
    step("fill", { using: choice("fillContents", "contentAware") }),
    step("transform", { quiltWarp: { _obj: "quiltWarp" } }),
  ])("%j is none of them", async (first) => {
    await expect(run(first, fill(GREEN))).rejects.toMatchObject({
      errorCode: "forbidden_action",
      message: expect.stringContaining(`(${first._obj})`),
    });
  });
});

test("a layer comp brings back visibility, position and appearance", async () => {
  const comp = (title, more) => make("compsClass", { title, useVisibility: true, ...more });
  const changes = [
    step("hide", { _target: named("Red") }),
    step("move", { to: offset(15, 0) }),
    setLayer({ opacity: percent(20) }),
  ];
  const steps = [comp("All", { usePosition: true, useAppearance: true }), comp("Shown"), ...changes, comp("Changed")];
  const applied = (_name) => run(...steps, on("applyComp", { _ref: "compsClass", _name }));
  const [all, shown] = [await applied("All"), await applied("Shown")];
  expect([all.ink, all.at(18, 8), shown.at(5, 5), shown.at(30, 8)]).toEqual([
    [4, 2, 16, 14],
    BLUE,
    RED,
    [0, 0, 255, 51],
  ]);
  expect(all.psd.imageResources.layerComps.list.map(({ name }) => name)).toEqual(["All", "Shown", "Changed"]);
});

test("slices are made from a layer or a box, named and deleted", async () => {
  const slicesAfter = async (...steps) =>
    (await run(...steps)).psd.imageResources.slices[0].slices.filter(({ id }) => id > 0);
  const steps = [
    make("slice", { type: choice("sliceType", "user"), at: shape("rectangle", 0, 0, 5, 4) }),
    make("slice", { type: choice("sliceType", "layer"), layer: SELECTED }),
    on("set", active("slice"), { to: { type: choice("sliceType", "user"), name: "Icon" } }),
  ];
  expect(await slicesAfter(...steps)).toMatchObject([
    { name: "Icon", origin: "userGenerated", bounds: { left: 10, top: 6, right: 20, bottom: 16 } },
    { bounds: { left: 0, top: 0, right: 5, bottom: 4 } },
  ]);
  expect(await slicesAfter(...steps, on("delete", active("slice")))).toMatchObject([{ id: 1 }]);
});

test("each frame of an animation keeps its delay, and its layers' visibility", async () => {
  const delay = (animationFrameDelay) => on("set", active("animationFrameClass"), { to: { animationFrameDelay } });
  const { psd, layer } = await run(
    ...[step("makeFrameAnimation"), delay(0.5), on("duplicate", active("animationFrameClass"))],
    ...[delay(2), select("Red"), step("hide"), on("set", active("animationClass"), { to: { animationLoopCount: 3 } })],
  );
  expect(psd.imageResources.animations).toMatchObject({
    frames: [{ delay: 0.5 }, { delay: 2 }],
    animations: [{ repeats: 3, activeFrame: 1 }],
  });
  expect(["Red", "Blue"].map((name) => layer(name).animationFrames.map(({ enable }) => enable))).toEqual([
    [true, false],
    [true, true],
  ]);
});

test("a new slice leaves those that the file has", async () => {
  const bounds = { left: 1, top: 2, right: 7, bottom: 9 };
  const texts = { url: "page.html", target: "", message: "", altTag: "", cellText: "" };
  const old = { id: 4, groupId: 0, origin: "userGenerated", type: "image", name: "Old", bounds, ...texts };
  const plain = { horizontalAlignment: "default", verticalAlignment: "default", backgroundColorType: "none" };
  const slice = { ...old, ...plain, backgroundColor: { r: 0, g: 0, b: 0, a: 0 } };
  const imageResources = { slices: [{ bounds, groupName: "", slices: [slice] }] };
  const image = psdBytes(40, 20, [box("Red", [4, 2, 10, 10], RED)], { imageResources });
  const { psd } = await play(image, [make("slice", { at: shape("rectangle", 0, 0, 5, 4) })]);
  expect(psd.imageResources.slices[0].slices).toMatchObject([
    { id: 5 },
    { id: 4, name: "Old", url: "page.html", bounds },
    { id: 0 },
  ]);
});
