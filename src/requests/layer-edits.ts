import { invalidParameters, JobError, locate } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import type { PsdDocument } from "../document/document.js";
import type { LayerReference } from "../document/find.js";
import { findLayer } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import {
  addEmptyLayer,
  backgroundOf,
  convertBackground,
  deleteLayer,
  isLoneBackground,
  type Place,
  placeLayer,
  releaseChildren,
  setBackground,
  setBlending,
} from "../edit/layers/index.js";
import { OWN_FIELDS } from "../schema/layer-rules.js";
import type { LayerEdit, LayerTypeName, Placement } from "../schema/layers.js";
import { loadRaster } from "./contents.js";
import type { RequestContext } from "./context.js";
import { LayerCensus } from "./layer-census.js";
import { applyCommonFields } from "./layer-fields.js";
import { LAYER_TYPES, type LayerType, typeNameOf } from "./layer-types.js";
import { Replacements } from "./replacements.js";

const BACKGROUND_FIELDS = ["operation", "type", "id", "name", "isVisible", ...OWN_FIELDS.background_layer];

/** `doing` is the cloud's name for the step, such as "create text layer". */
function placeFor(
  find: (reference: LayerReference) => Layer,
  { type = "top", referenceLayer = {} }: Placement,
  doing: string,
): Place {
  if (type === "top" || type === "bottom") return { type };
  if (referenceLayer.id === undefined && referenceLayer.name === undefined) {
    throw invalidParameters(`${doing}: Reference layer ID or name is required for ABOVE, BELOW, INTO Placement types`);
  }
  return { type, reference: find(referenceLayer) };
}

function layerType(name: LayerTypeName): LayerType {
  const type = LAYER_TYPES[name];
  if (!type) throw invalidParameters(`A ${name} cannot be added or edited`);
  return type;
}

async function addBackgroundLayer(
  document: PsdDocument,
  edit: LayerEdit,
  context: RequestContext,
): Promise<Layer | undefined> {
  if (!edit.image) return void context.warn("field_ignored", "Adding a background_layer without an image does nothing");
  const layer = setBackground(document, await loadRaster(edit.image, document.canvas, document, context));
  if (edit.name) layer.name = edit.name;
  if (edit.isVisible !== undefined) layer.visible = edit.isVisible;
  return layer;
}

/** Adds a layer, at `place` if that is given and else by the entry's placement. */
export async function addLayer(
  document: PsdDocument,
  edit: LayerEdit,
  context: RequestContext,
  place?: Place,
  census: LayerCensus = new LayerCensus(document),
): Promise<Layer | undefined> {
  const { type: typeName = "layer", operation } = edit;
  if (typeName === "background_layer") return addBackgroundLayer(document, edit, context);
  if (typeName === "group_layer" && context.strict)
    throw invalidParameters("create group layer: adding a group_layer is not supported");
  if (edit.id !== undefined) context.warn("field_ignored", "id: a new layer gets the next free id", edit.name);
  const type = layerType(typeName);
  const layer = addEmptyLayer(
    document,
    edit.name || census.unusedName(type.label),
    typeName === "group_layer" ? "group" : "pixel",
    place ?? placeFor(census.find, operation.placement ?? {}, `create ${typeName.replaceAll("_", " ")}`),
    census.recordCount,
  );
  await type.apply(layer, edit, context, true);
  census.add(layer);
  for (const child of edit.children?.toReversed() ?? []) {
    if (child.operation.type !== "add")
      throw invalidParameters(`The children of the new group "${layer.name}" must be new layers`);
    await addLayer(document, child, context, { type: "into", reference: layer }, census);
  }
  await applyCommonFields(layer, edit, document.canvas, context);
  return layer;
}

async function editBackground(layer: Layer, edit: LayerEdit, context: RequestContext): Promise<void> {
  const { document } = layer;
  if (edit.image) setBackground(document, await loadRaster(edit.image, document.canvas, document, context));
  if (edit.convertToLayer) convertBackground(layer, edit.convertedLayerName);
  else if (edit.convertedLayerName)
    context.warn("field_ignored", "convertedLayerName has no effect without convertToLayer", layer.name);
  if (context.strict && edit.isVisible === false && isLoneBackground(layer))
    throw invalidParameters("Cannot hide a background that is the only layer: set convertToLayer");
  setBlending(layer, { visible: edit.isVisible });
}

