import { EMPTY_RECT, grow, intersect, isEmpty, type Rect, roundOut, union } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { findChannel, pixelMaskOf } from "../document/pixels.js";
import { vectorMaskOf } from "../document/vectors.js";
import { MaskFlag, type MaskHeader, readMaskData, writeMaskData } from "../psd/mask-data.js";
import { ChannelId } from "../psd/records.js";
import { type Field, sampleField } from "../raster/field.js";
import { product } from "../raster/plane-math.js";
import { checkRasterSize } from "../raster/raster.js";
import { channelField } from "../render/stored-channels.js";
import { alignEdges } from "../render/vectors/align-edges.js";
import { maskRegion } from "../render/vectors/regions.js";

// An edit drops Photoshop's rendering of a vector mask. Photoshop records that mask's density and feather only beside
// such a rendering, and other readers cannot open a record without one. So it is made again for the save.

/** A path may reach far beyond the canvas, where its rendering would only cost memory. */
const BEYOND_CANVAS = 1000;

/** Both masks as one, without their densities and feathers, as Photoshop renders them. */
function renderedMasks(layer: Layer): { header: MaskHeader; field: Field } | undefined {
  const [vector, pixels] = [vectorMaskOf(layer), pixelMaskOf(layer)];
  if (!vector) return undefined;
  const region = maskRegion(alignEdges(layer, vector));
  const painted = pixels && !(pixels.flags & MaskFlag.disabled) ? pixels : undefined;
  const paint = painted && channelField(layer, painted.channelId, painted.outside / 255);
  const outline: Rect = isEmpty(region.bounds) ? EMPTY_RECT : grow(roundOut(region.bounds), 1);
  const reach = region.outside ? union(outline, painted?.bounds ?? EMPTY_RECT) : outline;
  const bounds = intersect(reach, grow(layer.document.canvas, BEYOND_CANVAS));
  const header = { bounds, outside: region.outside * (painted?.outside ?? 255), flags: MaskFlag.fromVector };
  return { header, field: paint ? product(region.field, paint) : region.field };
}

/** Puts a layer's mask record in one of the forms that Photoshop writes. */
export function completeMasks(layer: Layer): void {
  const data = readMaskData(layer.record);
  const { vectorDensity, vectorFeather, ...parameters } = data?.parameters ?? {};
  const isRendered = data && data.main.flags & MaskFlag.fromVector && findChannel(layer, ChannelId.mask);
  if (!data || isRendered || (vectorDensity ?? vectorFeather) === undefined) return;
  const [rendered, painted] = [renderedMasks(layer), findChannel(layer, ChannelId.mask)];
  if (!rendered) {
    layer.update({ maskData: writeMaskData(painted && { main: data.main, parameters }) });
    return;
  }
  const { depth } = layer.document.space;
  checkRasterSize(rendered.header.bounds, 1, depth);
  const masks = [
    { id: ChannelId.mask, data: sampleField(rendered.field, rendered.header.bounds, depth) },
    ...(painted ? [{ ...painted, id: ChannelId.realMask }] : []),
  ];
  const real = painted && { ...data.main, flags: data.main.flags & ~MaskFlag.hasParameters };
  layer.update({
    maskData: writeMaskData({ main: rendered.header, real, parameters: data.parameters }),
    channels: [...layer.record.channels.filter(({ id }) => id >= ChannelId.transparency), ...masks],
  });
}
