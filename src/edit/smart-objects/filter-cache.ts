import { invalidParameters } from "../../base/errors.js";
import { areaOf, type Rect, union } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import type { ColorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { type Placement, readPlacement } from "../../document/placement.js";
import { filterCacheOf, setFilterCache } from "../../document/smart-lists.js";
import { channelSamples, geometryOf, storeChannel } from "../../psd/channels.js";
import type { FilterCache } from "../../psd/filter-effects.js";
import { constantField, type Field, flatten, sampleField, samplesField } from "../../raster/field.js";
import { alphaOf, checkRasterSize, cropRaster, type Raster } from "../../raster/raster.js";
import { changeDepth, createSamples, type Depth, type Samples } from "../../raster/samples.js";
import { transformRaster } from "../../raster/transform.js";
import { filterMaskOutside } from "../../render/filter-mask.js";
import type { LayerChange } from "../transform/layer-change.js";

// Keeps a smart object's unfiltered pixels and filter mask in step with it. Nothing is worked out until it is read.

function decoded(data: Span, bounds: Rect, depth: Depth): Samples {
  return channelSamples(data, geometryOf(bounds, { depth, large: true }));
}

function encoded(samples: () => Samples, bounds: Rect, depth: Depth): Span {
  return Span.deferred(() =>
    storeChannel(changeDepth(samples(), depth), geometryOf(bounds, { depth, large: true })).bytes(),
  );
}

function unfilteredIn({ bounds, depth, colors, alpha }: FilterCache, space: ColorSpace): Raster {
  checkRasterSize(bounds, space.channels + 1, space.depth);
  const plane = (data?: Span): Samples =>
    data ? changeDepth(decoded(data, bounds, depth), space.depth) : createSamples(space.depth, areaOf(bounds));
  return {
    bounds,
    colors: Array.from({ length: space.channels }, (_, c) => plane(colors[c])),
    alpha: alpha && plane(alpha),
  };
}

/** The mask follows a change of the whole canvas, and a move of the layer if it is linked to that. */
function maskAfter(layer: Layer, placement: Placement, depth: Depth, change?: LayerChange): FilterCache["mask"] {
  const old = filterCacheOf(layer);
  const move =
    change?.oldCanvas || placement.descriptor.object("filterFX")?.bool("filterMaskLinked") ? change : undefined;
  if (!old?.mask || (!move && old.depth === depth)) return old?.mask;
  const { bounds, data } = old.mask;
  const { canvas } = layer.document;
  const samples = (): Samples => {
    const unmoved = { bounds, colors: [decoded(data, bounds, old.depth)] };
    const moved = move ? transformRaster(unmoved, move.matrix, move.resample) : unmoved;
    return flatten(cropRaster(moved, canvas), [filterMaskOutside(placement)], depth).colors[0];
  };
  return { bounds: canvas, data: encoded(samples, canvas, depth) };
}

function store(layer: Layer, extent: Rect, space: ColorSpace, unfiltered: () => Raster, change?: LayerChange): void {
  const placement = readPlacement(layer);
  const { channels, depth } = space;
  const bounds = union(layer.document.canvas, extent);
  let made: Raster | undefined;
  const whole = (): Raster => {
    made ??= cropRaster(unfiltered(), bounds);
    return made;
  };
  setFilterCache(layer.document, {
    instanceId: placement.instanceId,
    bounds,
    depth,
    colors: Array.from({ length: channels }, (_, c) => encoded(() => whole().colors[c], bounds, depth)),
    alpha: encoded(() => alphaOf(whole()), bounds, depth),
    mask: maskAfter(layer, placement, depth, change),
  });
}

export function storeUnfiltered(layer: Layer, placed: Raster, change?: LayerChange): void {
  store(layer, placed.bounds, layer.document.space, () => placed, change);
}

/** For a layer whose pixels have been resampled rather than drawn again. */
export function transformFilterCache(layer: Layer, change: LayerChange): void {
  const [cache, { space }] = [filterCacheOf(layer), layer.document];
  if (cache)
    store(
      layer,
      layer.bounds,
      space,
      () => transformRaster(unfilteredIn(cache, space), change.matrix, change.resample),
      change,
    );
}

export function convertFilterCache(layer: Layer, from: ColorSpace, to: ColorSpace): void {
  const cache = filterCacheOf(layer);
  if (cache) store(layer, cache.bounds, to, () => convertRaster(unfilteredIn(cache, from), from, to));
}

/** The mask of a smart object's filters. Without one, they show everywhere. */
export function filterMaskOf(layer: Layer): Field {
  const cache = filterCacheOf(layer);
  if (!cache?.mask) return constantField(1);
  const { bounds, data } = cache.mask;
  return samplesField(decoded(data, bounds, cache.depth), bounds, filterMaskOutside(readPlacement(layer)));
}

/** Gives that mask a field's values over the canvas or, without one, removes it. */
export function setFilterMask(layer: Layer, field: Field | undefined): void {
  const [cache, { canvas }] = [filterCacheOf(layer), layer.document];
  if (!cache) throw invalidParameters(`Layer "${layer.name}" has no smart filters`);
  const samples = field && sampleField(field, canvas, cache.depth);
  const mask = samples && { bounds: canvas, data: encoded(() => samples, canvas, cache.depth) };
  setFilterCache(layer.document, { ...cache, mask });
}
