import { intersect, isEmpty, type Rect, union } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { constantField, type Field, sampleField, samplesField } from "../../raster/field.js";
import { addWeighted, copyOf, invert } from "../../raster/matte.js";
import { combine } from "../../raster/plane-math.js";
import { boundsWhere, cropSamples } from "../../raster/raster.js";
import type { PlacedSamples } from "../../raster/samples.js";
import type { KernelPlane } from "../../raster/surface.js";

/** How far each pixel is selected. It lies inside the canvas, and is never empty: no selection is `undefined`. */
export type PixelSelection = PlacedSamples;

/** Partly selected pixels combine as chances do. */
const OPERATIONS = {
  add(old: KernelPlane, given: KernelPlane): void {
    const both = copyOf(old).multiply(given);
    addWeighted(addWeighted(old, given, 1), both, -1);
  },
  subtract: (old: KernelPlane, given: KernelPlane): void => void old.multiply(invert(given)),
  intersect: (old: KernelPlane, given: KernelPlane): void => void old.multiply(given),
};

export type SelectionOperation = keyof typeof OPERATIONS | "replace";

/** The selection that a field makes, given that it is 0 outside `reach`. */
export function selectionFrom(
  field: Field,
  { canvas, space }: PsdDocument,
  reach: Rect = canvas,
): PixelSelection | undefined {
  const area = intersect(reach, canvas);
  const samples = sampleField(field, area, space.depth === 8 ? 8 : 16);
  const bounds = boundsWhere(area, (index) => samples[index] > 0);
  return isEmpty(bounds) ? undefined : { bounds, samples: cropSamples(samples, area, bounds) };
}

export function selectionField({ samples, bounds }: PixelSelection): Field {
  return samplesField(samples, bounds);
}

export function combineSelections(
  old: PixelSelection | undefined,
  given: PixelSelection | undefined,
  operation: SelectionOperation,
  document: PsdDocument,
): PixelSelection | undefined {
  if (operation === "replace") return given;
  if (!old) return operation === "add" ? given : undefined;
  if (!given) return operation === "intersect" ? undefined : old;
  const field = combine([old, given].map(selectionField), OPERATIONS[operation]);
  return selectionFrom(field, document, union(old.bounds, given.bounds));
}

export function invertSelection(
  selection: PixelSelection | undefined,
  document: PsdDocument,
): PixelSelection | undefined {
  return selectionFrom(selection ? combine([selectionField(selection)], invert) : constantField(1), document);
}
