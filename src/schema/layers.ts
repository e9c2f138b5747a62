import * as z from "zod";
import { adjustments } from "./adjustments.js";
import { blendMode, horizontalAlign, solidFill, verticalAlign } from "./common.js";
import { MAX_SIDE } from "./constants.js";
import { layerEffects } from "./effect-requests.js";
import { enumOf, extension, integer, notBlank, object, presentKeys, refuse } from "./fields.js";
import { checkLayerEdit } from "./layer-rules.js";
import { source } from "./locations.js";
import { checkSmartObject, smartObject } from "./smart-object.js";
import { text } from "./text.js";

const layerReference = object({ id: integer().optional(), name: notBlank.optional() }).refine(
  (reference) => presentKeys(reference, ["id", "name"]).length < 2,
  "must have exactly one of id, name",
);

const placement = object({
  type: enumOf(["top", "bottom", "above", "below", "into"]).optional(),
  referenceLayer: layerReference.optional(),
});
export type Placement = z.output<typeof placement>;

const operation = object({
  type: enumOf(["add", "edit", "delete", "move"]),
  placement: placement.optional(),
  shouldIncludeChildren: z.boolean().optional(),
});

/** A PSD keeps edges in 32 bits, and offsets add up. */
const distance = integer(-(2 ** 29), 2 ** 29).optional();
const offset = object({ horizontal: distance, vertical: distance });

const transform = object({
  dimension: object({
    width: integer(0, MAX_SIDE).optional(),
    height: integer(0, MAX_SIDE).optional(),
    unit: enumOf(["pixels_unit", "points_unit"]).optional(),
  }).optional(),
  angle: z.number().optional(),
  skew: object({ horizontal: integer(), vertical: integer() }).optional(),
  anchor: object({ horizontal: z.number(), vertical: z.number() }).optional(),
  offset: offset.optional(),
  horizontalAlign: horizontalAlign.optional(),
  verticalAlign: verticalAlign.optional(),
});
export type Transform = z.output<typeof transform>;

const pixelMask = object({
  source: source.optional(),
  isEnabled: z.boolean().optional(),
  isLinked: z.boolean().optional(),
  offset: offset.optional(),
  delete: z.boolean().optional(),
});
export type PixelMaskEdit = z.output<typeof pixelMask>;

const protection = z
  .array(enumOf(["none", "all", "transparency", "composite", "position", "artboard_autonest"]))
  .superRefine((locks, issues) => {
    if (new Set(locks).size > 1 && (locks.includes("none") || locks.includes("all")))
      refuse(issues, "none and all cannot be combined with other values");
  });
export type Protection = z.output<typeof protection>;

const layerType = enumOf([
  "layer",
  "solid_color_layer",
  "text_layer",
  "smart_object_layer",
  "adjustment_layer",
  "group_layer",
  "background_layer",
]);
export type LayerTypeName = z.output<typeof layerType>;

const layerFields = object({
  operation,
  type: layerType.optional(),
  id: integer().optional(),
  name: z.string().max(255).optional(),
  isVisible: z.boolean().optional(),
  isClipped: z.boolean().optional(),
  blendOptions: object({
    opacity: integer(0, 100).optional(),
    fillOpacity: extension(integer(0, 100)),
    blendMode: blendMode.optional(),
  }).optional(),
  protection: protection.optional(),
  pixelMask: pixelMask.optional(),
  layerEffects: layerEffects.optional(),
  transformMode: enumOf(["none", "custom", "fit", "fill"]).optional(),
  transform: transform.optional(),
  fillToCanvas: extension(z.boolean()),

  image: object({ source, placement: extension(enumOf(["fit", "fill"])) }).optional(),

  fill: solidFill.optional(),
  adjustments: adjustments.optional(),

  text: text.optional(),
  smartObject: smartObject.optional(),

  convertToLayer: z.boolean().optional(),
  convertedLayerName: notBlank.optional(),
});

export interface LayerEdit extends z.output<typeof layerFields> {
  /** The contents of a new group, top first. */
  children?: LayerEdit[];
}

export const layerEdit: z.ZodType<LayerEdit, LayerEdit> = layerFields
  .extend({ children: extension(z.array(z.lazy(() => layerEdit))) })
  .superRefine(checkLayerEdit)
  .superRefine(checkSmartObject);
