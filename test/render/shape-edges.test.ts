import { describe, expect, it } from "vitest";
import { BLACK, BLUE, box, CLEAR, GREEN, psdBytes, RED, render, WHITE } from "../support/index.js";
import { draw, ellipse, expectNear, gradient, polygon, rectangle, shape, solid, stroke } from "./shapes.js";

const red = (paths, more) => shape(solid(RED), paths, more);
const alphas = ({ at }, y, ...xs) => xs.map((x) => at(x, y)[3]);
const ALIGNED = { usingAlignedRendering: true };
const pixels = (value) => ({ units: "Pixels", value });

describe("anti-aliasing", () => {
  it("counts 17 samples across a pixel and 15 down, as Photoshop does", async () => {
    const { at } = await draw(16, [red([rectangle(2.5, 2.5, 8, 8)])]);
    expect([at(2, 6), at(10, 6), at(6, 2), at(6, 10)].map((pixel) => pixel[3])).toEqual([120, 135, 119, 136]);
  });

  it("gives Photoshop's levels on a circle", async () => {
    const picture = await draw(32, [red([ellipse(16, 16, 16, 16)])]);
    expectNear(alphas(picture, 0, 10, 11, 12, 13, 14, 15), [12, 87, 152, 200, 233, 248]);
  });

  it("cuts a curve where it turns back, so an anchor there changes nothing", async () => {
    const path = (...knots) => ({ ...polygon([]), knots: knots.map((points) => ({ linked: false, points })) });
    // This curve is lowest a third of the way along, where halving would never cut it.
    const whole = path([5, 5, 5, 5, 23, 59], [41, 5, 59, 5, 59, 5]);
    const cut = path([5, 5, 5, 5, 11, 23], [17, 29, 23, 29, 35, 29], [47, 5, 59, 5, 59, 5]);
    const [one, other] = await Promise.all([whole, cut].map((outline) => draw(64, [red([outline])])));
    expectNear([...one.data], [...other.data]);
  });

  it("squares a wide stroke's cap to the curve's own direction", async () => {
    const arc = { ...ellipse(32, 32, 12, 12), open: true };
    const wide = stroke(20, BLUE, { fillEnabled: false, lineAlignment: "center" });
    const picture = await draw(64, [red([{ ...arc, knots: arc.knots.slice(0, 2) }], wide)]);
    expect([alphas(picture, 31, 35, 52), alphas(picture, 32, 36, 52)]).toEqual([
      [0, 0],
      [255, 255],
    ]);
  });
});

describe("Align Edges", () => {
  it("measures in steps of 1/32 pixel, so that a width of 99.48 can become 100", async () => {
    expect((await draw(128, [red([rectangle(14.259, 10, 99.482, 20)], ALIGNED)])).ink).toEqual([14, 10, 100, 20]);
  });

  it("stretches the stroke with the shape", async () => {
    const inside = stroke(3, BLUE, { lineAlignment: "inside" });
    const { at } = await draw(32, [red([rectangle(4, 4, 10.5, 20)], { ...ALIGNED, ...inside })]);
    // 3 × 11 / 10.5 is 3.14 pixels, which reaches 2 of the fourth pixel's 17 samples.
    expect(at(7, 14)).toEqual([225, 0, 30, 255]);
  });

  it("leaves out a path that takes away", async () => {
    const paths = [rectangle(4, 4, 10, 10), rectangle(8, 8, 12.4, 12.4, { operation: "subtract" })];
    expect(alphas(await draw(32, [red(paths, ALIGNED)]), 5, 13, 14)).toEqual([255, 0]);
  });
});

describe("a shape", () => {
  it("lays its gradient between the whole pixels that its box's edges lie in", async () => {
    const row = async (left, width) => {
      const { at } = await draw(32, [shape(gradient([BLACK, WHITE]), [rectangle(left, 0, width, 32)])]);
      return [8, 14, 20].map((x) => at(x, 16));
    };
    expect(await row(4.3, 20.4)).toEqual(await row(4, 20));
  });

  it.each(["subtract", "intersect"])("has no stroke if its only path is set to %s", async (operation) => {
    const { at } = await draw(32, [red([rectangle(8, 8, 16, 16, { operation })], stroke(2, BLUE))]);
    expect([at(7, 16), at(8, 16)]).toEqual(operation === "subtract" ? [RED, CLEAR] : [CLEAR, RED]);
  });

  it.each(["combine", "subtract", "intersect"])("of one stray anchor set to %s shows nothing", async (operation) => {
    expect((await draw(16, [red([polygon([[5, 5]], { operation, open: true })])])).ink).toBeUndefined();
  });

  const frame = { enabled: true, size: pixels(2), position: "inside", fillType: "color", opacity: 1 };
  const effects = { stroke: [{ ...frame, color: { r: 0, g: 255, b: 0 } }] };

  it("with neither fill nor stroke still has its effects", async () => {
    const bare = stroke(1, BLUE, { strokeEnabled: false, fillEnabled: false });
    const { at } = await draw(32, [red([rectangle(8, 8, 16, 16)], { ...bare, effects })]);
    expect([at(7, 16), at(8, 16), at(16, 16)]).toEqual([CLEAR, GREEN, CLEAR]);
  });

  it("that is drawn again keeps the edges that it has beyond the canvas", async () => {
    const file = psdBytes(16, 16, [red([rectangle(-1, -8, 30, 30)], { effects })]);
    const { at } = await render(file, [], {}, { redraw: ["shapes"] });
    expect([at(0, 8), at(1, 8), at(8, 0), at(15, 8)]).toEqual([GREEN, RED, RED, RED]);
  });

  it("blends a half clear paint as it would an opaque one at half its Fill", async () => {
    const paper = box("Paper", [0, 0, 8, 8], [200, 200, 200]);
    const dodge = (opacity, fillOpacity) => {
      const opacityStops = [0, 1].map((location) => ({ location, midpoint: 0.5, opacity }));
      const paint = gradient([0, 1].fill([100, 100, 100]), { opacityStops });
      return draw(8, [paper, shape(paint, [rectangle(0, 0, 8, 8)], { blendMode: "linear dodge", fillOpacity })]);
    };
    for (const { at } of [await dodge(0.5, 1), await dodge(1, 0.5)]) expectNear(at(4, 4), [250, 250, 250]);
  });
});
