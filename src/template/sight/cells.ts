import { mapRect, scaling } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { heightOf, rectAt, roundOut, translate, widthOf } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import { constantField, type Field, fieldsPaint, type Paint, rasterize, sampleField } from "../../raster/field.js";
import type { Raster } from "../../raster/raster.js";
import { cropRaster } from "../../raster/raster.js";
import { bytesOver } from "../../raster/regions.js";
import { resizeRaster, resizeStrips } from "../../raster/resample.js";
import type { PlacedBytes } from "../../raster/samples.js";
import { alignToLanes, KernelPlane, Surface } from "../../raster/surface.js";

// The canvas, seen coarsely. A cell is a square of so many pixels, and cells are counted from the canvas's corner.

/** The cells that a box touches. */
export function cellsOf(box: Rect, cell: number): Rect {
  return roundOut(mapRect(scaling(1 / cell, 1 / cell), box));
}

export function pixelsOfCells(cells: Rect, cell: number): Rect {
  return mapRect(scaling(cell, cell), cells);
}

/** The average of a paint in each cell. */
export function averagedPaint(
  paint: Paint,
  { channels, depth }: Pick<ColorSpace, "channels" | "depth">,
  cells: Rect,
  cell: number,
): Raster {
  if (cell === 1) return rasterize(paint, cells, channels, depth);
  const aligned = alignToLanes(cells);
  const { left, top } = pixelsOfCells(aligned, cell);
  const read: Paint = (surface) => {
    const there = new Surface(translate(surface.area, left, top), channels);
    paint(there);
    for (const [i, plane] of surface.planes.entries())
      plane.copyFrom(new KernelPlane(surface.area, there.planes[i].pointer));
  };
  const source = {
    width: widthOf(aligned) * cell,
    height: heightOf(aligned) * cell,
    channels,
    depth,
    hasAlpha: true,
    read,
  };
  return cropRaster(resizeStrips(source, aligned, "bilinear"), cells);
}

export function averagedField(field: Field, cells: Rect, cell: number): PlacedBytes {
  const { colors } = averagedPaint(fieldsPaint([field], constantField(1)), { channels: 1, depth: 8 }, cells, cell);
  return { bounds: cells, samples: colors[0] as Uint8Array };
}

/** As `averagedField`, from only the middle row of each cell. It is for a field that is slow to draw. */
export function skimmedField(field: Field, cells: Rect, cell: number): PlacedBytes {
  if (cell === 1) return bytesOver(field, cells);
  const { left, right } = pixelsOfCells(cells, cell);
  const rows = new Uint8Array((right - left) * heightOf(cells));
  for (let y = cells.top; y < cells.bottom; y++)
    rows.set(
      sampleField(field, rectAt(left, y * cell + (cell >> 1), right - left, 1), 8),
      (y - cells.top) * (right - left),
    );
  const { colors } = resizeRaster({ bounds: { ...cells, left, right }, colors: [rows] }, cells, "bilinear");
  return { bounds: cells, samples: colors[0] as Uint8Array };
}