function checkType(layer: Layer, edit: LayerEdit, typeName: LayerTypeName): void {
  const own: readonly string[] = layer.kind === "fill" && typeName === "layer" ? [] : OWN_FIELDS[typeName];
  const stray = Object.values(OWN_FIELDS)
    .flat()
    .find((key) => key in edit && !own.includes(key));
  const actual = own.length > 0 ? typeName : `${layer.fillType} fill`;
  if (edit.type && edit.type !== typeName)
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" is of type ${actual}, not ${edit.type}`);
  if (stray)
    throw new JobError("layer_type_invalid", `Layer "${layer.name}" is of type ${actual}, which has no ${stray}`);
}

/** An entry without a type gives its `image` to whatever layer it finds, as V1's `input` does. */
function asReplacement({ image, ...edit }: LayerEdit): LayerEdit {
  return image ? { ...edit, smartObject: { smartObjectFile: { source: image.source }, ...edit.smartObject } } : edit;
}

/** Changes what the entry gives, and nothing else. */
export async function editLayer(layer: Layer, edit: LayerEdit, context: RequestContext): Promise<void> {
  if (!edit.type && edit.image && layer.kind === "smartObject") return editLayer(layer, asReplacement(edit), context);
  // Earlier guides edit the Background as a plain layer. Photoshop converts it for what it cannot do, and so do we.
  const isPlainEdit = !context.strict && layer.isBackground && (edit.type ?? "layer") === "layer";
  if (isPlainEdit && Object.keys(edit).some((key) => !BACKGROUND_FIELDS.includes(key)))
    convertBackground(layer, layer.name);
  const typeName = typeNameOf(layer);
  // V1 has one type for every fill layer.
  const isAnyFill = !context.strict && layer.kind === "fill" && edit.type === "solid_color_layer";
  checkType(layer, isPlainEdit || isAnyFill ? { ...edit, type: undefined } : edit, typeName);
  if (edit.id !== undefined && edit.name && edit.name !== layer.name) layer.name = edit.name;
  if (typeName === "background_layer") return editBackground(layer, edit, context);
  const type = layerType(typeName);
  const fitTarget = type.fitTarget?.(layer) ?? layer.document.canvas;
  await type.apply(layer, edit, context, false);
  await applyCommonFields(layer, edit, fitTarget, context);
}

function targetOf(document: PsdDocument, edit: LayerEdit, context: RequestContext): Layer {
  if (edit.id !== undefined || edit.name)
    return findLayer(document, edit, edit.operation.type === "delete" || context.strict);
  const background = backgroundOf(document);
  if (!background) throw invalidParameters("The document has no background layer");
  return background;
}

async function applyEntry(
  document: PsdDocument,
  edit: LayerEdit,
  context: RequestContext,
  census: LayerCensus,
  replacements: Replacements,
): Promise<void> {
  const { type, placement = {}, shouldIncludeChildren = true } = edit.operation;
  if (placement.referenceLayer && ["top", "bottom"].includes(placement.type ?? "top"))
    context.warn("field_ignored", "placement.referenceLayer has an effect only with above, below or into", edit.name);
  if (type === "add") return void (await addLayer(document, edit, context, undefined, census));
  const layer = targetOf(document, edit, context);
  if (type === "edit") return replacements.watch(layer, edit, () => editLayer(layer, edit, context));
  if (type === "delete") {
    if (layer.isBackground && context.strict)
      throw invalidParameters(`Cannot delete "${layer.name}", which is the background: convert it to a layer first`);
    return deleteLayer(layer, shouldIncludeChildren);
  }
  const place = placeFor((reference) => findLayer(document, reference), placement, "move layer");
  if (!shouldIncludeChildren) releaseChildren(layer);
  placeLayer(layer, place);
}

/** Runs a request's `edits.layers`, first to last. */
export async function applyLayerEdits(
  document: PsdDocument,
  edits: readonly LayerEdit[],
  context: RequestContext,
): Promise<void> {
  let census = new LayerCensus(document);
  const replacements = new Replacements(context.warn);
  for (const [index, edit] of edits.entries()) {
    checkpoint();
    try {
      await applyEntry(document, edit, context, census, replacements);
      if (edit.operation.type !== "add" || edit.type === "background_layer") census = new LayerCensus(document);
    } catch (error) {
      // Strict mode keeps to the cloud's own words.
      throw context.strict ? error : locate(error, `edits.layers[${index}]`);
    }
  }
}
