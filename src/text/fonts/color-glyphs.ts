import { gunzipSync } from "node:zlib";
import type { Font } from "fontkit";
import { type Rect, rectAt } from "../../base/rect.js";
import { paintedGlyph } from "./color-paints.js";
import { drawOutlinesOnly, hasTable, tableOf } from "./tables.js";

// A colour glyph is kept in one of four kinds of table. Each is turned into SVG, so that one renderer draws them all.

/** In font units, with y pointing down from the baseline. */
export interface ColorGlyph {
  /** Elements of SVG. `currentColor` stands for the colour of the text. */
  svg(): string;
  /** Known for bitmaps. */
  readonly bounds?: Rect;
}

type Reader = (table: Buffer, id: number, font: Font) => ColorGlyph | undefined;

const LARGEST_DOCUMENT = 1 << 26;
/** Where the PNG starts in each of CBDT's formats. Format 19 has its metrics in the index. */
const PNG_OFFSETS: Record<number, number> = { 17: 9, 18: 12, 19: 4 };

function range(count: number): number[] {
  return Array.from({ length: Math.min(count, 1 << 16) }, (_, i) => i);
}

function largest(offsets: readonly number[], sizeAt: (offset: number) => number): number {
  return offsets.reduce((best, offset) => (sizeAt(offset) > sizeAt(best) ? offset : best));
}

/** `left` and `top` are in the bitmap's pixels, of which `unitsPerPixel` is the size. */
function bitmapGlyph(png: Buffer, left: number, top: number, unitsPerPixel: number): ColorGlyph {
  const [x, y, width, height] = [left, top, png.readUInt32BE(16), png.readUInt32BE(20)].map((n) => n * unitsPerPixel);
  const href = (): string => `data:image/png;base64,${png.toString("base64")}`;
  return {
    bounds: rectAt(x, y, width, height),
    svg: () => `<image x="${x}" y="${y}" width="${width}" height="${height}" href="${href()}"/>`,
  };
}

/** Where a glyph's data starts, counted from the first of its index. Undefined for a glyph without any. */
function bitmapOffset(locations: Buffer, index: number, position: number, id: number): number | undefined {
  const format = locations.readUInt16BE(index);
  const body = index + 8;
  if (format === 1 || format === 3) {
    const size = format === 1 ? 4 : 2;
    const [start, end] = [position, position + 1].map((i) => locations.readUIntBE(body + i * size, size));
    return end > start ? start : undefined;
  }
  if (format === 2) return position * locations.readUInt32BE(body);
  const [list, step] = format === 4 ? [body, 4] : [body + 12, 2];
  const place = range(locations.readUInt32BE(list)).find((i) => locations.readUInt16BE(list + 4 + i * step) === id);
  if (place === undefined) return undefined;
  return format === 4 ? locations.readUInt16BE(list + 6 + place * step) : place * locations.readUInt32BE(body);
}

/** CBDT, as in Noto Color Emoji. The largest size that the font has is used. */
function readBitmap(data: Buffer, id: number, font: Font): ColorGlyph | undefined {
  const locations = tableOf(font, "CBLC") as Buffer;
  const pixelsPerEm = (strike: number): number => locations[strike + 45];
  const strike = largest(
    range(locations.readUInt32BE(4)).map((i) => 8 + 48 * i),
    pixelsPerEm,
  );
  const list = locations.readUInt32BE(strike);
  const entry = range(locations.readUInt32BE(strike + 8))
    .map((i) => list + 8 * i)
    .find((at) => id >= locations.readUInt16BE(at) && id <= locations.readUInt16BE(at + 2));
  if (entry === undefined) return undefined;
  const index = list + locations.readUInt32BE(entry + 4);
  const offset = bitmapOffset(locations, index, id - locations.readUInt16BE(entry), id);
  const format = locations.readUInt16BE(index + 2);
  if (offset === undefined || !PNG_OFFSETS[format]) return undefined;
  const start = locations.readUInt32BE(index + 4) + offset;
  const metrics = format === 19 ? locations.subarray(index + 12) : data.subarray(start);
  const png = start + PNG_OFFSETS[format];
  const bytes = data.subarray(png, png + data.readUInt32BE(png - 4));
  return bitmapGlyph(bytes, metrics.readInt8(2), -metrics.readInt8(3), font.unitsPerEm / pixelsPerEm(strike));
}

