import { translation } from "../base/matrix.js";
import { affineMap } from "../raster/remap.js";
import { defineDistortion } from "./parts/distortion.js";
import { choice, wholeDistance } from "./parts/parameters.js";

const SAMPLINGS = { background: "bilinear", repeat: "bilinear_repeating", wrap: "bilinear_wrapping" } as const;

export const offset = defineDistortion({
  title: "Offset",
  code: "Ofst",
  name: "offset",
  parameters: {
    horizontal: wholeDistance("Hrzn", -300_000, 300_000),
    vertical: wholeDistance("Vrtc", -300_000, 300_000),
    fill: choice("Fl  ", "FlMd", { background: "Bckg", repeat: "Rpt ", wrap: "Wrp " }),
  },
  example: { horizontal: 15, vertical: -9, fill: "wrap" },
  sampling: ({ fill }) => SAMPLINGS[fill],
  map: (_, { horizontal, vertical }) => affineMap(translation(-horizontal, -vertical)),
});
