import { edgeStrength } from "../raster/convolve.js";
import { fieldsPaint } from "../raster/field.js";
import { invert } from "../raster/matte.js";
import { combine, divide, limit } from "../raster/plane-math.js";
import { defineFilter } from "./parts/filter.js";

export const findEdges = defineFilter({
  title: "Find Edges",
  code: "FndE",
  name: "findEdges",
  parameters: {},
  reach: () => 1,
  // The edges are those of the layer laid on white. The alpha stays.
  apply({ colors, alpha }) {
    const outlined = colors.map((color) => {
      const ink = combine([color, alpha], (plane, cover) => invert(plane).multiply(cover));
      return combine([edgeStrength(ink), alpha], (edges, cover) => invert(limit(divide(edges, cover), 0, 1)));
    });
    return fieldsPaint(outlined, alpha);
  },
});
