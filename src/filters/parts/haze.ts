import { heightOf, widthOf } from "../../base/rect.js";
import { kernels } from "../../kernels/kernels.js";
import type { Paint } from "../../raster/field.js";
import { limit } from "../../raster/plane-math.js";
import type { FilterSource } from "./filter.js";

/** The largest clouds are 2 ^ this many pixels wide. */
const OCTAVES = 7;
const COARSEST_AMOUNT = 0.32;
/** Each finer octave has this share of the amount of the one before. */
const ROUGHNESS = 0.58;

/** Opaque clouds that vary between the foreground and the background colour. */
export function cloudsPaint({ foreground, background }: FilterSource, seed: number): Paint {
  return ({ area, colors, alpha }) => {
    const shares = alpha.fill(0.5);
    for (let shift = OCTAVES, amount = COARSEST_AMOUNT; shift > 0; shift--, amount *= ROUGHNESS)
      kernels.addHaze(shares.pointer, area.left, area.top, widthOf(area), heightOf(area), seed + shift, amount, shift);
    limit(shares, 0, 1);
    for (const [c, plane] of colors.entries())
      plane.copyFrom(shares).scaleAndOffset(background[c] - foreground[c], foreground[c]);
    alpha.fill(1);
  };
}
