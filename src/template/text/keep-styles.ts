import type { CharacterStyle, Run, TextModel } from "../../text/model.js";
import { lookOf, looksIn, paragraphRuns, withContent, withRanges } from "../../text/runs.js";

// New words in a template's styles: unchanged words keep theirs, and changed ones take those of the words they replace.

interface Word {
  start: number;
  text: string;
}

/** For each unit of a new text, the index of the old unit whose style it takes. */
export type Origins = number[];

const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}";
/** A price's sign and its figures often differ in style, so each is a word. So is each letter of an unspaced script. */
const WORD = new RegExp(`[${UNSPACED}]|\\p{N}+|(?:(?![${UNSPACED}])[\\p{L}\\p{M}])+|[^\\s\\p{Cc}\\p{L}\\p{N}]+`, "gu");
const LINE = /[^\r\p{Cc}]*(?:\t[^\r\p{Cc}]*)*/uy;
/** Texts that differ in more words than this count as having none in common. */
const MOST_EDITS = 1000;

function wordsIn(content: string, [start, end]: readonly number[]): Word[] {
  return [...content.slice(start, end).matchAll(WORD)].map((match) => ({ start: start + match.index, text: match[0] }));
}

/** The start and end of each line that has ink. */
function linesIn(content: string): number[][] {
  const lines: number[][] = [];
  for (let start = 0; start < content.length; start = LINE.lastIndex + 1) {
    LINE.lastIndex = start;
    if (LINE.exec(content)?.[0].trim()) lines.push([start, LINE.lastIndex]);
  }
  return lines;
}

/** For each new word, the old one that it is or replaces. One that is only added follows the word before it. */
async function counterparts(old: readonly Word[], fresh: readonly Word[]): Promise<Word[]> {
  const { diffArrays } = await import("diff");
  const [before, after] = [old, fresh].map((words) => words.map(({ text }) => text.toLowerCase()));
  const steps = diffArrays(before, after, { maxEditLength: MOST_EDITS }) ?? [
    { removed: true, added: false, count: old.length },
    { removed: false, added: true, count: fresh.length },
  ];
  const matched: Word[] = [];
  let [next, removed] = [0, [] as Word[]];
  for (const step of steps) {
    const taken = step.added ? [] : old.slice(next, next + step.count);
    const replaced = removed.length > 0 ? removed : [old[Math.max(0, next - 1)]];
    for (let i = 0; !step.removed && i < step.count; i++)
      matched.push(step.added ? replaced[spread(i, step.count, replaced.length)] : taken[i]);
    next += taken.length;
    removed = step.removed ? taken : [];
  }
  return matched;
}

/** The place among `others` that corresponds to `index` among `count`: the first to the first, the last to the last. */
function spread(index: number, count: number, others: number): number {
  return count === 1 ? 0 : Math.ceil((index * (others - 1)) / (count - 1) - 0.5);
}

async function originsOf(old: string, content: string): Promise<Origins> {
  const [oldLines, lines] = [old, content].map(linesIn);
  // A title and its subtitle keep their styles line by line.
  const pairs =
    oldLines.length === lines.length
      ? lines.map((line, i) => [oldLines[i], line])
      : [[old, content].map(({ length }) => [0, length])];
  const origins: Origins = new Array(content.length).fill(-1);
  for (const [oldLine, line] of pairs) {
    const [before, words] = [wordsIn(old, oldLine), wordsIn(content, line)];
    const matched = before.length > 0 ? await counterparts(before, words) : [];
    for (const [index, { start, text }] of matched.entries()) {
      const word = words[index];
      const hasInitial = word.text.length > 1 && text.length > 1;
      for (let i = 0; i < word.text.length; i++)
        origins[word.start + i] =
          start + Math.max(Number(hasInitial && i > 0), spread(i, word.text.length, text.length));
    }
  }
  return withSpaces(origins, old);
}

/** A space takes the style of the old space in its place, so that an underline ends where it did. */
function withSpaces(origins: Origins, old: string): Origins {
  let last = origins.find((origin) => origin >= 0) ?? 0;
  return origins.map((origin, index) => {
    if (origin >= 0) last = origin;
    const goesOn = origins[index + 1] >= 0 && origins[index + 1] <= last;
    return origin < 0 && !goesOn && /\s/.test(old[last + 1] ?? "") ? last + 1 : last;
  });
}

/** The n-th paragraph takes the settings of the old n-th, or of the last. */
function paragraphsFor(content: string, { paragraphs }: TextModel): TextModel["paragraphs"] {
  return paragraphRuns(content, paragraphs).map(({ length }, index) => ({
    length,
    style: paragraphs[Math.min(index, paragraphs.length - 1)].style,
  }));
}

/** The text with other words, each unit in the style of its origin. Kerning that was set by hand is for other pairs. */
export function restyled(text: TextModel, content: string, origins: Origins): TextModel {
  const { autoKerning, opticalKerning } = withContent(text, "").characters[0].style;
  const runs = withRanges(text.characters).map((run) => ({ ...run, look: lookOf(run.style) }));
  const characters: (Run<CharacterStyle> & { length: number })[] = [];
  let lastLook: string | undefined;
  for (let i = 0; i <= content.length; i++) {
    const origin = origins[Math.min(i, content.length - 1)] ?? 0;
    const { style, look } = runs.find(({ end }) => end > origin) ?? runs[0];
    const endsPair = (content.codePointAt(i - 1) ?? 0) > 0xffff;
    if (look === lastLook || endsPair) {
      characters[characters.length - 1].length++;
      continue;
    }
    characters.push({ length: 1, style: { ...style, autoKerning, opticalKerning, kerning: 0 } });
    lastLook = look;
  }
  return { ...text, content, characters, paragraphs: paragraphsFor(content, text) };
}

export async function withKeptStyles(text: TextModel, content: string): Promise<TextModel> {
  const [first = 0, ...others] = looksIn(text).values();
  const origins = others.length > 0 ? await originsOf(text.content, content) : new Array(content.length).fill(first);
  return restyled(text, content, origins);
}
