import { defineFilter, type Filter } from "./filter.js";
import { ranked } from "./neighbourhoods.js";
import { choice, pixels } from "./parameters.js";

/** A filter that takes the darkest value around each pixel, at `rank` 0, or the lightest, at 1. */
export function defineExtreme(names: Pick<Filter, "title" | "code" | "name">, rank: 0 | 1): Filter {
  return defineFilter({
    ...names,
    parameters: {
      radius: pixels("Rds ", 1, 500),
      preserveShape: choice("preserveShape", "preserveShape", { squareness: "squareness", roundness: "Rndn" }),
    },
    example: { radius: 1 },
    approximation: `${names.title} keeps squareness, not roundness`,
    isExact: ({ preserveShape }) => preserveShape === "squareness",
    reach: ({ radius }) => radius + 1,
    apply: (source, { radius }) => ranked(source, Math.round(radius), rank),
  });
}
