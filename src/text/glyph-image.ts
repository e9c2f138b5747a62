import { type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { Memo } from "../base/memo.js";
import { roundOut } from "../base/rect.js";
import { sampleField } from "../raster/field.js";
import { flattenPath, type Path, polygonBounds } from "../raster/path.js";
import { type Polygon, regionField } from "../raster/polygon-fill.js";
import { checkRasterSize } from "../raster/raster.js";
import type { PlacedBytes } from "../raster/samples.js";
import { embolden } from "./embolden.js";
import type { Outline } from "./fonts/face.js";
import { gridFit } from "./grid-fit.js";
import type { AntiAliasing } from "./model.js";
import { FAUX_BOLD_ADVANCE } from "./shape.js";

/** What decides a glyph's pixels, apart from where it goes. */
export interface GlyphLook {
  readonly outline: Outline;
  readonly fauxBold: boolean;
  /** In ems. With it, the band along the outline is drawn instead of the inside. */
  readonly strokeWidth?: number;
  readonly antiAliasing: AntiAliasing;
}

interface Mode {
  /** How many places within a pixel a glyph may start at, across and down. */
  steps: readonly [number, number];
  /** How far its edges move out, in pixels, across and down. */
  weight: readonly [number, number];
  fitsGrid?: boolean;
}

// Measured against the rasters that Photoshop stored. The system's own modes vary by machine.
const PLATFORM: Mode = { steps: [4, 1], weight: [0.1, 0.1] };
const MODES: Record<AntiAliasing, Mode> = {
  none: { steps: [1, 1], weight: [0.03, 0.03], fitsGrid: true },
  sharp: { steps: [1, 1], weight: [0.08, 0], fitsGrid: true },
  crisp: { steps: [2, 1], weight: [0, 0.04] },
  smooth: { steps: [4, 4], weight: [0.03, 0.04] },
  strong: { steps: [4, 4], weight: [0.15, 0.2] },
  platform: PLATFORM,
  platform_lcd: PLATFORM,
  platform_gray: PLATFORM,
};

/** How far, in pixels, a flattened curve may stray. */
const FLATNESS = 0.03;
/** Glyphs up to this many pixels to the em are kept once drawn. */
const LARGEST_KEPT = 256;
const images = new Memo<PlacedBytes>(4096);

/** The pixels inside `shape` but not inside `hole`. */
export function cover(shape: readonly Polygon[], hole: readonly Polygon[], antiAliasing: AntiAliasing): PlacedBytes {
  const bounds = roundOut(polygonBounds(shape));
  checkRasterSize(bounds, 1, 8);
  const field = regionField([shape, hole], (windings) => windings[0] !== 0 && windings[1] === 0);
  const samples = sampleField(field, bounds, 8) as Uint8Array;
  return { bounds, samples: antiAliasing === "none" ? samples.map((share) => (share > 127 ? 255 : 0)) : samples };
}

export function pixelsPerEm([xx, xy, yx, yy]: Matrix): number {
  return Math.max(Math.hypot(xx, xy), Math.hypot(yx, yy));
}

/** A glyph's shape and the hole in it, in ems, fine enough for `size` pixels to the em. */
export function glyphShape(look: GlyphLook, size: number, path: Path = look.outline.path): [Polygon[], Polygon[]] {
  const { fauxBold, strokeWidth } = look;
  let polygons = flattenPath(path, FLATNESS / size);
  if (fauxBold) {
    const half = FAUX_BOLD_ADVANCE / 2;
    polygons = embolden(polygons, half).map((polygon) => polygon.map(({ x, y }) => ({ x: x + half, y })));
  }
  return strokeWidth ? [embolden(polygons, strokeWidth / 2), embolden(polygons, -strokeWidth / 2)] : [polygons, []];
}

function drawGlyph(look: GlyphLook, matrix: Matrix): PlacedBytes {
  const { weight, fitsGrid } = MODES[look.antiAliasing];
  const fits = fitsGrid && matrix[1] === 0 && matrix[3] > 0;
  const width = look.antiAliasing === "none" && matrix[2] === 0 && matrix[0] > 0 ? matrix[0] : undefined;
  const path = fits ? gridFit(look.outline, matrix[3], width) : undefined;
  const [shape, hole] = glyphShape(look, pixelsPerEm(matrix), path).map((polygons) =>
    polygons.map((polygon) => polygon.map((point) => mapPoint(matrix, point))),
  );
  return cover(embolden(shape, ...weight), hole, look.antiAliasing);
}

/** A glyph's pixels under `matrix`, with their bounds counted from the whole pixel `at`. */
export function glyphImage(look: GlyphLook, matrix: Matrix): { coverage: PlacedBytes; at: Point } {
  const [xx, xy, yx, yy, tx, ty] = matrix;
  const [x, y] = [tx, ty].map((place, axis) => {
    const steps = MODES[look.antiAliasing].steps[axis];
    return Math.round(place * steps + 1e-6) / steps;
  });
  const at = { x: Math.floor(x), y: Math.floor(y) };
  const local: Matrix = [xx, xy, yx, yy, x - at.x, y - at.y];
  const draw = (): PlacedBytes => drawGlyph(look, local);
  const key = `${look.outline.key} ${local} ${look.fauxBold} ${look.strokeWidth} ${look.antiAliasing}`;
  return { coverage: pixelsPerEm(matrix) <= LARGEST_KEPT ? images.get(key, draw) : draw(), at };
}
