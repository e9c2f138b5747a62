import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, BLACK, box, psdBytes, RED, render, WHITE } from "../support/index.js";
import { blendPixel, MODES } from "./reference.js";

const [WIDTH, HEIGHT] = [23, 11];
const byte = fc.oneof(fc.constantFrom(0, 127, 128, 255), fc.nat(255), fc.nat(255));
const pixelsOf = (alpha) =>
  fc.array(fc.tuple(byte, byte, byte, alpha), { minLength: WIDTH * HEIGHT, maxLength: WIDTH * HEIGHT });
const share = fc.oneof(fc.constant(255), fc.integer({ min: 1, max: 254 })).map((level) => level / 255);
const layerOf = (name, pixels, more) => box(name, [0, 0, WIDTH, HEIGHT], (x, y) => pixels[y * WIDTH + x], more);

describe("blend modes", () => {
  it("has a reference for all but Dissolve and Pass Through", () => expect(MODES).toHaveLength(26));

  it.each(MODES)("%s agrees with the plain reference", (mode) => {
    const backdrops = pixelsOf(byte.map((alpha) => Math.max(1, alpha)));
    const agrees = async (below, above, opacity, fillOpacity) => {
      const top = layerOf("Top", above, { blendMode: mode.replace("_", " "), opacity, fillOpacity });
      const { data } = await render(psdBytes(WIDTH, HEIGHT, [layerOf("Bottom", below), top]));
      const wanted = below.flatMap((pixel, i) => blendPixel(mode, pixel, above[i], opacity, fillOpacity));
      expect(Math.max(...wanted.map((value, i) => Math.abs(value - data[i])))).toBeLessThan(0.6);
    };
    const property = fc.asyncProperty(backdrops, pixelsOf(byte), share, share, agrees);
    return fc.assert(property, { seed: 7, numRuns: 5, endOnFailure: true });
  });

  it("dissolves into whole pixels, as many as the opacity says and the same each time", async () => {
    const area = [0, 0, 100, 100];
    const bytes = psdBytes(100, 100, [
      box("Paper", area, WHITE),
      box("Ink", area, BLACK, { blendMode: "dissolve", opacity: 0.2 }),
    ]);
    const [first, second] = [await render(bytes), await render(bytes)];
    const reds = first.data.filter((_, i) => i % 4 === 0);
    expect(new Set(reds)).toEqual(new Set([0, 255]));
    expect(reds.filter((value) => value === 0).length / reds.length).toBeCloseTo(0.2, 1);
    expect(second.data.equals(first.data)).toBe(true);
  });
});

describe("other colour modes", () => {
  const blended = async (mode, depth, blendMode) => {
    const gray = (level) => ({ solidColor: { rgb: { red: level, green: level, blue: level } } });
    const layer = add("solid_color_layer", { fill: gray(128), blendOptions: { blendMode } });
    return (await render({ width: 4, height: 4, mode, depth, fill: gray(128) }, [layer])).at(1, 1);
  };

  it.each([
    ["rgb", 16, "multiply", 64],
    ["grayscale", 8, "screen", 192],
    // At 32 bits the canvas's 128 is 0.216 of linear light, a fill layer's is 0.502, and their product shows as 93.
    ["rgb", 32, "multiply", 93],
    // 128 has a lightness of 53.6, which multiplies to 28.7 and screens to 78.5. Grey stays grey.
    ["lab", 8, "multiply", 68],
    ["lab", 16, "screen", 194],
  ])("%s at %i bits: %s of two mid greys is %i", async (mode, depth, blendMode, level) => {
    for (const value of (await blended(mode, depth, blendMode)).slice(0, 3))
      expect(Math.abs(value - level)).toBeLessThanOrEqual(1);
  });
});

describe("text gamma", () => {
  const edge = box("Text", [0, 0, 4, 4], [106, 8, 8, 170], { text: { text: "A" } });
  const page = (imageResources = {}, ...more) =>
    psdBytes(4, 4, [box("Paper", [0, 0, 4, 4], WHITE), edge, ...more], { imageResources });
  const savedBy = (readerName) => ({
    versionInfo: { hasRealMergedData: false, writerName: "", readerName, fileVersion: 1 },
  });
  const PLAIN = [156, 90, 90, 255];

  it("lightens the edges of dark text", async () => {
    expect((await render(page(savedBy("Adobe Photoshop CS6")))).at(1, 1)).toEqual([165, 127, 127, 255]);
  });

  it("is off by option, and in files from before the preference", async () => {
    expect((await render(page(), [], {}, { textGamma: 1 })).at(1, 1)).toEqual(PLAIN);
    expect((await render(page(savedBy("Adobe Photoshop CS5")))).at(1, 1)).toEqual(PLAIN);
  });

  it("is on for text that is a clipping base", async () => {
    expect((await render(page({}, box("Clipped", [3, 3, 1, 1], RED, { clipping: true })))).at(1, 1)).toEqual([
      165, 127, 127, 255,
    ]);
  });
});
