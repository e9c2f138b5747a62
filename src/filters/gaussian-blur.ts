import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { gaussian, gaussianReach } from "./parts/neighbourhoods.js";
import { pixels } from "./parts/parameters.js";

export const gaussianBlur = defineFilter({
  title: "Gaussian Blur",
  code: "GsnB",
  name: "gaussianBlur",
  parameters: { radius: pixels("Rds ", 0.1, 1000) },
  example: { radius: 2 },
  reach: gaussianReach,
  apply: (source, { radius }) => spread(source, gaussian(radius)),
});
