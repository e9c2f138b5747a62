import { createHash } from "node:crypto";
import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { LoadedFile } from "../../base/loaded-file.js";
import { cornersOf } from "../../base/matrix.js";
import { heightOf, type Rect, rectAt, widthOf } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import type { Picture } from "../../color/color-space.js";
import { emptyDocument } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { writePixels } from "../../document/pixels.js";
import { readPlacement, writePlacement } from "../../document/placement.js";
import { saveDocument } from "../../document/save.js";
import { addLinkedFile, filterCacheOf, linkedFiles, setFilterCache } from "../../document/smart-lists.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { cropRaster } from "../../raster/raster.js";
import { resizeRaster } from "../../raster/resample.js";
import { type Content, formatOf, pictureContent, rememberContent } from "./content.js";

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

/** Makes an empty layer a smart object that shows a listed file in `box`. */
export function placeEntry(layer: Layer, { id, link }: LinkedFile, content: Content, box: Rect): void {
  const { width, height, pixelsPerInch, isVector } = content;
  const quad = cornersOf(box);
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

function nestingDocument(entry: LinkedFile, content: Content, picture: Picture, canvas: Rect): PsdDocument {
  const document = emptyDocument(canvas, picture.space, picture.pixelsPerInch);
  document.update({ header: { ...document.header, large: true } });
  const layer = document.insert(document.createLayer(entry.name));
  addLinkedFile(document, entry);
  placeEntry(layer, entry, content, picture.raster.bounds);
  writePixels(layer, picture.raster, false);
  return document;
}

/** A file placed in a PSB of another shape, whole and editable. `box` is its place, with the PSB's sides as 1. */
export async function nested(
  entry: LinkedFile,
  content: Content,
  box: Rect,
  leastSide: number,
): Promise<{ entry: LinkedFile; content: Content }> {
  // The file keeps its own pixels unless they are too few to be placed exactly, or it has none.
  const side = Math.max(content.width / widthOf(box), content.height / heightOf(box));
  const scale = content.isVector || side < leastSide ? leastSide / side : 1;
  const [width, height] = [content.width, content.height].map((length) => Math.max(1, Math.round(length * scale)));
  const [across, down] = [width / widthOf(box), height / heightOf(box)];
  const canvas = rectAt(0, 0, Math.max(1, Math.round(across)), Math.max(1, Math.round(down)));
  const bounds = rectAt(Math.round(box.left * across), Math.round(box.top * down), width, height);
  const source = await content.picture(width, height);
  const isSized = widthOf(source.raster.bounds) === width && heightOf(source.raster.bounds) === height;
  const raster = isSized ? { ...source.raster, bounds } : resizeRaster(source.raster, bounds, "bicubic");
  const picture = { raster, space: source.space, pixelsPerInch: content.pixelsPerInch * scale };
  const shown = cropRaster(raster, canvas);
  const data = Span.deferred(() =>
    saveDocument(nestingDocument(entry, content, picture, canvas), shown, () => {}).toBytes(),
  );
  const outer = pictureContent({ ...picture, raster: shown }, content.warnings);
  rememberContent(data, outer);
  const name = `${entry.name.replace(/\.[^.]*$/, "")}.psb`;
  return { entry: { id: idFrom(entry.id), name, fileType: "8BPB", data }, content: outer };
}
