import type { PsdDocument } from "../../document/document.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { ResourceId } from "../../psd/resources.js";

const GUIDE_UNITS_PER_PIXEL = 32;
const HEADER_BYTES = 12;
/** A version, and the grid's spacing across and down. */
const NEW_HEADER = new ByteWriter().u32(1).u32(576).u32(576).toBytes();

export interface Guide {
  isHorizontal: boolean;
  /** In pixels from the top or the left. */
  position: number;
}

export function guidesOf(document: PsdDocument): Guide[] {
  const reader = document.resourceReader(ResourceId.guides);
  if (!reader) return [];
  reader.skip(HEADER_BYTES);
  return Array.from({ length: reader.count(5) }, () => ({
    position: reader.i32() / GUIDE_UNITS_PER_PIXEL,
    isHorizontal: reader.u8() === 1,
  }));
}

export function setGuides(document: PsdDocument, guides: readonly Guide[]): void {
  const header = document.resourceReader(ResourceId.guides)?.bytes(HEADER_BYTES) ?? NEW_HEADER;
  const writer = new ByteWriter().bytes(header).u32(guides.length);
  for (const { position, isHorizontal } of guides)
    writer.u32(Math.round(position * GUIDE_UNITS_PER_PIXEL)).u8(Number(isHorizontal));
  document.setResource(ResourceId.guides, writer.toBytes());
}
