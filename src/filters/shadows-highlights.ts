import { type Field, fieldsPaint, planeOf } from "../raster/field.js";
import { addWeighted, copyOf, invert, ramp } from "../raster/matte.js";
import { combine, divide, limit, moveTowards } from "../raster/plane-math.js";
import { type KernelPlane, Surface } from "../raster/surface.js";
import { spread } from "./parts/alpha.js";
import { defineFilter, type FilterSource } from "./parts/filter.js";
import { gaussian, gaussianReach } from "./parts/neighbourhoods.js";
import { integer, type Parameter, share, structure } from "./parts/parameters.js";

// Adobe has published no formula. A pixel is lightened as far as its surroundings are dark, and darkened as far as
// they are light. Black and white stay. The surroundings are weighted by alpha, and the alpha stays.

/** Amount and width run from 0 to 1. */
type Tones = Record<"amount" | "width" | "radius", number>;

/** What a shadow becomes at the full amount: 1 − (1 − level)⁴. */
const lifted = (levels: KernelPlane): KernelPlane => {
  const rest = invert(copyOf(levels));
  rest.multiply(rest);
  return invert(rest.multiply(rest));
};
/** An S about the middle grey, for the full midtone contrast. */
const contrasted = (levels: KernelPlane): KernelPlane =>
  copyOf(levels).scaleAndOffset(-2, 3).multiply(levels).multiply(levels);

function tones(code: string): Parameter<Tones> {
  return structure(code, "`amount`, `width` and `radius`", ["Objc"], (options) => {
    const read = (key: string, most: number): number =>
      Math.max(0, Math.min(most, options.object(code)?.number(key) || 0));
    return { amount: read("Amnt", 100) / 100, width: read("Wdth", 100) / 100, radius: read("Rds ", 2500) };
  });
}

/** The colours that make up the brightness. */
function lightnessChannels({ space, colors }: FilterSource): readonly Field[] {
  return space.model === "lab" ? colors.slice(0, 1) : colors;
}

function brightnessOf(source: FilterSource): Field {
  const channels = lightnessChannels(source);
  const weights = source.space.model === "rgb" ? [0.3, 0.59, 0.11] : channels.map(() => 1 / channels.length);
  return combine(channels, (sum, ...others) => {
    sum.scaleAndOffset(weights[0], 0);
    for (const [i, other] of others.entries()) addWeighted(sum, other, weights[i + 1]);
  });
}

function surroundings(source: FilterSource, brightness: Field, { radius }: Tones): Field {
  const blurred = spread({ ...source, colors: [brightness] }, gaussian(Math.max(0.1, radius / 2)));
  return (plane) => {
    const surface = new Surface(plane.area, 1);
    blurred(surface);
    plane.copyFrom(surface.colors[0]);
  };
}

/** Changes `levels`. It also changes `around`, which is how light the surroundings are. */
function liftShadows(levels: KernelPlane, around: KernelPlane, { amount, width }: Tones): KernelPlane {
  if (amount === 0 || width === 0) return levels;
  return moveTowards(levels, lifted(levels), ramp(around, width, 0).scaleAndOffset(amount, 0));
}

export const shadowsHighlights = defineFilter({
  title: "Shadows/Highlights",
  code: "adaptCorrect",
  name: "adaptCorrect",
  parameters: {
    shadowMode: tones("sdwM"),
    highlightMode: tones("hglM"),
    $BlcC: share("BlcC", 0, 50),
    $WhtC: share("WhtC", 0, 50),
    center: integer("Cntr", -100, 100),
    colorCorrection: integer("ClrC", -100, 100),
  },
  example: {
    shadowMode: { _obj: "adaptCorrectTones", amount: 80, width: 60, radius: 4 },
    highlightMode: { _obj: "adaptCorrectTones", amount: 60, width: 50, radius: 4 },
  },
  approximation: "Shadows/Highlights follows a rule of our own, and clips no blacks or whites",
  reach: ({ shadowMode, highlightMode }) =>
    gaussianReach({ radius: Math.max(1, shadowMode.radius / 2, highlightMode.radius / 2) }),
  apply(source, { shadowMode, highlightMode, center, colorCorrection }) {
    const brightness = brightnessOf(source);
    const [forShadows, forHighlights] = [shadowMode, highlightMode].map((own) => surroundings(source, brightness, own));
    // At the most correction, a colour grows with its brightness. At the least, it only gains or loses grey.
    const colorShare = (colorCorrection + 100) / 200;
    return (surface) => {
      const { area, colors } = surface;
      fieldsPaint(source.colors, source.alpha)(surface);
      const before = planeOf(brightness, area);
      const after = liftShadows(copyOf(before), planeOf(forShadows, area), shadowMode);
      invert(liftShadows(invert(after), invert(planeOf(forHighlights, area)), highlightMode));
      const curved = contrasted(after);
      addWeighted(after.scaleAndOffset(1 - center / 100, 0), curved, center / 100);
      const gains = limit(divide(copyOf(after), before), 0, 4).scaleAndOffset(colorShare, 1 - colorShare);
      for (const plane of colors.slice(0, lightnessChannels(source).length))
        addWeighted(addWeighted(plane, before, -1).multiply(gains), after, 1);
    };
  },
});
