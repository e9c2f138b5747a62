import { Span } from "../base/span.js";
import { ByteWriter } from "./byte-writer.js";
import type { ImageResource } from "./records.js";

export const ResourceId = {
  resolution: 1005,
  legacyChannelNames: 1006,
  legacyChannelDisplay: 1007,
  selectedLayer: 1024,
  workPath: 1025,
  layerLinks: 1026,
  guides: 1032,
  legacyThumbnail: 1033,
  thumbnail: 1036,
  globalAngle: 1037,
  profile: 1039,
  untagged: 1041,
  effectsVisible: 1042,
  idSeed: 1044,
  channelNames: 1045,
  transparentIndex: 1047,
  globalAltitude: 1049,
  slices: 1050,
  channelIds: 1053,
  version: 1057,
  exif: 1058,
  xmp: 1060,
  pixelAspect: 1064,
  layerComps: 1065,
  duotoneColors: 1066,
  selectedLayerIds: 1069,
  layerLinksEnabled: 1072,
  channelDisplay: 1077,
  variables: 7000,
  dataSets: 7001,
} as const;

/** The work path, or a saved one. */
export function isPathResource(id: number): boolean {
  return id === ResourceId.workPath || (id >= 2000 && id <= 2997);
}

/** `resources` with the one under `id` replaced in place, added, or removed if `data` is undefined. */
export function withResource(
  resources: readonly ImageResource[],
  id: number,
  data: Uint8Array | undefined,
): ImageResource[] {
  if (!data) return resources.filter((resource) => resource.id !== id);
  const added = { signature: "8BIM", id, name: "", data: Span.of(data) };
  if (!resources.some((resource) => resource.id === id)) return [...resources, added];
  return resources.map((resource) => (resource.id === id ? { ...resource, data: added.data } : resource));
}

export function resolutionResource(pixelsPerInch: number): Uint8Array {
  const fixed = Math.round(pixelsPerInch * 65536);
  return new ByteWriter().u32(fixed).u16(1).u16(1).u32(fixed).u16(1).u16(1).toBytes();
}

/** The version of Photoshop that a version resource says the file is for, such as "Adobe Photoshop CS5". */
export function readerNameOf(version: Span | undefined): string | undefined {
  // It is searched for, so that damage to this mere note does not stop a render. The writer's name comes first.
  const text = Buffer.from(version?.slice(0, 1024).bytes() ?? [])
    .toString("latin1")
    .replaceAll("\0", "");
  return text.match(/Adobe Photoshop[ -~]*/g)?.at(-1);
}

/** Says that the merged image is a true one, and who wrote it. The reader's name stays: text blending depends on it. */
export function versionResource(old?: Span): Uint8Array {
  const readerName = readerNameOf(old) ?? "Adobe Photoshop";
  return new ByteWriter().u32(1).u8(1).unicode("psd-composite").unicode(readerName).u32(1).toBytes();
}
