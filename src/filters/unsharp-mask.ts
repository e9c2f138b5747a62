import { defineFilter } from "./parts/filter.js";
import { gaussianReach, unsharp } from "./parts/neighbourhoods.js";
import { integer, percent, pixels } from "./parts/parameters.js";

export const unsharpMask = defineFilter({
  title: "Unsharp Mask",
  code: "UnsM",
  name: "unsharpMask",
  parameters: {
    amount: percent("Amnt", 1, 500),
    radius: pixels("Rds ", 0.1, 1000),
    threshold: integer("Thsh", 0, 255),
  },
  example: { amount: 80, radius: 2, threshold: 4 },
  reach: gaussianReach,
  apply: (source, { amount, radius, threshold }) => unsharp(source, radius, amount / 100, threshold / 255),
});
