import type { Rect } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { frameOf } from "../edit/transform/index.js";
import type { LayerEdit, LayerTypeName } from "../schema/layers.js";
import { editAdjustment, editPixels, editSolidColor } from "./contents.js";
import type { RequestContext } from "./context.js";
import { editSmartObject } from "./smart-objects.js";
import { editText } from "./text.js";

/** What differs between the types of layer in a request. The fields that all have are applied afterwards. */
export interface LayerType {
  /** A new layer is called this and a number, unless the request or `apply` names it. */
  label: string;
  /** Gives the layer its content. A new one is an empty pixel layer, already in its place. */
  apply(layer: Layer, edit: LayerEdit, context: RequestContext, isNew: boolean): void | Promise<void>;
  /** What `fit` and `fill` aim at on an edit, asked before `apply`. The canvas by default. */
  fitTarget?(layer: Layer): Rect;
}

export const LAYER_TYPES: Partial<Record<LayerTypeName, LayerType>> = {
  layer: { label: "Layer", apply: editPixels },

  solid_color_layer: { label: "Color Fill", apply: editSolidColor },
  adjustment_layer: { label: "Adjustment", apply: editAdjustment },

  text_layer: { label: "Text", apply: editText },
  smart_object_layer: { label: "Smart Object", apply: editSmartObject, fitTarget: frameOf },

  group_layer: { label: "Group", apply: () => {} },
};

const TYPE_BY_KIND = {
  pixel: "layer",
  text: "text_layer",
  smartObject: "smart_object_layer",
  adjustment: "adjustment_layer",
  group: "group_layer",
} as const;

/** The `type` that a request edits this layer under. A pattern or gradient fill takes the common fields as a `layer`. */
export function typeNameOf(layer: Layer): LayerTypeName {
  if (layer.isBackground) return "background_layer";
  if (layer.kind === "fill") return layer.fillType === "solid" ? "solid_color_layer" : "layer";
  return TYPE_BY_KIND[layer.kind];
}
