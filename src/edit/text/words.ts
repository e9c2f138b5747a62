import type { Matrix, Point } from "../../base/matrix.js";
import { mapPoint } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import { colorSpace } from "../../color/color-space.js";
import { type Color, colorIn } from "../../color/convert.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import type { TextModel } from "../../text/model.js";
import { DIRECTIONS, PARAGRAPH_BREAK } from "../../text/model.js";
import { newText } from "../../text/new-text.js";
import { withContent, withRanges } from "../../text/runs.js";
import { readsRightToLeft } from "../../text/unicode.js";
import type { EditContext } from "../context.js";
import { defaultFont, fontsOf } from "./fonts.js";

// Changes to a text that draw nothing yet. `setText` gives the result to a layer.

const LONGEST_NAME = 31;
/** In ems: where a box has its first baseline. */
export const FIRST_BASELINE = 0.72;

export function withParagraphBreaks(words: string): string {
  return words.replace(/\r?\n/g, PARAGRAPH_BREAK);
}

/** Words as the job reads their line ends. */
export function asTyped(words: string, { textRules }: EditContext): string {
  return textRules.lineFeedsStartParagraphs ? withParagraphBreaks(words) : words;
}

/** Each paragraph that has letters takes its direction from them. */
function withOwnDirections(text: TextModel): TextModel {
  const paragraphs = withRanges(text.paragraphs).map(({ start, end, style }) => {
    const isRightToLeft = readsRightToLeft(text.content.slice(start, end));
    const direction = isRightToLeft === undefined ? style.direction : DIRECTIONS[Number(isRightToLeft)];
    return { length: end - start, style: direction === style.direction ? style : { ...style, direction } };
  });
  return { ...text, paragraphs };
}

/** A text that has new words, in the direction that the job gives those. */
export function directed(text: TextModel, { textRules }: EditContext): TextModel {
  return textRules.wordsSetDirection ? withOwnDirections(text) : text;
}

/** New words in the text's first style. */
export function withWords(text: TextModel, words: string, context: EditContext): TextModel {
  return directed(withContent(text, asTyped(words, context)), context);
}

/** The text of a new layer: no words, in the middle of the canvas. */
export async function blankText({ header }: PsdDocument, context: EditContext): Promise<TextModel> {
  return newText({ x: header.width / 2, y: header.height / 2 }, defaultFont(await fontsOf(context), context));
}

/** As Photoshop names a new text layer. */
export function nameAfterWords(layer: Layer, { content }: TextModel): void {
  layer.name = [...content.replace(/\p{Cc}+/gu, " ").trim()].slice(0, LONGEST_NAME).join("") || layer.name;
}

function startingAt([xx, xy, yx, yy]: Matrix, { x, y }: Point): Matrix {
  return [xx, xy, yx, yy, x, y];
}

/** `bounds` is on the canvas. The text keeps its scale and its angle, and turns about the box's first corner. */
export function inBox(text: TextModel, bounds: Rect): TextModel {
  const [xx, xy, yx, yy] = text.matrix;
  const box = rectAt(0, 0, widthOf(bounds) / (Math.hypot(xx, xy) || 1), heightOf(bounds) / (Math.hypot(yx, yy) || 1));
  return { ...text, box, path: undefined, matrix: startingAt(text.matrix, { x: bounds.left, y: bounds.top }) };
}

/** Without an `origin`, its first line stays where it is. */
export function asPointText(text: TextModel, origin?: Point): TextModel {
  const { box, matrix, characters } = text;
  const firstBaseline = box
    ? { x: box.left, y: box.top + FIRST_BASELINE * characters[0].style.fontSize }
    : { x: 0, y: 0 };
  const start = origin ?? mapPoint(matrix, firstBaseline);
  return { ...text, box: undefined, path: undefined, blockFit: undefined, matrix: startingAt(matrix, start) };
}

/** A colour as text stores it: in RGB or CMYK, or as a grey in a grey document. */
export function textColorIn(color: Color, space: ColorSpace): Color {
  if (color.model === "rgb" || color.model === "cmyk" || (color.model === "grayscale" && space.model === "grayscale"))
    return color;
  const model = space.model === "cmyk" ? "cmyk" : "rgb";
  const profile = space.model === model && space.depth !== 32 ? space.profile : undefined;
  return { model, values: colorIn(color, colorSpace(model, 16, profile)) };
}
