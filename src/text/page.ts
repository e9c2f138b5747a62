import { compose, type Matrix, translation } from "../base/matrix.js";
import { EMPTY_RECT, type Rect, union } from "../base/rect.js";
import type { Outline } from "./fonts/face.js";
import {
  advanceOf,
  isJustified,
  type Line,
  measureOf,
  overhang,
  spaceWidth,
  widthOfPieces,
  withoutTrailingBlanks,
} from "./lines.js";
import { type CharacterStyle, shareBefore, type TextModel } from "./model.js";
import type { Gap } from "./paths.js";
import { FAUX_BOLD_ADVANCE, type ShapedPiece } from "./shape.js";
import { isJoined, visualOrder } from "./unicode.js";

export interface PlacedGlyph {
  readonly outline: Outline;
  /** From the outline to the text's own space. */
  readonly matrix: Matrix;
  readonly style: CharacterStyle;
}

/** An underline or a strikethrough. */
interface Rule {
  readonly rect: Rect;
  readonly style: CharacterStyle;
}

const [ON_BASELINE, ON_MIDDLE] = [2, 3];

function highest(pieces: readonly ShapedPiece[], value: (piece: ShapedPiece) => number): number {
  return pieces.reduce((most, piece) => Math.max(most, value(piece)), -Infinity);
}

/** The pieces that set a line's height. Its closing break counts only when it is alone. */
function sizing({ pieces }: Line): readonly ShapedPiece[] {
  return pieces.length > 1 && pieces.at(-1)?.kind === "break" ? pieces.slice(0, -1) : pieces;
}

function fullHeight({ style }: ShapedPiece): number {
  return style.fontSize * style.verticalScale;
}

/** The em is centred on the capitals; this is its top above the baseline. */
function emTop(piece: ShapedPiece): number {
  return (fullHeight(piece) * (1 + piece.heights.capHeight)) / 2;
}

function ascentOf({ heights, style }: ShapedPiece): number {
  return heights.ascent + (style.fauxBold ? FAUX_BOLD_ADVANCE / 2 : 0);
}

/** How far below the baseline a piece goes to line up with the tallest in its line. */
function dropOf(piece: ShapedPiece, tallest: ShapedPiece, vertical: boolean): number {
  const { runAlignment } = piece.style;
  if (runAlignment === ON_BASELINE && !vertical) return 0;
  const shareOfEm = vertical || runAlignment === ON_MIDDLE ? 0.5 : Number(runAlignment < ON_BASELINE);
  const mark = (other: ShapedPiece): number => fullHeight(other) * shareOfEm - emTop(other);
  return mark(tallest) - mark(piece);
}

function leadingOf(line: Line): number {
  return highest(sizing(line), ({ style }) =>
    style.autoLeading ? style.fontSize * line.style.autoLeading : style.leading,
  );
}

export function baselineStep(above: Line, line: Line): number {
  const space = line.isFirst ? above.style.spaceAfter + line.style.spaceBefore : 0;
  if (line.style.leadingType !== 1) return space + leadingOf(line);
  return space + leadingOf(above) + highest(sizing(line), emTop) - highest(sizing(above), emTop);
}

export function firstBaseline(line: Line, isFramed: boolean, vertical: boolean): number {
  if (isFramed) return highest(sizing(line), (piece) => fullHeight(piece) * ascentOf(piece));
  return vertical ? highest(sizing(line), (piece) => emTop(piece) - fullHeight(piece) / 2) : 0;
}

interface Spread {
  /** Where the line starts. */
  x: number;
  /** What each space is multiplied by. */
  spaceScale: number;
  /** What is added after each glyph. */
  letterGap: number;
}

/** Aligns a line in a frame `width` wide. Justifying widens the spaces, or the letters of a line without any. */
function spread(line: Line, pieces: readonly ShapedPiece[], width: number | undefined): Spread {
  const { style, isFirst, isLast } = line;
  const isCentredPoint = width === undefined && shareBefore(style.alignment) === 0.5;
  if (isCentredPoint) return { x: -widthOfPieces(pieces) / 2, spaceScale: 1, letterGap: 0 };
  const [hangsBefore, hangsAfter] = width === undefined ? [0, 0] : overhang(pieces, style);
  const indent = style.startIndent + (isFirst ? style.firstLineIndent : 0);
  const x = (style.direction === "right_to_left" ? style.endIndent : indent) - hangsBefore;
  const slack = measureOf(style, width ?? 0, isFirst) - widthOfPieces(pieces) + hangsBefore + hangsAfter;
  const fills = width !== undefined && isJustified(style) && (!isLast || style.alignment === "justify" || slack < 0);
  if (!fills) return { x: x + slack * shareBefore(style.alignment), spaceScale: 1, letterGap: 0 };
  const spaces = spaceWidth(pieces);
  const spaced = pieces.filter(({ script }) => !isJoined(script));
  const gaps = spaced.flatMap(({ glyphs }) => glyphs.filter(({ advance }) => advance !== 0)).length - 1;
  if (spaces === 0) return { x, spaceScale: 1, letterGap: gaps > 0 ? slack / gaps : 0 };
  // Spaces go to their limit first, then the letters to theirs, and whatever is left goes to the spaces again.
  const space = spaces / pieces.filter(({ kind }) => kind === "space").length;
  const excess = Math.max(0, slack - (style.wordSpacing[2] - 1) * spaces);
  const letterGap = gaps > 0 ? Math.min(excess / gaps, Math.max(0, style.letterSpacing[2]) * space) : 0;
  return { x, spaceScale: 1 + (slack - letterGap * gaps) / spaces, letterGap };
}

