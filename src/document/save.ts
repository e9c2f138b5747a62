import { channel } from "node:diagnostics_channel";
import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";
import type { Warn } from "../base/warnings.js";
import { whiteOf } from "../color/color-space.js";
import type { ByteWriter } from "../psd/byte-writer.js";
import { type ChannelFormat, channelSamples, geometryOf } from "../psd/channels.js";
import { writePsdFile } from "../psd/file.js";
import { channelBounds } from "../psd/mask-data.js";
import { hasReadableMergedImage, isMergedImageCut, storeMerged } from "../psd/merged-image.js";
import { type LayerRecord, MAX_PSD_SIDE, type PsdFile } from "../psd/records.js";
import { ResourceId, versionResource, withResource } from "../psd/resources.js";
import { flatten } from "../raster/field.js";
import { alphaOf, type Raster } from "../raster/raster.js";
import { bigEndianBytes, type Samples } from "../raster/samples.js";
import type { PsdDocument } from "./document.js";
import { withTransparencyListed } from "./extra-channels.js";
import { packFlatPlanes } from "./flat-files.js";
import { identifyLayers, isFlat } from "./layer-ids.js";
import { reorderLinks } from "./links.js";
import { dropUnusedContent } from "./smart-lists.js";

/** The project's tests listen here, to check the form of every PSD that is written. */
const saves = channel("psd-composite:save");

/** Whether the file says that its merged image is Photoshop's picture, rather than a white stand-in. */
export function hasTruePreview(document: PsdDocument): boolean {
  return document.file.layers.length === 0 || document.resource(ResourceId.version)?.bytes()[4] !== 0;
}

export function isTooLargeForPsd({ canvas }: PsdDocument): boolean {
  return Math.max(canvas.right, canvas.bottom) > MAX_PSD_SIDE;
}

/** A bitmap or indexed document that no longer fits its mode is saved in grey or RGB. */
export function savedModeOf(document: PsdDocument, picture: Raster): PsdFile["header"]["mode"] {
  const { mode } = document.header;
  if (mode !== "bitmap" && mode !== "indexed") return mode;
  return isFlat(document) && packFlatPlanes(document.file, picture) ? mode : document.space.model;
}

/** Stored rows are counted in two bytes in a PSD and four in a PSB, so a change of format decodes them. */
export function decodedRecord(record: LayerRecord, format: ChannelFormat): LayerRecord {
  const samples = (data: Span | Samples, bounds: Rect): Samples => channelSamples(data, geometryOf(bounds, format));
  return {
    ...record,
    channels: record.channels.map(({ id, data }) => ({ id, data: samples(data, channelBounds(record, id)) })),
  };
}

function withPreview(document: PsdDocument, picture: Raster, warn: Warn, thumbnail?: Uint8Array): PsdFile {
  const { file, space, canvas, channelFormat } = document;
  const large = file.header.large || isTooLargeForPsd(document);
  const { colors } = flatten(picture, whiteOf(space), space.depth);
  let { mode, depth } = file.header;
  let { colorModeData, resources } = file;
  const packed = mode === "multichannel" ? colors : isFlat(document) ? packFlatPlanes(file, picture) : undefined;
  if (packed && !isFlat(document)) warn("flattened", "A PSD in multichannel mode has no layers, so they are merged");
  let layers = packed ? [] : document.records();
  if (!packed && (mode === "bitmap" || mode === "indexed")) {
    warn("mode_changed", `A PSD in ${mode} mode cannot hold this result, so it is saved in ${space.model} mode`);
    [mode, depth, colorModeData] = [space.model, space.depth, new Uint8Array(0)];
    resources = withResource(resources, ResourceId.transparentIndex, undefined);
  }
  if (document.opened && !hasReadableMergedImage(document.opened.file))
    warn("damaged_file", "The file's merged image is unreadable: any alpha or spot channel in it is left out");
  if (large !== file.header.large) layers = layers.map((record) => decodedRecord(record, channelFormat));
  const mergedHasAlpha = !packed && (file.mergedHasAlpha || picture.alpha !== undefined);
  if (mergedHasAlpha && !file.mergedHasAlpha) resources = withTransparencyListed(resources);
  const extras = document.extraChannels.map((data) => channelSamples(data, geometryOf(canvas, channelFormat)));
  const planes = [...(packed ?? colors), ...(mergedHasAlpha ? [alphaOf(picture)] : []), ...extras].map(bigEndianBytes);
  const header = { ...file.header, large, mode, depth, channels: planes.length };
  resources = withResource(resources, ResourceId.version, versionResource(document.resource(ResourceId.version)));
  resources = withResource(resources, ResourceId.legacyThumbnail, undefined);
  resources = withResource(resources, ResourceId.thumbnail, thumbnail);
  // At 16 and 32 bits an empty block says again that the merged image has transparency.
  const marker = { signature: "8BIM", key: `Mt${depth}`, data: Span.of(new Uint8Array(0)) };
  const blocks = file.blocks.filter(({ key }) => !/^Mt(16|32)$/.test(key) || (mergedHasAlpha && key === marker.key));
  if (mergedHasAlpha && depth > 8 && !blocks.some(({ key }) => key === marker.key)) blocks.unshift(marker);
  return {
    ...file,
    header,
    colorModeData,
    resources,
    layers,
    mergedHasAlpha,
    blocks,
    merged: storeMerged(planes, header),
  };
}

/** Whether the document can be saved without being drawn. One that cannot be drawn can still be copied. */
export function keepsStoredPreview(document: PsdDocument): boolean {
  if (document.isEdited) return false;
  return document.damage !== undefined || (hasTruePreview(document) && !isMergedImageCut(document.file));
}

/** The document as a PSD or PSB, with `picture` as its merged image unless it `keepsStoredPreview`. */
export function saveDocument(
  document: PsdDocument,
  picture: Raster | undefined,
  warn: Warn,
  thumbnail?: Uint8Array,
): ByteWriter {
  if (document.damage) warn("damaged_file", `The file is saved as it came, with a damaged header: ${document.damage}`);
  if (!picture) return writePsdFile(document.file);
  const saved = document.clone();
  if (saved.isEdited) {
    identifyLayers(saved, isFlat(saved) && !packFlatPlanes(saved.file, picture));
    dropUnusedContent(saved);
    reorderLinks(saved);
  }
  const written = writePsdFile(withPreview(saved, picture, warn, thumbnail));
  const original = (): Uint8Array | undefined => document.opened && writePsdFile(document.opened.file).toBytes();
  if (saves.hasSubscribers) saves.publish({ bytes: written.toBytes(), original });
  return written;
}
