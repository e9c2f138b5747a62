import { bleedColors } from "../../raster/bleed.js";
import { edgeRepeated } from "../../raster/convolve.js";
import { constantField, type Field, fieldsPaint, type Paint, planeOf, samplesField } from "../../raster/field.js";
import { divide, product } from "../../raster/plane-math.js";
import type { KernelPlane } from "../../raster/surface.js";
import type { FilterSource } from "./filter.js";

// The ways in which a filter can treat transparency.

export type Operation = (field: Field) => Field;

/** The alpha goes through the operation too, unless there is none. */
export function alphaThrough({ raster, alpha }: FilterSource, operation: Operation): Field {
  return raster.alpha ? operation(alpha) : constantField(1);
}

/** For an operation that averages: each colour counts by its alpha, and the alpha spreads with the colours. */
export function spread(source: FilterSource, operation: Operation): Paint {
  const { raster, colors, alpha } = source;
  if (!raster.alpha) return fieldsPaint(colors.map(operation), constantField(1));
  const weighted = colors.map((color) => operation(product(color, alpha)));
  const paint = fieldsPaint(weighted, operation(alpha));
  return (surface) => {
    paint(surface);
    for (const plane of surface.colors) divide(plane, surface.alpha);
  };
}

/** The alpha stays. `change` turns a plane of a colour's average, as `spread` makes it, into the new colour. */
export function fromAverage(
  source: FilterSource,
  average: Operation,
  change: (average: KernelPlane, color: KernelPlane) => void,
): Paint {
  const averaged = spread(source, average);
  return (surface) => {
    averaged(surface);
    for (const [c, plane] of surface.colors.entries()) change(plane, planeOf(source.colors[c], surface.area));
    source.alpha(surface.alpha);
  };
}

/** The colours, with clear pixels taking that of what is near them, so that they do not darken an edge. */
export function bledColors({ raster }: FilterSource, reach: number): Field[] {
  const { bounds, colors } = bleedColors(raster, reach);
  return colors.map((samples) => edgeRepeated(samplesField(samples, bounds), bounds));
}
