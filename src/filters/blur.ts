import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { threeByThree } from "./parts/neighbourhoods.js";

export const blur = defineFilter({
  title: "Blur",
  code: "Blr ",
  name: "blurEvent",
  parameters: {},
  reach: () => 1,
  apply: (source) => spread(source, threeByThree(4, 1, 0)),
});
