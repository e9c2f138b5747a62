import { compareRasters, differencePicture } from "../api/comparison.js";
import { inJob, type JobContext } from "../api/job.js";
import { invalidParameters } from "../base/errors.js";
import type { LoadedFile } from "../base/loaded-file.js";
import { heightOf, type Rect, rectAt, sameRect, union, widthOf } from "../base/rect.js";
import { Span } from "../base/span.js";
import { colorSpace, whiteOf } from "../color/color-space.js";
import { convertRaster } from "../color/convert.js";
import { openPicture } from "../edit/inputs.js";
import { flatten } from "../raster/field.js";
import { alphaOf, boundsWhere, cropRaster, type Raster } from "../raster/raster.js";
import type { Samples } from "../raster/samples.js";

/** A PSD or a flat picture: its path, its URL or its bytes. */
export type PictureInput = string | URL | Uint8Array | ArrayBuffer;

export interface PictureComparison {
  /** `exact`: 99% of the content pixels are within 2 of 255 levels. `close`: 95% are within 10. Other sizes are `different`. */
  match: "exact" | "close" | "different";
  /** Shares of the content pixels, which are those where either picture differs from the first's commonest colour. */
  within2: number;
  within10: number;
  /** Of the first picture and of the second. */
  sizes: [{ width: number; height: number }, { width: number; height: number }];
  /** Unless the match is exact: a PNG of the first picture, the second, and eight times the error. */
  difference?: Uint8Array;
}

const SRGB = colorSpace("rgb", 8);
const NOISE_LEVELS = 2;

export async function loadPicture(input: PictureInput, { load }: JobContext): Promise<LoadedFile> {
  if (typeof input === "string" || input instanceof URL) return load({ url: String(input) });
  if (typeof input?.byteLength !== "number")
    throw invalidParameters(`Expected a picture's path, URL or bytes, got ${String(input)}`);
  return { data: Span.of(new Uint8Array(input)), origin: "The given bytes" };
}

async function inSrgb(input: PictureInput, context: JobContext): Promise<Raster> {
  const { raster, space } = await openPicture(await loadPicture(input, context), context);
  return convertRaster(raster, space, SRGB);
}

/** The pixels that differ by more than noise: how many, and the box around them. */
export interface WrongPixels {
  count: number;
  box: Rect;
}

/** Noise in the transparency adds to that of the colour, once the picture lies on white. */
function wrongPixels(errors: Uint8Array, [first, second]: Samples[], area: Rect): WrongPixels {
  const isWrong = (i: number): boolean =>
    errors[i] > NOISE_LEVELS + Math.abs(first[i] - second[i]) || Math.abs(first[i] - second[i]) > NOISE_LEVELS;
  return { count: errors.reduce((count, _, i) => count + Number(isWrong(i)), 0), box: boundsWhere(area, isWrong) };
}

/** `comparePictures`, with what the matcher needs besides. */
export function examinePictures(a: PictureInput, b: PictureInput): Promise<PictureComparison & { wrong: WrongPixels }> {
  return inJob({}, async (context) => {
    const rasters = [await inSrgb(a, context), await inSrgb(b, context)];
    const [first, second] = rasters.map(({ bounds }) => ({ width: widthOf(bounds), height: heightOf(bounds) }));
    const area = union(rectAt(0, 0, first.width, first.height), rectAt(0, 0, second.width, second.height));
    const [reference, other] = rasters
      .map((raster) => cropRaster(raster, area))
      .map((raster) => ({ ...flatten(raster, whiteOf(SRGB), 8), alpha: alphaOf(raster) }));
    const { errors, ...comparison } = compareRasters(reference, other);
    const match = sameRect(rasters[0].bounds, rasters[1].bounds) ? comparison.match : "different";
    const wrong = wrongPixels(errors, [reference.alpha, other.alpha], area);
    const isSame = match === "exact" && wrong.count === 0;
    const difference = isSame ? undefined : await differencePicture(reference, other, errors);
    return { ...comparison, match, sizes: [first, second], difference, wrong };
  });
}

/** Compares two pictures as they look: in sRGB, on white, and by their transparency. A PSD is drawn from its layers. */
export async function comparePictures(a: PictureInput, b: PictureInput): Promise<PictureComparison> {
  const { wrong: _, difference, ...comparison } = await examinePictures(a, b);
  return { ...comparison, difference: comparison.match === "exact" ? undefined : difference };
}
