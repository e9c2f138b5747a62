import type { Point } from "../../base/matrix.js";
import { heightOf, type Rect, roundOut, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { flattenPath, type Path, PathBuilder, polygonBounds } from "../../raster/path.js";
import { combine, markOver } from "../../raster/plane-math.js";
import { regionField } from "../../raster/polygon-fill.js";
import { type PixelSelection, selectionFrom } from "./selection.js";

// The outlines that selections and shape layers are made from.

/** A quarter circle's control points lie this share of the radius from its ends. */
const ARC = 0.5522847498;

/** `radii` are those of the corners across and down, clockwise from the top left. */
function roundedBox({ left, top, right, bottom }: Rect, radii: readonly Point[]): Path {
  const corners = [
    { x: left, y: top, from: [0, 1], to: [1, 0] },
    { x: right, y: top, from: [-1, 0], to: [0, 1] },
    { x: right, y: bottom, from: [0, -1], to: [-1, 0] },
    { x: left, y: bottom, from: [1, 0], to: [0, -1] },
  ];
  const builder = new PathBuilder();
  let pen: number[] | undefined;
  for (const [i, { x, y, from, to }] of corners.entries()) {
    const along = ([dx, dy]: number[], share: number): [number, number] => [
      x + dx * radii[i].x * share,
      y + dy * radii[i].y * share,
    ];
    const start = along(from, 1);
    if (!pen) builder.moveTo(...start);
    else if (Math.hypot(start[0] - pen[0], start[1] - pen[1]) > 1e-9) builder.lineTo(...start);
    if (radii[i].x > 0) builder.bezierCurveTo(...along(from, 1 - ARC), ...along(to, 1 - ARC), ...along(to, 1));
    pen = along(to, 1);
  }
  return builder.closePath().path;
}

export function rectanglePath(box: Rect, radii: readonly number[] = [0, 0, 0, 0]): Path {
  const most = Math.min(widthOf(box), heightOf(box)) / 2;
  const limited = radii.map((radius) => Math.max(0, Math.min(most, radius)));
  return roundedBox(
    box,
    limited.map((radius) => ({ x: radius, y: radius })),
  );
}

export function ellipsePath(box: Rect): Path {
  return roundedBox(box, new Array(4).fill({ x: widthOf(box) / 2, y: heightOf(box) / 2 }));
}

/** Where an outline crosses itself, every other part is selected. */
export function selectionInside(path: Path, antiAliases: boolean, document: PsdDocument): PixelSelection | undefined {
  const polygons = flattenPath(path);
  const smooth = regionField([polygons], ([winding]) => winding % 2 !== 0);
  const field = antiAliases ? smooth : combine([smooth], (plane) => markOver(plane, 0.499));
  return selectionFrom(field, document, roundOut(polygonBounds(polygons)));
}
