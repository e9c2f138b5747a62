import { EMPTY_RECT } from "../base/rect.js";
import { Span } from "../base/span.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { ChannelId, LayerFlag, type LayerRecord, withBlock } from "../psd/records.js";

export const Section = { openGroup: 1, closedGroup: 2, divider: 3 } as const;

/** Blend If that hides nothing: from 0 to 255 for this layer and for those below. */
const FULL_RANGES = [0, 0, 255, 255, 0, 0, 255, 255];
/** In every mode Photoshop has ranges for the composite and for four channels. */
const RANGE_COUNT = 5;

/** An empty, visible, normal pixel layer. */
export function emptyRecord(channels: number, legacyName: string = ""): LayerRecord {
  const ids = [ChannelId.transparency, ...Array.from({ length: channels }, (_, id) => id)];
  return {
    bounds: EMPTY_RECT,
    channels: ids.map((id) => ({ id, data: Span.of(new Uint8Array(2)) })),
    blendKey: "norm",
    opacity: 255,
    clipping: 0,
    flags: LayerFlag.modern,
    maskData: new Uint8Array(0),
    blendRanges: Uint8Array.from(new Array(RANGE_COUNT).fill(FULL_RANGES).flat()),
    legacyName,
    blocks: [],
  };
}

function sectionRecord(record: LayerRecord, section: ByteWriter): LayerRecord {
  return {
    ...record,
    flags: record.flags | LayerFlag.pixelsIrrelevant,
    blocks: withBlock([], "lsct", Span.of(section.toBytes())),
  };
}

export function groupRecord(channels: number): LayerRecord {
  return sectionRecord(
    { ...emptyRecord(channels), blendKey: "pass" },
    new ByteWriter().u32(Section.openGroup).key("8BIMpass"),
  );
}

export function dividerRecord(channels: number): LayerRecord {
  return sectionRecord(emptyRecord(channels, "</Layer group>"), new ByteWriter().u32(Section.divider));
}

export function withLayerId(record: LayerRecord, id: number): LayerRecord {
  return { ...record, blocks: withBlock(record.blocks, "lyid", Span.of(new ByteWriter().u32(id).toBytes())) };
}
