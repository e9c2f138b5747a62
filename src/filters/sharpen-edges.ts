import { edgeStrength } from "../raster/convolve.js";
import { fieldsPaint } from "../raster/field.js";
import { ramp } from "../raster/matte.js";
import { combine, limit, moveTowards } from "../raster/plane-math.js";
import { bledColors } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { pushAway, threeByThree } from "./parts/neighbourhoods.js";

/** Sharpen sets in at this strength of an edge, and is whole at 1. */
const WEAKEST_EDGE = 64 / 255;

export const sharpenEdges = defineFilter({
  title: "Sharpen Edges",
  code: "ShrE",
  name: "sharpenEdges",
  parameters: {},
  reach: () => 1,
  // The alpha stays.
  apply(source) {
    const colors = bledColors(source, 2).map((color) =>
      combine([color, threeByThree(0, 1, 0)(color), edgeStrength(color)], (plane, average, edges) => {
        const sharpened = limit(pushAway(average, plane, 1), 0, 1);
        moveTowards(plane, sharpened, ramp(edges, WEAKEST_EDGE, 1));
      }),
    );
    return fieldsPaint(colors, source.alpha);
  },
});
