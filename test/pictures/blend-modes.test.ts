import { box, psdBytes, render } from "../support/index.js";
import { referencePictures } from "./harness.js";
import { SIDE, spectrum, WHOLE } from "./inputs.js";

const MODES = [
  ...["normal", "dissolve", "darken", "multiply", "color burn", "linear burn", "darker color"],
  ...["lighten", "screen", "color dodge", "linear dodge", "lighter color"],
  ...["overlay", "soft light", "hard light", "vivid light", "linear light", "pin light", "hard mix"],
  ...["difference", "exclusion", "subtract", "divide", "hue", "saturation", "color", "luminosity"],
];

/** The spectrum on its side, opaque at the top and half clear at the bottom. */
const turned = (x, y) => [...spectrum(y, x), y < 28 ? 255 : 128];

const blended = (blendMode) => () =>
  render(psdBytes(SIDE, SIDE, [box("Under", WHOLE, spectrum), box("Over", [4, 4, 40, 40], turned, { blendMode })]));

referencePictures("blend-modes", Object.fromEntries(MODES.map((mode) => [mode.replace(" ", "-"), blended(mode)])));
