import { createRequire } from "node:module";
import type { Font } from "fontkit";
import { hasTable, postWithoutNames, tableOf, trueTypeFile } from "../fonts/tables.js";
import type { Code } from "./machine.js";

// opentype.js reads what hinting works on: a TrueType font's programs, and each glyph's points, parts and instructions.

export interface GlyphComponent {
  glyphIndex: number;
  xScale: number;
  scale01: number;
  scale10: number;
  yScale: number;
  dx: number;
  dy: number;
  /** In place of an offset: the point of the glyph so far, and the point of this part that goes on it. */
  matchedPoints?: [number, number];
}

/** In font units. */
export interface GlyphProgram {
  points?: { x: number; y: number; onCurve: boolean; lastPointOfContour: boolean }[];
  components?: GlyphComponent[];
  instructions?: Code;
  advanceWidth: number;
  leftSideBearing: number;
  xMin?: number;
}

export interface FontPrograms {
  unitsPerEm: number;
  tables: { fpgm?: Code; prep?: Code; cvt?: number[]; maxp: { maxTwilightPoints?: number } };
  glyphs: { get(id: number): GlyphProgram };
}

interface Opentype {
  parse(bytes: Uint8Array, options: { lowMemory: boolean }): FontPrograms;
}

const NEEDED = ["head", "maxp", "hhea", "hmtx", "loca", "glyf", "cmap", "name", "post"];
const PROGRAMS = ["fpgm", "prep", "cvt "];

/** `hmtx` has an advance and a bearing for each of the first glyphs, and then bearings alone. */
function bearingOf(font: Font, id: number): number {
  const pairs = font.hhea.numberOfMetrics;
  return tableOf(font, "hmtx")?.readInt16BE(id < pairs ? 4 * id + 2 : 4 * pairs + 2 * (id - pairs)) ?? 0;
}

/**
 * Undefined for a font without instructions. Only the tables that matter are handed over, since opentype.js would
 * read the layout tables whole, and cannot open a collection.
 */
export function readPrograms(font: Font): FontPrograms | undefined {
  const tables = [...NEEDED, ...PROGRAMS].flatMap((tag) => {
    const bytes = tag === "post" ? postWithoutNames(font) : tableOf(font, tag);
    return bytes ? [[tag, bytes] as const] : [];
  });
  const has = (wanted: string): boolean => tables.some(([tag]) => tag === wanted);
  // The instructions of a variable font are for its default instance, as are the points that are read here.
  if (hasTable(font, "gvar") || !NEEDED.every(has)) return undefined;
  // Fonts without hints often have a size program still, which only asks for smoothing.
  if (!has("fpgm") && !has("cvt ")) return undefined;
  const opentype: Opentype = createRequire(import.meta.url)("opentype.js");
  const { unitsPerEm, tables: read, glyphs } = opentype.parse(trueTypeFile(tables), { lowMemory: true });
  // opentype.js misreads the bearings of glyphs that share the last advance, as most do in a monospaced font.
  const get = (id: number): GlyphProgram => Object.assign(glyphs.get(id), { leftSideBearing: bearingOf(font, id) });
  return { unitsPerEm, tables: read, glyphs: { get } };
}
