import { enforceLimit } from "../base/limits.js";
import { areaOf, EMPTY_RECT, heightOf, intersect, type Rect, sameRect, widthOf } from "../base/rect.js";
import { createSamples, type Depth, depthOf, fullScale, type Samples } from "./samples.js";

/** Planes of samples with a place on the canvas. Colours are not premultiplied. Never modified once shared. */
export interface Raster {
  readonly bounds: Rect;
  readonly colors: readonly Samples[];
  /** Absent when every pixel is opaque. */
  readonly alpha?: Samples;
}

/** Refuses a picture that is over the limits, before anything is allocated for it. */
export function checkRasterSize(bounds: Rect, planes: number, depth: number): void {
  enforceLimit("side", Math.max(widthOf(bounds), heightOf(bounds)), "The longer side of a picture");
  enforceLimit(
    "decodedBytes",
    (areaOf(bounds) * planes * depth) / 8,
    `The size in bytes of a ${widthOf(bounds)} x ${heightOf(bounds)} picture`,
  );
}

/** A transparent raster. */
export function createRaster(bounds: Rect, channels: number, depth: Depth): Required<Raster> {
  checkRasterSize(bounds, channels + 1, depth);
  const plane = (): Samples => createSamples(depth, areaOf(bounds));
  return { bounds, colors: Array.from({ length: channels }, plane), alpha: plane() };
}

/** An opaque raster of one colour, whose components run from 0 to 1. */
export function solidRaster(bounds: Rect, color: readonly number[], depth: Depth): Raster {
  checkRasterSize(bounds, color.length, depth);
  return { bounds, colors: color.map((value) => createSamples(depth, areaOf(bounds), value)) };
}

export function planesOf({ colors, alpha }: Raster): readonly Samples[] {
  return alpha ? [...colors, alpha] : colors;
}

export function alphaOf({ bounds, colors, alpha }: Raster): Samples {
  return alpha ?? createSamples(depthOf(colors[0]), areaOf(bounds), 1);
}

/** The samples of `area`, with `outside` (0 to 1) wherever `bounds` does not reach. */
export function cropSamples(samples: Samples, bounds: Rect, area: Rect, outside: number = 0): Samples {
  if (sameRect(bounds, area)) return samples;
  const cropped = createSamples(depthOf(samples), areaOf(area), outside);
  const common = intersect(bounds, area);
  for (let y = common.top; y < common.bottom; y++) {
    const from = (y - bounds.top) * widthOf(bounds) + common.left - bounds.left;
    cropped.set(
      samples.subarray(from, from + widthOf(common)),
      (y - area.top) * widthOf(area) + common.left - area.left,
    );
  }
  return cropped;
}

/** The part of a raster in `area`; what the raster does not cover is transparent. */
export function cropRaster(raster: Raster, area: Rect): Raster {
  const crop = (samples: Samples): Samples => cropSamples(samples, raster.bounds, area);
  const staysOpaque = !raster.alpha && areaOf(intersect(raster.bounds, area)) === areaOf(area);
  return { bounds: area, colors: raster.colors.map(crop), alpha: staysOpaque ? undefined : crop(alphaOf(raster)) };
}

/** The box around the pixels for whose index `counts` holds. */
export function boundsWhere(bounds: Rect, counts: (index: number) => boolean): Rect {
  const width = widthOf(bounds);
  let [left, top, right, bottom] = [width, -1, 0, 0];
  for (let y = 0; y < heightOf(bounds); y++) {
    let first = 0;
    while (first < width && !counts(y * width + first)) first++;
    if (first === width) continue;
    let end = width;
    while (end > right && !counts(y * width + end - 1)) end--;
    [left, top, right, bottom] = [Math.min(left, first), top < 0 ? y : top, end, y + 1];
  }
  if (top < 0) return EMPTY_RECT;
  return { left: bounds.left + left, top: bounds.top + top, right: bounds.left + right, bottom: bounds.top + bottom };
}

/** The box around the pixels that are not fully transparent. */
export function inkBounds({ bounds, alpha }: Raster): Rect {
  return alpha ? boundsWhere(bounds, (index) => alpha[index] > 0) : bounds;
}

export function rasterBytes(raster: Raster): number {
  return planesOf(raster).reduce((sum, plane) => sum + plane.byteLength, 0);
}

/** The raster, without its alpha if every pixel is opaque. */
export function withoutOpaqueAlpha(raster: Raster): Raster {
  const full = fullScale(depthOf(raster.colors[0]));
  return raster.alpha?.every((sample) => sample === full) ? { ...raster, alpha: undefined } : raster;
}
