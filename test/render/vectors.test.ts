import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BLUE, box, CLEAR, RED } from "../support/index.js";
import { draw, ellipse, expectNear, polygon, rectangle, shape, solid, stroke } from "./shapes.js";

const red = (paths, more) => shape(solid(RED), paths, more);
const alphas = ({ at }, y, ...xs) => xs.map((x) => at(x, y)[3]);

describe("a shape's outline", () => {
  it("covers each pixel by its area, as in Photoshop", async () => {
    const apex = polygon([
      [63.5, 28],
      [105, 100],
      [22, 100],
    ]);
    expectNear(alphas(await draw(128, [red([apex])]), 30, 61, 62, 63, 64, 65), [12, 228, 255, 228, 12]);
  });

  it("has Photoshop's edge on a curve", async () => {
    const { at } = await draw(96, [red([ellipse(71, 24, 19, 16)])]);
    expectNear([at(60, 10)[3], at(71, 8)[3], at(85, 13)[3]], [80, 250, 84], 2);
  });

  it("covers a triangle's area in all, wherever it lies", async () => {
    const corner = fc
      .tuple(fc.integer({ min: 0, max: 320 }), fc.integer({ min: 0, max: 320 }))
      .map((at) => at.map((v) => v / 10));
    const property = fc.asyncProperty(corner, corner, corner, async (a, b, c) => {
      const { data } = await draw(32, [red([polygon([a, b, c])])]);
      const covered = data.reduce((sum, value, i) => (i % 4 === 3 ? sum + value / 255 : sum), 0);
      const area = Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
      // Samples are 1/15 pixel apart, so an edge can be off by half of that along its whole length.
      const sides = [a, b, c].map(([x, y], i, all) => Math.hypot(x - all.at(i - 1)[0], y - all.at(i - 1)[1]));
      expect(Math.abs(covered - area)).toBeLessThanOrEqual(Math.max(...sides) / 30 + 0.1);
    });
    await fc.assert(property, { seed: 7, numRuns: 20 });
  });

  it.each([
    ["combine", [255, 255, 255, 0]],
    ["subtract", [255, 0, 0, 0]],
    ["intersect", [0, 255, 0, 0]],
    ["exclude", [255, 0, 255, 0]],
  ])("joins its parts by %s", async (operation, expected) => {
    const picture = await draw(8, [red([rectangle(0, 0, 4, 8), rectangle(2, 0, 4, 8, { operation })])]);
    expect(alphas(picture, 3, 1, 3, 5, 7)).toEqual(expected);
  });

  it("subtracts a first part from the whole canvas", async () => {
    expect(alphas(await draw(8, [red([rectangle(0, 0, 4, 8, { operation: "subtract" })])]), 3, 1, 6)).toEqual([0, 255]);
  });

  it("leaves no seam where two parts meet inside a pixel", async () => {
    expect(alphas(await draw(8, [red([rectangle(0, 0, 3.5, 8), rectangle(3.5, 0, 3, 8)])]), 3, 3, 6)).toEqual([
      255, 135,
    ]);
  });

  it.each([
    ["even-odd", 0],
    ["non-zero", 255],
  ])("fills a contour inside another by the %s rule", async (fillRule, alpha) => {
    const paths = [rectangle(0, 0, 8, 8, { fillRule }), rectangle(2, 2, 4, 4, { operation: undefined })];
    expect(alphas(await draw(8, [red(paths)]), 4, 1, 4)).toEqual([255, alpha]);
  });

  it("is moved onto whole pixels by Align Edges, stroke and all", async () => {
    const aligned = { usingAlignedRendering: true };
    expect((await draw(128, [red([rectangle(42.54, 49.7, 66.5, 44.32)], aligned)])).ink).toEqual([43, 50, 67, 44]);
    const stroked = red([rectangle(16, 32, 96, 64)], { ...aligned, ...stroke(3, BLUE, { lineAlignment: "center" }) });
    expect(alphas(await draw(128, [stroked]), 50, 14, 15, 113, 114)).toEqual([0, 255, 255, 0]);
  });
});

