import { boundsOfPoints } from "../base/matrix.js";
import { heightOf, type Rect, rectAt, union, widthOf } from "../base/rect.js";
import { type LiquifyMesh, readLiquifyMesh } from "../psd/liquify-mesh.js";
import { defineDistortion, shiftedBy } from "./parts/distortion.js";
import type { FilterPlace } from "./parts/filter.js";
import { structure } from "./parts/parameters.js";

/** What the mesh's cells cover. It knows only the size of its frame; where no frame has that, it is stretched. */
function areaOf(
  { columns, rows, width, height }: LiquifyMesh,
  { canvas, frame, storedFrame, quad }: FilterPlace,
): Rect {
  const hasItsSize = (rect?: Rect): boolean =>
    rect !== undefined && widthOf(rect) === width && heightOf(rect) === height;
  const home = [canvas, storedFrame].find(hasItsSize) ?? (quad ? union(canvas, boundsOfPoints(quad)) : frame);
  // Cells are a whole number of pixels wide, so the last may overhang.
  const covered = (cells: number, side: number): number => {
    const inWholeCells = cells * Math.round(side / cells);
    return Math.abs(inWholeCells - side) <= side / cells ? inWholeCells / side : 1;
  };
  return rectAt(home.left, home.top, widthOf(home) * covered(columns, width), heightOf(home) * covered(rows, height));
}

function largestIn(shifts: Float32Array): number {
  let largest = 0;
  for (const shift of shifts) if (Math.abs(shift) > largest) largest = Math.abs(shift);
  return largest;
}

export const liquify = defineDistortion({
  title: "Liquify",
  code: "LqFy",
  name: "$LqFy",
  parameters: {
    $LqMe: structure("LqMe", "the recorded mesh, as `_data`", ["tdta"], (options) =>
      readLiquifyMesh(options.data("LqMe") ?? new Uint8Array(0)),
    ),
  },
  staysOnCanvas: true,
  reach({ $LqMe: mesh }, place) {
    const area = areaOf(mesh, place);
    const cell = Math.max(widthOf(area) / mesh.columns, heightOf(area) / mesh.rows);
    return cell * Math.max(largestIn(mesh.across), largestIn(mesh.down)) + 1;
  },
  map(source, { $LqMe: mesh }) {
    const area = areaOf(mesh, source);
    const gains = [widthOf(area) / mesh.columns, heightOf(area) / mesh.rows] as const;
    return shiftedBy({ ...mesh, area, tiles: false, neutral: 0, gains });
  },
});
