import { createHash } from "node:crypto";
import { invalidParameters } from "../../base/errors.js";
import { heightOf, widthOf } from "../../base/rect.js";
import type { Picture } from "../../color/color-space.js";
import { type ColorSpace, colorSpace } from "../../color/color-space.js";
import { convertPicture, convertRaster } from "../../color/convert.js";
import type { PsdDocument } from "../../document/document.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { findPattern, PATTERN_BLOCKS, patternBlockKey, storedPatterns, writePattern } from "../../psd/patterns.js";
import { FILE_MODES, MAX_PSD_SIDE } from "../../psd/records.js";
import { planesOf, type Raster } from "../../raster/raster.js";
import { depthOf } from "../../raster/samples.js";

/** A pattern of greys or of a palette can stay as it is in a document of any mode. */
const COLOR_MODES: number[] = [FILE_MODES.rgb, FILE_MODES.cmyk, FILE_MODES.lab];

/** In the form of a UUID, and the same for the same pixels. */
function idOf(tile: Raster): string {
  const hash = createHash("sha256").update(String(widthOf(tile.bounds)));
  for (const plane of planesOf(tile)) hash.update(plane);
  return hash.digest("hex").replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
}

/** Makes a picture a pattern of the document, unless it is one already, and gives its id. */
export function addPattern(document: PsdDocument, picture: Picture): string {
  const { space } = document;
  const { raster } = convertPicture(picture, space);
  const side = Math.max(widthOf(raster.bounds), heightOf(raster.bounds));
  if (side > MAX_PSD_SIDE)
    throw invalidParameters(`Expected a pattern of up to ${MAX_PSD_SIDE} pixels a side, got ${side}`);
  const [newId, key] = [idOf(raster), patternBlockKey(space.depth)];
  if (findPattern(document.file, newId)) return newId;
  const block = new ByteWriter().bytes(document.block(key) ?? new Uint8Array(0)).pad(4);
  document.setBlock(key, writePattern(block, newId, space.model, raster).toBytes());
  return newId;
}

/** Moves the document's patterns to the block of its new depth. Those in its old colours are converted with it. */
export function convertPatterns(document: PsdDocument, from: ColorSpace, to: ColorSpace): void {
  if (!PATTERN_BLOCKS.some((key) => document.block(key))) return;
  const block = new ByteWriter();
  for (const { id, name, mode, entry, decode } of storedPatterns(document.file)) {
    const isInColor = mode === FILE_MODES[from.model] || COLOR_MODES.includes(mode);
    if (!isInColor && from.depth === to.depth) {
      block.section(new ByteWriter().bytes(entry)).pad(4);
      continue;
    }
    const { model, raster } = decode();
    const own = colorSpace(model, depthOf(raster.colors[0]), model === from.model ? from.profile : undefined);
    writePattern(block, id, to.model, convertRaster(raster, own, to), name);
  }
  for (const key of PATTERN_BLOCKS)
    document.setBlock(key, key === patternBlockKey(to.depth) ? block.toBytes() : undefined);
}
