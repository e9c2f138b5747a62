import { describe, expect, test } from "vitest";
import { openPsd } from "../../dist/index.js";
import { frame, template } from "../smart-objects/support.js";
import { BLUE, box, CLEAR, GREEN, pngBytes, RED, render, resave, WHITE } from "../support/index.js";
import { rectangle, shape, solid } from "./shapes.js";

// Each layer's stored pixels are white, and disagree with its data.
const staleShape = { ...box("Shape", [0, 0, 20, 20], WHITE), ...shape(solid(RED), [rectangle(0, 0, 10, 20)]) };
const staleText = box("Text", [0, 100, 128, 28], WHITE, {
  text: { text: "I", transform: [1, 0, 0, 1, 4, 126], style: { font: { name: "ArialMT" }, fontSize: 30 } },
});
const staleMask = box("Masked", [30, 0, 20, 20], BLUE, {
  vectorMask: { paths: [rectangle(30, 0, 10, 20)] },
  mask: { ...box("", [30, 0, 20, 20], CLEAR), fromVectorData: true, defaultColor: 0 },
});
const file = template([staleShape, staleMask, frame("Art", [60, 0, 20, 20]), staleText], {
  data: await pngBytes(20, 20, GREEN),
});
const probe = ({ at }) => ({ shape: at(5, 5), mask: at(35, 5), art: at(70, 5), text: at(100, 110) });
const STORED = { shape: WHITE, mask: CLEAR, art: WHITE, text: WHITE };

describe("the redraw option", () => {
  test.each([
    [undefined, {}],
    [["shapes"], { shape: RED, mask: BLUE }],
    [["smart_objects"], { art: GREEN }],
    [["text"], { text: CLEAR }],
  ])("%j draws those layers from their data, and no others", async (redraw, changed) => {
    expect(probe(await render(file, [], {}, { redraw }))).toEqual({ ...STORED, ...changed });
  });

  test("puts the new pixels in a saved PSD", async () => {
    const { bytes } = await resave(file, [], {}, { redraw: ["shapes"] });
    expect(probe(await render(bytes))).toEqual({ ...STORED, shape: RED, mask: BLUE });
  });

  test("names a layer that keeps its pixels, in an open document too", async () => {
    const broken = template([frame("Art", [0, 0, 20, 20])], { data: new Uint8Array(9) });
    const psd = await openPsd(broken, { redraw: ["smart_objects"] });
    expect(psd.warnings).toMatchObject([{ code: "not_redrawn", layer: "Art" }]);
  });

  test.each([["shapes"], [["shape"]]])("refuses %j", async (redraw) => {
    await expect(render(file, [], {}, { redraw })).rejects.toThrow(/^redraw: expected a list of text, smart_objects/);
  });
});
