import { invalidParameters } from "../../base/errors.js";
import { enforceLimit } from "../../base/limits.js";
import type { PsdDocument } from "../../document/document.js";
import { type Layer, walk } from "../../document/layer.js";

/** A place in the tree: at an end of the top level, or by another layer. */
export type Place = { type: "top" | "bottom" } | { type: "above" | "below" | "into"; reference: Layer };

function checkPlace(layer: Layer, place: Place): void {
  if (!("reference" in place)) return;
  const { type, reference } = place;
  if (type === "into" && reference.kind !== "group")
    throw invalidParameters(`Cannot put a layer into "${reference.name}", which is not a group`);
  if (type === "below" && reference.isBackground)
    throw invalidParameters(`Cannot put a layer below "${reference.name}", which is the background`);
  if (reference === layer || [...reference.ancestors()].includes(layer))
    throw invalidParameters(`Cannot move "${layer.name}" ${type} itself or a layer inside it`);
}

/** Puts a layer in its place, taking it from its old one if it has one. */
export function placeLayer(layer: Layer, place: Place): Layer {
  const { document } = layer;
  checkPlace(layer, place);
  if (layer.isBackground)
    throw invalidParameters(`Cannot move "${layer.name}", which is the background: convert it to a layer first`);
  document.remove(layer);
  if (!("reference" in place))
    document.insert(
      layer,
      undefined,
      place.type === "top" ? undefined : Number(document.layers[0]?.isBackground ?? false),
    );
  else if (place.type === "into") document.insert(layer, place.reference);
  else
    document.insert(
      layer,
      place.reference.parent,
      place.reference.siblings.indexOf(place.reference) + Number(place.type === "above"),
    );
  for (const member of walk([layer]))
    enforceLimit(
      "groupDepth",
      [...member.ancestors()].length + Number(member.kind === "group"),
      "The nesting of groups",
    );
  return layer;
}

/** Takes a group's contents out of it, and leaves them where it is. */
export function releaseChildren(group: Layer): void {
  for (const child of group.children.splice(0))
    group.document.insert(child, group.parent, group.siblings.indexOf(group));
}

export function deleteLayer(layer: Layer, withChildren: boolean = true): void {
  const { document, siblings } = layer;
  if (document.layers.length === 1 && !layer.parent && (withChildren || layer.children.length === 0)) {
    throw invalidParameters(`Cannot delete "${layer.name}", which is the only layer`);
  }
  // Layers that were clipped to it are released, as in Photoshop, rather than clipped to whatever lies below.
  for (let i = siblings.indexOf(layer) + 1; !layer.clipped && siblings[i]?.clipped; i++) siblings[i].clipped = false;
  if (!withChildren) releaseChildren(layer);
  document.remove(layer);
}

/** A new, empty pixel layer or group. Whoever adds many can tell the document's `recordCount`, which is slow to find. */
export function addEmptyLayer(
  document: PsdDocument,
  name: string,
  kind: "pixel" | "group",
  place: Place,
  recordCount: number = document.records().length,
): Layer {
  enforceLimit("layers", recordCount + 1, "The number of layer records");
  return placeLayer(document.createLayer(name, kind), place);
}
