import { checkpoint } from "../base/limits.js";
import { type Badness, evenestBreaks } from "./every-line.js";
import { hyphenationPoints } from "./hyphenation.js";
import type { ParagraphStyle, TextModel } from "./model.js";
import { HANGING, type Paragraph, type Piece, type Typesetter } from "./pieces.js";
import { type ShapedPiece, shapePiece } from "./shape.js";
import { graphemes } from "./unicode.js";

export interface Line {
  /** In logical order, with the spaces and the break at its end. */
  readonly pieces: readonly ShapedPiece[];
  readonly style: ParagraphStyle;
  readonly isFirst: boolean;
  /** Whether it ends its paragraph. */
  readonly isLast: boolean;
}

/** How well a line that ends before the piece `end` fills its measure. */
interface Fit {
  end: number;
  /** The room that is left; negative if the line is too long. */
  slack: number;
  /** What justifying asks of the spaces: 1 is all that the paragraph allows them to shrink or stretch. */
  strain: number;
}

/** Photoshop's tab stops, which cannot be changed. */
const TAB_STEP = 36;
/** Rounding in stored sizes must not push a word to the next line. */
const FIT_TOLERANCE = 1e-3;
/** In ems: the gap at the end of a ragged line that the every-line composer minds as much as a hyphen. */
const NOTICED_GAP = 3;

export function isJustified({ alignment }: ParagraphStyle): boolean {
  return alignment.startsWith("justify");
}

function isBlank({ kind }: Piece): boolean {
  return kind !== "word" && kind !== "missing";
}

export function withoutTrailingBlanks(pieces: readonly ShapedPiece[]): readonly ShapedPiece[] {
  return pieces.slice(0, pieces.findLastIndex((piece) => !isBlank(piece)) + 1);
}

/** How far a piece moves the pen from `x`. */
export function advanceOf(piece: ShapedPiece, x: number): number {
  return piece.kind === "tab" ? (Math.floor(x / TAB_STEP + FIT_TOLERANCE) + 1) * TAB_STEP - x : piece.width;
}

/** The width of pieces in a row. Nothing is kerned before the first or tracked after the last. */
export function widthOfPieces(pieces: readonly ShapedPiece[]): number {
  let x = 0;
  for (const [i, piece] of pieces.entries()) {
    if (i > 0) x += piece.kerning;
    x += advanceOf(piece, x);
  }
  return x - (pieces.findLast(({ glyphs }) => glyphs.length > 0)?.tracking ?? 0);
}

/** How much of the first and of the last piece hangs outside the margins. */
export function overhang(pieces: readonly ShapedPiece[], style: ParagraphStyle): [number, number] {
  const hang = (piece: ShapedPiece | undefined, atEnd: boolean): number => {
    if (!piece || !HANGING.test(piece.text)) return 0;
    return (piece.text > "\u3000" ? style.burasagari && atEnd : style.hangingPunctuation) ? piece.width : 0;
  };
  return pieces.length > 1 ? [hang(pieces[0], false), hang(pieces.at(-1), true)] : [0, 0];
}

export function spaceWidth(pieces: readonly ShapedPiece[]): number {
  return pieces.reduce((sum, { kind, glyphs }) => sum + (kind === "space" ? (glyphs[0]?.advance ?? 0) : 0), 0);
}

/** The room that a line of the paragraph has in a frame `width` wide. */
export function measureOf(style: ParagraphStyle, width: number, isFirst: boolean): number {
  return width - style.startIndent - style.endIndent - (isFirst ? style.firstLineIndent : 0);
}

/** The places in the content where a word may be hyphenated, from first to last. */
function hyphenPlaces(word: readonly Piece[], style: ParagraphStyle): number[] {
  const match = /^(\P{L}*)(\p{L}{1,60})\P{L}*$/u.exec(word.map(({ text }) => text).join(""));
  if (!style.hyphenate || !match || word[0].style.noBreak) return [];
  const [, before, letters] = match;
  if (letters.length < style.hyphenatedWordSize) return [];
  return hyphenationPoints(letters, word[0].style.language)
    .filter((point) => point >= style.preHyphen && letters.length - point >= style.postHyphen)
    .map((point) => word[0].start + before.length + point);
}

