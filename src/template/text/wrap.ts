import { Composer, widthOfPieces, withoutTrailingBlanks } from "../../text/lines.js";
import type { Run, TextModel } from "../../text/model.js";
import { PARAGRAPH_BREAK, SOFT_BREAK } from "../../text/model.js";
import type { Typesetter } from "../../text/pieces.js";
import { splitParagraphs } from "../../text/pieces.js";
import { styleCharacters, styleParagraphs, withRanges } from "../../text/runs.js";

// Breaking point text into more lines. The breaks are Photoshop's forced ones, so its paragraphs stay as they are.

interface Word {
  start: number;
  /** With the spaces after it, and without. */
  advance: number;
  width: number;
  startsLine: boolean;
}

const SEARCH_STEPS = 14;
const TOLERANCE = 1e-3;
/** In ems. One line may have been given any leading, since nobody saw it. Outside these it is taken for such a one. */
const [LEAST_LEADING, MOST_LEADING] = [0.85, 1.6];

function wordsOf(given: TextModel, setter: Typesetter): Word[] {
  const text = styleParagraphs(given, {
    hyphenate: false,
    alignment: "left",
    firstLineIndent: 0,
    startIndent: 0,
    endIndent: 0,
  });
  const words: Word[] = [];
  for (const paragraph of splitParagraphs(text, setter)) {
    let startsLine = true;
    for (const composer = new Composer(paragraph, text, setter); !composer.isDone; ) {
      const { pieces } = composer.take(widthOfPieces(withoutTrailingBlanks(composer.nextWord().pieces)) + TOLERANCE);
      words.push({
        start: pieces[0].start,
        advance: widthOfPieces(pieces),
        width: widthOfPieces(withoutTrailingBlanks(pieces)),
        startsLine,
      });
      startsLine = pieces.at(-1)?.kind === "break";
    }
  }
  return words;
}

/** Where lines must start so that none is wider than `measure`, unless one word is. */
function breaksWithin(words: readonly Word[], measure: number): number[] {
  const starts: number[] = [];
  let used = 0;
  for (const { start, advance, width, startsLine } of words) {
    const breaks = !startsLine && used + width > measure;
    if (breaks) starts.push(start);
    used = (breaks || startsLine ? 0 : used) + advance;
  }
  return starts;
}

/** At most `count` breaks, which make the longest line as short as it can be. */
function balancedBreaks(words: readonly Word[], count: number): number[] {
  let [tooNarrow, wideEnough] = [0, words.reduce((sum, { advance }) => sum + advance, 0)];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const measure = (tooNarrow + wideEnough) / 2;
    if (breaksWithin(words, measure).length <= count) wideEnough = measure;
    else tooNarrow = measure;
  }
  return breaksWithin(words, Math.max(wideEnough, ...words.map(({ width }) => width)));
}

function lengthenedAt<Style>(runs: readonly Run<Style>[], index: number): Run<Style>[] {
  const at = withRanges(runs).findIndex(({ end }) => end >= index);
  return runs.with(at, { ...runs[at], length: runs[at].length + 1 });
}

/** A break takes the place of the space before it, if there is one. */
function brokenAt(text: TextModel, start: number): TextModel {
  const { content, characters, paragraphs } = text;
  if (content[start - 1] === " ")
    return { ...text, content: content.slice(0, start - 1) + SOFT_BREAK + content.slice(start) };
  return {
    ...text,
    content: content.slice(0, start) + SOFT_BREAK + content.slice(start),
    characters: lengthenedAt(characters, start),
    paragraphs: lengthenedAt(paragraphs, start),
  };
}

/** The text with one more line, then two, up to `most`, for as long as its words can be broken further. */
export function wrappings(text: TextModel, setter: Typesetter, most: number): TextModel[] {
  const words = wordsOf(text, setter);
  const choices = Array.from({ length: most }, (_, i) => balancedBreaks(words, i + 1)).filter(
    (starts, i) => starts.length === i + 1,
  );
  return choices.map((starts) => starts.reduceRight(brokenAt, text));
}

export function hasOneLine({ content }: TextModel): boolean {
  return !content.trim().includes(PARAGRAPH_BREAK) && !content.trim().includes(SOFT_BREAK);
}

/** For a text that had one line, and is to have more. */
export function withUsableLeading(text: TextModel): TextModel {
  return styleCharacters(text, ({ leading, fontSize, autoLeading }) => ({
    autoLeading: autoLeading || leading < LEAST_LEADING * fontSize || leading > MOST_LEADING * fontSize,
  }));
}
