import { fieldsPaint, planeOf } from "../raster/field.js";
import { addWeighted, copyOf } from "../raster/matte.js";
import { absolute, keepGreater, markOver, moveTowards } from "../raster/plane-math.js";
import { KernelPlane } from "../raster/surface.js";
import { defineFilter } from "./parts/filter.js";
import { rankedColors } from "./parts/neighbourhoods.js";
import { integer, wholeDistance } from "./parts/parameters.js";

export const dustAndScratches = defineFilter({
  title: "Dust & Scratches",
  code: "DstS",
  name: "dustAndScratches",
  parameters: { radius: wholeDistance("Rds ", 1, 500), threshold: integer("Thsh", 0, 255) },
  example: { radius: 1, threshold: 40 },
  reach: ({ radius }) => radius + 1,
  // The median, but only for pixels that are far from it in some colour. The alpha stays.
  apply(source, { radius, threshold }) {
    const [unchanged, medianFields] = [fieldsPaint(source.colors, source.alpha), rankedColors(source, radius, 0.5)];
    return (surface) => {
      unchanged(surface);
      const medians = medianFields.map((field) => planeOf(field, surface.area));
      const distance = new KernelPlane(surface.area).fill(0);
      for (const [c, plane] of surface.colors.entries())
        keepGreater(distance, absolute(addWeighted(copyOf(plane), medians[c], -1)));
      const isDust = markOver(distance, (threshold + 0.5) / 255);
      for (const [c, plane] of surface.colors.entries()) moveTowards(plane, medians[c], isDust);
    };
  },
});
