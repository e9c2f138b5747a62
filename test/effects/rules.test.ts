import { describe, expect, test } from "vitest";
import { rectangle, shape, solid } from "../render/shapes.js";
import { BLACK, BLUE, box, edit, psdBytes, RED, render, resave, WHITE } from "../support/index.js";
import { across, color, expectNear, SQUARE, setEffects, squareOn, styled } from "./support.js";

const GRAY = [128, 128, 128, 255];
const paper = box("Paper", [0, 0, 120, 120], WHITE);
const onGroup = (layerEffects) => [edit("group_layer", "Group", { layerEffects })];
const blackGlow = (more) => ({ outerGlow: [{ blendMode: "normal", opacity: 100, color: color(BLACK), ...more }] });

test("another editor's effect is named in a warning", async () => {
  const { bytes } = await resave(squareOn(WHITE, RED), [setEffects({ satin: [{}] })]);
  const foreign = Buffer.from(bytes.toString("latin1").replaceAll("ChFX", "St3D"), "latin1");
  const { at, warnings } = await render(foreign);
  expect(at(60, 60)).toEqual(RED);
  expect(warnings).toMatchObject([{ code: "not_rendered", layer: "Shape", message: expect.stringContaining("St3D") }]);
});

test("a gradient that was drawn one way is drawn the other way round when it is reversed", async () => {
  const ends = [];
  for (const reverse of [false, true]) {
    const { at } = await styled(WHITE, RED, { gradientOverlay: [{ angle: 0, reverse }] });
    ends.push(at(45, 60)[0] < at(75, 60)[0] ? "darker on the left" : "darker on the right");
  }
  expect(ends).toEqual(["darker on the left", "darker on the right"]);
});

describe("shadows and glows", () => {
  test.each([
    [false, [127, 127, 255]],
    [true, [0, 0, 128]],
  ])("a half clear stroke with overprint %s", async (overprint, wanted) => {
    const dropShadow = [{ opacity: 100, distance: 10, size: 0, angle: 180 }];
    const { at } = await styled(WHITE, RED, { dropShadow, stroke: [{ opacity: 50, color: color(BLUE), overprint }] });
    expectNear(at(91, 60), wanted);
    expect(at(96, 60)).toEqual(BLACK);
  });

  test("a precise glow falls in a straight line from half its strength", async () => {
    const picture = await styled(WHITE, RED, blackGlow({ technique: "precise", size: 9, range: 100 }));
    // The pixel at distance d is covered by (10 - d) / 20.
    expectNear(across(picture, 90, 3, 4), [140, 191, 242]);
  });

  test("a spread that leaves one pixel of the size still blurs", async () => {
    const picture = await styled(WHITE, RED, blackGlow({ size: 20, spread: 95, range: 100 }));
    expectNear(across(picture, 107, 4), [0, 64, 191, 255]);
  });
});

describe("bevels", () => {
  test("light from the horizon leaves flat ground unshaded", async () => {
    expect((await styled(WHITE, GRAY, { bevelEmboss: [{ altitude: 0 }] })).at(60, 60)).toEqual(GRAY);
  });

  test("a chisel's foot lies one pixel beyond its width", async () => {
    const bevelEmboss = [{ style: "emboss", technique: "chisel_hard", size: 10, angle: 180 }];
    const [slope, last, , , ground] = across(await styled(WHITE, GRAY, { bevelEmboss }), 93, 5);
    expect(slope).toBeLessThan(200);
    // The slope is still whole at the fifth pixel out, x = 94.
    expect([last, ground]).toEqual([slope, 255]);
  });

  test("Soften carries an outer bevel beyond its size", async () => {
    const bevelEmboss = [{ style: "outer", size: 3, soften: 10, depth: 500, angle: 180, shadowOpacity: 100 }];
    expect((await styled(WHITE, GRAY, { bevelEmboss })).at(97, 60)[0]).toBeLessThan(250);
  });
});

describe("the box of a gradient overlay", () => {
  const overlay = { gradientOverlay: [{ angle: 0 }] };
  const row = (picture) => across(picture, 35, 3, 10);
  const onCanvas = () => styled(WHITE, RED, { gradientOverlay: [{ angle: 0, alignWithLayer: false }] });

  test.each([
    ["pass through", onCanvas],
    ["normal", () => styled(WHITE, RED, overlay)],
  ])("is the canvas only for a Pass Through group: %s", async (blendMode, wanted) => {
    const file = psdBytes(120, 120, [paper, { name: "Group", blendMode, children: [box("Shape", SQUARE, RED)] }]);
    expect(row(await render(file, onGroup(overlay)))).toEqual(row(await wanted()));
  });

  test("leaves out a path that takes away", async () => {
    const paths = [rectangle(...SQUARE), rectangle(80, 0, 40, 40, { operation: "subtract" })];
    const file = psdBytes(120, 120, [paper, shape(solid(RED), paths)]);
    const picture = await render(file, [edit("solid_color_layer", "Shape", { layerEffects: overlay })]);
    expect(row(picture)).toEqual(row(await styled(WHITE, RED, overlay)));
  });
});

test("an overlay on a Pass Through group covers a half clear child, whatever the child's mode", async () => {
  const child = box("Shape", SQUARE, [0, 0, 0, 128], { blendMode: "multiply" });
  const file = psdBytes(120, 120, [paper, { name: "Group", blendMode: "pass through", children: [child] }]);
  const { at } = await render(file, onGroup({ colorOverlay: [{ color: color(RED) }] }));
  expectNear(at(60, 60), [255, 127, 127]);
});
