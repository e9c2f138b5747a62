import { isEmpty } from "../../base/rect.js";
import { type ColorSpace, colorSpace, srgbToLinear } from "../../color/color-space.js";
import { convertPlanes, convertRaster, storedColorIn } from "../../color/convert.js";
import { assignSpace } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { emptyRecord } from "../../document/new-records.js";
import { pixelMaskOf, readChannel, readPixels, writePixelMask, writePixels } from "../../document/pixels.js";
import { channelSamples, geometryOf } from "../../psd/channels.js";
import { Descriptor, type Value } from "../../psd/descriptor.js";
import { readColor, rgbDescriptor } from "../../psd/descriptor-colors.js";
import { changeDepth, createSamples, fullScale } from "../../raster/samples.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";
import { setBackground } from "../layers/background.js";
import { convertPatterns } from "../layers/patterns.js";
import { convertFilterCache } from "../smart-objects/filter-cache.js";

const BLOCKS_WITH_COLORS = ["SoCo", "GdFl", "vscg", "vstk", "lfx2", "lmfx", "lfxs", "artb"];

/** A stored colour is in the document's profile if it is in its model. Any other stands for itself. */
function convertColors(item: Value, from: ColorSpace, to: ColorSpace): void {
  if (item.type === "VlLs") for (const entry of item.value) convertColors(entry, from, to);
  if (item.type !== "Objc" || !(item.value instanceof Descriptor)) return;
  const color = readColor(item.value);
  if (!color) for (const entry of item.value.items.values()) convertColors(entry, from, to);
  if (color?.model !== from.model) return;
  const planes = storedColorIn(color, from).map((value) => createSamples(from.depth, 1, value));
  const rgb = convertPlanes(
    planes,
    from,
    colorSpace("rgb", 16, to.model === "rgb" && to.depth !== 32 ? to.profile : undefined),
  );
  const [red, green, blue] = rgb
    .map(([sample]) => sample / fullScale(16))
    .map((value) => 255 * (to.depth === 32 ? srgbToLinear(value) : value));
  item.value = rgbDescriptor(red, green, blue);
}

function convertLayer(layer: Layer, from: ColorSpace, to: ColorSpace): void {
  const blank = emptyRecord(to.channels);
  const mask = pixelMaskOf(layer);
  const maskSamples = mask && readChannel(layer, mask.channelId);
  const pixels = readPixels(layer);
  writePixels(
    layer,
    isEmpty(pixels.bounds)
      ? { ...pixels, colors: new Array(to.channels).fill(createSamples(to.depth, 0)), alpha: undefined }
      : convertRaster(pixels, from, to),
  );
  writePixelMask(layer, mask && maskSamples && { ...mask, data: changeDepth(maskSamples, to.depth) });
  convertFilterCache(layer, from, to);
  if (layer.divider) layer.divider = { ...layer.divider, channels: blank.channels, blendRanges: blank.blendRanges };
  if (from.model !== to.model) {
    layer.update({ blendRanges: blank.blendRanges });
    layer.setBlock("brst", undefined);
  }
  for (const key of BLOCKS_WITH_COLORS) {
    const value = layer.descriptor(key);
    if (!value) continue;
    convertColors({ type: "Objc", value }, from, to);
    layer.setDescriptor(key, value);
  }
}

/** Replaces the layers by their composite: a Background, or one layer if it has transparency. */
export function flattenDocument(document: PsdDocument, context: EditContext): void {
  const { raster } = renderDocument(document, context);
  document.layers.length = 0;
  document.update({ blocks: [] });
  if (raster.alpha) writePixels(document.insert(document.createLayer("Layer 0")), raster);
  else setBackground(document, raster);
}

/** Converts a document to another mode, depth or profile. It keeps its layers unless that would change its look. */
export function convertDocument(document: PsdDocument, to: ColorSpace, context: EditContext): void {
  const from = document.space;
  const changesMath = from.model !== to.model || (from.depth === 32) !== (to.depth === 32);
  const obstacle = document
    .descendants()
    .find((layer) => layer.kind === "adjustment" || !["normal", "pass_through"].includes(layer.blendMode));
  if (changesMath && obstacle) {
    context.warn(
      "flattened",
      `The document is flattened, since this layer would look different in ${to.depth}-bit ${to.model} mode`,
      obstacle.name,
    );
    flattenDocument(document, context);
  }
  for (const layer of from.model === to.model && from.profile !== to.profile ? document.descendants() : []) {
    if (layer.kind === "text")
      context.warn(
        "approximated",
        "The text's pixels are converted, but its editable colours keep their numbers",
        layer.name,
      );
  }
  convertLayers(document, to);
}

/** Converts each layer and channel by itself. */
export function convertLayers(document: PsdDocument, to: ColorSpace): void {
  const from = document.space;
  const geometry = geometryOf(document.canvas, document.channelFormat);
  document.extraChannels = document.extraChannels.map((data) => changeDepth(channelSamples(data, geometry), to.depth));
  for (const layer of document.descendants()) convertLayer(layer, from, to);
  convertPatterns(document, from, to);
  assignSpace(document, to);
}
