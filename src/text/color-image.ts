import { JobError } from "../base/errors.js";
import { compose, type Matrix, mapRect, scaling, translation } from "../base/matrix.js";
import { Memo } from "../base/memo.js";
import { areaOf, heightOf, isEmpty, roundOut, translate, widthOf } from "../base/rect.js";
import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { type Color, colorIn, convertRaster } from "../color/convert.js";
import { decodeImage } from "../images/decode.js";
import { checkRasterSize, type Raster } from "../raster/raster.js";
import type { ColorShape } from "./fonts/face.js";

const SRGB = colorSpace("rgb", 8);
/** Glyphs of up to this many pixels are kept once drawn. */
const LARGEST_KEPT = 1 << 17;
const images = new Memo<{ raster?: Raster }>(128);

async function drawShape({ svg, fail, unitsPerEm, room }: ColorShape, matrix: Matrix, color: string): Promise<Raster> {
  const bounds = roundOut(mapRect(matrix, room));
  checkRasterSize(bounds, 4, 8);
  const toPixels = compose(scaling(1 / unitsPerEm, 1 / unitsPerEm), matrix, translation(-bounds.left, -bounds.top));
  const root = `xmlns="http://www.w3.org/2000/svg" width="${widthOf(bounds)}" height="${heightOf(bounds)}"`;
  const document = `<svg ${root}><g color="${color}" transform="matrix(${toPixels})">${svg()}</g></svg>`;
  try {
    return { ...(await decodeImage(Buffer.from(document))).raster, bounds };
  } catch (error) {
    const isTheJobs = !(error instanceof JobError) || ["limit_exceeded", "JOB_TIMEOUT"].includes(error.errorCode);
    throw isTheJobs ? error : fail(error);
  }
}

/** The pixels of a colour glyph under `matrix`, for text in `color`. It stands on a whole pixel. Throws `DamagedFont`. */
export async function colorImage(
  key: number,
  shape: ColorShape,
  matrix: Matrix,
  color: Color,
  space: ColorSpace,
): Promise<Raster | undefined> {
  const [xx, xy, yx, yy, tx, ty] = matrix;
  const local: Matrix = [xx, xy, yx, yy, 0, 0];
  const room = roundOut(mapRect(local, shape.room));
  if (isEmpty(room)) return undefined;
  const css = `rgb(${colorIn(color, SRGB).map((value) => Math.round(255 * value))})`;
  const kept = areaOf(room) <= LARGEST_KEPT ? images.get(`${key} ${local} ${css}`, () => ({})) : {};
  kept.raster ??= await drawShape(shape, local, css);
  const raster = convertRaster(kept.raster, SRGB, space);
  return { ...raster, bounds: translate(raster.bounds, Math.round(tx), Math.round(ty)) };
}
