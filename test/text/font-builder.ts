// Fonts with the tables that opentype.js cannot write: TrueType outlines and programs, variations and colour.
import { boxFont } from "./support.js";

/** Big-endian numbers of two bytes each, or of four. Negative ones wrap. */
export const shorts = (...numbers) => Buffer.from(Int16Array.from(numbers).buffer).swap16();
export const longs = (...numbers) => Buffer.from(Int32Array.from(numbers).buffer).swap32();
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

export function tablesIn(font) {
  const bytes = Buffer.from(font);
  const entries = Array.from({ length: bytes.readUInt16BE(4) }, (_, i) => {
    const [offset, length] = [20, 24].map((at) => bytes.readUInt32BE(at + 16 * i));
    return [bytes.toString("latin1", 12 + 16 * i, 16 + 16 * i), bytes.subarray(offset, offset + length)];
  });
  return Object.fromEntries(entries);
}

/** The font with more tables, or without those that are undefined. */
export function withTables(font, changes) {
  const tables = Object.entries({ ...tablesIn(font), ...changes }).filter(([, data]) => data);
  const padded = tables.map(([, data]) => join(data, Buffer.alloc(-data.length & 3)));
  let offset = 12 + 16 * tables.length;
  const directory = tables.map(([tag, data], i) => {
    offset += padded[i].length;
    return join(tag, longs(0, offset - padded[i].length, data.length));
  });
  const kind = tables.some(([tag]) => tag === "CFF ") ? "OTTO" : longs(0x10000);
  return new Uint8Array(join(kind, shorts(tables.length, 0, 0, 0), ...directory, ...padded));
}

/**
 * A TrueType font whose only letter, "H", is a box. Its points are 0 at the bottom left, 1 and 2 at the top, and 3 at
 * the bottom right. The letter is glyph 2.
 */
export function trueTypeBox([left, bottom, right, top], instructions = [], more = {}) {
  const font = boxFont("Boxes", { H: [1000, left, bottom, right, top] });
  const points = join([1, 1, 1, 1], shorts(left, 0, right - left, 0, bottom, top - bottom, 0, bottom - top));
  const glyph = join(shorts(1, left, bottom, right, top, 3, instructions.length), instructions, points);
  const glyf = join(glyph, Buffer.alloc(glyph.length & 1));
  return withTables(font, {
    "CFF ": undefined,
    glyf,
    loca: shorts(0, 0, 0, glyf.length / 2),
    hmtx: shorts(500, 0, 250, 0, 1000, left),
    maxp: join(longs(0x10000), shorts(3, 4, 1, 0, 0, 2, 4, 4, 4, 0, 64, 256, 0, 0)),
    ...more,
  });
}

/** The box from 0 to 100 at weight 400, whose right side goes 500 further at weight 900. */
export function variableBox() {
  const fvar = join(shorts(1, 0, 16, 2, 1, 20, 0, 8), "wght", longs(400 << 16, 400 << 16, 900 << 16), shorts(0, 2));
  const deltas = join([0], [0x47], shorts(0, 0, 500, 500, 0, 0, 0, 0), [0x87], [0]);
  const variation = join(shorts(1, 10, deltas.length, 0xa000, 0x4000), deltas);
  const gvar = join(
    shorts(1, 0, 1, 0),
    longs(28),
    shorts(3, 0),
    longs(28),
    shorts(0, 0, 0, variation.length / 2),
    variation,
  );
  return trueTypeBox([0, 0, 100, 700], [], { fvar, gvar });
}
