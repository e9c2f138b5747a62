import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { threeByThree } from "./parts/neighbourhoods.js";

export const blurMore = defineFilter({
  title: "Blur More",
  code: "BlrM",
  name: "blurMore",
  parameters: {},
  reach: () => 1,
  apply: (source) => spread(source, threeByThree(2, 2, 1)),
});
