import { EMPTY_RECT, heightOf, isEmpty, type Rect, rectAt, roundOut, widthOf } from "../base/rect.js";
import { type Pointer, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { bleedColors } from "./bleed.js";
import { type Paint, rasterize, rasterPaint } from "./field.js";
import type { Raster } from "./raster.js";
import { type Axis, type Resampler, type Weights, weigh } from "./resample-weights.js";
import { type Depth, depthOf } from "./samples.js";
import { KernelPlane, LANES, Surface, stripsOf } from "./surface.js";

export { RESAMPLERS, type Resampler } from "./resample-weights.js";

// As in Photoshop, rows are resampled first and clipped to the samples' range, and then columns.

/** The widest filter reaches this many target pixels across and down together. */
const BLEED_PER_STEP = 5;
const ROWS_PER_STRIP = 64;

/** Weights in the kernels' memory. */
interface Loaded {
  taps: number;
  starts: Pointer;
  weights: Pointer;
}

function load({ taps, starts, weights }: Weights, origin: number = 0): Loaded {
  return {
    taps,
    starts: upload(origin === 0 ? starts : starts.map((start) => start - origin)),
    weights: upload(weights),
  };
}

/** Fills the rows of `target` that `source` has. */
function weighAcross(target: KernelPlane, source: KernelPlane, { starts, weights, taps }: Loaded): void {
  const to = target.at({ ...source.area, left: target.area.left });
  kernels.weighColumns(to, target.stride, source.pointer, source.stride, heightOf(source.area), starts, weights, taps);
}

function weighDown(target: KernelPlane, source: KernelPlane, { starts, weights, taps }: Loaded): void {
  kernels.weighRows(target.pointer, source.pointer, source.stride, heightOf(target.area), starts, weights, taps);
}

/** How much of each target pixel along one axis the source covers. */
function coverage({ from, to }: Axis, first: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.max(0, Math.min(to, first + i + 1) - Math.max(from, first + i)));
}

/** What each target pixel makes of an opaque source. */
function sumsOf({ taps, starts, weights }: Weights): number[] {
  const sums = new Array<number>(starts.length).fill(0);
  for (let at = 0; at < weights.length; at++) sums[Math.floor(at / taps)] += weights[at];
  return sums;
}

function multiplyByShares(alpha: KernelPlane, across: readonly number[], down: readonly number[]): void {
  const shares = new KernelPlane(rectAt(0, 0, across.length, 1), upload(Float32Array.from(across)));
  for (const [y, share] of down.entries()) {
    const row = new KernelPlane(shares.area, alpha.pointer + y * alpha.stride).multiply(shares);
    if (share !== 1) row.scaleAndOffset(share, 0);
  }
}

/** A picture that is read strip by strip, with its corner at the origin. */
export interface StripSource {
  width: number;
  height: number;
  channels: number;
  depth: Depth;
  hasAlpha: boolean;
  read: Paint;
}

/** One resizing, strip by strip. */
class Resizer {
  private readonly premultiplies: boolean;
  private readonly horizontal: Axis;
  private readonly vertical: Axis;
  private columns: { colors: Weights; alpha: Weights; shares: number[] } | undefined;

  constructor(
    private readonly source: StripSource,
    frame: Rect,
    private readonly method: Resampler,
    private readonly asPlaced: boolean,
  ) {
    const { width, height, hasAlpha } = source;
    this.premultiplies = hasAlpha && !asPlaced;
    this.horizontal = { size: width, from: frame.left, to: frame.right };
    this.vertical = { size: height, from: frame.top, to: frame.bottom };
  }

  paint(surface: Surface): void {
    const { area } = surface;
    const { source } = this;
    this.columns ??= this.weighAxis(this.horizontal, area.left, widthOf(area), LANES);
    const rows = this.weighAxis(this.vertical, area.top, heightOf(area), 1);
    const { starts, taps } = rows.colors;
    const [top, bottom] = [starts[0], starts[starts.length - 1] + taps];
    const narrowed = new Surface({ ...area, top, bottom }, source.channels);
    this.narrow(narrowed, load(this.columns.colors), load(this.columns.alpha));
    const down = load(rows.colors, top);
    if (source.hasAlpha) weighDown(surface.alpha, narrowed.alpha, load(rows.alpha, top));
    else surface.alpha.fill(1);
    for (const [c, plane] of surface.colors.entries()) {
      weighDown(plane, narrowed.colors[c], down);
      if (this.premultiplies) kernels.divide(plane.pointer, surface.alpha.pointer, plane.bytes);
    }
    if ([this.columns.shares, rows.shares].some((shares) => shares.some((share) => share !== 1)))
      multiplyByShares(surface.alpha, this.columns.shares, rows.shares);
    if (source.depth === 32) kernels.clip(surface.alpha.pointer, surface.alpha.bytes, 0);
  }

