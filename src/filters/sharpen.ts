import { fromAverage } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { pushAway, threeByThree } from "./parts/neighbourhoods.js";

export const sharpen = defineFilter({
  title: "Sharpen",
  code: "Shrp",
  name: "sharpen",
  parameters: {},
  reach: () => 1,
  apply: (source) => fromAverage(source, threeByThree(0, 1, 0), (average, color) => pushAway(average, color, 1)),
});
