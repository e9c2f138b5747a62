import { boxBlurred } from "../raster/convolve.js";
import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { pixels } from "./parts/parameters.js";

export const boxBlur = defineFilter({
  title: "Box Blur",
  code: "boxblur",
  name: "boxblur",
  id: 843,
  parameters: { radius: pixels("Rds ", 1, 2000) },
  example: { radius: 2 },
  reach: ({ radius }) => radius,
  apply: (source, { radius }) =>
    spread(source, (field) => boxBlurred(field, [{ radius: Math.floor(radius), edgeWeight: 0 }])),
});
