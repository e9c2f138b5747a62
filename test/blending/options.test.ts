import { describe, expect, it } from "vitest";
import { BLACK, BLUE, box, CLEAR, GREEN, psdBytes, RED, render, WHITE } from "../support/index.js";

const ALL = [0, 0, 8, 8];
const LEFT = [0, 0, 4, 8];
const GRAY = [128, 128, 128, 255];
const draw = (layers, more) => render(psdBytes(8, 8, layers, more));
const group = (children, more = {}) => ({ name: "Group", children, blendMode: "pass through", ...more });
const invert = (more = {}) => ({ name: "Invert", adjustment: { type: "invert" }, ...more });

describe("groups", () => {
  const multiplied = box("Ink", ALL, GRAY, { blendMode: "multiply" });
  const onRed = async (layer) => (await draw([box("Paper", ALL, RED), layer])).at(1, 1);

  it("lets the children of a Pass Through group meet the backdrop, and fades the outcome", async () => {
    expect(await onRed(group([multiplied]))).toEqual([128, 0, 0, 255]);
    expect(await onRed(group([multiplied], { opacity: 0.2 }))).toEqual([230, 0, 0, 255]);
    expect(await onRed(group([invert()]))).toEqual([0, 255, 255, 255]);
  });

  it("keeps modes and adjustments inside any other group", async () => {
    expect(await onRed(group([multiplied], { blendMode: "normal" }))).toEqual(GRAY);
    expect(await onRed(group([invert()], { blendMode: "normal" }))).toEqual(RED);
  });

  it("thins a group by its Fill", async () => {
    expect(await onRed(group([box("Ink", ALL, BLUE)], { fillOpacity: 0.2 }))).toEqual([204, 0, 51, 255]);
  });

  it("gives an artboard its background and cuts its contents off", async () => {
    const artboard = {
      rect: { left: 0, top: 0, right: 6, bottom: 8 },
      color: { r: 0, g: 0, b: 255 },
      backgroundType: 4,
    };
    const { at } = await draw([group([box("Ink", [3, 0, 5, 8], RED)], { artboard })]);
    expect([at(1, 1), at(5, 1), at(7, 1)]).toEqual([BLUE, RED, CLEAR]);
  });
});

describe("clipping", () => {
  const stack = (base, ...members) => draw([box("Paper", ALL, GRAY), base, ...members]);
  const member = box("Member", ALL, GREEN, { clipping: true });

  it("blends a stack in the mode and Fill of its base", async () => {
    const { at } = await stack(box("Base", LEFT, RED, { blendMode: "multiply" }), member);
    expect([at(1, 1), at(6, 1)]).toEqual([[0, 128, 0, 255], GRAY]);
    expect((await stack(box("Base", LEFT, RED, { fillOpacity: 0 }), member)).at(1, 1)).toEqual(GRAY);
  });

  it("blends each member by itself when they are not blended as a group", async () => {
    const { at } = await stack(box("Base", LEFT, RED, { blendMode: "multiply", blendClippendElements: false }), member);
    expect([at(1, 1), at(6, 1)]).toEqual([GREEN, GRAY]);
  });

  it("keeps a clipped adjustment to its base", async () => {
    const { at } = await stack(box("Base", LEFT, BLACK), invert({ clipping: true }));
    expect([at(1, 1), at(6, 1)]).toEqual([WHITE, GRAY]);
  });
});

describe("knockout", () => {
  const hole = box("Hole", LEFT, BLACK, { fillOpacity: 0, knockout: true });
  const [paper, cover] = [box("Paper", ALL, RED), box("Cover", ALL, GREEN)];

  it("reaches the Background, or nothing if there is none", async () => {
    const { at } = await draw([paper, cover, hole], { background: true });
    expect([at(1, 1), at(6, 1)]).toEqual([RED, GREEN]);
    expect((await draw([paper, cover, hole])).at(1, 1)).toEqual(CLEAR);
  });

  it("stops under its group when shallow", async () => {
    expect((await draw([paper, box("Under", ALL, BLUE), group([cover, hole])])).at(1, 1)).toEqual(BLUE);
  });
});

describe("Blend If and channels", () => {
  const OPEN = [0, 0, 255, 255];
  const ramp = (x) => [x * 10, x * 10, x * 10];
  const sliders = (source, backdrop) => ({
    blendingRanges: { compositeGrayBlendSource: source, compositeGraphBlendDestinationRange: backdrop, ranges: [] },
  });
  const reds = ({ at }) => [0, 1, 2, 3, 4, 5, 6].map((x) => at(x, 0)[0]);

  it("cuts off the layer's own tones", async () => {
    const picture = await draw([box("Paper", ALL, WHITE), box("Ramp", ALL, ramp, sliders([20, 20, 40, 40], OPEN))]);
    expect(reds(picture)).toEqual([255, 255, 20, 30, 40, 255, 255]);
  });

  it("keeps the two ends of the tones when the sliders have crossed", async () => {
    const picture = await draw([box("Paper", ALL, WHITE), box("Ramp", ALL, ramp, sliders([50, 50, 10, 10], OPEN))]);
    expect(reds(picture)).toEqual([0, 10, 255, 255, 255, 50, 60]);
  });

  it("fades in over a split slider on the backdrop", async () => {
    const picture = await draw([
      box("Ramp", ALL, ramp),
      box("Top", ALL, [200, 0, 0], sliders(OPEN, [11, 50, 255, 255])),
    ]);
    expect(reds(picture)).toEqual([0, 10, 65, 115, 160, 200, 200]);
  });

  it("leaves a restricted channel as it was", async () => {
    const top = box("Top", ALL, [10, 20, 30], { channelBlendingRestrictions: [1, 1] });
    expect((await draw([box("Paper", ALL, GRAY), top])).at(1, 1)).toEqual([10, 128, 30, 255]);
  });
});
