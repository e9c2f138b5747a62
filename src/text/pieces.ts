import { checkpoint } from "../base/limits.js";
import type { Face } from "./fonts/face.js";
import type { Heights } from "./fonts/stand-ins.js";
import { type CharacterStyle, type ParagraphStyle, SOFT_BREAK, type TextModel } from "./model.js";
import { type TextRange, withRanges } from "./runs.js";
import { graphemes, isUpright, scriptOf, type Unicode, wantsColor } from "./unicode.js";

/** What laying text out needs from the job. */
export interface Typesetter {
  readonly unicode: Unicode;
  /** The face to use for a PostScript name. */
  face(font: string): Face;
  /** Another face for a character that the face for `font` lacks, or has only in black and white. */
  fallback(character: string, font: string): Face | undefined;
}

/** `hidden` draws nothing, `break` ends its line, `hyphen` shows only where it ends one, and `missing` is a box. */
export type PieceKind = "word" | "space" | "tab" | "break" | "hyphen" | "hidden" | "missing";

/** A stretch of a paragraph that is shaped as one, and that no line break divides. */
export interface Piece {
  readonly kind: PieceKind;
  /** Where it starts in the content. */
  readonly start: number;
  readonly text: string;
  readonly style: CharacterStyle;
  readonly face: Face;
  /** Those of the style's own font, so that a character from another does not move its line. */
  readonly heights: Heights;
  /** The bidirectional level. */
  readonly level: number;
  readonly script?: string;
  /** Capitals that are scaled down in place of the small capitals that the font lacks. */
  readonly smallCaps: boolean;
  /** Standing upright in vertical text. */
  readonly upright: boolean;
  /** Whether a line may start with it. */
  readonly startsWord: boolean;
  /** Whether its word is longer than a line, and so is broken between any two letters. */
  readonly isOfCutWord?: boolean;
}

export interface Paragraph extends TextRange {
  readonly style: ParagraphStyle;
  /** The last is the paragraph's own break, which gives an empty paragraph its height. */
  readonly pieces: readonly Piece[];
}

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** Punctuation that may hang outside the margins, and so is a piece of its own where a paragraph asks for that. */
export const HANGING = /^[.,'"‘’“”\-–—:;、。，．]$/;

/** The code points of a character that need a glyph. */
export function visibleCodePoints(character: string): number[] {
  return Array.from(character.replace(INVISIBLE, ""), (part) => part.codePointAt(0) as number);
}

function kindOf(character: string): PieceKind {
  if (character === SOFT_BREAK || character === "\r" || character === "\u2028") return "break";
  if (character === "\t") return "tab";
  if (character === "\u00ad") return "hyphen";
  if (/^\p{Zs}$/u.test(character)) return "space";
  if (/^\p{Cc}/u.test(character)) return "missing";
  return character > "\x7f" && visibleCodePoints(character).length === 0 ? "hidden" : "word";
}

export function covers(face: Face, character: string): boolean {
  const has = (text: string): boolean => visibleCodePoints(text).every((codePoint) => face.has(codePoint));
  return has(character) || has(character.normalize("NFC"));
}

function faceFor(character: string, font: string, setter: Typesetter): Face | undefined {
  const own = setter.face(font);
  if (!covers(own, character)) return setter.fallback(character, font);
  const colored = !own.hasColor && wantsColor(character) ? setter.fallback(character, font) : undefined;
  return colored?.hasColor ? colored : own;
}

/** Whether two characters in a row are shaped together. */
function joins(last: Piece, next: Piece): boolean {
  return (
    last.kind === "word" &&
    next.kind === "word" &&
    last.style === next.style &&
    last.face === next.face &&
    last.level === next.level &&
    last.smallCaps === next.smallCaps &&
    last.upright === next.upright &&
    (!last.script || !next.script || last.script === next.script)
  );
}

/** Cuts the content into paragraphs, and those into pieces that each have one style, face, script and direction. */
export function splitParagraphs(text: TextModel, setter: Typesetter): Paragraph[] {
  const runs = withRanges(text.characters);
  let run = 0;
  return withRanges(text.paragraphs).map((paragraph) => {
    checkpoint();
    const words = text.content.slice(paragraph.start, paragraph.end - 1);
    const rightToLeft = paragraph.style.direction === "right_to_left" && !text.vertical;
    const levels = setter.unicode.levels(words, rightToLeft);
    const breaks = setter.unicode.lineBreaks(words);
    const hangs = paragraph.style.hangingPunctuation || paragraph.style.burasagari;
    const pieces: Piece[] = [];
    let at = 0;
    for (const character of [...graphemes(words), "\r"]) {
      while (runs[run].end <= paragraph.start + at) run++;
      const { style } = runs[run];
      const own = setter.face(style.font);
      const kind = kindOf(character);
      const face = kind === "word" ? faceFor(character, style.font, setter) : own;
      const isSmall = style.caps === "all_small_caps" || (style.caps === "small_caps" && /^\p{Ll}/u.test(character));
      const last = pieces.at(-1);
      const piece: Piece = {
        kind: face ? kind : "missing",
        start: paragraph.start + at,
        text: character,
        style,
        face: face ?? own,
        heights: own.heights,
        level: levels[at] ?? Number(rightToLeft),
        script: scriptOf(character),
        smallCaps: isSmall && kind === "word" && !face?.hasFeature("smcp"),
        upright: text.vertical && kind !== "space" && (style.baselineDirection !== 2 || isUpright(character)),
        startsWord: breaks.has(at) && kind !== "break" && !(style.noBreak && last?.style.noBreak),
      };
      const apart = piece.startsWord || (hangs && (HANGING.test(character) || HANGING.test(last?.text ?? "")));
      if (last && !apart && joins(last, piece))
        pieces[pieces.length - 1] = { ...last, text: last.text + character, script: last.script ?? piece.script };
      else pieces.push(piece);
      at += character.length;
    }
    return { ...paragraph, pieces };
  });
}
