import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";
import type { Warn } from "../base/warnings.js";
import { whiteOf } from "../color/color-space.js";
import { bigEndianBytes, type ChannelFormat, channelSamples, geometryOf } from "../psd/channels.js";
import { writePsdFile } from "../psd/file.js";
import { channelBounds } from "../psd/mask-data.js";
import { hasReadableMergedImage, isMergedImageCut, storeMerged } from "../psd/merged-image.js";
import { type LayerRecord, MAX_PSD_SIDE, type PsdFile } from "../psd/records.js";
import { ResourceId, versionResource, withResource } from "../psd/resources.js";
import { flatten } from "../raster/field.js";
import { alphaOf, type Raster } from "../raster/raster.js";
import type { Samples } from "../raster/samples.js";
import { type PsdDocument, storedLayerId } from "./document.js";
import { withTransparencyListed } from "./extra-channels.js";
import { packFlatPlanes } from "./flat-files.js";
import { reorderLinks } from "./links.js";
import { withLayerId } from "./new-records.js";
import { dropUnusedContent } from "./smart-lists.js";

/** Whether the file says that its merged image is Photoshop's picture, rather than a white stand-in. */
export function hasTruePreview(document: PsdDocument): boolean {
  return document.file.layers.length === 0 || document.resource(ResourceId.version)?.bytes()[4] !== 0;
}

/** A lone, plain Background, which Photoshop saves as a merged image without layers. */
function isFlat({ layers, file }: PsdDocument): boolean {
  const [only] = layers;
  return (
    file.layers.length === 0 && layers.length === 1 && only.id === 0 && only.visible && only.record.blocks.length === 0
  );
}

/** Gives every record an id of its own; files from other programs may lack them or repeat them. */
function identifiedRecords(document: PsdDocument): LayerRecord[] {
  const copy = document.clone();
  const taken = new Set<number>([0]);
  const identify = (record: LayerRecord, wanted: number | undefined): LayerRecord => {
    const id = wanted === undefined || taken.has(wanted) ? copy.nextId() : wanted;
    taken.add(id);
    return storedLayerId(record) === id ? record : withLayerId(record, id);
  };
  const layers = copy.descendants();
  for (const layer of layers) layer.record = identify(layer.record, layer.id);
  for (const layer of layers) layer.divider &&= identify(layer.divider, storedLayerId(layer.divider));
  return copy.records();
}

/** Stored rows are counted in two bytes in a PSD and four in a PSB, so a change of format decodes them. */
export function decodedRecord(record: LayerRecord, format: ChannelFormat): LayerRecord {
  const samples = (data: Span | Samples, bounds: Rect): Samples => channelSamples(data, geometryOf(bounds, format));
  return {
    ...record,
    channels: record.channels.map(({ id, data }) => ({ id, data: samples(data, channelBounds(record, id)) })),
  };
}

function withPreview(document: PsdDocument, picture: Raster, warn: Warn): PsdFile {
  const { file, space, canvas, channelFormat } = document;
  const large = file.header.large || Math.max(canvas.right, canvas.bottom) > MAX_PSD_SIDE;
  const { colors } = flatten(picture, whiteOf(space), space.depth);
  let { mode, depth } = file.header;
  let { colorModeData, resources } = file;
  const packed = mode === "multichannel" ? colors : isFlat(document) ? packFlatPlanes(file, picture) : undefined;
  if (packed && !isFlat(document)) warn("flattened", "A PSD in multichannel mode has no layers, so they are merged");
  let layers = packed ? [] : document.isEdited ? identifiedRecords(document) : document.records();
  if (!packed && (mode === "bitmap" || mode === "indexed")) {
    warn("mode_changed", `A PSD in ${mode} mode cannot hold this result, so it is saved in ${space.model} mode`);
    [mode, depth, colorModeData] = [space.model, space.depth, new Uint8Array(0)];
    resources = withResource(resources, ResourceId.transparentIndex, undefined);
  }
  if (!hasReadableMergedImage(file))
    warn("damaged_file", "The file's merged image is unreadable: any alpha or spot channel in it is left out");
  if (large !== file.header.large) layers = layers.map((record) => decodedRecord(record, channelFormat));
  const mergedHasAlpha = !packed && (file.mergedHasAlpha || picture.alpha !== undefined);
  if (mergedHasAlpha && !file.mergedHasAlpha) resources = withTransparencyListed(resources);
  const extras = document.extraChannels.map((data) => channelSamples(data, geometryOf(canvas, channelFormat)));
  const planes = [...(packed ?? colors), ...(mergedHasAlpha ? [alphaOf(picture)] : []), ...extras].map(bigEndianBytes);
  const header = { ...file.header, large, mode, depth, channels: planes.length };
  resources = withResource(resources, ResourceId.version, versionResource(document.resource(ResourceId.version)));
  for (const id of [ResourceId.thumbnail, ResourceId.legacyThumbnail])
    resources = withResource(resources, id, undefined);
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
export function saveDocument(document: PsdDocument, picture: Raster | undefined, warn: Warn): Uint8Array {
  if (document.damage) warn("damaged_file", `The file is saved as it came, with a damaged header: ${document.damage}`);
  if (!picture) return writePsdFile(document.file);
  const saved = document.clone();
  if (saved.isEdited) {
    dropUnusedContent(saved);
    reorderLinks(saved);
  }
  return writePsdFile(withPreview(saved, picture, warn));
}
