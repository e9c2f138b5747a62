import type { Layer } from "../document/layer.js";
import type { LayerEdit } from "../schema/layers.js";
import { typeNameOf } from "./layer-types.js";
import { isLinked } from "./smart-objects/redraw.js";

// The three edits that fill in a template, as the command line and batches ask for them.

function entryFor(layer: Layer, fields: object): LayerEdit {
  return { type: typeNameOf(layer), id: layer.id, operation: { type: "edit" }, ...fields };
}

export function takesImage(layer: Layer): boolean {
  return layer.kind === "smartObject" || layer.kind === "pixel";
}

export function textEdit(layer: Layer, content: string): LayerEdit {
  return entryFor(layer, { text: { content: content.replace(/\r?\n/g, "\r") } });
}

/** The new picture is fitted inside the old one's frame, and takes the place of a link. A Background is covered. */
export function imageEdit(layer: Layer, url: string): LayerEdit {
  if (layer.kind === "smartObject") {
    const embedding = isLinked(layer) && { isLinked: false };
    return entryFor(layer, { smartObject: { smartObjectFile: { source: { url } }, ...embedding } });
  }
  return entryFor(layer, { image: { source: { url }, placement: layer.isBackground ? "fill" : "fit" } });
}

export function visibilityEdit(layer: Layer, isVisible: boolean): LayerEdit {
  return entryFor(layer, { isVisible });
}
