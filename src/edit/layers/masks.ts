import { invalidParameters } from "../../base/errors.js";
import { isPixelShift, type Matrix } from "../../base/matrix.js";
import { intersect, isEmpty, type Rect, translate } from "../../base/rect.js";
import { colorSpace, type Picture } from "../../color/color-space.js";
import { atDepth, convertRaster } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { findChannel, pixelMaskOf, readChannel, writePixelMask } from "../../document/pixels.js";
import type { MaskParameters } from "../../psd/mask-data.js";
import { MaskFlag, readMaskData, writeMaskData } from "../../psd/mask-data.js";
import { flatten } from "../../raster/field.js";
import { cropSamples, type Raster } from "../../raster/raster.js";
import type { Resampler } from "../../raster/resample.js";
import { changeDepth, type Depth } from "../../raster/samples.js";
import { transformRaster } from "../../raster/transform.js";

/** A picture's grey values as they stand, whatever its profile; transparency hides. */
export function maskFrom({ raster, space }: Picture, depth: Depth): Raster {
  const isPlain =
    space.model === "grayscale" ||
    (space.model === "rgb" &&
      raster.colors[0].every((red, i) => red === raster.colors[1][i] && red === raster.colors[2][i]));
  const gray = isPlain
    ? { ...raster, colors: raster.colors.slice(0, 1) }
    : convertRaster(raster, space, atDepth(colorSpace("grayscale", space.depth), space.depth));
  return { bounds: raster.bounds, colors: [changeDepth(flatten(gray, [0], space.depth).colors[0], depth)] };
}

/** Drops Photoshop's rendering of the layer's vector mask, so that the path itself is drawn. */
export function dropRenderedVectorMask(layer: Layer): void {
  if (!pixelMaskOf(layer) && layer.record.maskData.length > 0) writePixelMask(layer);
}

/** Maps the pixel mask. With `onlyIfLinked`, one that the user has unlinked stays where it is. */
export function transformPixelMask(layer: Layer, matrix: Matrix, method: Resampler, onlyIfLinked: boolean): void {
  const mask = pixelMaskOf(layer);
  const stored = mask && findChannel(layer, mask.channelId)?.data;
  if (!mask || !stored) {
    dropRenderedVectorMask(layer);
  } else if (isEmpty(mask.bounds) || (onlyIfLinked && mask.flags & MaskFlag.unlinked)) {
    writePixelMask(layer, { ...mask, data: stored });
  } else if (isPixelShift(matrix)) {
    writePixelMask(layer, {
      ...mask,
      bounds: translate(mask.bounds, Math.round(matrix[4]), Math.round(matrix[5])),
      data: stored,
    });
  } else {
    const moved = transformRaster(
      { bounds: mask.bounds, colors: [readChannel(layer, mask.channelId) as Raster["colors"][0]] },
      matrix,
      method,
    );
    const { bounds, colors } = flatten(moved, [mask.outside / 255], layer.document.space.depth);
    writePixelMask(layer, { ...mask, bounds, data: colors[0] });
  }
}

/** Drops the part of the pixel mask outside `area`. */
export function cropPixelMask(layer: Layer, area: Rect): void {
  const mask = pixelMaskOf(layer);
  const samples = mask && readChannel(layer, mask.channelId);
  if (!mask || !samples) return;
  const bounds = intersect(mask.bounds, area);
  writePixelMask(layer, { ...mask, bounds, data: cropSamples(samples, mask.bounds, bounds) });
}

export function requireMask(layer: Layer): NonNullable<ReturnType<typeof pixelMaskOf>> {
  const mask = pixelMaskOf(layer);
  if (!mask) throw invalidParameters(`Layer "${layer.name}" has no mask`);
  return mask;
}

export function setMaskFlag(layer: Layer, flag: number, isSet: boolean): void {
  const mask = requireMask(layer);
  const data = findChannel(layer, mask.channelId)?.data;
  if (data) writePixelMask(layer, { ...mask, flags: isSet ? mask.flags | flag : mask.flags & ~flag, data });
}

export function setMaskParameters(layer: Layer, changes: MaskParameters): void {
  const data = readMaskData(layer.record);
  if (!data) throw invalidParameters(`Layer "${layer.name}" has no mask`);
  layer.update({ maskData: writeMaskData({ ...data, parameters: { ...data.parameters, ...changes } }) });
}

/** Makes a picture the layer's mask, with its top left corner at that of `origin`. Beyond it the mask hides. */
export function setMaskFromPicture(layer: Layer, picture: Picture, origin: Rect): void {
  const { bounds, colors } = maskFrom(picture, layer.document.space.depth);
  const flags = pixelMaskOf(layer)?.flags ?? 0;
  writePixelMask(layer, { bounds: translate(bounds, origin.left, origin.top), outside: 0, flags, data: colors[0] });
}
