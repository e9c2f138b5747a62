import { constantField, fieldsPaint } from "../raster/field.js";
import { product, totalOf } from "../raster/plane-math.js";
import { defineFilter, WHOLE_FRAME } from "./parts/filter.js";

export const average = defineFilter({
  title: "Average",
  code: "Avrg",
  name: "average",
  parameters: {},
  reach: () => WHOLE_FRAME,
  // Each pixel counts by its alpha and by how far it is selected. The alpha stays.
  apply({ colors, alpha, selection, frame }) {
    const weights = selection ? product(alpha, selection) : alpha;
    const weight = totalOf(weights, frame) || 1;
    const means = colors.map((color) => totalOf(product(color, weights), frame) / weight);
    return fieldsPaint(means.map(constantField), alpha);
  },
});
