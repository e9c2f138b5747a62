import { invalidParameters } from "../base/errors.js";
import { contentsIdOf } from "../edit/smart-objects/index.js";
import { PICTURE } from "./column-kinds.js";
import type { Binding } from "./columns.js";
import type { LayerIndex } from "./references.js";

/** Where a mockup's artwork goes if nobody says: into the one content that its visible smart objects show. */
export function onlyPicture(index: LayerIndex): Binding[] {
  const visible = index.document.descendants().filter((layer) => contentsIdOf(layer) !== undefined && layer.isShown);
  const layers = visible.filter(
    (layer, i) => visible.findIndex((other) => contentsIdOf(other) === contentsIdOf(layer)) === i,
  );
  if (layers.length === 1) return [{ layer: layers[0], holders: [], kind: PICTURE }];
  const names = layers.map((layer) => JSON.stringify(index.referenceTo({ layer, holders: [] })));
  const found = layers.length === 0 ? "no visible smart object" : `the smart objects ${names.join(", ")}`;
  throw invalidParameters(`The template has ${found}: name the layer for the pictures with --into`);
}
