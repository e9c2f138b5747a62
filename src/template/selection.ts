import { layersNamed } from "../document/find.js";
import { type Layer, walk } from "../document/layer.js";
import type { LayerChanges } from "./changes.js";
import { idsOf, type LayerIndex, type Target } from "./references.js";

interface Listing {
  layers?: { id?: number; name?: string }[];
}

/** Within each smart object on the way, whatever does not lead to one of the targets is hidden. */
function hidingOthers(targets: readonly Target[]): LayerChanges[] {
  const steps = targets.flatMap(({ holders, layer }) =>
    [...holders.slice(1), layer]
      .slice(0, holders.length)
      .map((inner, depth) => ({ layer: inner, holders: holders.slice(0, depth + 1) })),
  );
  const needed = new Set(steps.flatMap(({ layer }) => [layer, ...layer.ancestors()]));
  const within = new Set(steps.flatMap(({ layer }) => [...walk(layer.children)]));
  return steps.flatMap(({ layer: { document }, holders }) =>
    document
      .descendants()
      .filter((layer) => needed.has(layer) || !within.has(layer))
      .map((layer) => ({ path: idsOf({ holders, layer }), visible: needed.has(layer) })),
  );
}

/**
 * Outputs whose listed layers are named in any of our ways, as a request would list them. Of several layers that a name
 * means, the topmost counts. One inside a smart object takes `changes` as well.
 */
export function withLayersFound<Output extends Listing>(
  given: readonly Output[],
  index: LayerIndex,
): { outputs: Output[]; changes: LayerChanges[] } {
  const inner = new Map<Layer, Target>();
  const found = <Entry extends { id?: number; name?: string }>(entry: Entry): Entry => {
    const { id, name } = entry;
    // A request says itself that a name is missing, and which output it is in.
    const [target] = id !== undefined || name === undefined ? [] : index.find(name);
    if (!target || layersNamed(index.document, name ?? "").length > 0) return entry;
    if (target.holders.length > 0) inner.set(target.layer, target);
    return { ...entry, name: undefined, id: idsOf(target)[0] };
  };
  const outputs = given.map((output) => ({ ...output, layers: output.layers?.map(found) }));
  return { outputs, changes: hidingOthers([...inner.values()]) };
}
