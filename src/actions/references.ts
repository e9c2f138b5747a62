import { invalidParameters } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer } from "../document/find.js";
import type { Layer } from "../document/layer.js";
import { backgroundOf } from "../edit/layers/index.js";
import { isRecord, type Json } from "../schema/json.js";
import { type Fields, unsupported } from "./fields.js";
import type { OpenDocument } from "./open-document.js";
import type { Session } from "./session.js";

export const LAYER_CLASSES = [
  "layer",
  "textLayer",
  "adjustmentLayer",
  "contentLayer",
  "layerSection",
  "backgroundLayer",
];
const MAX_NESTING = 4;

/** What a command acts on. */
export interface Reference {
  /** The class of its innermost part, such as "layer" or "document"; "layer" if there is no reference. */
  className: string;
  property?: string;
  parts: Json[];
}

function partsOf(value: unknown, depth: number = 0): Json[] {
  const list = isRecord(value) ? value._ref : value;
  if (Array.isArray(list) && depth < MAX_NESTING) return list.flatMap((item) => partsOf(item, depth + 1));
  if (!isRecord(value)) throw invalidParameters('Expected a reference, such as { "_ref": "layer", "_name": "Title" }');
  return [value];
}

export function referenceAt(step: Fields, ...keys: string[]): Reference {
  const parts = partsOf(keys.map((key) => step.raw(key)).find(Boolean) ?? []);
  const isProperty = ({ _ref, _property }: Json): boolean =>
    (Boolean(_property) && _property !== "background") || _ref === "property";
  const owners = parts.filter(({ _ref }) => _ref !== undefined && _ref !== "property");
  const property = parts.find(isProperty)?._property;
  return {
    className: String(owners[0]?._ref ?? "layer"),
    property: property ? String(property) : undefined,
    parts: owners,
  };
}

export function targetOf(step: Fields): Reference {
  return referenceAt(step, "_target", "null");
}

/** Photoshop counts records from the bottom, the ends of groups too: from 0 with a Background, else from 1. */
export function firstIndex(document: PsdDocument): number {
  return backgroundOf(document) ? 0 : 1;
}

function layerAtIndex(document: PsdDocument, index: number): Layer | undefined {
  const record = document.records()[index - firstIndex(document)];
  return document.descendants().find((layer) => layer.record === record);
}

/** The next layer up or down the panel that is switched on, from the end of the selection that lies that way. */
function neighbourOf(session: Session, isUpwards: boolean): Layer | undefined {
  const [panel, { targets }] = [session.document.descendants(), session];
  const all = isUpwards ? panel.toReversed() : panel;
  const at = all.indexOf(isUpwards ? targets[0] : targets[targets.length - 1]);
  const others = [...all.slice(at + 1), ...all.slice(0, at + 1)];
  return others.find(({ visible }) => visible) ?? others[0];
}

function layersByOrder(order: unknown, session: Session): (Layer | undefined)[] {
  if (order === undefined || order === "targetEnum") return session.targets;
  if (order === "hidden") return session.document.descendants().filter(({ visible }) => !visible);
  if (order === "front" || order === "back") return [session.document.descendants().at(order === "front" ? 0 : -1)];
  if (order !== "forwardEnum" && order !== "backwardEnum") throw unsupported(`The layer reference ${order}`);
  return [neighbourOf(session, order === "forwardEnum")];
}

function layersAt(part: Json, session: Session): (Layer | undefined)[] {
  const { document } = session;
  if (part._ref === "backgroundLayer" || part._property === "background") return [backgroundOf(document)];
  if (part._id !== undefined) return [findLayer(document, { id: Number(part._id) })];
  if (part._name !== undefined) return [findLayer(document, { name: String(part._name) })];
  return part._index === undefined
    ? layersByOrder(part._value, session)
    : [layerAtIndex(document, Number(part._index))];
}

/** The layers that a reference names, or the selected ones if it is empty. */
export function layersOf({ className, parts }: Reference, session: Session): Layer[] {
  if (!LAYER_CLASSES.includes(className)) throw unsupported(`This command on a ${className}`);
  const named = parts.filter(({ _ref }) => LAYER_CLASSES.includes(String(_ref)));
  const layers = (named.length > 0 ? named : [{}]).flatMap((part) =>
    layersAt(part, session).map((layer) => {
      if (!layer) throw invalidParameters(`No layer matches ${JSON.stringify(part)}`);
      return layer;
    }),
  );
  return [...new Set(layers)];
}

/** The layers that something else in a reference belongs to, such as a mask or an effect. */
export function ownersOf(reference: Reference, session: Session): Layer[] {
  return layersOf({ ...reference, className: "layer" }, session);
}

/** Whether a value of a step is a reference, as opposed to a descriptor or an enumeration. */
export function isReference(value: unknown): boolean {
  return Array.isArray(value) || (isRecord(value) && value._ref !== undefined);
}

/** The open document that a reference names; undefined if it names none. */
export function documentOf({ parts }: Reference, session: Session): OpenDocument | undefined {
  const part = parts.find(({ _ref }) => _ref === "document");
  if (!part) return undefined;
  const { documents, open } = session;
  const { _id, _name, _index, _offset, _value } = part;
  const offset = Number(_offset ?? { next: 1, previous: -1 }[String(_value)] ?? 0);
  let found: OpenDocument | undefined = documents[documents.indexOf(open) + offset];
  if (_index !== undefined) found = documents[Number(_index) - 1];
  if (_name !== undefined) found = documents.findLast((each) => each.title === _name);
  if (_id !== undefined) found = documents.find(({ id }) => id === Number(_id));
  // A recording names the document that it was made on, which can only mean the one that was given.
  if (!found && (_name ?? _id) !== undefined && session.hasOpenedOneOnly) return open;
  if (!found) throw invalidParameters(`No open document matches ${JSON.stringify(part)}`);
  return found;
}

export function targetLayers(step: Fields, session: Session): Layer[] {
  return layersOf(targetOf(step), session);
}

/** Without the layers that are inside others of them, and so go wherever those go. */
export function outermost(layers: readonly Layer[]): Layer[] {
  return layers.filter((layer) => ![...layer.ancestors()].some((group) => layers.includes(group)));
}
