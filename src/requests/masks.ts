import { invalidParameters } from "../base/errors.js";
import { translation } from "../base/matrix.js";
import type { Rect } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { pixelMaskOf, writePixelMask } from "../document/pixels.js";
import type { EditContext } from "../edit/context.js";
import { openPicture } from "../edit/inputs.js";
import { requireMask, setMaskFlag, setMaskFromPicture, transformPixelMask } from "../edit/layers/index.js";
import { MaskFlag } from "../psd/mask-data.js";
import type { PixelMaskEdit } from "../schema/layers.js";

/** Applies an entry's `pixelMask`. `origin` is the layer's top left corner, which offsets count from. */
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
  if (edit.source) setMaskFromPicture(layer, await openPicture(await context.load(edit.source), context), origin);
  if (edit.isEnabled !== undefined) setMaskFlag(layer, MaskFlag.disabled, !edit.isEnabled);
  if (edit.isLinked !== undefined) setMaskFlag(layer, MaskFlag.unlinked, !edit.isLinked);
  const { bounds } = requireMask(layer);
  const { horizontal = bounds.left - origin.left, vertical = bounds.top - origin.top } = edit.offset ?? {};
  const shift = translation(origin.left + horizontal - bounds.left, origin.top + vertical - bounds.top);
  transformPixelMask(layer, shift, "bicubic", false);
}
