import {
  balance,
  blackAndWhite,
  brightness,
  curve,
  levels,
  mixerRow,
  neutrals,
  redToBlue,
  rotatingLink,
} from "../render/adjustments.js";
import { add, box, psdBytes, render } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { SIDE, spectrum, WHOLE } from "./inputs.js";

const colors = box("Colors", WHOLE, spectrum);
const stored = (adjustment) => () => render(psdBytes(SIDE, SIDE, [colors, { name: "Adjustment", adjustment }]));

function hues(shift, colorize = false) {
  const adjustments = { type: "hue_saturation", hueSaturation: { colorize, hueSaturationAdjustments: [shift] } };
  return () => render(psdBytes(SIDE, SIDE, [colors]), [add("adjustment_layer", { adjustments })]);
}

const mixer = {
  type: "channel mixer",
  red: mixerRow(20, 80, 0),
  green: mixerRow(0, 0, 100),
  blue: mixerRow(60, 0, 0, 20),
};
const warming = { type: "photo filter", color: { r: 236, g: 138, b: 0 }, density: 0.6, preserveLuminosity: true };

referencePictures("adjustments", {
  none: () => render(psdBytes(SIDE, SIDE, [colors])),
  "black-and-white": stored(blackAndWhite),
  "brightness-contrast": stored(brightness(40, 60)),
  "brightness-contrast-legacy": stored(brightness(-30, 40, true)),
  "channel-mixer": stored(mixer),
  "color-balance": stored(balance(false, [40, 0, 0], [0, -30, 0], [0, 0, -50])),
  "color-balance-keeping-luminosity": stored(balance(true, [40, 0, 0], [0, -30, 0], [0, 0, -50])),
  "color-lookup": stored({ type: "color lookup", profile: rotatingLink() }),
  curves: stored({ type: "curves", channels: [curve(0, 0, 64, 30, 192, 225, 255, 255), curve(0, 60, 255, 200)] }),
  exposure: stored({ type: "exposure", exposure: 1, offset: 0.03, gamma: 0.9 }),
  "gradient-map": stored(redToBlue),
  "hue-saturation": hues({ hue: 60, saturation: 30, lightness: -15 }),
  "hue-saturation-range": hues({ saturation: -100, localRange: { channelId: "GREENS" } }),
  "hue-saturation-colorize": hues({ hue: 200, saturation: 50 }, true),
  invert: stored({ type: "invert" }),
  levels: stored(levels(40, 220, 1.4)),
  "photo-filter": stored(warming),
  posterize: stored({ type: "posterize", levels: 3 }),
  "selective-color": stored({ ...neutrals(40), reds: { c: 0, m: -80, y: 0, k: 0 } }),
  threshold: stored({ type: "threshold", level: 110 }),
  "vibrance-up": stored({ type: "vibrance", vibrance: 80, saturation: 0 }),
  "vibrance-down": stored({ type: "vibrance", vibrance: -80, saturation: 0 }),
  "vibrance-saturation": stored({ type: "vibrance", vibrance: 0, saturation: 50 }),
});
