import { ByteWriter } from "../psd/byte-writer.js";
import type { LayerRecord } from "../psd/records.js";
import { ResourceId } from "../psd/resources.js";
import { type PsdDocument, storedLayerId } from "./document.js";
import { withLayerId } from "./new-records.js";

/** A lone, plain Background, which Photoshop saves as a merged image without layers. */
export function isFlat({ layers, file }: PsdDocument): boolean {
  const [only] = layers;
  return (
    file.layers.length === 0 && layers.length === 1 && only.id === 0 && only.visible && only.record.blocks.length === 0
  );
}

/**
 * Gives every record an id of its own, since files from other programs may lack them or repeat them. The seed that
 * Photoshop numbers new layers from is raised above them all.
 */
export function identifyLayers(document: PsdDocument, evenIfFlat: boolean = false): void {
  if (isFlat(document) && !evenIfFlat) return;
  const taken = new Set<number>([0]);
  const identify = (record: LayerRecord, wanted: number | undefined): LayerRecord => {
    const id = wanted === undefined || taken.has(wanted) ? document.nextId() : wanted;
    taken.add(id);
    return storedLayerId(record) === id ? record : withLayerId(record, id);
  };
  const layers = document.descendants();
  for (const layer of layers) layer.record = identify(layer.record, layer.id);
  for (const layer of layers) layer.divider &&= identify(layer.divider, storedLayerId(layer.divider));
  const old = document.resourceReader(ResourceId.idSeed);
  const seed = [...taken].reduce((highest, id) => Math.max(highest, id), old && old.remaining >= 4 ? old.u32() : 0);
  document.setResource(ResourceId.idSeed, new ByteWriter().u32(seed).toBytes());
}
