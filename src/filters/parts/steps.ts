import type { BlendMode } from "../../base/blend-modes.js";
import { checkpoint } from "../../base/limits.js";
import { grow, intersect, isEmpty, union, widthOf } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import { scoped } from "../../kernels/arena.js";
import { edgeRepeated } from "../../raster/convolve.js";
import { constantField, fieldsPaint, type Paint, rasterize, rasterPaint, samplesField } from "../../raster/field.js";
import { limit } from "../../raster/plane-math.js";
import { cropRaster, type Raster } from "../../raster/raster.js";
import { KernelPlane, Surface } from "../../raster/surface.js";
import { blend, crossfade } from "../../render/blend.js";
import { type FilterInputs, type FilterPlace, type FilterSource, type ReadyFilter, WHOLE_FRAME } from "./filter.js";

/** One use of a filter. */
export interface FilterStep extends ReadyFilter {
  inputs: FilterInputs;
  mode: BlendMode;
  opacity: number;
}

/** A strip reads its filter's reach again above and below, so it is kept several times as tall as that. */
const STRIP_ROWS_PER_REACH = 6;
const LEAST_STRIP_ROWS = 32;

/** Changes colours one pixel at a time, as an adjustment does. */
export function recoloring(adjust: (surface: Surface) => void): ReadyFilter {
  return {
    reach: () => 0,
    apply: (source) => (surface) => {
      fieldsPaint(source.colors, source.alpha)(surface);
      adjust(surface);
    },
  };
}

/** `before` moved towards `after`, or with `after` blended onto it. */
export function faded(before: Paint, after: Paint, mode: BlendMode, opacity: number, space: ColorSpace): Paint {
  if (mode === "normal" && opacity === 1) return after;
  return (surface) => {
    const source = new Surface(surface.area, space.channels);
    before(surface);
    after(source);
    if (mode !== "normal") blend({ surface, space }, source, source.alpha, { mode, opacity, fill: 1 });
    else crossfade({ surface, space }, source, new KernelPlane(surface.area).fill(1), opacity);
  };
}

function sourceOf(raster: Raster, place: FilterPlace, inputs: FilterInputs): FilterSource {
  const { bounds } = raster;
  const [alpha, ...colors] = [raster.alpha, ...raster.colors].map((samples) =>
    samples ? edgeRepeated(samplesField(samples, bounds), bounds) : constantField(1),
  );
  return { ...place, ...inputs, raster, colors, alpha };
}

function afterStep(raster: Raster, step: FilterStep, place: FilterPlace): Raster {
  const { space } = place;
  const reach = step.reach(place);
  const rows = Math.max(LEAST_STRIP_ROWS, reach === WHOLE_FRAME ? 0 : STRIP_ROWS_PER_REACH * reach);
  checkpoint();
  return scoped(() => {
    const filtered = step.apply(sourceOf(raster, place, step.inputs));
    const inRange: Paint = (surface) => {
      filtered(surface);
      for (const plane of space.depth === 32 ? [surface.alpha] : surface.planes) limit(plane, 0, 1);
    };
    const paint = faded(rasterPaint(raster), inRange, step.mode, step.opacity, space);
    return rasterize(paint, raster.bounds, space.channels, space.depth, (widthOf(raster.bounds) + 8) * rows);
  });
}

/** Pixels after some filters. They see the canvas and whatever lies beyond it; past that, the edge repeats. */
export function applySteps(pixels: Raster, steps: readonly FilterStep[], place: FilterPlace): Raster {
  if (steps.length === 0) return pixels;
  const reach = steps.reduce((sum, step) => sum + step.reach(place), 1);
  if (reach !== WHOLE_FRAME && isEmpty(pixels.bounds)) return pixels;
  const seen = union(place.canvas, pixels.bounds);
  const area = reach === WHOLE_FRAME ? place.frame : intersect(grow(pixels.bounds, reach), seen);
  return steps.reduce((raster, step) => afterStep(raster, step, place), cropRaster(pixels, area));
}
