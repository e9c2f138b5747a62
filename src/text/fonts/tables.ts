import type { Font } from "fontkit";

/** What fontkit keeps of a font's container, whichever kind that is. */
interface Container {
  directory: { tables: Record<string, { length: number; transformed?: boolean } | undefined> };
  _getTableStream(tag: string): { buffer: Uint8Array; pos: number };
  _getBaseGlyph(id: number): unknown;
}

export function hasTable(font: Font, tag: string): boolean {
  return ((font as unknown as Container).directory.tables[tag]?.length ?? 0) > 0;
}

/** A table's bytes. Undefined if the font lacks it, or if WOFF2 has rearranged it. */
export function tableOf(font: Font, tag: string): Buffer | undefined {
  const container = font as unknown as Container;
  const entry = container.directory.tables[tag];
  if (!entry?.length || entry.transformed) return undefined;
  const { buffer, pos } = container._getTableStream(tag);
  return Buffer.from(buffer.buffer, buffer.byteOffset, buffer.length).subarray(pos, pos + entry.length);
}

/** A plain TrueType file of these tables. It has no checksums. */
export function trueTypeFile(tables: readonly (readonly [tag: string, bytes: Uint8Array])[]): Uint8Array {
  const padded = (length: number): number => (length + 3) & ~3;
  let offset = 12 + 16 * tables.length;
  const file = Buffer.alloc(tables.reduce((sum, [, bytes]) => sum + padded(bytes.length), offset));
  file.writeUInt32BE(0x10000, 0);
  file.writeUInt16BE(tables.length, 4);
  for (const [i, [tag, bytes]] of tables.entries()) {
    const entry = 12 + 16 * i;
    file.write(tag, entry, "latin1");
    file.writeUInt32BE(offset, entry + 8);
    file.writeUInt32BE(bytes.length, entry + 12);
    file.set(bytes, offset);
    offset += padded(bytes.length);
  }
  return file;
}

/** The tags of the features in GPOS. Undefined for a font without that table. */
export function positioningFeatures(font: Font): string[] | undefined {
  const { GPOS } = font as { GPOS?: { featureList?: { tag: string }[] | null } };
  return GPOS && (GPOS.featureList ?? []).map(({ tag }) => tag);
}

/**
 * Makes fontkit give plain outlines for a colour font. It knows only the first version of COLR, and has no glyph to
 * give at all for a font of bitmaps, which gets empty outlines here.
 */
export function drawOutlinesOnly(font: Font): void {
  const container = font as unknown as Container;
  const { tables } = container.directory;
  if (!tables.glyf && !tables["CFF "] && !tables.CFF2) {
    tables.glyf = { length: 0 };
    Object.assign(font, { loca: { offsets: [] } });
  }
  const getGlyph = Object.getPrototypeOf(font).getGlyph.bind(font);
  // fontkit keeps the first kind of glyph that it made for an id.
  font.getGlyph = (id, codePoints) => container._getBaseGlyph(id) && getGlyph(id, codePoints);
}
