import { concatBytes } from "../../native-free-codecs/bytes.js";
import { ByteWriter } from "../psd/byte-writer.js";
import type { ImageResource } from "../psd/records.js";
import { ResourceId, withResource } from "../psd/resources.js";
import type { PsdDocument } from "./document.js";

const NAME = "Transparency";

function display(): ByteWriter {
  // Red, at 100% opacity, colouring the masked areas: what Photoshop records for this channel.
  return new ByteWriter().u16(0).u16(65535).zeros(6).u16(100).u8(1);
}

/** Each list that describes the planes after the colours: its header's length, and the entry for transparency. */
const LISTS: [id: number, headerBytes: number, entry: ByteWriter][] = [
  [ResourceId.legacyChannelNames, 0, new ByteWriter().pascal(NAME, 1)],
  [ResourceId.legacyChannelDisplay, 0, display().u8(0)],
  [ResourceId.channelNames, 0, new ByteWriter().unicode(`${NAME}\0`)],
  [ResourceId.channelIds, 0, new ByteWriter().u32(0)],
  [ResourceId.channelDisplay, 4, display()],
];

/** `resources` for a merged image that gains a transparency plane in front of its alpha and spot channels. */
export function withTransparencyListed(resources: readonly ImageResource[]): readonly ImageResource[] {
  return LISTS.reduce((updated, [id, headerBytes, entry]) => {
    const old = updated.find((resource) => resource.id === id)?.data.bytes();
    if (!old) return updated;
    return withResource(
      updated,
      id,
      concatBytes([old.subarray(0, headerBytes), entry.toBytes(), old.subarray(headerBytes)]),
    );
  }, resources);
}

const SPOT = 2;

/** Whether one of the document's extra channels holds an ink. In such a channel white is no ink. */
export function isSpotChannel(document: PsdDocument, index: number): boolean {
  const entry = index + Number(document.file.mergedHasAlpha);
  const current = document.resource(ResourceId.channelDisplay)?.bytes();
  const kind = current
    ? current[4 + 13 * entry + 12]
    : document.resource(ResourceId.legacyChannelDisplay)?.bytes()[14 * entry + 12];
  return kind === SPOT;
}
