import { defineFilter } from "./parts/filter.js";
import { gaussianReach, unsharp } from "./parts/neighbourhoods.js";
import { choice, flag, integer, type Parameter, percent, pixels, structure } from "./parts/parameters.js";

function fading(code: string): Parameter<boolean> {
  return structure(code, "a descriptor", ["Objc"], (options) => options.has(code));
}

export const smartSharpen = defineFilter({
  title: "Smart Sharpen",
  code: "smartSharpen",
  name: "smartSharpen",
  id: 887,
  parameters: {
    useLegacy: flag("useLegacy"),
    amount: percent("Amnt", 1, 500),
    radius: pixels("Rds ", 0.1, 1000),
    threshold: integer("Thsh", 0, 255),
    noiseReduction: percent("noiseReduction", 0, 100),
    angle: integer("Angl", -360, 360),
    moreAccurate: flag("moreAccurate"),
    blur: choice("blur", "blurType", { lensBlur: "lensBlur", gaussianBlur: "GsnB", motionBlur: "MtnB" }),
    shadowMode: fading("sdwM"),
    highlightMode: fading("hglM"),
  },
  example: { amount: 60, radius: 1 },
  approximation: "Smart Sharpen is drawn as Unsharp Mask",
  // With the legacy setting and nothing else, Photoshop draws it so too.
  isExact: ({ useLegacy, blur, moreAccurate, shadowMode, highlightMode }) =>
    useLegacy && blur === "gaussianBlur" && !moreAccurate && !shadowMode && !highlightMode,
  reach: gaussianReach,
  apply: (source, { amount, radius, threshold }) => unsharp(source, radius, amount / 100, threshold / 255),
});
