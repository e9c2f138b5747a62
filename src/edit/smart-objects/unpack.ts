import { determinant } from "../../base/matrix.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { pixelMaskOf, readChannel, writePixelMask } from "../../document/pixels.js";
import { readPlacement, stackModeIn, warpOf } from "../../document/placement.js";
import { isAffine, rectToParallelogram } from "../../raster/perspective.js";
import { transformCanvas } from "../canvas/canvas.js";
import type { EditContext } from "../context.js";
import { addEmptyLayer } from "../layers/arrange.js";
import { convertBackground } from "../layers/background.js";
import { copyLayer } from "../layers/copy-layer.js";
import { scaleEffects } from "../layers/effects.js";
import { rasterizeContent } from "../layers/merge.js";
import { openContents } from "./edit-contents.js";

/** What a smart object has besides its content: effects and a vector mask. */
const OWN_BLOCKS = ["lfx2", "lmfx", "lrFX", ...VECTOR_MASK_BLOCKS];

/** Why the layers inside would not look as the smart object does. */
function obstacleOf(layer: Layer): string | undefined {
  const placement = readPlacement(layer);
  if (placement.descriptor.has("filterFX")) return "smart filters";
  if (stackModeIn(placement.descriptor)) return "stack mode";
  return warpOf(placement) || !isAffine(placement.quad) ? "warp or perspective" : undefined;
}

/** Moves the contents onto the outer document's canvas, to where the smart object shows them. */
async function placeContents(contents: PsdDocument, object: Layer, context: EditContext): Promise<void> {
  const matrix = rectToParallelogram(contents.canvas, readPlacement(object).quad);
  for (const layer of contents.layers) if (layer.isBackground) convertBackground(layer, layer.name);
  contents.extraChannels = [];
  await transformCanvas(contents, object.document.canvas, { matrix, resample: "bicubic" }, context);
  for (const layer of contents.descendants()) scaleEffects(layer, Math.sqrt(Math.abs(determinant(matrix))));
}

/** An empty group with the smart object's masks, effects and fill opacity. */
function groupFor(object: Layer): Layer {
  const group = addEmptyLayer(object.document, object.name, "group", { type: "above", reference: object });
  for (const key of OWN_BLOCKS) group.setBlock(key, object.block(key)?.bytes());
  const mask = pixelMaskOf(object);
  const data = mask && readChannel(object, mask.channelId);
  if (mask && data) writePixelMask(group, { ...mask, data });
  group.fillOpacity = object.fillOpacity;
  group.update({ blendRanges: object.record.blendRanges });
  return group;
}

/** Convert to Layers. Gives what takes the smart object's place: its one layer, or a group of them. */
export async function convertToLayers(object: Layer, context: EditContext): Promise<Layer> {
  const { document, visible, opacity, blendMode, clipped, name } = object;
  const [contents, obstacle] = [openContents(object), obstacleOf(object)];
  if (!contents || obstacle) {
    if (contents)
      context.warn("flattened", `The contents became one layer, to keep the look of their ${obstacle}`, name);
    rasterizeContent(object, context);
    return object;
  }
  await placeContents(contents, object, context);
  const [first] = contents.layers;
  const hasOwnLook = pixelMaskOf(object) || object.firstKey(OWN_BLOCKS) || object.fillOpacity < 1;
  const isAlone = contents.layers.length === 1 && first.visible && !hasOwnLook;
  const result = isAlone
    ? await copyLayer(first, document, { type: "above", reference: object }, context)
    : groupFor(object);
  for (const layer of isAlone ? [] : contents.layers)
    await copyLayer(layer, document, { type: "into", reference: result }, context);
  Object.assign(result, { name, visible, opacity: opacity * result.opacity, blendMode, clipped });
  document.remove(object);
  return result;
}
