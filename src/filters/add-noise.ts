import { heightOf, widthOf } from "../base/rect.js";
import { kernels } from "../kernels/kernels.js";
import { fieldsPaint } from "../raster/field.js";
import { combine } from "../raster/plane-math.js";
import { defineFilter } from "./parts/filter.js";
import { choice, flag, percent, seed } from "./parts/parameters.js";

/** The sum of this many even draws stands for a bell curve. */
const GAUSSIAN_DRAWS = 3;

export const addNoise = defineFilter({
  title: "Add Noise",
  code: "AdNs",
  name: "addNoise",
  parameters: {
    distort: choice("Dstr", "Dstr", { uniformDistribution: "Unfr", gaussianDistribution: "Gsn " }),
    noise: percent("Nose", 0, 400),
    monochromatic: flag("Mnch"),
    $FlRs: seed("FlRs"),
  },
  example: { noise: 20 },
  approximation: "Add Noise has a grain of its own",
  reach: () => 0,
  // The alpha stays.
  apply({ colors, alpha }, { distort, noise, monochromatic, $FlRs }) {
    const draws = distort === "gaussianDistribution" ? GAUSSIAN_DRAWS : 1;
    const grainy = colors.map((color, c) =>
      combine([color], ({ pointer, area }) => {
        const first = $FlRs + (monochromatic ? 0 : GAUSSIAN_DRAWS * c);
        for (let draw = 0; draw < draws; draw++)
          kernels.addNoise(pointer, area.left, area.top, widthOf(area), heightOf(area), first + draw, noise / 100);
      }),
    );
    return fieldsPaint(grainy, alpha);
  },
});
