import type { Descriptor } from "../../psd/descriptor.js";
import { alphaOf, type Raster } from "../../raster/raster.js";
import type { PlacedFloats } from "../../raster/samples.js";

/** One of Photoshop's filters, for a raster of floats that covers all that the filter is to see. */
export interface Filter {
  /** How far it looks, in pixels; infinite for one that works on the whole canvas. */
  reach: number;
  apply(raster: Raster): Raster;
  /** How it differs from Photoshop's, if that can be seen. */
  approximation?: string;
}

export type Operation = (source: PlacedFloats) => PlacedFloats;

export function placedFloats({ bounds }: Raster, samples: ArrayLike<number>): PlacedFloats {
  return { bounds, samples: samples as Float32Array };
}

export function combined(
  a: Float32Array,
  b: ArrayLike<number>,
  combine: (a: number, b: number) => number,
): Float32Array {
  const result = new Float32Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = combine(a[i], b[i]);
  return result;
}

/** Averages colours by their alpha, and the alpha too. */
export function spread(raster: Raster, operation: Operation): Raster {
  if (!raster.alpha)
    return { ...raster, colors: raster.colors.map((plane) => operation(placedFloats(raster, plane)).samples) };
  const alpha = operation(placedFloats(raster, raster.alpha)).samples;
  const colors = raster.colors.map((plane) => {
    const weighted = combined(plane as Float32Array, alphaOf(raster), (color, cover) => color * cover);
    return combined(operation(placedFloats(raster, weighted)).samples, alpha, (sum, cover) =>
      cover > 1e-6 ? sum / cover : 0,
    );
  });
  return { bounds: raster.bounds, colors, alpha };
}

export function spreading(reach: number, operation: Operation): Filter {
  return { reach: Math.ceil(reach), apply: (raster) => spread(raster, operation) };
}

/** A filter that keeps the alpha, and makes each colour from itself and from an average around it. */
export function detailing(
  reach: number,
  average: Operation,
  combine: (color: number, average: number) => number,
): Filter {
  const apply = (raster: Raster): Raster => {
    const { colors } = spread(raster, average);
    return { ...raster, colors: raster.colors.map((plane, c) => combined(plane as Float32Array, colors[c], combine)) };
  };
  return { reach: Math.ceil(reach), apply };
}

export function setting(options: Descriptor, key: string, least: number, most: number): number {
  return Math.max(least, Math.min(most, options.number(key) || 0));
}
