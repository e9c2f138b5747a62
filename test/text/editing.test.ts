import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, edit, manifestOf } from "../support/index.js";
import { area, boxText, draw, drawText } from "./support.js";
import { documentEngine, redrawn, retitle, STYLE, saved, template } from "./templates.js";

const styled = (style, text = {}) => redrawn({ style: { ...STYLE, ...style }, ...text });

describe("a template's own settings", () => {
  it.each([
    ["scale", { horizontalScale: 2, verticalScale: 0.5 }, [20, 65, 220, 35]],
    ["baseline shift", { baselineShift: 10 }, [20, 20, 110, 70]],
    ["tracking", { tracking: -50 }, [20, 30, 105, 70]],
    ["manual kerning", { autoKerning: false, kerning: 200 }, [20, 30, 130, 70]],
    ["superscript", { fontBaseline: 1 }, [20, 26, 64, 41]],
    ["subscript", { fontBaseline: 2 }, [20, 92, 64, 41]],
    ["strikethrough", { strikethrough: true }, [20, 30, 120, 70]],
  ])("keeps its %s", async (_, style, solid) => {
    expect((await styled(style)).solid).toEqual(solid);
  });

  it("multiplies sizes by the layer's transform", async () => {
    expect((await redrawn({ transform: [0, 2, -1, 0, 100, 20] })).solid).toEqual([100, 20, 70, 220]);
  });

  it("hyphenates English where the paragraph asks for it", async () => {
    const text = (autoHyphenate) => ({
      text: "An extraordinary day",
      style: { font: { name: "ArialMT" }, fontSize: 40 },
      paragraphStyle: { autoHyphenate },
      shapeType: "box",
      boxBounds: [0, 0, 270, 190],
    });
    expect((await redrawn(text(false))).rows).toHaveLength(3);
    expect((await redrawn(text(true))).rows).toHaveLength(2);
  });

  const WARPS =
    "arc arcLower arcUpper arch bulge shellLower shellUpper flag wave fish rise fisheye inflate squeeze twist".split(
      " ",
    );

  it("bends in 15 different ways", async () => {
    const pictures = await Promise.all(
      ["none", ...WARPS].map((style) => redrawn({ text: "HxH", warp: { style, value: 40 } })),
    );
    expect(new Set(pictures.map(({ data }) => Buffer.from(data).toString("base64"))).size).toBe(16);
  });

  it("lifts the middle of an arch by the sagitta of its circle", async () => {
    // Three letters span 180 px, and a bend of 50 is a quarter circle: 90 × tan(22.5°) = 37.
    const { rows } = await redrawn({
      text: "HHH",
      transform: [1, 0, 0, 1, 20, 200],
      warp: { style: "arch", value: 50 },
    });
    expect(rows[0][0]).toBe(130 - 37);
  });
});

