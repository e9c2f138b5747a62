import { invalidParameters } from "../base/errors.js";
import { compose, mapRect, translation } from "../base/matrix.js";
import { isEmpty, type Rect } from "../base/rect.js";
import { type Layer, walk } from "../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../document/layer-kinds.js";
import { pixelMaskOf } from "../document/pixels.js";
import { setProtection } from "../document/protection.js";
import type { LayerEdit, Transform } from "../schema/layers.js";
import type { EditContext } from "./context.js";
import { editEffects } from "./edit-effects.js";
import { editPixelMask } from "./masks.js";
import { frameOf, transformLayer } from "./transform-layer.js";
import { customMatrix, fittingMatrix } from "./transform-matrix.js";

/** In V2 any offset overrules both alignments. V1 places each axis by itself. */
function withoutOverruledAlignment(transform: Transform, layer: Layer, { v1, warn }: EditContext): Transform {
  const { horizontalAlign, verticalAlign, ...rest } = transform;
  const hasOffset = (transform.offset?.horizontal ?? transform.offset?.vertical) !== undefined;
  if (v1 || !hasOffset || !(horizontalAlign ?? verticalAlign)) return transform;
  warn("field_ignored", "transform: an alignment has no effect beside an offset", layer.name);
  return rest;
}

async function applyTransform(
  layer: Layer,
  { transformMode = "none", transform, fillToCanvas }: LayerEdit,
  fitTarget: Rect,
  context: EditContext,
): Promise<void> {
  const fitting = fillToCanvas
    ? "fill"
    : transformMode === "fit" || transformMode === "fill"
      ? transformMode
      : undefined;
  if (!fitting && !transform) return;
  const { document } = layer;
  const frame = frameOf(layer);
  if (layer.kind === "group" && context.strict)
    return context.warn("field_ignored", "The cloud ignores the transform of a group", layer.name);
  if (isEmpty(frame))
    return context.warn("field_ignored", "transform: the layer has no pixels to transform", layer.name);
  if (layer.fillType === "solid" && !pixelMaskOf(layer) && !layer.firstKey(VECTOR_MASK_BLOCKS))
    context.warn("field_ignored", "transform: a solid colour without a mask covers the whole canvas", layer.name);
  if (transform?.anchor)
    context.warn(
      "field_ignored",
      "transform.anchor has no effect, since the position is set after the turn",
      layer.name,
    );
  const fitted = fitting
    ? fittingMatrix(fitting, frame, fillToCanvas ? document.canvas : fitTarget)
    : translation(0, 0);
  const custom = transform && withoutOverruledAlignment(transform, layer, context);
  const matrix = custom ? compose(fitted, customMatrix(custom, mapRect(fitted, frame), document)) : fitted;
  await transformLayer(layer, { matrix, resample: "bicubic" }, context);
}

function applyBlending(layer: Layer, { blendOptions = {}, isClipped }: LayerEdit, context: EditContext): void {
  const { opacity, fillOpacity, blendMode } = blendOptions;
  if (opacity !== undefined) layer.opacity = opacity / 100;
  if (fillOpacity !== undefined) layer.fillOpacity = fillOpacity / 100;
  if (blendMode === "pass_through" && layer.kind !== "group")
    throw invalidParameters(`Only a group can pass through, and "${layer.name}" is none`);
  if (blendMode) layer.blendMode = blendMode;
  if (isClipped && layer.kind === "group")
    context.warn("field_ignored", "isClipped has no effect on a group", layer.name);
  else if (isClipped && layer.siblings[0] === layer)
    context.warn("field_ignored", "isClipped: there is no layer below to clip to", layer.name);
  else if (isClipped !== undefined) layer.clipped = isClipped;
}

/** Applies the fields that every type of layer has, once the layer has its content. */
export async function applyCommonFields(
  layer: Layer,
  edit: LayerEdit,
  fitTarget: Rect,
  context: EditContext,
): Promise<void> {
  if (edit.isVisible !== undefined) layer.visible = edit.isVisible;
  applyBlending(layer, edit, context);
  // The mask comes first, so that a linked one follows the transform.
  const origin = layer.kind === "group" || layer.kind === "adjustment" ? layer.document.canvas : frameOf(layer);
  if (edit.pixelMask) await editPixelMask(layer, edit.pixelMask, origin, context);
  await applyTransform(layer, edit, fitTarget, context);
  if (edit.layerEffects) await editEffects(layer, edit.layerEffects, context);

  for (const member of edit.protection?.length ? walk([layer]) : []) setProtection(member, edit.protection ?? []);
}
