import { contains, heightOf, intersect, type Rect, sameRect, widthOf } from "../base/rect.js";
import { type Pointer, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { createRaster, type Raster } from "./raster.js";
import { createSamples, type Depth, depthOf, fullScale, type Samples } from "./samples.js";
import { alignToLanes, KernelPlane, MOST_STRIP_PIXELS, Surface, stripsOf } from "./surface.js";

/** One value at every point of the canvas, such as a channel or a mask. It fills the whole of any plane it is given. */
export interface Field {
  (plane: KernelPlane): void;
  /** Given if its values are stored as bytes. */
  readonly stored?: { readonly rows: StoredRows; readonly bounds: Rect };
  /** Given if it has one value everywhere. */
  readonly constant?: number;
}

/** A colour and an alpha at every point of the canvas. It fills the whole of any surface it is given. */
export interface Paint {
  (surface: Surface): void;
  /** Given if each of its planes can be read by itself. */
  readonly fields?: { readonly colors: readonly Field[]; readonly alpha: Field };
}

/** Rows of stored samples that a field brings into the kernels' memory when it needs them. */
export interface StoredRows {
  sampleBytes: number;
  bigEndian: boolean;
  /** Allocates and fills `count` whole rows from row `first` on. */
  load(first: number, count: number): Pointer;
}

/** A new plane with the field's values over a lane-aligned area. */
export function planeOf(field: Field, area: Rect): KernelPlane {
  const plane = new KernelPlane(area);
  field(plane);
  return plane;
}

export function constantField(value: number): Field {
  return Object.assign((plane: KernelPlane) => void plane.fill(value), { constant: value });
}

export function isConstantField({ constant }: Field): boolean {
  return constant !== undefined;
}

/** `rows` inside `bounds`, and `outside` everywhere else. */
export function storedField(rows: StoredRows, bounds: Rect, outside: number): Field {
  const { sampleBytes, bigEndian } = rows;
  const rowBytes = widthOf(bounds) * sampleBytes;
  const field: Field = (plane) => {
    plane.fillAround(bounds, outside);
    const common = intersect(bounds, plane.area);
    for (const part of stripsOf(common, (MOST_STRIP_PIXELS * widthOf(common)) / widthOf(bounds))) {
      scoped(() => {
        const from = rows.load(part.top - bounds.top, heightOf(part)) + (part.left - bounds.left) * sampleBytes;
        kernels.widen(
          plane.at(part),
          plane.stride,
          from,
          rowBytes,
          widthOf(part),
          heightOf(part),
          sampleBytes,
          bigEndian,
        );
      });
    }
  };
  return sampleBytes === 1 ? Object.assign(field, { stored: { rows, bounds } }) : field;
}

/** Planes of bytes in the kernels' memory: the address of each one's first, and the bytes from row to row. */
export interface BytePlanes {
  planes: Pointer[];
  stride: number;
}

/**
 * Allocates the bytes of fields that share their bounds, over an area. Where that reaches past the bounds to fill its
 * lanes, they are arbitrary. Undefined if the fields are not stored so, or if that would load too much at once.
 */
export function loadBytes(fields: readonly Field[], area: Rect): BytePlanes | undefined {
  const bounds = fields[0].stored?.bounds;
  if (!bounds || !contains(alignToLanes(bounds), area) || heightOf(area) * widthOf(bounds) > MOST_STRIP_PIXELS)
    return undefined;
  const all = fields.flatMap(({ stored }) => (stored && sameRect(stored.bounds, bounds) ? stored.rows : []));
  if (all.length < fields.length) return undefined;
  const planes = all.map((rows) => rows.load(area.top - bounds.top, heightOf(area)) + area.left - bounds.left);
  return { planes, stride: widthOf(bounds) };
}

export function samplesField(samples: Samples, bounds: Rect, outside: number = 0): Field {
  const width = widthOf(bounds);
  const load = (first: number, count: number): Pointer =>
    upload(samples.subarray(first * width, (first + count) * width));
  return storedField({ sampleBytes: samples.BYTES_PER_ELEMENT, bigEndian: false, load }, bounds, outside);
}

/** 1 inside `bounds` and 0 outside. */
export function rectField(bounds: Rect): Field {
  return (plane) => void plane.fill(1).fillAround(bounds, 0);
}

/** A field that is made the first time that it is read. */
export function lazyField(make: () => Field): Field {
  let field: Field | undefined;
  return (plane) => {
    field ??= make();
    field(plane);
  };
}

export function fieldsPaint(colors: readonly Field[], alpha: Field): Paint {
  const paint: Paint = (surface) => {
    for (let c = 0; c < colors.length; c++) colors[c](surface.colors[c]);
    alpha(surface.alpha);
  };
  return Object.assign(paint, { fields: { colors, alpha } });
}

export function rasterPaint({ bounds, colors, alpha }: Raster): Paint {
  const fields = colors.map((samples) => samplesField(samples, bounds));
  return fieldsPaint(fields, alpha ? samplesField(alpha, bounds) : rectField(bounds));
}

export function alphaOfPaint(paint: Paint, channels: number): Field {
  return (plane) => {
    for (const strip of stripsOf(plane.area)) {
      scoped(() => {
        const surface = new Surface(strip, channels);
        paint(surface);
        plane.copyFrom(surface.alpha);
      });
    }
  };
}

export const CLEAR_PAINT: Paint = (surface) => void surface.clear();

export function solidPaint(color: readonly number[]): Paint {
  return fieldsPaint(color.map(constantField), constantField(1));
}

/** A field's values over `bounds`. */
export function sampleField(field: Field, bounds: Rect, depth: Depth): Samples {
  const samples = createSamples(depth, widthOf(bounds) * heightOf(bounds));
  for (const strip of stripsOf(alignToLanes(bounds))) {
    scoped(() => {
      const plane = new KernelPlane(strip);
      field(plane);
      plane.storeInto(samples, bounds);
    });
  }
  return samples;
}

/** Paints a strip, and stores its colours in a raster. What becomes of its alpha is up to the caller. */
export function paintColorsInto({ bounds, colors }: Raster, strip: Rect, paint: Paint): Surface {
  const surface = new Surface(strip, colors.length);
  paint(surface);
  for (const [c, samples] of colors.entries()) surface.colors[c].storeInto(samples, bounds);
  return surface;
}

/** Fills a raster from a paint, strip by strip. Gives true, and leaves the alpha alone, if every pixel is opaque. */
export function rasterizeInto(
  { bounds, colors, alpha }: Required<Raster>,
  paint: Paint,
  stripPixels?: number,
): boolean {
  const depth = depthOf(alpha);
  // Alpha is left unwritten, and so takes no memory, until a strip needs it.
  let opaque = true;
  for (const strip of stripsOf(alignToLanes(bounds), stripPixels)) {
    scoped(() => {
      const surface = paintColorsInto({ bounds, colors }, strip, paint);
      if (opaque && surface.alpha.isConstant(1, intersect(strip, bounds))) return;
      if (opaque) alpha.fill(fullScale(depth), 0, (strip.top - bounds.top) * widthOf(bounds));
      opaque = false;
      surface.alpha.storeInto(alpha, bounds);
    });
  }
  return opaque;
}

/** A paint's pixels over `bounds`. The raster has no alpha if it turns out opaque. */
export function rasterize(paint: Paint, bounds: Rect, channels: number, depth: Depth, stripPixels?: number): Raster {
  const raster = createRaster(bounds, channels, depth);
  return rasterizeInto(raster, paint, stripPixels) && raster.alpha.length > 0
    ? { bounds, colors: raster.colors }
    : raster;
}

/** A raster laid over one colour. */
export function flatten(raster: Raster, backdrop: readonly number[], depth: Depth): Raster {
  if (!raster.alpha) return raster;
  const paint = rasterPaint(raster);
  const matted: Paint = (surface) => {
    paint(surface);
    for (const [c, plane] of surface.colors.entries())
      kernels.matte(plane.pointer, surface.alpha.pointer, plane.bytes, backdrop[c]);
    surface.alpha.fill(1);
  };
  return rasterize(matted, raster.bounds, backdrop.length, depth);
}
