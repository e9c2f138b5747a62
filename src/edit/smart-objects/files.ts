import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { LoadedFile } from "../../base/loaded-file.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement, writePlacement } from "../../document/placement.js";
import { filterCacheOf, linkedFiles, setFilterCache } from "../../document/smart-lists.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import type { Quad } from "../../raster/perspective.js";
import { type Content, formatOf } from "./content.js";

const SAMPLE_BYTES = 2048;

/** A UUID that is the same for the same `parts`, so that a request gives the same file each time. */
export function idFrom(...parts: (string | Uint8Array)[]): string {
  const hex = parts.reduce((hash, part) => hash.update(part), createHash("sha1")).digest("hex");
  return hex.slice(0, 32).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** A new entry for the document's list. Its id comes from the file's two ends, since hashing it all would be slow. */
export function entryFor(file: LoadedFile, layer: Layer, isLinked: boolean): LinkedFile {
  const { data, origin } = file;
  const format = formatOf(data);
  const taken = linkedFiles(layer.document).map(({ id }) => id);
  const ends = [data.slice(0, SAMPLE_BYTES), data.slice(Math.max(0, data.length - SAMPLE_BYTES))].map((end) =>
    end.bytes(),
  );
  const name = file.name ?? `${layer.name}.${format.name === "unknown" ? "dat" : format.name}`;
  const isLocal = isAbsolute(origin);
  const fullPath = isLocal ? pathToFileURL(origin).href : /^https?:/i.test(origin) ? origin.split("?")[0] : name;
  const link = isLinked ? { fullPath, originalPath: isLocal ? origin : name, relativePath: name } : undefined;
  return { id: idFrom(`${layer.id} ${taken} ${data.length}`, ...ends), name, fileType: format.fileType, data, link };
}

/** Makes an empty layer a smart object that shows a listed file in `quad`. */
export function placeEntry(layer: Layer, { id, link }: LinkedFile, content: Content, quad: Quad): void {
  const { width, height, pixelsPerInch, isVector } = content;
  const ids = { fileId: id, instanceId: idFrom(id, String(layer.id)) };
  writePlacement(
    layer,
    { ...ids, quad, frame: quad, width, height, pixelsPerInch, isVector, page: 1 },
    link !== undefined,
  );
}

/** A copy of a smart object shares its file, but has its own id and so its own filter mask. */
export function makeOwnInstance(copy: Layer, original: Layer): void {
  const [placement, cache] = [readPlacement(original), filterCacheOf(original)];
  const instanceId = idFrom(placement.instanceId, String(copy.id));
  writePlacement(copy, { ...placement, instanceId }, original.block("SoLE") !== undefined);
  if (cache) setFilterCache(copy.document, { ...cache, instanceId }, cache);
}