describe("a shape's stroke", () => {
  it.each([
    ["inside", [CLEAR, CLEAR, BLUE, BLUE]],
    ["center", [CLEAR, BLUE, BLUE, RED]],
    ["outside", [BLUE, BLUE, RED, RED]],
  ])("lies %s", async (lineAlignment, expected) => {
    const { at } = await draw(32, [red([rectangle(8, 8, 16, 16)], stroke(4, BLUE, { lineAlignment }))]);
    expect([4, 7, 8, 11].map((x) => at(x, 16))).toEqual(expected);
  });

  it("shares an edge pixel with the fill without a gap", async () => {
    const { at } = await draw(32, [red([rectangle(8.5, 8, 16, 16)], stroke(4, BLUE, { lineAlignment: "outside" }))]);
    expect(at(8, 16)).toEqual([120, 0, 135, 255]);
  });

  it("follows the joined outline of several parts", async () => {
    const paths = [rectangle(2, 2, 16, 28), rectangle(12, 2, 16, 28)];
    const { at } = await draw(32, [red(paths, stroke(2, BLUE, { lineAlignment: "inside" }))]);
    expect([2, 12, 17, 27].map((x) => at(x, 16))).toEqual([BLUE, RED, RED, BLUE]);
  });

  const line = (corners, more) =>
    red([polygon(corners, { open: true })], stroke(8, BLUE, { fillEnabled: false, lineAlignment: "center", ...more }));

  it.each([
    ["butt", [0, 0]],
    ["round", [255, 0]],
    ["square", [255, 255]],
  ])("ends in a %s cap", async (lineCapType, expected) => {
    const { at } = await draw(32, [
      line(
        [
          [8, 16],
          [24, 16],
        ],
        { lineCapType },
      ),
    ]);
    expect([at(26, 16)[3], at(27, 19)[3]]).toEqual(expected);
  });

  it.each([
    [{ lineJoinType: "miter", miterLimit: 100 }, [255, 255]],
    [{ lineJoinType: "miter", miterLimit: 1.2 }, [0, 0]],
    [{ lineJoinType: "bevel" }, [0, 0]],
  ])("turns a corner with %o", async (join, expected) => {
    const { at } = await draw(32, [
      line(
        [
          [4, 16],
          [16, 16],
          [16, 4],
        ],
        join,
      ),
    ]);
    expect([at(18, 18)[3], at(19, 19)[3]]).toEqual(expected);
  });

  it("is dashed in multiples of its width", async () => {
    const lineDashSet = [2, 1].map((value) => ({ units: "None", value }));
    const picture = await draw(64, [
      line(
        [
          [0, 16],
          [64, 16],
        ],
        { lineDashSet },
      ),
    ]);
    expect(alphas(picture, 16, 15, 16, 23, 24, 40, 48)).toEqual([255, 0, 0, 255, 0, 255]);
  });
});

describe("a vector mask", () => {
  const masked = (vectorMask, mask) =>
    draw(32, [
      box("Photo", [0, 0, 32, 32], RED, { vectorMask: { paths: [rectangle(0, -32, 16, 96)], ...vectorMask }, mask }),
    ]);

  it("hides what is outside it, unless it is inverted or off", async () => {
    expect(alphas(await masked({}), 5, 15, 16)).toEqual([255, 0]);
    expect(alphas(await masked({ invert: true }), 5, 15, 16)).toEqual([0, 255]);
    expect(alphas(await masked({ disable: true }), 5, 15, 16)).toEqual([255, 255]);
  });

  it("has a density, and a feather that is a Gaussian's sigma", async () => {
    expect(alphas(await masked({}, { fromVectorData: true, vectorMaskDensity: 0.8 }), 5, 15, 16)).toEqual([255, 51]);
    expectNear(
      alphas(await masked({}, { fromVectorData: true, vectorMaskFeather: 3 }), 5, 12, 15, 18),
      [224, 144, 52],
      2,
    );
  });
});