function rulesOf(piece: ShapedPiece, left: number, right: number, baseline: number): Rule[] {
  const { style, height, rise } = piece;
  const { underlinePosition, underlineThickness, xHeight } = piece.heights;
  const half = (underlineThickness * height) / 2;
  const heights = [
    ...(style.underline ? [underlinePosition - 1.5 * underlineThickness] : []),
    ...(style.strikethrough ? [xHeight / 2] : []),
  ];
  return heights.map((share) => {
    const y = baseline - rise - share * height;
    return { rect: { left, top: y - half, right, bottom: y + half }, style };
  });
}

/** Gathers lines as if they ran left to right from the origin. */
export class Page {
  /** `middle` is how far along its line a glyph's middle is; an accent has its letter's. */
  readonly glyphs: (PlacedGlyph & { middle: number })[] = [];
  readonly rules: Rule[] = [];
  readonly missing: string[] = [];
  bounds: Rect = EMPTY_RECT;
  /** Whether a word that was too long for any line has been cut without a hyphen. */
  splitsWord = false;

  constructor(private readonly text: TextModel) {}

  /** A rule that goes on from another is joined to it, since two soft ends would show as a seam. */
  private addRule({ rect, style }: Rule): void {
    const last = this.rules
      .slice(-2)
      .find((rule) => rule.style === style && rule.rect.right === rect.left && rule.rect.top === rect.top);
    if (last) this.rules[this.rules.lastIndexOf(last)] = { rect: { ...rect, left: last.rect.left }, style };
    else this.rules.push({ rect, style });
  }

  /** Sets a line in a `gap` or, for point text, about the origin. */
  add(line: Line, baseline: number, gap?: Gap): void {
    this.splitsWord ||= line.pieces[0]?.isOfCutWord === true;
    // Spaces at the end of a line hang outside a box, but count in point text.
    const pieces = gap ? withoutTrailingBlanks(line.pieces) : line.pieces;
    const { x: indent, spaceScale, letterGap } = spread(line, pieces, gap && gap[1] - gap[0]);
    const start = (gap?.[0] ?? 0) + indent;
    const tallest = sizing(line).reduce((a, b) => (fullHeight(b) > fullHeight(a) ? b : a));
    let [x, middle] = [start, start];
    for (const piece of visualOrder(pieces)) {
      if (piece !== pieces[0]) x += piece.kerning;
      const [left, y] = [x, baseline + dropOf(piece, tallest, this.text.vertical)];
      const gapAfter = isJoined(piece.script) ? 0 : letterGap;
      if (piece.kind === "missing") this.missing.push(piece.text);
      if (piece.kind === "tab") x += advanceOf(piece, x - start);
      const spacing = piece.tracking + gapAfter;
      for (const [i, { outline, matrix, advance }] of piece.glyphs.entries()) {
        if (advance !== 0) middle = x + advance / 2;
        // A mark is placed from the end of the letter before it, where the pen was before that letter was tracked.
        const pen = advance === 0 && i > 0 && piece.level % 2 === 0 ? x - spacing : x;
        this.glyphs.push({ outline, matrix: compose(matrix, translation(pen, y)), style: piece.style, middle });
        if (advance !== 0) x += advance * (piece.kind === "space" ? spaceScale : 1) + spacing;
      }
      if (x > left) for (const rule of rulesOf(piece, left, x, y)) this.addRule(rule);
    }
    const right = x - letterGap - (pieces.findLast(({ glyphs }) => glyphs.length > 0)?.tracking ?? 0);
    const above = highest(sizing(line), (piece) => (emTop(piece) * piece.height) / fullHeight(piece) + piece.rise);
    const below = highest(sizing(line), (piece) =>
      this.text.vertical ? fullHeight(piece) - emTop(piece) : -piece.heights.descent * piece.height - piece.rise,
    );
    const bounds = {
      left: start,
      top: baseline - above,
      right: Math.max(right, start + 1e-6),
      bottom: baseline + below,
    };
    this.bounds = union(this.bounds, bounds);
  }
}
