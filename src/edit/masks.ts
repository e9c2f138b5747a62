import { invalidParameters } from "../base/errors.js";
import { isPixelShift, type Matrix, translation } from "../base/matrix.js";
import { intersect, isEmpty, type Rect, translate } from "../base/rect.js";
import { colorSpace, type Picture } from "../color/color-space.js";
import { atDepth, convertRaster } from "../color/convert.js";
import type { Layer } from "../document/layer.js";
import { findChannel, pixelMaskOf, readChannel, writePixelMask } from "../document/pixels.js";
import { MaskFlag } from "../psd/mask-data.js";
import { flatten } from "../raster/field.js";
import { cropSamples, type Raster } from "../raster/raster.js";
import type { Resampler } from "../raster/resample.js";
import { changeDepth, type Depth } from "../raster/samples.js";
import { transformRaster } from "../raster/transform.js";
import type { PixelMaskEdit } from "../schema/layers.js";
import type { EditContext } from "./context.js";
import { openPicture } from "./inputs.js";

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

function withFlag(flags: number, flag: number, off: boolean | undefined): number {
  return off === undefined ? flags : off ? flags & ~flag : flags | flag;
}

/** `origin` is the layer's top left corner, which offsets count from. */
export async function editPixelMask(
  layer: Layer,
  edit: PixelMaskEdit,
  origin: Rect,
  context: EditContext,
): Promise<void> {
  if (!pixelMaskOf(layer) && (edit.delete || !edit.source))
    throw invalidParameters(
      `pixelMask: layer "${layer.name}" has no pixel mask to ${edit.delete ? "delete" : "change"}`,
    );
  if (edit.delete) return writePixelMask(layer);
  if (edit.source) {
    const { bounds, colors } = maskFrom(
      await openPicture(await context.load(edit.source), context),
      layer.document.space.depth,
    );
    writePixelMask(layer, {
      bounds: translate(bounds, origin.left, origin.top),
      outside: 0,
      flags: pixelMaskOf(layer)?.flags ?? 0,
      data: colors[0],
    });
  }
  const mask = pixelMaskOf(layer);
  const data = mask && findChannel(layer, mask.channelId)?.data;
  if (!mask || !data) return;
  const flags = withFlag(withFlag(mask.flags, MaskFlag.disabled, edit.isEnabled), MaskFlag.unlinked, edit.isLinked);
  writePixelMask(layer, { ...mask, flags, data });
  const shift = (offset: number | undefined, from: number, now: number): number =>
    offset === undefined ? 0 : from + offset - now;
  const { horizontal, vertical } = edit.offset ?? {};
  transformPixelMask(
    layer,
    translation(shift(horizontal, origin.left, mask.bounds.left), shift(vertical, origin.top, mask.bounds.top)),
    "bicubic",
    false,
  );
}
