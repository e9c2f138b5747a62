import { heightOf, widthOf } from "../base/rect.js";
import type { Raster } from "./raster.js";

/** Moves the soft edges of an 8-bit raster's alpha outwards by a small share of a pixel. */
export function swellEdges(raster: Raster, share: number): Raster {
  const { alpha, bounds } = raster;
  if (!alpha) return raster;
  const [width, height] = [widthOf(bounds), heightOf(bounds)];
  const swollen = alpha.slice();
  for (let i = 0; i < alpha.length; i++) {
    if (alpha[i] === 0 || alpha[i] === 255) continue;
    const [x, y] = [i % width, Math.floor(i / width)];
    const across = Math.abs(alpha[x > 0 ? i - 1 : i] - alpha[x < width - 1 ? i + 1 : i]);
    const down = Math.abs(alpha[y > 0 ? i - width : i] - alpha[y < height - 1 ? i + width : i]);
    swollen[i] = Math.min(255, Math.round(alpha[i] + share * (across + down)));
  }
  return { ...raster, alpha: swollen };
}
