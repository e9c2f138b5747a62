import { alikeAveraged } from "../raster/convolve.js";
import { fieldsPaint } from "../raster/field.js";
import { alphaThrough, bledColors, type Operation } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { integer, pixels } from "./parts/parameters.js";

/** A neighbour stops counting when it differs by this many thresholds. */
const RANGE_PER_THRESHOLD = 2.5;

export const surfaceBlur = defineFilter({
  title: "Surface Blur",
  code: "surfaceBlur",
  name: "surfaceBlur",
  id: 854,
  parameters: { radius: pixels("Rds ", 1, 100), threshold: integer("Thsh", 2, 255) },
  example: { radius: 5, threshold: 60 },
  reach: ({ radius }) => radius,
  apply(source, { radius, threshold }) {
    const smoothed: Operation = (field) =>
      alikeAveraged(field, Math.round(radius), (RANGE_PER_THRESHOLD * threshold) / 255);
    return fieldsPaint(bledColors(source, 2 * radius).map(smoothed), alphaThrough(source, smoothed));
  },
});
