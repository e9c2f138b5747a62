import { oncePer } from "../base/memo.js";
import { type CharacterStyle, PARAGRAPH_BREAK, type ParagraphStyle, type Run, type TextModel } from "./model.js";

/** UTF-16 units from `start` up to, but not including, `end`. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

export type StyleChange<Style> = Partial<Style> | ((old: Style) => Partial<Style>);

const EVERYTHING: TextRange = { start: 0, end: Infinity };

export function withRanges<Style>(runs: readonly Run<Style>[]): (TextRange & { style: Style })[] {
  let end = 0;
  return runs.map(({ length, style }) => {
    end += length;
    return { start: end - length, end, style };
  });
}

function changed<Style extends object>(style: Style, change: StyleChange<Style>): Style {
  const entries = Object.entries(typeof change === "function" ? change(style) : change);
  return { ...style, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) };
}

/** One run per paragraph of `content`, each in the style that `runs` give its first character. */
export function paragraphRuns(content: string, runs: readonly Run<ParagraphStyle>[]): Run<ParagraphStyle>[] {
  const ranges = withRanges(runs);
  let [start, index] = [0, 0];
  return content.split(PARAGRAPH_BREAK).map(({ length }) => {
    while (index < ranges.length - 1 && ranges[index].end <= start) index++;
    start += length + 1;
    return { length: length + 1, style: ranges[index].style };
  });
}

/** New words in the style of the old first character and first paragraph. */
export function withContent(text: TextModel, content: string): TextModel {
  // Photoshop marks the first character as unkerned, since nothing precedes it. The second tells how the text is kerned.
  const second = withRanges(text.characters).find(({ end }) => end > 1) ?? text.characters[0];
  const { autoKerning, opticalKerning } = second.style;
  const style = { ...text.characters[0].style, autoKerning, opticalKerning, kerning: 0 };
  return {
    ...text,
    content,
    characters: [{ length: content.length + 1, style }],
    paragraphs: paragraphRuns(content, text.paragraphs.slice(0, 1)),
  };
}

/** A range that splits no surrogate pair, and that takes the unseen last break along with the last character. */
function widened(content: string, { start, end }: TextRange): TextRange {
  const splitsPair = (index: number): boolean => (content.codePointAt(index - 1) ?? 0) > 0xffff;
  const last = splitsPair(end) ? end + 1 : end;
  return { start: splitsPair(start) ? start - 1 : start, end: last >= content.length ? content.length + 1 : last };
}

/** Changes properties of the characters in `range`. Undefined values change nothing. */
export function styleCharacters(
  text: TextModel,
  change: StyleChange<CharacterStyle>,
  range: TextRange = EVERYTHING,
): TextModel {
  if (range.start >= Math.max(1, text.content.length)) return text;
  const { start, end } = widened(text.content, range);
  const characters = withRanges(text.characters).flatMap((run) => {
    const [from, to] = [Math.max(run.start, start), Math.min(run.end, end)];
    if (from >= to) return [{ length: run.end - run.start, style: run.style }];
    return [
      { length: from - run.start, style: run.style },
      { length: to - from, style: changed(run.style, change) },
      { length: run.end - to, style: run.style },
    ].filter(({ length }) => length > 0);
  });
  return { ...text, characters };
}

/** Changes properties of every paragraph that `range` touches. */
export function styleParagraphs(
  text: TextModel,
  change: StyleChange<ParagraphStyle>,
  range: TextRange = EVERYTHING,
): TextModel {
  const paragraphs = withRanges(text.paragraphs).map(({ start, end, style }) => ({
    length: end - start,
    style: start < range.end && end > range.start ? changed(style, change) : style,
  }));
  return { ...text, paragraphs };
}

/** The text with its sizes, leading and paragraph spacing multiplied by `factor`. Its box and its anchor stay. */
export function scaledText(text: TextModel, factor: number): TextModel {
  if (factor === 1) return text;
  const sized = styleCharacters(text, ({ fontSize, leading, baselineShift, strokeWidth }) => ({
    fontSize: fontSize * factor,
    leading: leading * factor,
    baselineShift: baselineShift * factor,
    strokeWidth: strokeWidth * factor,
  }));
  return styleParagraphs(sized, ({ spaceBefore, spaceAfter }) => ({
    spaceBefore: spaceBefore * factor,
    spaceAfter: spaceAfter * factor,
  }));
}

/** What Photoshop varies from letter to letter by itself, or what has no look. */
const INCIDENTAL = [
  "sheet",
  "documentSheet",
  "kerning",
  "autoKerning",
  "opticalKerning",
  "language",
  "noBreak",
  "baselineDirection",
];

/** The same for two styles that a reader cannot tell apart. */
export const lookOf = oncePer((style: CharacterStyle): string => {
  const unused = [
    ...(style.autoLeading ? ["leading"] : []),
    ...(style.stroked ? [] : ["strokeColor", "strokeAlpha", "strokeWidth", "fillFirst"]),
  ];
  const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? Math.round(value * 100) : value);
  const entries = Object.entries(style).filter(([key]) => !INCIDENTAL.includes(key) && !unused.includes(key));
  return JSON.stringify(entries.sort(), rounded);
});

/** The text's different looks in order, each with the index of its first letter. Spaces have no look of their own. */
export function looksIn({ characters, content }: TextModel): Map<string, number> {
  const looks = new Map<string, number>();
  for (const { start, end, style } of withRanges(characters)) {
    const letter = content.slice(start, end).search(/[^\s\p{Cc}]/u);
    if (letter >= 0 && !looks.has(lookOf(style))) looks.set(lookOf(style), start + letter);
  }
  return looks;
}
