import { compose, type Matrix, rotation, scaling, translation } from "../base/matrix.js";
import { isEmpty } from "../base/rect.js";
import { hasWholeAdvances } from "./anti-aliasing.js";
import type { Outline, ShapedGlyph } from "./fonts/face.js";
import type { CharacterStyle, TextModel } from "./model.js";
import { opticalKerning } from "./optical-kerning.js";
import type { Piece, Typesetter } from "./pieces.js";
import { isJoined } from "./unicode.js";

// Lines are set left to right along y = 0, in the text's own units. Vertical text is such a line, turned clockwise.

export interface SetGlyph {
  readonly outline: Outline;
  /** From the outline to the pen. */
  readonly matrix: Matrix;
  /** Without tracking; 0 for a mark. */
  readonly advance: number;
}

export interface ShapedPiece extends Piece {
  /** From left to right. */
  readonly glyphs: readonly SetGlyph[];
  /** Added after each glyph that advances. */
  readonly tracking: number;
  /** Kerning against the piece before, which a line break cancels. */
  readonly kerning: number;
  /** With tracking, without that kerning. */
  readonly width: number;
  /** The size that the glyphs are drawn at, vertical scale included, and how far they are raised. */
  readonly height: number;
  readonly rise: number;
}

/** In ems: what faux bold adds to a glyph's advance. */
export const FAUX_BOLD_ADVANCE = 0.027;
const FAUX_ITALIC_SLANT = Math.tan((12 * Math.PI) / 180);
/** Letters further apart than this, in thousandths of an em, form no ligatures. */
const LIGATURE_TRACKING = 20;
const JOINER = "\u200d";
const JOINING_SCRIPTS = new Set(["Arabic", "Syriac"]);

function featuresOf(piece: Piece): string[] {
  const { style, upright, smallCaps, script } = piece;
  const { autoKerning, features, ligatures, discretionaryLigatures, tracking, caps } = style;
  // Thai and Lao fonts stack their marks with the feature that others use for ligatures.
  const tight =
    isJoined(script) || script === "Thai" || script === "Lao" || (!upright && Math.abs(tracking) <= LIGATURE_TRACKING);
  return [
    ...(isJoined(script) || (autoKerning && !style.opticalKerning && !upright) ? [] : ["-kern"]),
    ...(ligatures && tight ? [] : ["-liga", "-clig"]),
    ...(discretionaryLigatures && tight ? ["dlig"] : []),
    ...(upright ? ["vert"] : []),
    ...(caps === "all_caps" ? ["case"] : []),
    ...(!smallCaps && (caps === "small_caps" || caps === "all_small_caps") ? ["smcp"] : []),
    ...features,
  ];
}

/** The characters as they are drawn. */
function casedText({ text, style, smallCaps }: Piece): string {
  if (smallCaps || style.caps === "all_caps") return text.toUpperCase();
  return style.caps === "all_small_caps" ? text.toLowerCase() : text;
}

function glyphsOf(
  piece: Piece,
  before: Piece | undefined,
  after: Piece | undefined,
  setter: Typesetter,
): ShapedGlyph[] {
  const { kind, face, level, script } = piece;
  if (kind === "missing") return [face.missingGlyph];
  if (kind !== "word" && kind !== "space") return [];
  const cased = casedText(piece);
  const drawable = (text: string): boolean => [...text].every((part) => face.has(part.codePointAt(0) as number));
  if (kind === "space") return [...face.shape(drawable(cased) ? cased : " ", [])];
  let text = drawable(cased.normalize("NFC")) && !script?.match(/Arabic|Hebrew/) ? cased.normalize("NFC") : cased;
  if (level % 2 === 1 && !face.hasFeature("rtlm")) text = Array.from(text, setter.unicode.mirrored).join("");
  // Letters keep their joined forms across a change of style or font.
  const joiner = (other: Piece | undefined, letter: RegExp): string =>
    JOINING_SCRIPTS.has(script ?? "") && other?.script === script && !letter.test(other?.text ?? "") ? JOINER : "";
  const lead = joiner(before, /[\P{L}آ-إاةد-زو]\p{M}*$/u);
  return [...face.shape(lead + text + joiner(after, /^[\P{L}ء]/u), featuresOf(piece), level % 2 === 1)];
}

/** The font size after super- or subscript, and the height of the baseline. */
function sizeAndRise(style: CharacterStyle, { proportions }: TextModel): [number, number] {
  const { fontSize, baselineShift, scriptPosition, verticalScale } = style;
  if (scriptPosition === "normal") return [fontSize, baselineShift];
  const [size, position] =
    scriptPosition === "superscript"
      ? [proportions.superscriptSize, proportions.superscriptPosition]
      : [proportions.subscriptSize, -proportions.subscriptPosition];
  return [fontSize * size, baselineShift + fontSize * verticalScale * position];
}

