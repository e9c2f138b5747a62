import type { Matrix, Point } from "../base/matrix.js";
import type { Rect } from "../base/rect.js";
import type { Color } from "../color/convert.js";
import type { EngineDict } from "../psd/engine-data.js";
import type { WarpPreset } from "../raster/warp-styles.js";

// What a text layer says, whatever way it is stored. Lengths are in the text's own space, before its matrix.
// The lists of names are in the order that EngineData numbers them.

export const CAPS = ["normal_caps", "small_caps", "all_caps", "all_small_caps"] as const;
export const SCRIPT_POSITIONS = ["normal", "superscript", "subscript"] as const;
export const ALIGNMENTS = [
  "left",
  "right",
  "center",
  "justify_left",
  "justify_right",
  "justify_center",
  "justify",
] as const;
export const DIRECTIONS = ["left_to_right", "right_to_left"] as const;
export const ANTI_ALIASING = [
  "none",
  "crisp",
  "strong",
  "smooth",
  "sharp",
  "platform",
  "platform_lcd",
  "platform_gray",
] as const;

export type AntiAliasing = (typeof ANTI_ALIASING)[number];

export const PARAGRAPH_BREAK = "\r";
/** Starts a line without starting a paragraph. */
export const SOFT_BREAK = "\x03";

export interface CharacterStyle {
  /** A PostScript name. */
  readonly font: string;
  readonly fontSize: number;
  readonly fauxBold: boolean;
  readonly fauxItalic: boolean;
  readonly autoLeading: boolean;
  readonly leading: number;
  /** 1 is 100%. */
  readonly horizontalScale: number;
  readonly verticalScale: number;
  /** Thousandths of an em after each character. */
  readonly tracking: number;
  /** Whether the font's kerning applies before each character, rather than `kerning` in thousandths of an em. */
  readonly autoKerning: boolean;
  readonly kerning: number;
  /** Spaces letters by their shapes, in place of the font's kerning. A layer's EngineData cannot record it. */
  readonly opticalKerning: boolean;
  /** More OpenType features to turn on, such as "salt". EngineData cannot record these either. */
  readonly features: readonly string[];
  /** Upwards. */
  readonly baselineShift: number;
  readonly caps: (typeof CAPS)[number];
  readonly scriptPosition: (typeof SCRIPT_POSITIONS)[number];
  readonly underline: boolean;
  readonly strikethrough: boolean;
  readonly ligatures: boolean;
  readonly discretionaryLigatures: boolean;
  /** In vertical text, 1 stands Latin letters upright, 2 lays them on their side and 3 sets the run across the column. */
  readonly baselineDirection: number;
  /** The share of its side bearings that each character gives up. */
  readonly tsume: number;
  /** What characters of different sizes line up by: 0 and 1 the foot of the em, 2 the baseline, 3 the middle, 4 and 5 the top. */
  readonly runAlignment: number;
  readonly language: number;
  readonly noBreak: boolean;
  readonly color: Color;
  readonly alpha: number;
  readonly strokeColor: Color;
  readonly strokeAlpha: number;
  readonly filled: boolean;
  readonly stroked: boolean;
  readonly fillFirst: boolean;
  readonly strokeWidth: number;
  /** The run's sheet in EngineData. Its other keys, such as `Kashida`, are written back as they are. */
  readonly sheet: EngineDict;
  /** Its sheet in the document's `Txt2`, which is kept in the same way. */
  readonly documentSheet?: EngineDict;
}

/** The least, the desired and the most. */
export type Spacing = readonly [number, number, number];

export interface ParagraphStyle {
  readonly alignment: (typeof ALIGNMENTS)[number];
  readonly direction: (typeof DIRECTIONS)[number];
  readonly firstLineIndent: number;
  readonly startIndent: number;
  readonly endIndent: number;
  readonly spaceBefore: number;
  readonly spaceAfter: number;
  readonly hyphenate: boolean;
  /** In letters: the shortest word to hyphenate, and the least to leave before and after the hyphen. */
  readonly hyphenatedWordSize: number;
  readonly preHyphen: number;
  readonly postHyphen: number;
  /** The most hyphenated lines in a row; 0 is no limit. */
  readonly consecutiveHyphens: number;
  /** A ragged line that ends within this of the margin is left without a hyphen. */
  readonly hyphenationZone: number;
  /** Shares of the width of a space. */
  readonly wordSpacing: Spacing;
  readonly letterSpacing: Spacing;
  /** Shares of a glyph's own width. */
  readonly glyphSpacing: Spacing;
  /** Auto leading, as a multiple of the font size. */
  readonly autoLeading: number;
  /** 0 measures leading from baseline to baseline, 1 from top to top. */
  readonly leadingType: number;
  readonly hangingPunctuation: boolean;
  /** Whether CJK commas and stops may hang past the end of a line. */
  readonly burasagari: boolean;
  readonly everyLineComposer: boolean;
  /** As for characters. */
  readonly sheet: EngineDict;
  readonly documentSheet?: EngineDict;
}

type Alignment = ParagraphStyle["alignment"];

/** The share of a line's spare room that goes before it. */
export function shareBefore(alignment: Alignment): number {
  return alignment.endsWith("center") ? 0.5 : Number(alignment.endsWith("right"));
}

export function mirrored(alignment: Alignment): Alignment {
  return alignment.replace(/left|right/, (side) => (side === "left" ? "right" : "left")) as Alignment;
}

/** The model's alignment is the side that the eye sees. Beside `Txt2`, "left" is the side that a paragraph starts at. */
export function storedAlignment({ alignment, direction }: ParagraphStyle): Alignment {
  return direction === "right_to_left" ? mirrored(alignment) : alignment;
}

export interface Run<Style> {
  /** In UTF-16 units. */
  readonly length: number;
  readonly style: Style;
}

/** Sizes and shifts as shares of the font size. */
export interface Proportions {
  readonly superscriptSize: number;
  readonly superscriptPosition: number;
  readonly subscriptSize: number;
  readonly subscriptPosition: number;
  readonly smallCapSize: number;
}

/** Relative gaps between the lines and the words of a text that is sized to fill its box. */
export interface BlockFit {
  readonly lineGap: number;
  readonly wordGap: number;
}

/** A curve that the text runs along, or a shape that it fills. Only the document's `Txt2` block can record it. */
export interface TextPath {
  readonly kind: "along" | "inside";
  /** The start, then for each cubic Bézier its two control points and its end. */
  readonly points: readonly Point[];
  /** Where the text's stretch of the curve starts and ends, each Bézier counting as 1. */
  readonly range: readonly [number, number];
  /** Whether it runs the other way, and so on the other side. */
  readonly flipped: boolean;
  /** As it was read, with the options that we do not draw. */
  readonly frame?: EngineDict;
}

export interface TextModel {
  readonly content: string;
  /** Each list of runs covers the content and the paragraph break that ends it unseen. */
  readonly characters: readonly Run<CharacterStyle>[];
  /** One run per paragraph. */
  readonly paragraphs: readonly Run<ParagraphStyle>[];
  /** The frame that the text wraps in. Point text has none, and starts at the origin. */
  readonly box?: Rect;
  /** Takes the place of `box`. */
  readonly path?: TextPath;
  readonly matrix: Matrix;
  readonly vertical: boolean;
  readonly antiAliasing: AntiAliasing;
  /** Off, advances are whole pixels. */
  readonly fractionalWidths: boolean;
  readonly warp?: WarpPreset;
  readonly proportions: Proportions;
  /** A file keeps only the sizes that this comes to. */
  readonly blockFit?: BlockFit;
}
