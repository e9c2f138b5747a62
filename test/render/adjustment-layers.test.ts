import { describe, expect, it } from "vitest";
import { add, box, exportFile, PSD, psdBytes, render } from "../support/index.js";
import {
  balance,
  blackAndWhite,
  brightness,
  curve,
  exposure,
  gray,
  levels,
  mixerRow,
  neutrals,
  redToBlue,
  rotatingLink,
} from "./adjustments.js";
import { expectNear } from "./shapes.js";

// Unless a case says otherwise, each result is Photoshop's own for that colour.

async function adjusted(adjustment, color, more = {}) {
  const layers = [box("Color", [0, 0, 2, 2], color), { name: "Adjustment", adjustment, ...more }];
  const { at, warnings } = await render(psdBytes(2, 2, layers));
  expect(warnings).toEqual([]);
  return at(1, 1);
}

describe("an adjustment layer", () => {
  it.each([
    ["brightness above 100", brightness(150, 0), [211, 109, 137], [254, 227, 242]],
    ["negative brightness", brightness(-150, 0), [254, 145, 114], [214, 57, 44]],
    ["contrast", brightness(0, 100), [211, 109, 137], [233, 97, 144]],
    ["legacy brightness and contrast", brightness(30, -20, true), [15, 240, 20], [67, 247, 71]],
    ["levels", levels(30, 225, 1.5), [58, 108, 158], [70, 138, 192]],
    ["the toe of a brightening gamma", levels(44, 214, 1.78), [45, 47, 50], [7, 17, 29]],
    [
      "a channel's curve, then the composite's",
      { type: "curves", channels: [curve(0, 0, 57, 66, 172, 181, 255, 255), curve(0, 0, 136, 84, 255, 255)] },
      [211, 108, 137],
      [193, 120, 148],
    ],
    ["exposure's offset", exposure(0.4, 1), [211, 108, 137], [255, 194, 210]],
    ["exposure's gamma, which darkens below 1", exposure(0, 0.4), [211, 108, 137], [159, 30, 54]],
    ["vibrance's saturation", { type: "vibrance", saturation: -50 }, [255, 0, 0], [210, 106, 106]],
    ["negative vibrance", { type: "vibrance", vibrance: -100 }, [255, 0, 0], [255, 137, 137]],
    ["colour balance", balance(true, [-10, 5, 15], [45, -25, 35], [-30, 20, -5]), [45, 90, 32], [37, 82, 48]],
    [
      "colour balance without luminosity",
      balance(false, gray(-100), gray(-100), gray(-100)),
      [185, 215, 235],
      [23, 77, 146],
    ],
    ["black and white", blackAndWhite, [255, 255, 0], gray(153)],
    ["photo filter", { type: "photo filter", color: { r: 255, g: 0, b: 0 }, density: 1 }, [255, 0, 0], [194, 0, 10]],
    [
      "channel mixer",
      { type: "channel mixer", red: mixerRow(20, 0, 0), green: mixerRow(0, 0, 100), blue: mixerRow(0, 0, 0, 100) },
      [153, 9, 70],
      [30, 70, 255],
    ],
    ["invert", { type: "invert" }, [15, 240, 20], [240, 15, 235]],
    ["posterize", { type: "posterize", levels: 6 }, [165, 115, 80], [153, 102, 51]],
    ["threshold, at its level", { type: "threshold", level: 128 }, gray(128), gray(255)],
    ["threshold, on luma", { type: "threshold", level: 128 }, [255, 0, 255], gray(0)],
    ["selective colour in light greys", neutrals(50), gray(192), [129, 192, 192]],
    ["selective colour in dark greys", neutrals(-50), gray(64), [128, 64, 64]],
    // The last two follow from their tables.
    ["gradient map", redToBlue, [0, 255, 0], [105, 0, 150]],
    ["colour lookup", { type: "color lookup", profile: rotatingLink() }, [200, 100, 30], [30, 200, 100]],
  ])("draws %s", async (_, adjustment, color, expected) => {
    expectNear(await adjusted(adjustment, color), expected);
  });

  it("takes its opacity and blend mode", async () => {
    expectNear(await adjusted({ type: "invert" }, [255, 0, 51], { opacity: 0.2 }), [204, 51, 82]);
    expectNear(await adjusted({ type: "invert" }, [255, 100, 51], { blendMode: "darken" }), [0, 100, 51]);
  });

  it("keeps to its mask, its clipping base and an isolated group", async () => {
    const invert = { name: "Invert", adjustment: { type: "invert" } };
    const { at } = await render(
      psdBytes(4, 1, [
        box("Paper", [0, 0, 4, 1], gray(10)),
        { ...invert, mask: box("", [0, 0, 1, 1], gray(255), { defaultColor: 0 }) },
        box("Base", [1, 0, 1, 1], gray(20)),
        { ...invert, clipping: true },
        { name: "Group", blendMode: "normal", children: [box("Inner", [2, 0, 1, 1], gray(30)), invert] },
      ]),
    );
    expect([0, 1, 2, 3].map((x) => at(x, 0)[0])).toEqual([245, 235, 225, 10]);
  });

  it("holds each stop's colour up to the next by the stripes method", async () => {
    const colorStops = [0, 2048, 4096].map((location) => ({ location, color: { components: [location * 8, 0, 0] } }));
    const adjustments = { type: "gradient_map_custom_stops", colorStops, interpolationMethod: "stripes" };
    const ramp = box("Ramp", [0, 0, 3, 1], (x) => gray([120, 135, 250][x]));
    const { at } = await render(psdBytes(3, 1, [ramp]), [add("adjustment_layer", { adjustments })]);
    expect([0, 1, 2].map((x) => at(x, 0)[0])).toEqual([0, 128, 128]);
  });

  it("names a colour lookup table that is damaged", async () => {
    const adjustment = { type: "color lookup", name: "Night", profile: new Uint8Array(200) };
    await expect(adjusted(adjustment, gray(0))).rejects.toThrow(/Adjustment.*Damaged colour lookup table "Night"/);
  });
});

