import { fieldsPaint } from "../raster/field.js";
import { invert } from "../raster/matte.js";
import { combine, markOver } from "../raster/plane-math.js";
import { bledColors } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { threeByThree } from "./parts/neighbourhoods.js";
import { choice, integer } from "./parts/parameters.js";

export const traceContour = defineFilter({
  title: "Trace Contour",
  code: "TrcC",
  name: "traceContour",
  parameters: { level: integer("Lvl ", 0, 255), edge: choice("Edg ", "CntE", { upper: "Upr ", lower: "Lwr " }) },
  example: { level: 128 },
  reach: () => 1,
  // In each colour, a pixel is black if it lies on the chosen side of the level and a neighbour does not. The alpha stays.
  apply(source, { level, edge }) {
    const traced = bledColors(source, 2).map((color) => {
      const chosen = combine([color], (plane) =>
        edge === "upper" ? markOver(plane, (level + 0.5) / 255) : invert(markOver(plane, (level - 0.5) / 255)),
      );
      return combine([chosen, threeByThree(0, 1, 0)(chosen)], (plane, neighbours) => {
        const hasOtherNeighbour = markOver(invert(neighbours), 0.1);
        invert(plane.multiply(hasOtherNeighbour));
      });
    });
    return fieldsPaint(traced, source.alpha);
  },
});