/** Pieces with a soft hyphen at each of `places`. */
function withHyphens(pieces: readonly Piece[], places: readonly number[]): Piece[] {
  return pieces.flatMap((piece) => {
    const cuts = places.map((at) => at - piece.start).filter((cut) => cut >= 0 && cut < piece.text.length);
    const head = cuts[0] === 0 ? [] : [{ ...piece, text: piece.text.slice(0, cuts[0]) }];
    const tails = cuts.flatMap((cut, i): Piece[] => [
      { ...piece, kind: "hyphen", text: "", start: piece.start + cut, startsWord: false },
      { ...piece, text: piece.text.slice(cut, cuts[i + 1]), start: piece.start + cut, startsWord: true },
    ]);
    return [...head, ...tails];
  });
}

function wordsOf(pieces: readonly Piece[]): Piece[][] {
  const words: Piece[][] = [];
  for (const piece of pieces) {
    if (piece.startsWord || words.length === 0) words.push([]);
    words[words.length - 1].push(piece);
  }
  return words;
}

/** Breaks one paragraph into lines, each as full as it can be: Photoshop's single-line composer. */
export class Composer {
  private pieces: ShapedPiece[];
  private readonly style: ParagraphStyle;
  private hyphensInARow = 0;
  private start = 0;

  constructor(
    { pieces, style }: Paragraph,
    private readonly text: TextModel,
    private readonly setter: Typesetter,
  ) {
    this.pieces = this.shaped(pieces);
    this.style = style;
  }

  get isDone(): boolean {
    return this.start >= this.pieces.length;
  }

  /** The next word as a line of its own. It stays to be taken. */
  nextWord(): Line {
    let end = this.start + 1;
    while (this.pieces[end - 1].kind !== "break" && !this.pieces[end].startsWord) end++;
    return this.lineTo(end);
  }

  take(width: number): Line {
    checkpoint();
    const end = this.lineEnd(this.start, measureOf(this.style, width, this.start === 0));
    const line = this.lineTo(end);
    this.hyphensInARow = this.pieces[end - 1].kind === "hyphen" ? this.hyphensInARow + 1 : 0;
    this.start = end;
    return line;
  }

  /** All the lines, by the every-line composer. Undefined if a word is too long for any line. */
  takeEvenly(width: number): Line[] | undefined {
    const { style } = this;
    const words = wordsOf(this.pieces);
    const split = this.shaped(words.flatMap((word) => withHyphens(word, hyphenPlaces(word, style))));
    const ends = split.flatMap(({ kind }, i) => (kind === "break" || split[i + 1].startsWord ? [i + 1] : []));
    const breaks = ends.map((end) => ({
      isHyphen: split[end - 1].kind === "hyphen",
      isForced: split[end - 1].kind === "break",
    }));
    const badness: Badness = (after, end) => {
      const start = after === undefined ? 0 : ends[after];
      const line = this.line(split.slice(start, ends[end]));
      const { slack, strain } = this.fit(line, measureOf(style, width, start === 0));
      if (slack < -FIT_TOLERANCE && strain > 1) return undefined;
      const ragged = slack / (NOTICED_GAP * line[0].style.fontSize);
      return isJustified(style) && spaceWidth(withoutTrailingBlanks(line)) > 0 ? strain : ragged;
    };
    const chosen = evenestBreaks(breaks, badness, style.consecutiveHyphens || Infinity);
    if (!chosen) return undefined;
    // Only the hyphens that are used are kept, since the others would break up ligatures.
    const starts = new Set(chosen.flatMap((index) => split[ends[index]]?.start ?? []));
    const used = (word: Piece[]): number[] => hyphenPlaces(word, style).filter((place) => starts.has(place));
    this.pieces = this.shaped(words.flatMap((word) => withHyphens(word, used(word))));
    const endsLine = ({ kind }: Piece, next?: Piece): boolean =>
      kind === "break" || (next?.startsWord === true && starts.has(next.start));
    return this.pieces.flatMap((piece, i) => {
      if (!endsLine(piece, this.pieces[i + 1])) return [];
      const line = this.lineTo(i + 1);
      this.start = i + 1;
      return [line];
    });
  }

  private shaped(pieces: readonly Piece[]): ShapedPiece[] {
    return pieces.map((_, index) => shapePiece(pieces, index, this.text, this.setter));
  }

  private lineTo(end: number): Line {
    const { start, pieces, style } = this;
    return { pieces: this.line(pieces.slice(start, end)), style, isFirst: start === 0, isLast: end === pieces.length };
  }

  /** The pieces of a line, where a soft hyphen at the end shows. */
  private line(pieces: ShapedPiece[]): ShapedPiece[] {
    const last = pieces[pieces.length - 1];
    if (last.kind !== "hyphen") return pieces;
    return pieces.with(-1, shapePiece([{ ...last, kind: "word", text: "-" }], 0, this.text, this.setter));
  }

