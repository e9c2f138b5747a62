import type { Font, Glyph, GlyphRun } from "fontkit";
import { messageOf } from "../../base/errors.js";
import { boundsOfPoints, mapRect, type Point, scaling } from "../../base/matrix.js";
import { Memo } from "../../base/memo.js";
import { EMPTY_RECT, grow, type Rect } from "../../base/rect.js";
import { flattenPath, mapPath, type Path, PathBuilder } from "../../raster/path.js";
import { hinterOf } from "../hinting/hinter.js";
import { runsInside } from "../sampling.js";
import { type ColorGlyph, colorGlyphsOf } from "./color-glyphs.js";
import type { Fit, Heights } from "./stand-ins.js";
import { plainFileOf, positioningFeatures } from "./tables.js";

/** A glyph's shape in ems, with y pointing down from the baseline. */
export interface Outline {
  /** Unique in the process, to key caches by. */
  readonly key: number;
  readonly path: Path;
  readonly bounds: Rect;
  /** Those of its font. */
  readonly heights: Heights;
  /** Whether it has been scaled to the heights of another font. */
  readonly standsIn: boolean;
  /** The shape as the font's own instructions fit it to a grid of so many pixels to the em, if it has any. */
  hinted(pixelsPerEm: Point): Path | undefined;
  /** How many pixels its instructions add to the glyph's advance, beyond rounding it. */
  hintedWidening(pixelsPerEm: number): number;
  /** What a colour glyph draws in place of its path. */
  readonly color?: ColorShape;
}

export interface ColorShape {
  /** Elements of SVG, in the font's units. */
  svg(): string;
  readonly unitsPerEm: number;
  /** In ems: a box that holds all of it. */
  readonly room: Rect;
  /** The error to throw if the SVG cannot be drawn. */
  fail(cause: unknown): DamagedFont;
}

/** In ems. */
export interface ShapedGlyph {
  readonly outline: Outline;
  readonly advance: number;
  readonly dx: number;
  readonly dy: number;
}

/** A font whose tables turn out unreadable once they are used. */
export class DamagedFont extends Error {
  constructor(
    readonly face: Face,
    cause: unknown,
  ) {
    super(messageOf(cause));
  }
}

/** Anything but Latin letters, punctuation and currency signs. */
const MAY_HAVE_MARKS = /[^ -\u024f\u2010-\u20c0]/;
const CACHED_WORDS = 20_000;
/** In ems: how far a colour glyph may reach out of its cell. */
const COLOR_OVERHANG = 0.5;
let outlineCount = 0;

function pathOf(glyph: Glyph, unitsPerEm: number): Path {
  const builder = new PathBuilder();
  glyph.path.toFunction()(builder);
  return mapPath(scaling(1 / unitsPerEm, -1 / unitsPerEm), builder.path);
}

/** The width of "l" a quarter of an em above the baseline, or that of a regular weight. */
function stemOf(font: Font): number {
  const glyph = font.glyphForCodePoint("l".charCodeAt(0));
  const polygons = glyph.id > 0 ? flattenPath(pathOf(glyph, font.unitsPerEm), 1e-3) : [];
  const [run] = runsInside(polygons, 2).get(-1) ?? [];
  return run ? run.end - run.start : 0.085;
}

/** A font's anchors for marks are slow to read, so text that seems to have no marks is tried without them. */
function layOut(font: Font, text: string, switches: Record<string, boolean>, rightToLeft: boolean): GlyphRun {
  const run = (features: typeof switches): GlyphRun =>
    font.layout(text, features, null, null, rightToLeft ? "rtl" : "ltr");
  const quick = MAY_HAVE_MARKS.test(text) ? undefined : run({ ...switches, mark: false, mkmk: false });
  // A font may take a letter apart into a base and a mark, which has no width.
  return quick?.positions.every(({ xAdvance }) => xAdvance > 0) ? quick : run(switches);
}

/** One font, with everything that has been worked out from it. */
export class Face {
  readonly heights: Heights;
  private readonly ownHeights: Heights;
  private readonly features: Set<string>;
  /** Photoshop reads the `kern` table only in a font without GPOS, even if GPOS has no kerning. */
  private readonly ignoresOldKerning: boolean;
  private readonly colorGlyphs: ((id: number) => ColorGlyph | undefined) | undefined;
  private readonly outlines = new Map<number, Outline>();
  private readonly words = new Memo<readonly ShapedGlyph[]>(CACHED_WORDS);
  private readonly fitted = new Memo<Face>(32);

  constructor(
    readonly name: string,
    private readonly font: Font,
    private readonly fit: Fit = {},
  ) {
    this.colorGlyphs = colorGlyphsOf(font);
    const em = font.unitsPerEm;
    if (!(em > 0)) throw new Error(`expected a positive number of units per em, got ${em}`);
    const topOf = (letter: string): number | undefined => {
      const glyph = font.glyphForCodePoint(letter.charCodeAt(0));
      return glyph.id > 0 && glyph.bbox.maxY > 0 ? glyph.bbox.maxY / em : undefined;
    };
    const capHeight = topOf("H") ?? (font.capHeight / em || 0.7);
    this.ownHeights = {
      capHeight,
      xHeight: topOf("x") ?? capHeight * 0.7,
      ascent: topOf("d") ?? font.ascent / em,
      descent: font.bbox.minY / em,
      underlinePosition: font.underlinePosition / em || -0.1,
      underlineThickness: font.underlineThickness / em || 0.05,
      stem: stemOf(font),
    };
    this.heights = { ...this.ownHeights, ...fit.heights };
    this.features = new Set(font.availableFeatures);
    this.ignoresOldKerning = positioningFeatures(font)?.includes("kern") === false;
  }

