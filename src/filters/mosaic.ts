import { cellAveraged } from "../raster/convolve.js";
import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { pixels } from "./parts/parameters.js";

export const mosaic = defineFilter({
  title: "Mosaic",
  code: "Msc ",
  name: "mosaic",
  parameters: { cellSize: pixels("ClSz", 2, 200) },
  example: { cellSize: 9 },
  reach: ({ cellSize }) => 2 * cellSize,
  apply: (source, { cellSize }) =>
    spread(source, (field) => cellAveraged(field, Math.round(cellSize), source.raster.bounds)),
});
