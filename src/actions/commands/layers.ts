import { invalidParameters } from "../../base/errors.js";
import { enforceLimit } from "../../base/limits.js";
import type { Layer } from "../../document/layer.js";
import { copyLayer, copyName, deleteLayer, type Place, placeLayer, releaseChildren } from "../../edit/layers/index.js";
import type { Command, Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { applyLocks } from "../layer-fields.js";
import { documentOf, isReference, layersOf, outermost, referenceAt, targetLayers, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { clearSelected } from "./painting.js";
import { shiftLayers } from "./transforms.js";

type Selector = (old: Layer[], named: Layer[], all: Layer[]) => Layer[];

const SELECTION_MODIFIERS: Record<string, Selector> = {
  replaceSelection: (_, named) => named,
  addToSelection: (old, named) => [...old, ...named],
  removeFromSelection: (old, named) => old.filter((layer) => !named.includes(layer)),
  addToSelectionContinuous(old, named, all) {
    const places = [...old, ...named].map((layer) => all.indexOf(layer));
    return all.slice(Math.min(...places), Math.max(...places) + 1);
  },
};

function eachTarget(change: (layer: Layer, step: Fields) => void): Command {
  const run: Run = (step, session) => {
    for (const layer of targetLayers(step, session)) change(layer, step);
  };
  return { needs: "pixels", run };
}

function selecting(choose: (step: Fields, session: Session) => Layer[]): Command {
  const run: Run = (step, session) => {
    targetOf(step);
    session.open.selectedLayers = choose(step, session);
  };
  return { needs: "document", isUndoable: false, run };
}

function namedLayers(step: Fields, session: Session): Layer[] {
  const named = targetLayers(step, session);
  const selector = step.choice("selectionModifier", SELECTION_MODIFIERS) ?? SELECTION_MODIFIERS.replaceSelection;
  for (const layer of step.boolean("makeVisible") ? named : []) layer.visible = true;
  return selector(session.open.selectedLayers, named, session.document.descendants());
}

/** Shows one layer alone. The second time, it brings back those that were visible before. */
function toggleSolo(layer: Layer, { open, document }: Session): void {
  const all = document.descendants();
  const before = open.solo?.id === layer.id ? open.solo.visibleIds : undefined;
  const visibleIds = all.filter(({ visible }) => visible).map(({ id }) => id);
  open.solo = before ? undefined : { id: layer.id, visibleIds };
  const line = [layer, ...layer.ancestors()];
  for (const other of all) {
    if (before) other.visible = before.includes(other.id);
    else if (!other.parent || (other.parent !== layer && line.includes(other.parent)))
      other.visible = line.includes(other);
  }
}

function showing(isShown: boolean): Command {
  const run: Run = (step, session) => {
    const layers = targetLayers(step, session);
    if (step.boolean("toggleOptionsPalette")) return toggleSolo(layers[0], session);
    for (const layer of layers) layer.visible = isShown;
  };
  return { needs: "document", isUndoable: false, run };
}

/** The place with `index` records under it. */
function placeAtIndex(index: number, { document }: Session): Place {
  const below = document.records().slice(0, Math.max(0, index)).at(-1);
  const reference = document
    .descendants()
    .find(({ record, divider }) => below && (record === below || divider === below));
  if (!reference) return { type: "bottom" };
  if (reference.record === below) return { type: "above", reference };
  return reference.children.length > 0
    ? { type: "below", reference: reference.children[0] }
    : { type: "into", reference };
}

function placeByOrder(order: unknown, layer: Layer): Place | undefined {
  const { siblings } = layer;
  const at = siblings.indexOf(layer);
  const others: Record<string, [type: "above" | "below", Layer | undefined]> = {
    front: ["above", siblings.at(-1)],
    next: ["above", siblings[at + 1]],
    previous: ["below", siblings[at - 1]],
    back: ["below", siblings.find(({ isBackground }) => !isBackground)],
  };
  if (!Object.hasOwn(others, String(order))) throw unsupported(`Moving a layer to ${JSON.stringify(order)}`);
  const [type, reference] = others[String(order)];
  return reference && reference !== layer && !reference.isBackground ? { type, reference } : undefined;
}

/** Puts layers, given top first, where a step's `to` says. */
function placeLayers(layers: readonly Layer[], step: Fields, session: Session): void {
  step.accept("adjustment");
  const [{ _index, _value } = {}] = referenceAt(step, "to").parts;
  const [top, ...rest] = layers;
  const place = _index === undefined ? placeByOrder(_value, top) : placeAtIndex(Number(_index), session);
  if (place && !("reference" in place && place.reference === top)) placeLayer(top, place);
  for (const [i, layer] of rest.entries()) placeLayer(layer, { type: "below", reference: layers[i] });
}

const move: Run = (step, session) => {
  const layers = outermost(targetLayers(step, session));
  if (!isReference(step.needs("to", step.raw("to")))) return shiftLayers(layers, step, session);
  return placeLayers(layers, step, session);
};

const remove: Run = (step, session) => {
  const { document, open } = session;
  const withContents = step.boolean("deleteContained") ?? true;
  const layers = outermost(layersOf(targetOf(step), session));
  const all = document.descendants();
  for (const layer of layers) deleteLayer(layer, withContents);
  const left = document.descendants();
  const nextBelow = all.slice(all.indexOf(layers[0])).find((layer) => left.includes(layer));
  if (open.selectedLayers.length === 0) open.selectedLayers = [nextBelow ?? left[left.length - 1]];
};

/** Puts a copy over each layer, and selects the copies. */
export async function duplicateLayers(layers: readonly Layer[], session: Session): Promise<Layer[]> {
  const { document, context, open } = session;
  const copies: Layer[] = [];
  for (const reference of outermost(layers)) {
    const name = copyName(reference.name, document.descendants());
    const copy = await copyLayer(reference, document, { type: "above", reference }, context);
    enforceLimit("layers", document.records().length, "The number of layer records");
    copy.name = name;
    copies.push(copy);
  }
  open.selectedLayers = copies;
  return copies;
}

/** Copies layers of another document, given top first, over the selected layer. They keep their names. */
export async function importLayers(layers: readonly Layer[], session: Session): Promise<Layer[]> {
  const copies: Layer[] = [];
  for (const layer of layers.toReversed()) {
    const place: Place = copies.length > 0 ? { type: "above", reference: copies[0] } : session.placeForNew;
    copies.unshift(await copyLayer(layer, session.document, place, session.context));
  }
  session.open.selectedLayers = copies;
  return copies;
}

const duplicate: Run = async (step, session) => {
  const layers = outermost(targetLayers(step, session));
  const destination = step.has("to") ? documentOf(referenceAt(step, "to"), session) : undefined;
  const isAbroad = destination && destination !== session.open;
  const copies = await session.within(destination, () => (isAbroad ? importLayers : duplicateLayers)(layers, session));
  if (step.has("to") && !destination) placeLayers(copies, step, session);
  for (const copy of copies) copy.name = step.string("name") ?? copy.name;
  return { ID: copies.map(({ id }) => id) };
};

function ungroup(group: Layer): void {
  if (group.kind !== "group") throw invalidParameters(`Layer "${group.name}" is no group`);
  releaseChildren(group);
  group.document.remove(group);
}

export const LAYER_COMMANDS: Commands = {
  select: selecting(namedLayers),
  selectAllLayers: selecting((_, { document }) => document.descendants().filter(({ isBackground }) => !isBackground)),
  selectNoLayers: selecting(() => []),
  show: showing(true),
  hide: showing(false),
  groupEvent: eachTarget((layer) => {
    layer.clipped = layer !== layer.siblings[0];
  }),
  ungroup: eachTarget((layer) => {
    layer.clipped = false;
  }),
  ungroupLayersEvent: eachTarget(ungroup),
  applyLocking: eachTarget((layer, step) => applyLocks(layer, step.needs("layerLocking", step.object("layerLocking")))),
  move: { needs: "pixels", run: move },
  delete: { needs: "pixels", run: remove },
  // The Delete key clears the selected pixels, if there are any.
  "delete nothing": {
    needs: "pixels",
    run: (step, session) => (session.open.selection ? clearSelected : remove)(step, session),
  },
  duplicate: { needs: "pixels", run: duplicate },
};
