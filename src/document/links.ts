import { ByteWriter } from "../psd/byte-writer.js";
import { ResourceId } from "../psd/resources.js";
import { PsdDocument } from "./document.js";

// Two resources hold a value for each record by its position, so they go stale when layers are added or moved.

const BY_POSITION = [
  { id: ResourceId.layerLinks, type: "u16", size: 2, fallback: 0 },
  { id: ResourceId.layerLinksEnabled, type: "u8", size: 1, fallback: 1 },
] as const;

/** For each record's position, the id of its layer; undefined for the end of a group. */
function idsByPosition(document: PsdDocument): (number | undefined)[] {
  const ids = new Map(document.descendants().map(({ record, id }) => [record, id]));
  return document.records().map((record) => ids.get(record));
}

function valuesById(
  document: PsdDocument,
  { id, type, size }: (typeof BY_POSITION)[number],
): Map<number | undefined, number> {
  const reader = document.resourceReader(id);
  const ids = reader && document.opened ? idsByPosition(PsdDocument.ofRecords(document.opened.file)) : [];
  const listed = ids
    .slice(0, Math.floor((reader?.remaining ?? 0) / size))
    .map((layerId) => [layerId, reader?.[type]() ?? 0] as const);
  return new Map(listed.filter(([layerId]) => layerId !== undefined));
}

/** By layer id, a number that the layers which are linked together share; 0 or absent for the others. */
export function linkGroups(document: PsdDocument): Map<number | undefined, number> {
  return valuesById(document, BY_POSITION[0]);
}

/** Lists the links in the order that the layers have now. Only for a document that is about to be saved. */
export function reorderLinks(document: PsdDocument): void {
  const ids = idsByPosition(document);
  for (const list of BY_POSITION.filter(({ id }) => document.resource(id))) {
    const [values, writer] = [valuesById(document, list), new ByteWriter()];
    for (const id of ids) writer[list.type](values.get(id) ?? list.fallback);
    document.setResource(list.id, writer.toBytes());
  }
  followSelection(document, ids);
}

/** The layers that were selected stay so. If none is left, the top layer is. */
function followSelection(document: PsdDocument, ids: readonly (number | undefined)[]): void {
  const [target, list] = [ResourceId.selectedLayer, ResourceId.selectedLayerIds].map((id) =>
    document.resourceReader(id),
  );
  const before = document.opened ? idsByPosition(PsdDocument.ofRecords(document.opened.file)) : [];
  const targetId = target && target.remaining >= 2 ? before[target.u16()] : undefined;
  const count = list && list.remaining >= 2 ? Math.min(list.u16(), Math.floor(list.remaining / 4)) : 0;
  const selected = Array.from({ length: count }, () => list?.u32()).filter((id) => ids.includes(id));
  const position = ids.indexOf([targetId, ...selected, ids.at(-1)].find((id) => id !== undefined && ids.includes(id)));
  if (target) document.setResource(ResourceId.selectedLayer, new ByteWriter().u16(Math.max(0, position)).toBytes());
  if (selected.length === count) return;
  const kept = selected.length > 0 ? selected : [ids[position]].filter(Boolean);
  const writer = new ByteWriter().u16(kept.length);
  for (const id of kept) writer.u32(id ?? 0);
  document.setResource(ResourceId.selectedLayerIds, writer.toBytes());
}
