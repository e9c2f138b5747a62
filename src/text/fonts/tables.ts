import type { Font } from "fontkit";

/** What fontkit keeps of a font's container, whichever kind that is. */
interface Container {
  directory: { tables: Record<string, { length: number; transformed?: boolean } | undefined> };
  /** Those that have been read. */
  _tables: Record<string, unknown>;
  _getTableStream(tag: string): { buffer: Uint8Array; pos: number };
  _getBaseGlyph(id: number): unknown;
  /** WOFF2 only. */
  _decompress?(): void;
}

export function hasTable(font: Font, tag: string): boolean {
  return ((font as unknown as Container).directory.tables[tag]?.length ?? 0) > 0;
}

/** A table's bytes. Undefined if the font lacks it, or if WOFF2 has rearranged it. */
export function tableOf(font: Font, tag: string): Buffer | undefined {
  const container = font as unknown as Container;
  const entry = container.directory.tables[tag];
  if (!entry?.length || entry.transformed) return undefined;
  container._decompress?.();
  const { buffer, pos } = container._getTableStream(tag);
  return Buffer.from(buffer.buffer, buffer.byteOffset, buffer.length).subarray(pos, pos + entry.length);
}

/** The fixed start of the table `post`, as a table by itself. The names of all glyphs follow it, and are slow to read. */
export function postWithoutNames(font: Font): Buffer | undefined {
  const [headerBytes, versionWithoutNames] = [32, 0x30000];
  const table = tableOf(font, "post");
  if (!table || table.length < headerBytes) return undefined;
  const header = Buffer.from(table.subarray(0, headerBytes));
  header.writeUInt32BE(versionWithoutNames);
  return header;
}

/** Spares fontkit the glyphs' names, which it would read for the sake of the few numbers before them. */
export function skipGlyphNames(font: Font): void {
  const post = postWithoutNames(font);
  if (!post) return;
  (font as unknown as Container)._tables.post = {
    italicAngle: post.readInt32BE(4) / 0x10000,
    underlinePosition: post.readInt16BE(8),
    underlineThickness: post.readInt16BE(10),
    isFixedPitch: post.readUInt32BE(12),
  };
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

/** The font as a plain TTF or OTF file. Undefined if WOFF2 has rearranged its outlines. */
export function plainFileOf(font: Font): Uint8Array | undefined {
  const tags = Object.keys((font as unknown as Container).directory.tables).filter((tag) => hasTable(font, tag));
  const tables = tags.sort().map((tag) => [tag, tableOf(font, tag)] as const);
  if (!tables.every((table): table is [string, Buffer] => table[1] !== undefined)) return undefined;
  const file = trueTypeFile(tables);
  if (tags.includes("CFF ")) file.set(Buffer.from("OTTO"));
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
  font.getGlyph = (id, codePoints) => {
    // fontkit keeps the first kind of glyph that it made for an id.
    container._getBaseGlyph(id);
    return getGlyph(id, codePoints);
  };
}