function kerningBetween(before: Piece | undefined, piece: Piece, size: number): number {
  const { style, face, upright, level } = piece;
  if (!before || (isJoined(piece.script) && isJoined(before.script))) return 0;
  if (!style.autoKerning)
    return piece.kind === "break" ? 0 : (style.kerning * style.fontSize * style.horizontalScale) / 1000;
  const kerns = ({ kind }: Piece): boolean => kind === "word" || kind === "space" || kind === "break";
  if (before.face !== face || upright || level % 2 === 1 || before.level !== level || !kerns(before) || !kerns(piece))
    return 0;
  // The break that ends a line is kerned like a space.
  const pair = [[...casedText(before)].at(-1) ?? "", piece.kind === "break" ? " " : [...casedText(piece)][0]];
  const isOptical = style.opticalKerning && !isJoined(piece.script) && !isJoined(before.script);
  const [left, right] = isOptical ? pair.map((character) => face.shape(character, [])[0]) : [];
  const ems = isOptical ? opticalKerning(face, left, right, size) : face.kerning(pair[0], pair[1]);
  return ems * size * style.horizontalScale;
}

/** Adds the kerning that does not come from the font between a piece's own glyphs. */
function kernWithin(
  { style, face, upright, level, script }: Piece,
  glyphs: ShapedGlyph[],
  size: number,
): ShapedGlyph[] {
  if (isJoined(script)) return glyphs;
  if (style.autoKerning ? !style.opticalKerning || upright || level % 2 === 1 : style.kerning === 0) return glyphs;
  return glyphs.map((glyph, i) => {
    const next = glyphs[i + 1];
    if (!next || glyph.advance === 0 || next.advance === 0) return glyph;
    const kerning = style.autoKerning ? opticalKerning(face, glyph, next, size) : style.kerning / 1000;
    return { ...glyph, advance: glyph.advance + kerning };
  });
}

/** Sets the piece at `index` among its neighbours. */
export function shapePiece(pieces: readonly Piece[], index: number, text: TextModel, setter: Typesetter): ShapedPiece {
  const piece = pieces[index];
  const { style, face, upright } = piece;
  const [scriptSize, rise] = sizeAndRise(style, text);
  const size = scriptSize * (piece.smallCaps ? text.proportions.smallCapSize : 1);
  const [wide, height] = [size * style.horizontalScale, size * style.verticalScale];
  const sized = compose(scaling(wide, height), [1, 0, style.fauxItalic ? -FAUX_ITALIC_SLANT : 0, 1, 0, 0]);
  const { capHeight } = face.heights;
  const roundsAdvances = !text.fractionalWidths || hasWholeAdvances(text.antiAliasing);
  let pen = 0;
  const set = ({ outline, advance, dx, dy }: ShapedGlyph): SetGlyph => {
    if (upright) {
      // Each character is centred in an em-sized cell, and a mark goes in the cell of the letter before it.
      const [cell, middle] = advance === 0 ? [0, -pen / 2] : [height, advance / 2];
      pen = advance || pen;
      const inCell = compose(translation(dx - middle, dy + (1 + capHeight) / 2), sized, rotation(-90));
      const onAxis = translation(cell - height, (-capHeight * wide) / 2 - rise);
      return { outline, matrix: compose(inCell, onAxis), advance: cell };
    }
    const squeezes = style.tsume > 0 && advance > 0 && !isEmpty(outline.bounds);
    const [left, right] = squeezes ? [outline.bounds.left, advance - outline.bounds.right] : [0, 0];
    const bold = style.fauxBold && advance > 0 ? FAUX_BOLD_ADVANCE : 0;
    const width = (advance + bold - style.tsume * (left + right)) * wide;
    const matrix = compose(translation(dx - style.tsume * left, dy), sized, translation(0, -rise));
    if (!roundsAdvances || advance === 0) return { outline, matrix, advance: width };
    return { outline, matrix, advance: Math.round(width) + (outline.standsIn ? 0 : outline.hintedWidening(wide)) };
  };
  const shaped = glyphsOf(piece, pieces[index - 1], pieces[index + 1], setter);
  const glyphs = kernWithin(piece, shaped, size).map(set);
  const em = style.fontSize * (upright ? style.verticalScale : style.horizontalScale);
  const tracking = isJoined(piece.script) ? 0 : (style.tracking * em) / 1000;
  const width = glyphs.reduce((sum, { advance }) => sum + (advance === 0 ? 0 : advance + tracking), 0);
  return { ...piece, glyphs, tracking, kerning: kerningBetween(pieces[index - 1], piece, size), width, height, rise };
}
