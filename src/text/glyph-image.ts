import { type Matrix, mapPoint, type Point } from "../base/matrix.js";
import { Memo } from "../base/memo.js";
import { roundOut } from "../base/rect.js";
import { sampleField } from "../raster/field.js";
import { flattenPath, type Path, polygonBounds } from "../raster/path.js";
import { type Polygon, regionField } from "../raster/polygon-fill.js";
import { checkRasterSize } from "../raster/raster.js";
import type { PlacedBytes } from "../raster/samples.js";
import { type Rasterisation, rasterisationOf } from "./anti-aliasing.js";
import { embolden } from "./embolden.js";
import type { Outline } from "./fonts/face.js";
import { gridFit } from "./grid-fit.js";
import type { AntiAliasing } from "./model.js";
import { countSamples } from "./sampling.js";
import { FAUX_BOLD_ADVANCE } from "./shape.js";

/** What decides a glyph's pixels, apart from where it goes. */
export interface GlyphLook {
  readonly outline: Outline;
  readonly fauxBold: boolean;
  /** In ems. With it, the band along the outline is drawn instead of the inside. */
  readonly strokeWidth?: number;
  readonly antiAliasing: AntiAliasing;
}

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

/** The outline after hinting, or after fitting by its shape where the font has no instructions. */
function fittedPath(
  { outline, antiAliasing }: GlyphLook,
  matrix: Matrix,
  { hintScale, fitsShape }: Rasterisation,
): Path {
  const [width, height] = [Math.abs(matrix[0]), Math.abs(matrix[3])];
  if (!hintScale || !isLevel(matrix)) return outline.path;
  // At the size of a pixel, a stand-in's instructions round to other heights than those of the font that it replaces.
  const isUnfit = fitsShape && outline.standsIn;
  const hinted = isUnfit ? undefined : outline.hinted({ x: width * hintScale.x, y: height * hintScale.y });
  if (hinted || !fitsShape) return hinted ?? outline.path;
  return gridFit(outline, height, antiAliasing === "none" && matrix[2] === 0 ? width : undefined);
}

function drawGlyph(look: GlyphLook, matrix: Matrix, rasterisation: Rasterisation): PlacedBytes {
  const path = fittedPath(look, matrix, rasterisation);
  const [shape, hole] = glyphShape(look, pixelsPerEm(matrix), path).map((polygons) =>
    polygons.map((polygon) => polygon.map((point) => mapPoint(matrix, point))),
  );
  const { grid } = rasterisation;
  return grid && !look.strokeWidth ? countSamples(shape, grid) : cover(shape, hole, look.antiAliasing);
}

function isLevel([, xy]: Matrix): boolean {
  return Math.abs(xy) < 1e-3;
}

/** A glyph's pixels under `matrix`, with their bounds counted from the whole pixel `at`. */
export function glyphImage(look: GlyphLook, matrix: Matrix): { coverage: PlacedBytes; at: Point } {
  const [xx, xy, yx, yy, tx, ty] = matrix;
  const em = pixelsPerEm(matrix);
  const stem = look.outline.heights.stem * Math.hypot(xx, xy);
  const rasterisation = rasterisationOf(look.antiAliasing, { em, stem, isLevel: isLevel(matrix) });
  const { steps } = rasterisation;
  const [x, y] = [Math.round(tx * steps.x + 1e-6) / steps.x, Math.round(ty * steps.y + 1e-6) / steps.y];
  const at = { x: Math.floor(x), y: Math.floor(y) };
  const local: Matrix = [xx, xy, yx, yy, x - at.x, y - at.y];
  const draw = (): PlacedBytes => drawGlyph(look, local, rasterisation);
  const key = `${look.outline.key} ${local} ${look.fauxBold} ${look.strokeWidth} ${look.antiAliasing}`;
  return { coverage: em <= LARGEST_KEPT ? images.get(key, draw) : draw(), at };
}