  private fit(line: readonly ShapedPiece[], measure: number): Omit<Fit, "end"> {
    const pieces = withoutTrailingBlanks(line);
    const [before, after] = overhang(pieces, this.style);
    const slack = measure - widthOfPieces(pieces) + before + after;
    if (!isJustified(this.style)) return { slack, strain: Infinity };
    const [least, desired, most] = this.style.wordSpacing.map((share) => share * spaceWidth(pieces));
    const spare = slack + spaceWidth(pieces) - desired;
    return { slack: spare, strain: Math.abs(spare) / Math.max(1e-9, spare < 0 ? desired - least : most - desired) };
  }

  private lineEnd(start: number, measure: number): number {
    let fitting: Fit | undefined;
    for (let end = start + 1; ; end++) {
      const forced = this.pieces[end - 1].kind === "break";
      if (!forced && (measure === Infinity || !this.pieces[end].startsWord)) continue;
      const fit = { end, ...this.fit(this.line(this.pieces.slice(start, end)), measure) };
      if (fit.slack >= -FIT_TOLERANCE) {
        if (forced) return end;
        fitting = fit;
        continue;
      }
      if (fit.strain <= 1 && fit.strain <= (fitting?.strain ?? Infinity)) return end;
      const isGood = fitting && (isJustified(this.style) ? fitting.strain <= 1 : this.endsInZone(start, fitting));
      const hyphenated = isGood ? undefined : this.hyphenate(start, fitting?.end ?? start, end, measure);
      return hyphenated ?? fitting?.end ?? this.cutWord(start, end, measure);
    }
  }

  /** Whether the word after a ragged line would start so near the margin that it is not hyphenated. */
  private endsInZone(start: number, { end, slack }: Fit): boolean {
    const line = this.pieces.slice(start, end);
    const spaces = spaceWidth(line.slice(withoutTrailingBlanks(line).length));
    return slack - spaces <= this.style.hyphenationZone;
  }

  /** Divides the word from `first` to `end` as late as fits, and returns where the line then ends. */
  private hyphenate(start: number, first: number, end: number, measure: number): number | undefined {
    const { consecutiveHyphens } = this.style;
    if (consecutiveHyphens > 0 && this.hyphensInARow >= consecutiveHyphens) return undefined;
    const word = this.pieces.slice(first, end);
    for (const at of hyphenPlaces(word, this.style).reverse()) {
      const shaped = this.shaped(withHyphens(word, [at]));
      const count = shaped.findIndex(({ kind }) => kind === "hyphen") + 1;
      const { slack, strain } = this.fit(
        this.line([...this.pieces.slice(start, first), ...shaped.slice(0, count)]),
        measure,
      );
      if (slack < 0 && strain > 1) continue;
      this.pieces.splice(first, word.length, ...shaped);
      return first + count;
    }
    return undefined;
  }

  /** A word that is longer than the line breaks after the last character that fits, or else after its first. */
  private cutWord(start: number, end: number, measure: number): number {
    const characters = this.pieces.slice(start, end).flatMap((piece) => {
      let at = piece.start;
      return graphemes(piece.text).map((text) => {
        at += text.length;
        return { ...piece, text, start: at - text.length, startsWord: true, isOfCutWord: true };
      });
    });
    const shaped = this.shaped(characters);
    const rest = this.pieces.splice(end);
    this.pieces.length = start;
    for (const piece of [...shaped.map((part) => ({ ...part, startsWord: !isBlank(part) })), ...rest])
      this.pieces.push(piece);
    const fits = (cut: number): boolean => this.fit(this.pieces.slice(start, cut), measure).slack >= -FIT_TOLERANCE;
    let cut = start + 1;
    while (cut < start + shaped.length && fits(cut + 1)) cut++;
    while (cut < this.pieces.length && isBlank(this.pieces[cut]) && this.pieces[cut - 1].kind !== "break") cut++;
    return cut;
  }
}

/** The lines of a paragraph in a frame `width` wide, which is infinite for point text. */
export function* breakLines(paragraph: Paragraph, width: number, text: TextModel, setter: Typesetter): Generator<Line> {
  const composer = new Composer(paragraph, text, setter);
  if (paragraph.style.everyLineComposer && width < Infinity) yield* composer.takeEvenly(width) ?? [];
  while (!composer.isDone) yield composer.take(width);
}
