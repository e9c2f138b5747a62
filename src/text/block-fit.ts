import { heightOf, widthOf } from "../base/rect.js";
import { breakLines, type Line, widthOfPieces, withoutTrailingBlanks } from "./lines.js";
import type { BlockFit, TextModel } from "./model.js";
import { splitParagraphs, type Typesetter } from "./pieces.js";
import { styleCharacters, styleParagraphs, withRanges } from "./runs.js";

// Block fit sizes each line to the width of the box, and uses as many lines as its height allows. The result is
// plain font sizes and leading, under which the box breaks the lines in the same places by itself.

const TRIAL_SIZE = 100;
/** Each trial measure is this much of the one before. */
const NARROWING = 0.97;
const MOST_TRIALS = 200;
/** Leaves a line just short of the box, so that rounding cannot wrap it. */
const FULLNESS = 0.9999;

export const SIZES_ARE_FITTED = "The text is dynamic, so its box decides its size";

interface SizedLine {
  line: Line;
  fontSize: number;
  /** From the baseline above, or from the top of the box. */
  leading: number;
}

function lineWidth({ pieces }: Line): number {
  return widthOfPieces(withoutTrailingBlanks(pieces));
}

function sizeLines(lines: readonly Line[], width: number, lineGap: number): SizedLine[] {
  const widest = lines.reduce((most, line) => Math.max(most, lineWidth(line)), 1);
  const sizes = lines.map((line) => (TRIAL_SIZE * width * FULLNESS) / (lineWidth(line) || widest));
  return lines.map((line, i) => {
    const { heights, style } = line.pieces[0];
    const gap = i > 0 ? (lineGap * (sizes[i - 1] + sizes[i])) / 2 : 0;
    return { line, fontSize: sizes[i], leading: sizes[i] * style.verticalScale * heights.ascent + gap };
  });
}

function heightOfLines(lines: readonly SizedLine[]): number {
  return lines.reduce((sum, { leading }) => sum + leading, 0) / FULLNESS;
}

/** One size throughout, and nothing in the way of filling the lines. */
function trialText(text: TextModel, { wordGap }: BlockFit): TextModel {
  const { horizontalScale } = withoutFittedSizes(text).characters[0].style;
  const margins = { firstLineIndent: 0, startIndent: 0, endIndent: 0, spaceBefore: 0, spaceAfter: 0 };
  let trial = styleCharacters(text, {
    fontSize: TRIAL_SIZE,
    autoLeading: false,
    opticalKerning: false,
    horizontalScale,
  });
  trial = styleParagraphs(trial, ({ alignment }) => ({
    ...margins,
    alignment: alignment.startsWith("justify") ? "left" : alignment,
    hyphenate: false,
    hangingPunctuation: false,
    leadingType: 0,
  }));
  for (const { index, 0: spaces } of wordGap === 1 ? [] : text.content.matchAll(/ +/g)) {
    const range = { start: index, end: index + spaces.length };
    trial = styleCharacters(trial, { horizontalScale: horizontalScale * Math.max(0.01, wordGap) }, range);
  }
  return trial;
}

/** The text without the sizes that fitting gave its lines and spaces, which are no styles of the designer's. */
export function withoutFittedSizes(text: TextModel): TextModel {
  if (!text.blockFit) return text;
  const letter = withRanges(text.characters).find(({ start, end }) => text.content.slice(start, end).trim());
  const { fontSize, leading, horizontalScale } = (letter ?? text.characters[0]).style;
  return styleCharacters(text, { fontSize, leading, horizontalScale });
}

/** Whether an edit has asked for a size that the text did not have. */
export function hasNewSizes(text: TextModel, earlier: TextModel): boolean {
  const sizes = new Set(earlier.characters.map(({ style }) => style.fontSize));
  return text.characters.some(({ style }) => !sizes.has(style.fontSize));
}

/** The text with the sizes and leading that fill its box. */
export function fitBlock(text: TextModel, setter: Typesetter): TextModel {
  const { box, blockFit, vertical } = text;
  if (!box || !blockFit) return text;
  const [width, height] = vertical ? [heightOf(box), widthOf(box)] : [widthOf(box), heightOf(box)];
  const trial = trialText(text, blockFit);
  const paragraphs = splitParagraphs(trial, setter);
  const wordStarts = new Set(
    paragraphs.flatMap(({ pieces }) => pieces.filter((p) => p.startsWord).map((p) => p.start)),
  );
  const linesAt = (measure: number): Line[] =>
    paragraphs.flatMap((part) => [...breakLines(part, measure, trial, setter)]);
  let best = sizeLines(linesAt(Infinity), width, blockFit.lineGap);
  let measure = best.reduce((most, { line }) => Math.max(most, lineWidth(line)), 0);
  // The narrowest measure that gives a number of lines also balances them best.
  for (let count = 0; count < MOST_TRIALS && measure > 0; count++) {
    measure *= NARROWING;
    const lines = linesAt(measure);
    const isWhole = ({ isFirst, pieces }: Line, i: number): boolean =>
      isFirst || wordStarts.has(pieces[0].start) || lines[i - 1].pieces.at(-1)?.kind === "break";
    if (!lines.every(isWhole)) break;
    const sized = sizeLines(lines, width, blockFit.lineGap);
    if (heightOfLines(sized) <= height) best = sized;
    else if (lines.length > best.length + 1) break;
  }
  const scale = Math.min(1, height / heightOfLines(best));
  return best.reduce((fitted, { line, fontSize, leading }, i) => {
    const range = { start: line.pieces[0].start, end: best[i + 1]?.line.pieces[0].start ?? Infinity };
    return styleCharacters(fitted, { fontSize: fontSize * scale, leading: leading * scale }, range);
  }, trial);
}
