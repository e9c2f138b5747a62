import type { Matrix } from "../base/matrix.js";
import { compose, mapRect, rotation, scaling, translation } from "../base/matrix.js";
import { heightOf, isEmpty, type Rect, widthOf } from "../base/rect.js";
import type { PsdDocument } from "../document/document.js";
import { type Layer, walk } from "../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../document/layer-kinds.js";
import { pixelMaskOf } from "../document/pixels.js";
import { setProtection } from "../document/protection.js";
import { setBlending, setClipped } from "../edit/layers/index.js";
import { ALIGNMENTS, checkedMatrix, fittingMatrix, frameOf, transformLayer } from "../edit/transform/index.js";
import type { LayerEdit, Transform } from "../schema/layers.js";
import type { RequestContext } from "./context.js";
import { editEffects } from "./effects.js";
import { editPixelMask } from "./masks.js";

/** Scales, skews and turns `frame`, then puts its box at the offset, else by the alignment, else where it was. */
function customMatrix(transform: Transform, frame: Rect, { canvas, pixelsPerInch }: PsdDocument): Matrix {
  const { dimension = {}, skew, angle = 0, offset = {}, horizontalAlign, verticalAlign } = transform;
  const unit = dimension.unit === "points_unit" ? pixelsPerInch / 72 : 1;
  const scale = (wanted: number | undefined, side: number): number => (wanted ? Math.round(wanted * unit) / side : 1);
  const slope = (degrees: number = 0): number => Math.tan((degrees * Math.PI) / 180);
  const shape = compose(
    scaling(scale(dimension.width, widthOf(frame)), scale(dimension.height, heightOf(frame))),
    [1, slope(skew?.vertical), slope(skew?.horizontal), 1, 0, 0],
    rotation(angle),
  );
  const box = mapRect(shape, frame);
  const aligned = (alignment: keyof typeof ALIGNMENTS | undefined, room: number): number | undefined =>
    alignment && Math.round(room * ALIGNMENTS[alignment]);
  const left = offset.horizontal ?? aligned(horizontalAlign, widthOf(canvas) - widthOf(box)) ?? frame.left;
  const top = offset.vertical ?? aligned(verticalAlign, heightOf(canvas) - heightOf(box)) ?? frame.top;
  return checkedMatrix(compose(shape, translation(left - box.left, top - box.top)), frame);
}

/** In V2 any offset overrules both alignments. V1 places each axis by itself. */
function withoutOverruledAlignment(transform: Transform, layer: Layer, { v1, warn }: RequestContext): Transform {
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
  context: RequestContext,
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

function applyBlending(
  layer: Layer,
  { isVisible, blendOptions = {}, isClipped }: LayerEdit,
  { warn }: RequestContext,
): void {
  const { opacity, fillOpacity, blendMode } = blendOptions;
  setBlending(layer, {
    visible: isVisible,
    opacity: opacity && opacity / 100,
    fillOpacity: fillOpacity && fillOpacity / 100,
    blendMode,
  });
  if (isClipped !== undefined) setClipped(layer, isClipped, warn, "isClipped");
}

/** Applies the fields that every type of layer has, once the layer has its content. */
export async function applyCommonFields(
  layer: Layer,
  edit: LayerEdit,
  fitTarget: Rect,
  context: RequestContext,
): Promise<void> {
  applyBlending(layer, edit, context);
  // The mask comes first, so that a linked one follows the transform.
  const origin = layer.kind === "group" || layer.kind === "adjustment" ? layer.document.canvas : frameOf(layer);
  if (edit.pixelMask) await editPixelMask(layer, edit.pixelMask, origin, context);
  await applyTransform(layer, edit, fitTarget, context);
  if (edit.layerEffects) await editEffects(layer, edit.layerEffects, context);

  for (const member of edit.protection?.length ? walk([layer]) : []) setProtection(member, edit.protection ?? []);
}
