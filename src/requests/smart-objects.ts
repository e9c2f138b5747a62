import { invalidParameters, JobError } from "../base/errors.js";
import type { LoadedFile } from "../base/loaded-file.js";
import type { Point } from "../base/matrix.js";
import type { Layer } from "../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../document/layer-kinds.js";
import { pixelMaskOf } from "../document/pixels.js";
import { type Placement, readPlacement } from "../document/placement.js";
import type { Sizing } from "../edit/smart-objects/index.js";
import { formatOf, isLinked, isWarped, nameAfterFile, placeFile, replaceContent } from "../edit/smart-objects/index.js";
import { ALIGNMENTS } from "../edit/transform/index.js";
import { isAffine } from "../raster/perspective.js";
import type { LayerEdit } from "../schema/layers.js";
import type { SmartObjectEdit } from "../schema/smart-object.js";
import type { RequestContext } from "./context.js";

/** What the cloud's `contentPlacement` cannot do. */
function placementObstacle(layer: Layer, placement: Placement, file: LoadedFile): string | undefined {
  const [origin, right, , below] = placement.quad;
  const [across, down] = [right, below].map(({ x, y }): Point => ({ x: x - origin.x, y: y - origin.y }));
  const slant =
    Math.abs(across.x * down.x + across.y * down.y) / Math.hypot(across.x, across.y) / Math.hypot(down.x, down.y);
  const { name } = formatOf(file.data);
  if (!["jpeg", "png", "psb", "psd", "tiff"].includes(name)) return `${name} content`;
  if (!["rgb", "cmyk", "grayscale", "lab"].includes(layer.document.mode))
    return `a document in ${layer.document.mode} mode`;
  if (isWarped(layer) || !isAffine(placement.quad) || slant > 1e-4) return "a warped, skewed or perspective frame";
  if (layer.firstKey(VECTOR_MASK_BLOCKS)) return "a frame with a vector mask";
  const isUpright = across.x > 0 && down.y > 0 && Math.abs(across.y) < 1e-3;
  return !isUpright && pixelMaskOf(layer) ? "a rotated or mirrored frame with a pixel mask" : undefined;
}

function checkReplacement(
  layer: Layer,
  edit: SmartObjectEdit,
  file: LoadedFile,
  { strict, warn }: RequestContext,
): void {
  // The cloud never embeds a linked object. We do when the request says so in as many words.
  const mayEmbed = !strict && edit.isLinked === false;
  if (isLinked(layer) && !edit.isLinked && !mayEmbed)
    throw new JobError(
      "layer_operation_failed",
      `The linked smart object "${layer.name}" cannot take embedded content: set isLinked`,
    );
  if (edit.isLinked && edit.autoResize !== undefined)
    warn("field_ignored", "smartObject.autoResize has no effect on a linked file", layer.name);
  const obstacle = strict && edit.contentPlacement && placementObstacle(layer, readPlacement(layer), file);
  if (obstacle) throw invalidParameters(`contentPlacement does not support ${obstacle}`);
}

function sizingOf({ isLinked, autoResize = true, contentPlacement }: SmartObjectEdit): Sizing {
  if (!contentPlacement) return autoResize && !isLinked ? "within" : "native";
  const { mode, horizontalAlign = "left", verticalAlign = "top" } = contentPlacement;
  return { mode, across: ALIGNMENTS[horizontalAlign], down: ALIGNMENTS[verticalAlign] };
}

/** Applies an entry's `smartObject` to a new or an existing smart object. */
export async function editSmartObject(
  layer: Layer,
  { smartObject: edit, name }: LayerEdit,
  context: RequestContext,
  isNew: boolean,
): Promise<void> {
  if (!edit?.smartObjectFile) {
    if (edit?.isLinked !== undefined && edit.isLinked !== isLinked(layer))
      throw invalidParameters(`smartObject.smartObjectFile is needed to change whether "${layer.name}" is linked`);
    if (edit?.autoResize !== undefined)
      context.warn("field_ignored", "smartObject.autoResize has no effect without smartObjectFile", layer.name);
    return;
  }
  const file = await context.load(edit.smartObjectFile.source);
  const linked = edit.isLinked ?? false;
  if (!isNew) {
    checkReplacement(layer, edit, file, context);
    return replaceContent(layer, file, { sizing: sizingOf(edit), linked }, context);
  }
  if (!name) nameAfterFile(layer, file);
  if (edit.autoResize !== undefined)
    context.warn("field_ignored", "smartObject.autoResize only applies when content is replaced", layer.name);
  await placeFile(layer, file, linked, context);
}
