import { fromAverage } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { pushAway, threeByThree } from "./parts/neighbourhoods.js";

export const sharpenMore = defineFilter({
  title: "Sharpen More",
  code: "ShrM",
  name: "sharpenMore",
  parameters: {},
  reach: () => 1,
  apply: (source) => fromAverage(source, threeByThree(0, 1, 1), (average, color) => pushAway(average, color, 2)),
});
