import type { Bidi } from "bidi-js";
import { Memo } from "../base/memo.js";

/** The Unicode algorithms that layout needs, which are slow to load. */
export interface Unicode {
  /** The places in a paragraph where a line may start. */
  lineBreaks(text: string): Set<number>;
  /** The embedding level of each UTF-16 unit; odd ones run right to left. */
  levels(text: string, rightToLeft: boolean): Uint8Array;
  mirrored(character: string): string;
}

const RIGHT_TO_LEFT =
  /[\u0590-\u08ff\u200f\u202a-\u202e\u2066-\u2069\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
/** Latin letters and their punctuation, none of which combine. */
const ONE_UNIT_EACH = /^[ -\u02ff]*$/;

/** Unicode lets a line break between these, but a reader needs the number whole. */
const WIDE_DIGITS = /^[０-９]{2}$/;
const UNSPACED = /[\p{Script=Thai}\p{Script=Lao}\p{Script=Khmer}\p{Script=Myanmar}]/u;

let segmenter: Intl.Segmenter | undefined;
let wordSegmenter: Intl.Segmenter | undefined;
let bidi: Bidi | undefined;

/** What a reader takes for one character each. */
export function graphemes(text: string): string[] {
  if (ONE_UNIT_EACH.test(text)) return text.split("");
  segmenter ??= new Intl.Segmenter("und");
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

/** These scripts put no spaces between words, so it takes a dictionary to find where a line may break. */
function wordBreaks(text: string): number[] {
  if (!UNSPACED.test(text)) return [];
  wordSegmenter ??= new Intl.Segmenter("und", { granularity: "word" });
  const words = Array.from(wordSegmenter.segment(text));
  const isUnspacedWord = (i: number): boolean => words[i]?.isWordLike === true && UNSPACED.test(words[i].segment);
  return words.filter((_, i) => isUnspacedWord(i) && isUnspacedWord(i - 1)).map(({ index }) => index);
}

/** The direction of most of a paragraph's words, or else of its first. Undefined if it has no letters. */
export function readsRightToLeft(paragraph: string): boolean | undefined {
  const directions = (paragraph.match(/\p{L}[\p{L}\p{M}]*/gu) ?? []).map((word) => RIGHT_TO_LEFT.test(word));
  const lead = 2 * directions.filter(Boolean).length - directions.length;
  return lead === 0 ? directions[0] : lead > 0;
}

/** The bidirectional algorithm is loaded only for a `text` or a direction that calls for it. */
export async function loadUnicode(text: string, rightToLeft: boolean): Promise<Unicode> {
  const { LineBreaker } = await import("linebreak");
  if (!bidi && (rightToLeft || RIGHT_TO_LEFT.test(text))) {
    const { default: createBidi } = (await import("bidi-js")) as unknown as { default: () => Bidi };
    bidi = createBidi();
  }
  return {
    lineBreaks(paragraph) {
      const places = Array.from(new LineBreaker(paragraph), ({ position }) => position);
      const splitsNumber = (at: number): boolean => WIDE_DIGITS.test(paragraph.slice(at - 1, at + 1));
      return new Set([...places.filter((at) => !splitsNumber(at)), ...wordBreaks(paragraph)]);
    },
    levels: (paragraph, fromRight) =>
      bidi && (fromRight || RIGHT_TO_LEFT.test(paragraph))
        ? bidi.getEmbeddingLevels(paragraph, fromRight ? "rtl" : "ltr").levels
        : new Uint8Array(paragraph.length),
    mirrored: (character) => bidi?.getMirroredCharacter(character) ?? character,
  };
}

const SCRIPTS = (
  "Latin Cyrillic Greek Arabic Hebrew Han Hiragana Katakana Hangul Thai Devanagari Bengali Gurmukhi Gujarati Oriya " +
  "Tamil Telugu Kannada Malayalam Sinhala Lao Tibetan Myanmar Khmer Syriac Thaana Armenian Georgian Ethiopic"
).split(" ");
const scriptPatterns = new Memo<RegExp>(SCRIPTS.length);

/** Undefined for digits, punctuation and the like, which go with their neighbours. */
export function scriptOf(character: string): string | undefined {
  const isIn = (script: string): boolean =>
    scriptPatterns.get(script, () => new RegExp(`^\\p{Script=${script}}`, "u")).test(character);
  return /^\p{L}/u.test(character) ? SCRIPTS.find(isIn) : undefined;
}

const JOINED_SCRIPTS = new Set(
  "Arabic Syriac Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada Malayalam Sinhala Tibetan Myanmar Khmer".split(
    " ",
  ),
);

/** Whether a script's letters join or stack, so that tracking or optical kerning would tear its words apart. */
export function isJoined(script: string | undefined): boolean {
  return JOINED_SCRIPTS.has(script ?? "");
}

/** Whether a character is an emoji by nature, or is marked as one. */
export function wantsColor(character: string): boolean {
  return /\p{Emoji_Presentation}|\ufe0f/u.test(character) && !character.includes("\ufe0e");
}

/** Whether a character stands upright in vertical text whatever the style says. */
export function isUpright(character: string): boolean {
  return /^[\u1100-\u11ff\u2460-\u24ff\u25a0-\u27bf\u2e80-\ua4cf\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe4f\uff01-\uff60\uffe0-\uffe6\u{1f000}-\u{3ffff}]/u.test(
    character,
  );
}

/** Items of a line, from logical order into their order from left to right. */
export function visualOrder<T extends { level: number }>(items: readonly T[]): T[] {
  const ordered = [...items];
  for (let level = items.reduce((highest, item) => Math.max(highest, item.level), 0); level > 0; level--) {
    for (let start = 0; start < ordered.length; start++) {
      let end = start;
      while (end < ordered.length && ordered[end].level >= level) end++;
      for (let [a, b] = [start, end - 1]; a < b; a++, b--) [ordered[a], ordered[b]] = [ordered[b], ordered[a]];
      start = end;
    }
  }
  return ordered;
}
