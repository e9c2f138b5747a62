import { convolved } from "../raster/convolve.js";
import { addWeighted } from "../raster/matte.js";
import { Surface } from "../raster/surface.js";
import { spread } from "./parts/alpha.js";
import { defineFilter } from "./parts/filter.js";
import { directionOf } from "./parts/neighbourhoods.js";
import { integer, wholeDistance } from "./parts/parameters.js";

export const emboss = defineFilter({
  title: "Emboss",
  code: "Embs",
  name: "emboss",
  parameters: {
    angle: integer("Angl", -360, 360),
    height: wholeDistance("Hght", 1, 100),
    amount: integer("Amnt", 1, 500),
  },
  example: { angle: 135, height: 2, amount: 60 },
  reach: ({ height }) => height / 2 + 1,
  // The difference between the colours towards the light and away from it, around grey. The alpha stays.
  apply(source, { angle, height, amount }) {
    const [dx, dy] = directionOf(angle).map((step) => (step * height) / 2);
    const [lit, shaded] = [1, -1].map((sign) =>
      spread(source, (field) => convolved(field, [[sign * dx, sign * dy, 1]])),
    );
    return (surface) => {
      const other = new Surface(surface.area, surface.colors.length);
      lit(surface);
      shaded(other);
      for (const [c, plane] of surface.colors.entries())
        addWeighted(plane, other.colors[c], -1).scaleAndOffset(amount / 100, 128 / 255);
      source.alpha(surface.alpha);
    };
  },
});
