import type { Matrix } from "../../base/matrix.js";
import { areaOf, grow, intersect, type Rect } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { scoped } from "../../kernels/arena.js";
import { alignToBlocks } from "../../raster/blur.js";
import { edgeRepeated, gaussianBlurred, rankFiltered } from "../../raster/convolve.js";
import { type Field, planeOf, samplesField } from "../../raster/field.js";
import { dilate, FILTER_MARGIN, invert } from "../../raster/matte.js";
import { combine, product } from "../../raster/plane-math.js";
import type { Raster } from "../../raster/raster.js";
import { createSamples } from "../../raster/samples.js";
import { transformRaster } from "../../raster/transform.js";
import { type PixelSelection, selectionField, selectionFrom } from "./selection.js";

// Select > Modify, and Transform Selection.

/** `atCanvasEdge` makes the canvas's edge count as an edge of the selection. */
export type Modifier = (
  selection: PixelSelection,
  radius: number,
  document: PsdDocument,
  atCanvasEdge: boolean,
) => PixelSelection | undefined;

/** Coverage with its edge moved outwards, or inwards for a negative distance. It is good inside `area`. */
export function edgeMoved(coverage: Field, distance: number, area: Rect): Field {
  if (distance === 0) return coverage;
  const samples = createSamples(16, areaOf(area));
  scoped(() => {
    const plane = planeOf(coverage, alignToBlocks(grow(area, Math.ceil(Math.abs(distance)) + FILTER_MARGIN)));
    if (distance > 0) dilate(plane, distance);
    else invert(dilate(invert(plane), -distance));
    plane.storeInto(samples, area);
  });
  return samplesField(samples, area);
}

function modifier(reachPerRadius: number, change: (coverage: Field, radius: number, area: Rect) => Field): Modifier {
  return (selection, radius, document, atCanvasEdge) => {
    const { canvas } = document;
    const area = intersect(grow(selection.bounds, Math.ceil(reachPerRadius * radius) + 1), canvas);
    const coverage = selectionField(selection);
    return selectionFrom(
      change(atCanvasEdge ? coverage : edgeRepeated(coverage, canvas), radius, area),
      document,
      area,
    );
  };
}

export const feather = modifier(3.5, (coverage, radius) => gaussianBlurred(coverage, radius));
export const expand = modifier(1, edgeMoved);
export const contract = modifier(0, (coverage, radius, area) => edgeMoved(coverage, -radius, area));

/** Each pixel follows the majority of those around it. */
export const smooth = modifier(1, (coverage, radius) => rankFiltered(coverage, Math.round(radius), 0.5, 8));

/** A band along the edge that fades to both sides. */
export const border = modifier(2, (coverage, width, area) => {
  const reach = grow(area, Math.ceil(width));
  const inner = combine([edgeMoved(coverage, -width / 2, reach)], invert);
  return gaussianBlurred(product(edgeMoved(coverage, width / 2, reach), inner), width / 4);
});

export function transformSelection(
  selection: PixelSelection,
  matrix: Matrix,
  document: PsdDocument,
): PixelSelection | undefined {
  return mapSelection(selection, (raster) => transformRaster(raster, matrix, "bilinear"), document);
}

export function mapSelection(
  { bounds, samples }: PixelSelection,
  map: (raster: Raster) => Raster,
  document: PsdDocument,
): PixelSelection | undefined {
  // The coverage goes in as an alpha, so that all beyond it counts as not selected.
  const moved = map({ bounds, colors: [samples], alpha: samples });
  const coverage = moved.alpha ?? createSamples(8, moved.colors[0].length, 1);
  return selectionFrom(samplesField(coverage, moved.bounds), document, moved.bounds);
}
