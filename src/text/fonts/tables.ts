import type { Font } from "fontkit";

/** What fontkit keeps of a font's container, whichever kind that is. */
interface Container {
  type: string;
  directory: { tables: Record<string, { length: number; transformed?: boolean } | undefined> };
  _getTableStream(tag: string): { buffer: Uint8Array; pos: number };
}

export function hasTable(font: Font, tag: string): boolean {
  return ((font as unknown as Container).directory.tables[tag]?.length ?? 0) > 0;
}

/** A table's bytes. Undefined if the font lacks it, or if WOFF2 has rearranged it. */
export function tableOf(font: Font, tag: string): Uint8Array | undefined {
  const container = font as unknown as Container;
  const entry = container.directory.tables[tag];
  if (!entry?.length || entry.transformed) return undefined;
  const { buffer, pos } = container._getTableStream(tag);
  return buffer.subarray(pos, pos + entry.length);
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
