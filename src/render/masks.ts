import { areaOf, contains, grow, intersect, isEmpty, type Rect } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { pixelMaskOf } from "../document/pixels.js";
import { type VectorMask, VectorMaskFlag, vectorMaskOf } from "../document/vectors.js";
import { scoped } from "../kernels/arena.js";
import { MaskFlag, readMaskData } from "../psd/mask-data.js";
import { ChannelId } from "../psd/records.js";
import { alignToBlocks, blur, gaussianBoxes, reachOf } from "../raster/blur.js";
import { type Field, lazyField, samplesField } from "../raster/field.js";
import { createSamples } from "../raster/samples.js";
import { KernelPlane } from "../raster/surface.js";
import { channelField } from "./stored-channels.js";
import { alignEdges } from "./vectors/align-edges.js";
import { type AlignedMask, maskRegion, type Region } from "./vectors/regions.js";

export interface Mask {
  field: Field;
  /** The mask hides everything outside these; absent if it does not. */
  bounds?: Rect;
}

/** A field that is `outside` (0 or 1) beyond `bounds`, with the two sliders that both kinds of mask have. */
export interface MaskSettings {
  field: Field;
  bounds: Rect;
  outside: number;
  density: number;
  feather: number;
}

const MAX_FEATHER = 1000;

function feathered({ field, bounds, outside, feather }: MaskSettings, view: Rect): { field: Field; bounds: Rect } {
  if (!(feather > 0) || isEmpty(bounds)) return { field, bounds };
  const boxes = gaussianBoxes(Math.min(feather, MAX_FEATHER));
  const spread = intersect(grow(bounds, reachOf(boxes)), grow(view, reachOf(boxes)));
  const make = (): Field =>
    scoped(() => {
      const plane = new KernelPlane(alignToBlocks(spread));
      const samples = createSamples(16, areaOf(spread));
      field(plane);
      blur(plane, boxes);
      plane.storeInto(samples, spread);
      return samplesField(samples, spread, outside);
    });
  return { field: lazyField(make), bounds: spread };
}

/** Applies feather and density. The result is good within `view`. */
export function softenMask(settings: MaskSettings, view: Rect): Mask {
  const { field, bounds } = feathered(settings, view);
  const { density, outside } = settings;
  if (density === 1) return { field, bounds: outside === 0 ? bounds : undefined };
  return {
    field: (plane) => {
      field(plane);
      plane.scaleAndOffset(density, 1 - density);
    },
  };
}

export function pixelMask(layer: Layer, view: Rect): Mask | undefined {
  const mask = pixelMaskOf(layer);
  if (!mask || mask.flags & MaskFlag.disabled) return undefined;
  const outside = mask.outside / 255;
  const field = channelField(layer, mask.channelId, outside);
  // Every new adjustment layer has a white mask with no pixels.
  return field && !(outside === 1 && isEmpty(mask.bounds)) ? softenMask({ ...mask, field, outside }, view) : undefined;
}

/** A stray click of the pen leaves a path of one point. Photoshop draws nothing for it, whatever its operation. */
function withoutStrayPoints(mask: VectorMask): VectorMask {
  const components = mask.components.filter(({ path }) => path.some(({ points }) => points.length > 1));
  return components.length === mask.components.length ? mask : { ...mask, components, startsFilled: false };
}

export function enabledVectorMask(layer: Layer): AlignedMask | undefined {
  const mask = vectorMaskOf(layer);
  return mask && !(mask.flags & VectorMaskFlag.disabled) ? alignEdges(layer, withoutStrayPoints(mask)) : undefined;
}

/** Photoshop's own rendering of the vector mask stands, where the file has one, until an edit drops it. */
export function vectorCoverage(layer: Layer, mask: VectorMask): Region {
  const region = maskRegion(mask);
  const { main, real } = readMaskData(layer.record) ?? {};
  const isStored = main && !real && main.flags & MaskFlag.fromVector && contains(main.bounds, region.bounds);
  const stored = isStored && mask.components.length > 0 && channelField(layer, ChannelId.mask, region.outside);
  return stored ? { ...region, field: stored, bounds: intersect(main.bounds, grow(region.bounds, 1)) } : region;
}

export function vectorMask(layer: Layer, view: Rect): Mask | undefined {
  const mask = enabledVectorMask(layer);
  return mask && softenMask({ ...mask, ...vectorCoverage(layer, mask) }, view);
}
