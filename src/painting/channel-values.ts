import { invalidParameters } from "../base/errors.js";
import { EMPTY_RECT } from "../base/rect.js";
import { type ColorSpace, colorSpace, whiteOf } from "../color/color-space.js";
import { convertRaster } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { pixelMaskOf } from "../document/pixels.js";
import type { EditContext } from "../edit/context.js";
import { drawnAlone, keepOnlyContent } from "../edit/layers/index.js";
import { scoped } from "../kernels/arena.js";
import { type Field, flatten, planeOf, samplesField } from "../raster/field.js";
import { addWeighted } from "../raster/matte.js";
import { createRaster, type Raster } from "../raster/raster.js";
import { shownPixels } from "../render/filter-mask.js";
import { channelField } from "../render/stored-channels.js";

// What commands read from layers: their pixels, and single channels of them.

const LUMINOSITY_WEIGHTS = [0.3, 0.59, 0.11];

/** A layer's content without its mask, effects or opacity. A group's is its members as they are drawn. */
export function ownPixels(layer: Layer, context: EditContext): Raster {
  const { channels, depth } = layer.document.space;
  if (layer.kind === "adjustment") return createRaster(EMPTY_RECT, channels, depth);
  if (layer.kind === "group") return drawnAlone(layer.document, layer.children, context);
  if (layer.kind !== "fill") return shownPixels(layer);
  return drawnAlone(layer.document, [layer], context, keepOnlyContent);
}

/** One colour plane of pixels that are laid on white. */
export function colorChannelOf(raster: Raster, space: ColorSpace, channel: number): Field {
  const paper = whiteOf(space)[channel];
  const { bounds, colors } = flatten({ ...raster, colors: [raster.colors[channel]] }, [paper], space.depth);
  return samplesField(colors[0], bounds, paper);
}

/** The grey that stands for all of the colours, of pixels that are laid on white. */
export function luminosityOf(raster: Raster, space: ColorSpace): Field {
  if (space.model === "grayscale" || space.model === "lab") return colorChannelOf(raster, space, 0);
  const rgbSpace = space.model === "rgb" ? space : colorSpace("rgb", space.depth);
  const rgb = convertRaster(raster, space, rgbSpace);
  const channels = LUMINOSITY_WEIGHTS.map((_, c) => colorChannelOf(rgb, rgbSpace, c));
  return (plane) => {
    plane.fill(0);
    for (const [c, channel] of channels.entries())
      scoped(() => addWeighted(plane, planeOf(channel, plane.area), LUMINOSITY_WEIGHTS[c]));
  };
}

/** A layer's mask as it was painted, whether or not it is switched on. */
export function maskOf(layer: Layer): Field {
  const mask = pixelMaskOf(layer);
  const field = mask && channelField(layer, mask.channelId, mask.outside / 255);
  if (!field) throw invalidParameters(`Layer "${layer.name}" has no mask`);
  return field;
}