describe("new content", () => {
  it("takes the style of the first character, and keeps the layer's other data", async () => {
    const styleRuns = [
      { length: 1, style: { tracking: 100 } },
      { length: 1, style: { fontSize: 20 } },
    ];
    const effects = { dropShadow: [{ enabled: false, distance: { units: "Pixels", value: 7 } }] };
    const image = template({ styleRuns, warp: { style: "flag", value: 10 } }, { effects, opacity: 0.6 });
    const { layer } = await saved(retitle({ content: "xHx" }), { image });
    expect(layer.text).toMatchObject({
      text: "xHx",
      style: { ...STYLE, tracking: 100 },
      warp: { style: "flag", value: 10 },
    });
    expect(layer).toMatchObject({ opacity: 0.6, effects: { dropShadow: [{ distance: { value: 7 } }] } });
  });

  it("is read back by ag-psd with its runs, fonts and frame", async () => {
    const bold = {
      apply: { from: 2, to: 3 },
      characterStyle: { font: { postScriptName: "Arial_BoldMT" }, underline: true },
    };
    const text = boxText(
      "H\rHHH",
      { letterSpacing: 5 },
      { alignment: "center" },
      { frame: area(10, 20, 390, 280), characterStyles: [bold] },
    );
    const { layer } = await saved([add("text_layer", { text })]);
    expect(layer.name).toBe("H HHH");
    expect(layer.text).toMatchObject({
      text: "H\nHHH",
      transform: [1, 0, 0, 1, 10, 20],
      shapeType: "box",
      boxBounds: [0, 0, 380, 260],
      paragraphStyle: { justification: "center" },
      style: { fontSize: 100, tracking: 50 },
    });
    const runs = layer.text.styleRuns.map(({ length, style }) => [length, (style.font ?? layer.text.style.font).name]);
    expect(runs).toEqual([
      [2, "Boxes"],
      [2, "Arial-BoldMT"],
      [1, "Boxes"],
    ]);
  });

  it("survives whatever characters it has", async () => {
    const tricky = fc.constantFrom("(", ")", "\\", "😀", "\u5c28", "\u2829", "\r", "\t", ">>", "é", "\u0301", "א");
    const content = fc.array(fc.oneof(tricky, fc.string({ unit: "binary", maxLength: 2 })), { maxLength: 12 });
    const roundTrips = fc.asyncProperty(content, async (parts) => {
      const text = parts.join("").replaceAll("\n", "");
      const { bytes } = await saved([add("text_layer", { text: { content: text } })]);
      expect((await manifestOf(bytes)).layers[0].text.content).toBe(text);
    });
    await fc.assert(roundTrips, { seed: 4, numRuns: 40 });
  });
});

describe("text with a path", () => {
  const line = ([a, b], [c, d]) => [a, b, a, b, c, d, c, d];
  const outline = (...corners) => corners.flatMap((corner, i) => line(corner, corners[(i + 1) % corners.length]));
  /** The template's "HH", with this frame in the document's own copy of the text. */
  function framed(curves, data, text = {}) {
    const frame = `/1 << /0 [ ${curves.join(" ")} ] >> /2 << ${data} >>`;
    return { image: template({ index: 0, ...text }, {}, documentEngine([{ words: "HH", frame }])) };
  }
  const level = line([0, 0], [300, 0]);

  it.each([
    ["starts where its range does", level, "/6 [ .5 1 ]", "left", [170, 30, 110, 70]],
    ["is centred in its range", level, "/6 [ 0 .5 ]", "center", [35, 30, 110, 70]],
    ["runs back on the other side when flipped", level, "/6 [ 0 1 ] /11 << /0 true >>", "left", [210, 100, 110, 70]],
    ["turns with the curve", line([0, 0], [0, 150]), "/6 [ 0 1 ] /2 [ 1 0 0 1 10 0 ]", "left", [30, 100, 70, 110]],
    [
      "passes the start of a closed curve",
      outline([100, 0], [200, 0], [200, 90], [40, 90], [40, 0]),
      "/6 [ 4 1 ]",
      "left",
      [60, 30, 110, 70],
    ],
  ])("%s", async (_, curves, data, justification, solid) => {
    const options = framed(curves, `/0 2 ${data}`, { paragraphStyle: { justification } });
    expect((await draw(retitle({}), options)).solid).toEqual(solid);
  });

  it("hides the words that the curve has no room for", async () => {
    const { solid, codes } = await draw(retitle({ content: "HHH HHH" }), framed(level, "/0 2 /6 [ 0 1 ]"));
    expect([solid, codes]).toEqual([[20, 30, 170, 70], ["text_overflow"]]);
  });

  it("starts in a shape at the first line that its word fits", async () => {
    // "H" is 12 wide and the first line has room for 3. The next, 24 lower, reaches 25.6 either side of the apex.
    const triangle = framed(outline([100, 0], [200, 100], [0, 100]), "/0 1", { style: { ...STYLE, fontSize: 20 } });
    const { rows, across } = await draw(retitle({ content: "H H H H H" }), triangle);
    expect([rows, across(135).length, across(135)[0][0]]).toEqual([
      [
        [126, 140],
        [150, 164],
      ],
      3,
      94,
    ]);
  });

  it("takes a rectangle for a plain box", async () => {
    const box = { shapeType: "box", boxBounds: [0, 0, 300, 100] };
    const options = framed(outline([0, 0], [300, 0], [300, 100], [0, 100]), "/0 1 /6 [ 0 3.999 ]", box);
    expect((await draw(retitle({}), options)).codes).toEqual([]);
  });
});