  /** The weights along one axis, and the `shares` by which the edges of the frame multiply the alpha. */
  private weighAxis(axis: Axis, first: number, count: number, multiple: number): NonNullable<Resizer["columns"]> {
    const { method, asPlaced, source } = this;
    const colors = weigh(axis, first, count, method, false, multiple);
    const alpha = asPlaced ? weigh(axis, first, count, method, true, multiple) : colors;
    const isFiltered = method === "nearest_neighbor" || (asPlaced && axis.size >= axis.to - axis.from);
    const covered = coverage(axis, first, count).map((share) => (isFiltered ? 1 : share));
    const faded = asPlaced && !source.hasAlpha ? sumsOf(alpha) : undefined;
    // Only the first pass is clipped; the second may make up for it.
    const limited = (sum: number): number =>
      Math.abs(sum - 1) < 1e-4 || (sum > 1 && axis === this.horizontal) ? 1 : sum;
    return { colors, alpha, shares: covered.map((share, i) => share * limited(faded?.[i] ?? 1)) };
  }

  /** Resamples the source's rows into `narrowed`, a few at a time so that they stay in the processor's cache. */
  private narrow(narrowed: Surface, colors: Loaded, alpha: Loaded): void {
    const { source, premultiplies } = this;
    const right = Math.ceil(this.horizontal.size / LANES) * LANES;
    for (const part of stripsOf({ ...narrowed.area, left: 0, right })) {
      scoped(() => {
        const strip = new Surface(part, source.channels);
        source.read(strip);
        if (source.hasAlpha) weighAcross(narrowed.alpha, strip.alpha, alpha);
        for (const [c, plane] of strip.colors.entries())
          weighAcross(narrowed.colors[c], premultiplies ? plane.multiply(strip.alpha) : plane, colors);
      });
    }
    if (source.hasAlpha && !premultiplies) kernels.clip(narrowed.alpha.pointer, narrowed.alpha.bytes, 0);
    if (source.depth === 32) return;
    for (const plane of narrowed.colors)
      kernels.clip(plane.pointer, plane.bytes, premultiplies ? narrowed.alpha.pointer : 0);
  }
}

/**
 * Stretches a raster to fill `frame`, whose edges may fall between pixels. A reduction averages, so it does not alias.
 * An opaque raster stays opaque to its border, unless it is drawn `asPlaced`: as Photoshop draws a smart object.
 */
export function resizeRaster(raster: Raster, frame: Rect, method: Resampler, asPlaced: boolean = false): Raster {
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  // Photoshop resamples colours and alpha apart, having first coloured the clear pixels that the filter reaches.
  const step = Math.max(1, width / widthOf(frame), height / heightOf(frame));
  const prepared = asPlaced ? bleedColors(raster, Math.ceil(BLEED_PER_STEP * step)) : raster;
  const read = rasterPaint({ ...prepared, bounds: rectAt(0, 0, width, height) });
  const format = { channels: raster.colors.length, depth: depthOf(raster.colors[0]) };
  return resizeStrips(
    { width, height, ...format, hasAlpha: raster.alpha !== undefined, read },
    frame,
    method,
    asPlaced,
  );
}

/** As `resizeRaster`, of a picture that need never be in memory as a whole. */
export function resizeStrips(source: StripSource, frame: Rect, method: Resampler, asPlaced: boolean = false): Raster {
  const bounds = source.width * source.height === 0 || isEmpty(frame) ? EMPTY_RECT : roundOut(frame);
  const resizer = new Resizer(source, frame, method, asPlaced);
  const stripPixels = (widthOf(bounds) + 2 * LANES) * ROWS_PER_STRIP;
  return rasterize((surface) => resizer.paint(surface), bounds, source.channels, source.depth, stripPixels);
}