describe("hue/saturation", () => {
  const range = (channelId, [beginRamp, beginSustain, endSustain, endRamp], shift) => ({
    ...shift,
    localRange: { channelId, beginRamp, beginSustain, endSustain, endRamp },
  });
  const layer = (hueSaturationAdjustments, colorize = false) =>
    add("adjustment_layer", {
      adjustments: { type: "hue_saturation", hueSaturation: { colorize, hueSaturationAdjustments } },
    });
  const overlapping = [
    range("REDS", [121, 129, 175, 183], { saturation: -100 }),
    range("GREENS", [199, 359, 29, 170], { saturation: -100 }),
    range("MAGENTAS", [318, 76, 106, 262], { saturation: 49 }),
  ];

  it.each([
    ["a turn of the hue", layer([{ hue: 180 }]), [211, 108, 137], [108, 211, 182]],
    ["colorize", layer([{ hue: 31, saturation: 100, lightness: -47 }], true), [9, 124, 255], [140, 72, 0]],
    [
      "a range's lightness before the master's",
      layer([
        { lightness: 76 },
        range("REDS", [111, 191, 279, 8], { lightness: -100 }),
        range("MAGENTAS", [214, 245, 275, 305], { lightness: -34 }),
      ]),
      [191, 9, 255],
      [195, 195, 195],
    ],
    ["overlapping ranges, one after the other", layer(overlapping), [8, 255, 75], [37, 225, 88]],
  ])("draws %s", async (_, edit, color, expected) => {
    expectNear((await render(psdBytes(1, 1, [box("Color", [0, 0, 1, 1], color)]), [edit])).at(0, 0), expected, 2);
  });

  it("warns where the colour mode has no such adjustment, or only a rough one", async () => {
    const warningsIn = async (mode) =>
      (await exportFile({ mode, fill: "white" }, { edits: { layers: [layer([{ hue: 9 }])] } }, { mediaType: PSD }))
        .warnings;
    expect(await warningsIn("grayscale")).toMatchObject([
      { code: "not_rendered", layer: "Adjustment 1" },
      { code: "not_in_photoshop" },
    ]);
    expect(await warningsIn("lab")).toMatchObject([{ code: "approximated" }]);
    expect(await warningsIn("cmyk")).toEqual([]);
  });

  it("adjusts a small Lab document under a small limit on a picture's side", async () => {
    const image = { mode: "lab", fill: "white", width: 8, height: 8 };
    const { at } = await render(image, [layer([{ lightness: -100 }])], {}, { limits: { side: 1000 } });
    expectNear(at(0, 0), [0, 0, 0, 255], 2);
  });
});

describe("exposure by one stop", () => {
  const darken = add("adjustment_layer", { adjustments: { type: "exposure", exposure: { exposureValue: -1 } } });

  it.each([
    [16, "a power of 2.2", 186],
    [32, "linear light", 188],
  ])("works at %i bits on %s", async (depth, _, level) => {
    expectNear((await render({ width: 2, height: 2, depth, fill: "white" }, [darken])).at(0, 0), gray(level), 0);
  });
});
