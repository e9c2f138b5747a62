import { defineFilter } from "./parts/filter.js";
import { ranked } from "./parts/neighbourhoods.js";
import { pixels } from "./parts/parameters.js";

export const median = defineFilter({
  title: "Median",
  code: "Mdn ",
  name: "median",
  parameters: { radius: pixels("Rds ", 1, 500) },
  example: { radius: 3 },
  reach: ({ radius }) => radius + 1,
  apply: (source, { radius }) => ranked(source, Math.floor(radius), 0.5),
});
