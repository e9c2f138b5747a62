import { fieldsPaint } from "../raster/field.js";
import { copyOf, invert } from "../raster/matte.js";
import { combine, keepLesser } from "../raster/plane-math.js";
import { defineFilter } from "./parts/filter.js";

export const solarize = defineFilter({
  title: "Solarize",
  code: "Slrz",
  name: "solarize",
  parameters: {},
  reach: () => 0,
  // The lighter half of each colour is inverted. The alpha stays.
  apply({ colors, alpha }) {
    const folded = colors.map((color) => combine([color], (plane) => keepLesser(plane, invert(copyOf(plane)))));
    return fieldsPaint(folded, alpha);
  },
});
