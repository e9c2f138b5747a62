import { convolved, type Tap } from "../raster/convolve.js";
import { fieldsPaint } from "../raster/field.js";
import { combine } from "../raster/plane-math.js";
import { bledColors } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { integer, structure } from "./parts/parameters.js";

const SIDE = 5;

export const custom = defineFilter({
  title: "Custom",
  code: "Cstm",
  name: "custom",
  parameters: {
    scale: integer("Scl ", 1, 9999),
    offset: integer("Ofst", -9999, 9999),
    matrix: structure("Mtrx", "25 weights, row by row", ["VlLs"], (options) => options.numbers("Mtrx")),
  },
  example: { scale: 2, offset: 20, matrix: [1, ...new Array(11).fill(0), 1] },
  reach: () => 2,
  // The alpha stays.
  apply(source, { scale, offset, matrix }) {
    const taps = matrix
      .slice(0, SIDE * SIDE)
      .map((weight, i): Tap => [(i % SIDE) - 2, Math.floor(i / SIDE) - 2, weight / scale]);
    const colors = bledColors(source, 4).map((color) =>
      combine([convolved(color, taps)], (sums) => sums.scaleAndOffset(1, offset / 255)),
    );
    return fieldsPaint(colors, source.alpha);
  },
});
