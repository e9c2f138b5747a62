import { areaOf, EMPTY_RECT, heightOf, isEmpty, type Rect, rectAt, roundOut, widthOf } from "../base/rect.js";
import { type Pointer, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { bleedColors } from "./bleed.js";
import { type BytePlanes, loadBytes, type Paint, planeOf, rasterize, rasterPaint } from "./field.js";
import type { Raster } from "./raster.js";
import { type AxisPlan, planAxis } from "./resample-axis.js";
import { BYTE_WEIGHT_UNIT, type Resampler, type Weights } from "./resample-weights.js";
import { type Depth, depthOf } from "./samples.js";
import { alignToLanes, type KernelPlane, LANES, Surface, stripsOf } from "./surface.js";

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

/** Those of `count` target pixels from the `first` on, with their starts counted from `origin`. */
function load(
  { taps, starts, weights }: Weights<Float32Array | Int16Array>,
  first: number = 0,
  count: number = starts.length,
  origin: number = 0,
): Loaded {
  const own = starts.subarray(first, first + count);
  return {
    taps,
    starts: upload(origin === 0 ? own : own.map((start) => start - origin)),
    weights: upload(weights.subarray(first * taps, (first + count) * taps)),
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

function multiplyByShares(alpha: KernelPlane, across?: Float32Array, down?: Float32Array): void {
  const shares = across && upload(across);
  for (let y = 0; y < heightOf(alpha.area); y++) {
    const row = alpha.pointer + y * alpha.stride;
    if (shares) kernels.multiply(row, shares, alpha.stride);
    if (down && down[y] !== 1) kernels.scaleAndOffset(row, alpha.stride, down[y], 0);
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
  private readonly columns: AxisPlan;
  private readonly rows: AxisPlan;

  /** `bounds` are the whole pixels of `frame`. */
  constructor(
    private readonly source: StripSource,
    frame: Rect,
    private readonly bounds: Rect,
    method: Resampler,
    asPlaced: boolean,
  ) {
    const { width, height, hasAlpha } = source;
    const area = alignToLanes(bounds);
    const common = { method, asPlaced, hasAlpha };
    const across = { size: width, from: frame.left, to: frame.right, first: area.left, count: widthOf(area) };
    const down = { size: height, from: frame.top, to: frame.bottom, first: area.top, count: heightOf(area) };
    this.premultiplies = hasAlpha && !asPlaced;
    this.columns = planAxis({ ...common, ...across, isAcross: true });
    this.rows = planAxis({ ...common, ...down, isAcross: false });
  }

  paint(surface: Surface): void {
    const { area } = surface;
    const { source, columns, rows } = this;
    const [first, count] = [area.top - this.bounds.top, heightOf(area)];
    const { starts, taps } = rows.colors;
    const [top, bottom] = [starts[first], starts[first + count - 1] + taps];
    const narrowed = new Surface({ ...area, top, bottom }, source.channels);
    this.narrow(narrowed);
    const down = load(rows.colors, first, count, top);
    if (source.hasAlpha) weighDown(surface.alpha, narrowed.alpha, load(rows.alpha, first, count, top));
    else surface.alpha.fill(1);
    for (const [c, plane] of surface.colors.entries()) {
      weighDown(plane, narrowed.colors[c], down);
      if (this.premultiplies) kernels.divide(plane.pointer, surface.alpha.pointer, plane.bytes);
    }
    multiplyByShares(surface.alpha, columns.shares, rows.shares?.subarray(first));
    if (source.depth === 32) kernels.clip(surface.alpha.pointer, surface.alpha.bytes, 0);
  }

  /** Resamples the source's rows into `narrowed`, a few at a time so that they stay in the processor's cache. */
  private narrow(narrowed: Surface): void {
    const { source, columns, premultiplies } = this;
    const whole = alignToLanes({ ...narrowed.area, left: 0, right: source.width });
    const fields = source.depth === 8 && !premultiplies ? source.read.fields : undefined;
    for (const part of stripsOf(whole)) {
      scoped(() => {
        const bytes = fields && loadBytes(fields.colors, part);
        if (bytes && columns.byteColors) {
          this.narrowBytes(narrowed, part, bytes, load(columns.byteColors));
          if (source.hasAlpha) weighAcross(narrowed.alpha, planeOf(fields.alpha, part), load(columns.alpha));
        } else this.narrowFloats(narrowed, part);
      });
    }
    if (source.hasAlpha && !premultiplies) kernels.clip(narrowed.alpha.pointer, narrowed.alpha.bytes, 0);
  }

  private narrowBytes(narrowed: Surface, part: Rect, bytes: BytePlanes, { starts, weights, taps }: Loaded): void {
    for (const [c, plane] of narrowed.colors.entries()) {
      const to = plane.at({ ...part, left: plane.area.left });
      const from = bytes.planes[c];
      kernels.weighByteColumns(
        to,
        plane.stride,
        from,
        bytes.stride,
        heightOf(part),
        starts,
        weights,
        taps,
        BYTE_WEIGHT_UNIT,
      );
    }
  }

  private narrowFloats(narrowed: Surface, part: Rect): void {
    const { source, columns, premultiplies } = this;
    const strip = new Surface(part, source.channels);
    const rows = { ...narrowed.area, top: part.top, bottom: part.bottom };
    const colors = load(columns.colors);
    source.read(strip);
    if (source.hasAlpha) weighAcross(narrowed.alpha, strip.alpha, load(columns.alpha));
    for (const [c, plane] of narrowed.colors.entries()) {
      weighAcross(plane, premultiplies ? strip.colors[c].multiply(strip.alpha) : strip.colors[c], colors);
      if (source.depth !== 32)
        kernels.clip(plane.at(rows), areaOf(rows) * 4, premultiplies ? narrowed.alpha.at(rows) : 0);
    }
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
  let resizer: Resizer | undefined;
  // Not before the raster's size has been checked, and not for an empty one.
  const paint: Paint = (surface) => {
    resizer ??= new Resizer(source, frame, bounds, method, asPlaced);
    resizer.paint(surface);
  };
  const stripPixels = (widthOf(bounds) + 2 * LANES) * ROWS_PER_STRIP;
  return rasterize(paint, bounds, source.channels, source.depth, stripPixels);
}