/** sbix, as in Apple Color Emoji. */
function readAppleBitmap(table: Buffer, id: number, font: Font, isCopy: boolean = false): ColorGlyph | undefined {
  const pixelsPerEm = (strike: number): number => table.readUInt16BE(strike);
  const strike = largest(
    range(table.readUInt32BE(4)).map((i) => table.readUInt32BE(8 + 4 * i)),
    pixelsPerEm,
  );
  const [start, end] = [id, id + 1].map((i) => strike + table.readUInt32BE(strike + 4 + 4 * i));
  const type = end > start ? table.toString("latin1", start + 4, start + 8) : undefined;
  if (type === "dupe" && !isCopy) return readAppleBitmap(table, table.readUInt16BE(start + 8), font, true);
  if (type !== "png ") return undefined;
  const png = table.subarray(start + 8, end);
  const top = table.readInt16BE(start + 2) + png.readUInt32BE(20);
  return bitmapGlyph(png, table.readInt16BE(start), -top, font.unitsPerEm / pixelsPerEm(strike));
}

/** The element `glyph<id>` of a document, which may be its root. A `viewBox` there stands for the em. */
function elementOf(document: string, id: number, unitsPerEm: number): string {
  const [root = "", attributes = ""] = /<svg\b([^>]*)>/.exec(document) ?? [];
  const body = document.slice(document.indexOf(root) + root.length, document.lastIndexOf("</svg>"));
  const viewBox = /viewBox=["']([^"']*)/
    .exec(attributes)?.[1]
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const [left, top, width] = viewBox ?? [0, 0, unitsPerEm];
  const placed = `scale(${unitsPerEm / width}) translate(${-left} ${-top})`;
  return `<g xmlns:xlink="http://www.w3.org/1999/xlink"><defs><g${attributes}>${body}</g></defs><use href="#glyph${id}" transform="${placed}"/></g>`;
}

/** OpenType SVG. */
function readDocument(table: Buffer, id: number, font: Font): ColorGlyph | undefined {
  const list = table.readUInt32BE(2);
  const entry = range(table.readUInt16BE(list))
    .map((i) => list + 2 + 12 * i)
    .find((at) => id >= table.readUInt16BE(at) && id <= table.readUInt16BE(at + 2));
  if (entry === undefined) return undefined;
  const start = list + table.readUInt32BE(entry + 4);
  const stored = table.subarray(start, start + table.readUInt32BE(entry + 8));
  const unpacked = (): Buffer =>
    stored[0] === 0x1f ? gunzipSync(stored, { maxOutputLength: LARGEST_DOCUMENT }) : stored;
  return { svg: () => elementOf(unpacked().toString(), id, font.unitsPerEm) };
}

/** In order of preference, for a font that has several. */
const READERS: Record<string, Reader> = {
  COLR: paintedGlyph,
  "SVG ": readDocument,
  CBDT: readBitmap,
  sbix: readAppleBitmap,
};

export function hasColorGlyphs(font: Font): boolean {
  return Object.keys(READERS).some((tag) => hasTable(font, tag));
}

/** Undefined for a font without colour. What it gives throws if a table is damaged. */
export function colorGlyphsOf(font: Font): ((id: number) => ColorGlyph | undefined) | undefined {
  if (!hasColorGlyphs(font)) return undefined;
  drawOutlinesOnly(font);
  return (id) => {
    for (const [tag, read] of Object.entries(READERS)) {
      const table = tableOf(font, tag);
      const glyph = table && read(table, id, font);
      if (glyph) return glyph;
    }
    return undefined;
  };
}
