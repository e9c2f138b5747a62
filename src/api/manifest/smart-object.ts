import type { Span } from "../../base/span.js";
import { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import { formatOf, isLinked } from "../../edit/smart-objects/index.js";
import { describeImage } from "../../images/decode.js";
import { isPsd } from "../../psd/file.js";
import { ResourceId } from "../../psd/resources.js";
import { degreesOf, hostFile, type ManifestContext, unlessDamaged } from "./context.js";
import type { HostedFile } from "./types.js";

export interface ManifestSmartObject {
  isSmartObject: true;
  isLinked: boolean;
  /** Whether the document lists its file. */
  isValid: boolean;
  smartObjectData?: {
    type: "smartObject";
    instanceId: string;
    /** x and y of the content's corners, clockwise from its top left. */
    transform: number[];
    fileInfo?: { name: string; path: string; fileType: string; linked: boolean; relative?: string };
  };
  xmp?: string;
  extracted?: HostedFile;
}

const FILE_TYPES: Record<string, string> = { "8BPS": "ps3", "8BPB": "ps3", "png ": "png", JPEG: "jpeg", TIFF: "tiff" };

async function xmpOf(data: Span, layer: Layer, context: ManifestContext): Promise<string | undefined> {
  const packet = isPsd(data)
    ? unlessDamaged(layer, context, () => PsdDocument.open(data).resource(ResourceId.xmp)?.bytes())
    : (await describeImage(data.bytes()).catch(() => undefined))?.xmp;
  return packet && new TextDecoder().decode(packet);
}

export async function describeSmartObject(
  layer: Layer,
  context: ManifestContext,
): Promise<{ smartObject: ManifestSmartObject; rotation?: number } | undefined> {
  if (layer.kind !== "smartObject") return undefined;
  const placement = unlessDamaged(layer, context, () => readPlacement(layer));
  const file = placement && unlessDamaged(layer, context, () => findLinkedFile(layer.document, placement.fileId));
  const smartObject: ManifestSmartObject = {
    isSmartObject: true,
    isLinked: isLinked(layer),
    isValid: file !== undefined,
  };
  if (!placement) return { smartObject };
  const { quad, frame, instanceId } = placement;
  const fileInfo = file && {
    name: file.name,
    path: file.link?.originalPath || file.link?.fullPath || file.name,
    fileType: Object.hasOwn(FILE_TYPES, file.fileType) ? FILE_TYPES[file.fileType] : "unknown",
    linked: file.link !== undefined,
    relative: file.link?.relativePath,
  };
  smartObject.smartObjectData = {
    type: "smartObject",
    instanceId,
    transform: quad.flatMap(({ x, y }) => [x, y]),
    fileInfo,
  };
  const data = file?.link ? undefined : file?.data;
  if (data && context.options.includeXmp) smartObject.xmp = await xmpOf(data, layer, context);
  if (data && context.options.extractSmartObjectData)
    smartObject.extracted = hostFile({ mediaType: formatOf(data).mediaType, bytes: data.bytes() }, context);
  return { smartObject, rotation: degreesOf(frame[1].x - frame[0].x, frame[1].y - frame[0].y) };
}
