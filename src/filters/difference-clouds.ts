import { planeOf } from "../raster/field.js";
import { addWeighted } from "../raster/matte.js";
import { absolute } from "../raster/plane-math.js";
import { defineFilter } from "./parts/filter.js";
import { cloudsPaint } from "./parts/haze.js";
import { seed } from "./parts/parameters.js";

export const differenceClouds = defineFilter({
  title: "Difference Clouds",
  code: "DfrC",
  name: "differenceClouds",
  parameters: { $FlRs: seed("FlRs") },
  approximation: "Difference Clouds has a pattern of its own",
  reach: () => 0,
  // The alpha stays.
  apply: (source, settings) => (surface) => {
    cloudsPaint(source, settings.$FlRs)(surface);
    for (const [c, plane] of surface.colors.entries())
      absolute(addWeighted(plane, planeOf(source.colors[c], surface.area), -1));
    source.alpha(surface.alpha);
  },
});
