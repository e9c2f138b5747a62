import { contains, rectAt, widthOf } from "../../base/rect.js";
import { type ColorSpace, colorSpace } from "../../color/color-space.js";
import { type Color, colorIn, convertRaster } from "../../color/convert.js";
import { scoped } from "../../kernels/arena.js";
import { edgeRepeated, gaussianBlurred } from "../../raster/convolve.js";
import { type Field, planeOf, samplesField } from "../../raster/field.js";
import { distanceFrom, flooded, within } from "../../raster/flood.js";
import { addWeighted, copyOf, ramp } from "../../raster/matte.js";
import { combine, keepGreater, keepLesser, lengthWith, limit, product } from "../../raster/plane-math.js";
import { alphaOf, type Raster } from "../../raster/raster.js";
import { depthOf, fullScale } from "../../raster/samples.js";
import { luminosityOf } from "../channel-values.js";

// Color Range and the Magic Wand. Each takes the pixels of the whole canvas, and gives how far each one matches.

const ANTI_ALIASING_SIGMA = 0.45;

/** Which of red, green and blue are high in each of the six hues. */
export const HUES = {
  reds: [true, false, false],
  yellows: [true, true, false],
  greens: [false, true, false],
  cyans: [false, true, true],
  blues: [false, false, true],
  magentas: [true, false, true],
};

function channelsOf({ bounds, colors }: Raster): Field[] {
  return colors.map((samples) => samplesField(samples, bounds));
}

function whereOpaque(match: Field, raster: Raster): Field {
  return raster.alpha ? product(match, samplesField(raster.alpha, raster.bounds)) : match;
}

/** 1 between two colours in Lab, falling to 0 at a distance of `fuzziness` levels. */
export function nearColors(raster: Raster, space: ColorSpace, corners: readonly Color[], fuzziness: number): Field {
  const lab = colorSpace("lab", 8);
  const [from, to] = corners.map((color) => colorIn(color, lab));
  const channels = channelsOf(convertRaster(raster, space, lab));
  const match: Field = (distance) => {
    distance.fill(0);
    for (const [c, channel] of channels.entries()) {
      scoped(() => {
        const values = planeOf(channel, distance.area);
        const nearest = limit(copyOf(values), Math.min(from[c], to[c]), Math.max(from[c], to[c]));
        lengthWith(distance, addWeighted(values, nearest, -1));
      });
    }
    // One level of slack, for the rounding of the colours.
    ramp(distance, (fuzziness + 1.001) / 255, 1 / 255);
  };
  return whereOpaque(match, raster);
}

/** 1 between two levels of luminosity, falling to 0 over `fuzziness` levels. */
export function inTones(raster: Raster, space: ColorSpace, lower: number, upper: number, fuzziness: number): Field {
  const fade = (fuzziness + 0.5) / 255;
  const match = combine([luminosityOf(raster, space)], (levels) => {
    const darkEnough = ramp(copyOf(levels), upper / 255 + fade, upper / 255 + 1e-4);
    keepLesser(ramp(levels, lower / 255 - fade, lower / 255 - 1e-4), darkEnough);
  });
  return whereOpaque(match, raster);
}

/** How far the hue's high channels all stand above its low ones. */
export function ofHue(raster: Raster, space: ColorSpace, hue: keyof typeof HUES): Field {
  const rgb = channelsOf(space.model === "rgb" ? raster : convertRaster(raster, space, colorSpace("rgb", 8)));
  const [high, low] = [true, false].map((isHigh) => rgb.filter((_, c) => HUES[hue][c] === isHigh));
  const leastHigh = combine(high, (first, second = first) => keepLesser(first, second));
  const mostLow = combine(low, (first, second = first) => keepGreater(first, second));
  return whereOpaque(
    combine([leastHigh, mostLow], (plane, other) => limit(addWeighted(plane, other, -1), 0, 1)),
    raster,
  );
}

export interface WandSettings {
  x: number;
  y: number;
  /** In levels of 255, in any one channel. */
  tolerance: number;
  isContiguous: boolean;
  antiAliases: boolean;
}

/** The pixels that are like the one at a point. Clear pixels are all alike. */
export function likePixel(raster: Raster, { x, y, tolerance, isContiguous, antiAliases }: WandSettings): Field {
  const { bounds } = raster;
  if (!contains(bounds, rectAt(x, y, 1, 1))) return (plane) => void plane.fill(0);
  const seed = (y - bounds.top) * widthOf(bounds) + x - bounds.left;
  const alpha = alphaOf(raster);
  const planes = alpha[seed] === 0 ? [alpha] : [...raster.colors, alpha];
  const color = planes.map((plane) => plane[seed] / fullScale(depthOf(plane)));
  const alike = within(distanceFrom(channelsOf({ bounds, colors: planes }), color), (tolerance + 0.5) / 255);
  const match = isContiguous ? samplesField(flooded(alike, bounds, [seed]).samples, bounds) : alike;
  return antiAliases ? gaussianBlurred(edgeRepeated(match, bounds), ANTI_ALIASING_SIGMA) : match;
}