describe("a transform", () => {
  const doubled = {
    transformMode: "custom",
    transform: { dimension: { width: 220, height: 140 }, offset: { horizontal: 0, vertical: 0 } },
  };
  const marker = {
    left: 20,
    top: 30,
    right: 130,
    bottom: 100,
    imageData: { width: 110, height: 70, data: new Uint8ClampedArray(30800).fill(255) },
  };

  it("redraws the text in its own font, and updates its matrix", async () => {
    const layers = [edit("text_layer", "Title", doubled)];
    expect((await draw(layers, { image: template({}, marker) })).across(50)).toEqual([
      [0, 100],
      [120, 220],
    ]);
    expect((await saved(layers, { image: template({}, marker) })).layer.text.transform).toEqual(
      [2, 0, 0, 2, -0, 140].map((term) => term + 0),
    );
  });

  it("resamples the stored pixels if the font is not there", async () => {
    const { across, warnings } = await draw([edit("text_layer", "Title", doubled)], {
      image: template({}, marker),
      fonts: [],
    });
    expect([across(50), warnings]).toEqual([[[0, 220]], []]);
  });
});

describe("the manifest", () => {
  it("describes runs, paragraphs and the frame", async () => {
    const large = { apply: { from: 1, to: 2 }, characterStyle: { fontSize: 50, fontColor: { rgb: { green: 32768 } } } };
    const text = boxText(
      "HH\rx",
      {},
      { alignment: "right" },
      { frame: area(10, 20, 210, 220), characterStyles: [large] },
    );
    const { bytes } = await saved([add("text_layer", { text })]);
    expect((await manifestOf(bytes)).layers[0].text).toMatchObject({
      content: "HH\rx",
      missingFonts: ["Boxes"],
      characterStyles: [
        { position: { from: 0, to: 0 }, fontSize: 100, font: { postScriptName: "Boxes", isAvailable: false } },
        { position: { from: 1, to: 2 }, fontSize: 50, fontColor: { rgb: { red: 0, green: 32768, blue: 0 } } },
        { position: { from: 3, to: 3 }, lineHeight: 36 },
      ],
      paragraphAttributes: [{ position: { from: 0, to: 2 }, alignment: "right" }, { position: { from: 3, to: 3 } }],
      frame: { type: "area", bounds: { left: 10, top: 20, right: 210, bottom: 220 }, matrix: { f_tx: 10, f_ty: 20 } },
    });
  });
});

describe("bad requests", () => {
  const styles = (characterStyle, apply) => ({ content: "H", characterStyles: [{ apply, characterStyle }] });

  it.each([
    [styles({}, { from: 3, to: 1 }), "From value must be less than or equal to to value"],
    [
      styles({ fontAlpha: 2 }),
      "edits.layers[0].text.characterStyles[0].characterStyle.fontAlpha: Font alpha must be at most 1.0",
    ],
    [styles({ fontColor: { rgb: {}, gray: {} } }), "expected closing END_OBJECT after type information"],
    [styles({ fontColor: { rgb: { red: 65535 } } }), "red: must be less than or equal to 32768"],
    [{ antiAliasing: "none" }, "edits.layers[0].text.content: must not be null"],
  ])("are refused in the cloud's words: %j", async (text, message) => {
    await expect(drawText(text, { strict: true })).rejects.toMatchObject({
      status: 422,
      message: expect.stringContaining(message),
    });
  });

  it("are held to the limits", async () => {
    await expect(drawText(boxText("HHH"), { limits: { textLength: 2 } })).rejects.toMatchObject({
      errorCode: "limit_exceeded",
    });
    await expect(drawText(boxText("H", { fontSize: 900_000 }))).rejects.toMatchObject({ errorCode: "limit_exceeded" });
  });
});
