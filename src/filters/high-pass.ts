import { addWeighted } from "../raster/matte.js";
import { fromAverage } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { gaussian, gaussianReach } from "./parts/neighbourhoods.js";
import { pixels } from "./parts/parameters.js";

export const highPass = defineFilter({
  title: "High Pass",
  code: "HghP",
  name: "highPass",
  parameters: { radius: pixels("Rds ", 0.1, 1000) },
  example: { radius: 2 },
  reach: gaussianReach,
  apply: (source, { radius }) =>
    fromAverage(source, gaussian(radius), (average, color) =>
      addWeighted(average.scaleAndOffset(-1, 128 / 255), color, 1),
    ),
});