  /** This face with its letters as tall and as wide as those of the font that it stands in for. */
  fittedTo(fit: Fit): Face {
    return this.fitted.get(JSON.stringify(fit), () => new Face(this.name, this.font, fit));
  }

  get hasColor(): boolean {
    return this.colorGlyphs !== undefined;
  }

  /** In ems, both positive: how far a line reaches above and below its baseline. */
  get lineMetrics(): { ascent: number; descent: number } {
    const { ascent, descent, unitsPerEm } = this.font;
    return { ascent: ascent / unitsPerEm, descent: -descent / unitsPerEm };
  }

  /** For another library to draw with. Undefined where no plain file would draw as this face does. */
  plainFile(): Uint8Array | undefined {
    const isVaried = Boolean((this.font as { variationCoords?: unknown }).variationCoords);
    return isVaried || this.fit.widthScale ? undefined : this.reading(() => plainFileOf(this.font));
  }

  /** Ems to a font unit, across. */
  private get unit(): number {
    return (this.fit.widthScale ?? 1) / this.font.unitsPerEm;
  }

  hasFeature(tag: string): boolean {
    return this.features.has(tag);
  }

  has(codePoint: number): boolean {
    return this.reading(() => this.font.hasGlyphForCodePoint(codePoint));
  }

  /** The box that a font draws for a character that it lacks. */
  get missingGlyph(): ShapedGlyph {
    return this.reading(() => {
      const glyph = this.font.getGlyph(0);
      return { outline: this.outline(glyph), advance: glyph.advanceWidth * this.unit, dx: 0, dy: 0 };
    });
  }

  /** Glyphs from left to right. `features` are OpenType tags; one with a leading "-" is turned off. */
  shape(text: string, features: readonly string[], rightToLeft: boolean = false): readonly ShapedGlyph[] {
    return this.words.get(`${features}${Number(rightToLeft)}${text}`, () =>
      this.reading(() => {
        const switches = Object.fromEntries(features.map((tag) => [tag.slice(-4), !tag.startsWith("-")]));
        if (this.ignoresOldKerning) switches.kern = false;
        const { glyphs, positions } = layOut(this.font, text, switches, rightToLeft);
        const em = this.font.unitsPerEm;
        return positions.map(({ xAdvance, xOffset, yOffset }, i) => ({
          outline: this.outline(glyphs[i]),
          advance: xAdvance * this.unit,
          dx: xOffset * this.unit,
          dy: -yOffset / em,
        }));
      }),
    );
  }

  /** The font's kerning between two characters, in ems. */
  kerning(left: string, right: string): number {
    const width = (kern: string): number =>
      this.shape(left + right, [kern, "-liga", "-clig"]).reduce((sum, { advance }) => sum + advance, 0);
    return width("kern") - width("-kern");
  }

  private reading<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw new DamagedFont(this, error);
    }
  }

  private heightScale(glyph: Glyph): number {
    const character = String.fromCodePoint(...(glyph.codePoints ?? []));
    const height = /^\p{Ll}/u.test(character) ? "xHeight" : "capHeight";
    return this.heights[height] / this.ownHeights[height];
  }

  /** The ink of a drawn colour glyph is not known beforehand, so it is taken to fill its cell. */
  private colorShape(glyph: Glyph): { color: ColorShape; bounds: Rect } | undefined {
    const found = this.colorGlyphs?.(glyph.id);
    if (!found) return undefined;
    const { unitsPerEm, ascent, descent } = this.font;
    const cell = { left: 0, top: -ascent, right: glyph.advanceWidth || unitsPerEm, bottom: -descent };
    const bounds = mapRect(scaling(1 / unitsPerEm, 1 / unitsPerEm), found.bounds ?? cell);
    const room = found.bounds ? bounds : grow(bounds, COLOR_OVERHANG);
    const fail = (cause: unknown): DamagedFont => new DamagedFont(this, cause);
    return { bounds, color: { svg: () => this.reading(found.svg), unitsPerEm, room, fail } };
  }

  private outline(glyph: Glyph): Outline {
    const [widthScale, heightScale] = [this.fit.widthScale ?? 1, this.heightScale(glyph)];
    // A glyph's scale goes by the character that it was reached from, so both are part of the key.
    const id = glyph.id * 4 + heightScale;
    const known = this.outlines.get(id);
    if (known) return known;
    const scaled = (path: Path): Path => mapPath(scaling(widthScale, heightScale), path);
    const path = scaled(pathOf(glyph, this.font.unitsPerEm));
    const hinted = ({ x, y }: Point): Path | undefined => {
      const fitted = hinterOf(this.font)?.outline(glyph.id, { x: x * widthScale, y: y * heightScale });
      return fitted && scaled(fitted);
    };
    const widenings = new Memo<number>(8);
    const widening = (size: number): number => {
      const rounded = Math.round((glyph.advanceWidth * size) / this.font.unitsPerEm);
      return (hinterOf(this.font)?.advance(glyph.id, size) ?? rounded) - rounded;
    };
    const outline = {
      hintedWidening: (size: number): number => widenings.get(String(size), () => widening(size)),
      key: outlineCount++,
      path,
      bounds: path.length > 0 ? boundsOfPoints(flattenPath(path, 1e-3).flat()) : EMPTY_RECT,
      heights: this.heights,
      standsIn: this.fit.heights !== undefined,
      hinted,
      ...this.colorShape(glyph),
    };
    this.outlines.set(id, outline);
    return outline;
  }
}
