import { invalidParameters } from "../../base/errors.js";
import { type Matrix, mapPoint } from "../../base/matrix.js";
import { heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { LayerEdit } from "../../schema/layers.js";
import type { CharacterStyleEdit, TextEdit, TextFrame } from "../../schema/text.js";
import type { FontLibrary } from "../../text/fonts/library.js";
import { type CharacterStyle, DIRECTIONS, PARAGRAPH_BREAK, type TextModel } from "../../text/model.js";
import { newText } from "../../text/new-text.js";
import {
  looksIn,
  type StyleChange,
  styleCharacters,
  styleParagraphs,
  type TextRange,
  withContent,
  withRanges,
} from "../../text/runs.js";
import {
  CHARACTER_STYLES,
  fromRequest,
  PARAGRAPH_STYLES,
  type PlainCharacterStyle,
  type PlainParagraphStyle,
} from "../../text/style-table.js";
import { readsRightToLeft } from "../../text/unicode.js";
import type { EditContext } from "../context.js";
import { colorDoubt, textColor } from "./font-color.js";
import { defaultFont, fontsOf, spelledFont } from "./fonts.js";
import { setText, textOf } from "./redraw.js";

const LONGEST_NAME = 31;

/** In the default mode, every kind of line end starts a paragraph. */
function withParagraphBreaks(content: string, { strict }: EditContext): string {
  return strict ? content : content.replace(/\r?\n/g, PARAGRAPH_BREAK);
}

/** Each paragraph that has letters takes its direction from them. */
export function withOwnDirections(text: TextModel): TextModel {
  const paragraphs = withRanges(text.paragraphs).map(({ start, end, style }) => {
    const isRightToLeft = readsRightToLeft(text.content.slice(start, end));
    const direction = isRightToLeft === undefined ? style.direction : DIRECTIONS[Number(isRightToLeft)];
    return { length: end - start, style: direction === style.direction ? style : { ...style, direction } };
  });
  return { ...text, paragraphs };
}

/** New words in the text's first style. In the default mode they set their own direction. */
export function withWords(text: TextModel, words: string, context: EditContext): TextModel {
  const worded = withContent(text, withParagraphBreaks(words, context));
  return context.strict ? worded : withOwnDirections(worded);
}

/** A frame is given on the canvas. The text keeps its scale and its angle, and turns about the frame's first corner. */
export function withFrame(text: TextModel, { type, origin, bounds }: TextFrame): TextModel {
  const [xx, xy, yx, yy] = text.matrix;
  const at = (x: number, y: number): Matrix => [xx, xy, yx, yy, x, y];
  if (bounds) {
    const box = rectAt(0, 0, widthOf(bounds) / (Math.hypot(xx, xy) || 1), heightOf(bounds) / (Math.hypot(yx, yy) || 1));
    return { ...text, box, path: undefined, matrix: at(bounds.left, bounds.top) };
  }
  if (type === "area" && !text.box) throw invalidParameters("text.frame.bounds is required to make area text");
  if (type === "area") return text;
  const firstBaseline = text.box && { x: text.box.left, y: text.box.top + 0.72 * text.characters[0].style.fontSize };
  const { x, y } = origin ?? mapPoint(text.matrix, firstBaseline ?? { x: 0, y: 0 });
  return { ...text, box: undefined, path: undefined, blockFit: undefined, matrix: at(x, y) };
}

function characterChange(
  edit: CharacterStyleEdit,
  layer: Layer,
  fonts: FontLibrary,
  context: EditContext,
): StyleChange<CharacterStyle> {
  const { font, fontSize, fontColor, lineHeight, letterSpacing } = edit;
  const doubt = fontColor && colorDoubt(fontColor);
  if (doubt) context.warn("font_color_range", doubt, layer.name);
  const change = {
    ...fromRequest<PlainCharacterStyle>(CHARACTER_STYLES, edit),
    font: font?.postScriptName ? spelledFont(font.postScriptName, fonts, context) : undefined,
    color: fontColor && textColor(fontColor, layer.document.space),
    alpha: edit.fontAlpha,
    autoLeading: edit.autoLeading ?? (lineHeight === undefined ? undefined : false),
  };
  if (letterSpacing === undefined) return change;
  return (old) => ({ ...change, tracking: Math.round((1000 * letterSpacing) / (fontSize ?? old.fontSize)) || 0 });
}

function withStyles(
  given: TextModel,
  edit: TextEdit,
  layer: Layer,
  fonts: FontLibrary,
  context: EditContext,
): TextModel {
  // Ranges count the request's characters, in which a line end may be two.
  const index = (at: number): number =>
    edit.content === undefined
      ? at
      : withParagraphBreaks(edit.content.slice(0, at), context).length + Math.max(0, at - edit.content.length);
  const rangeOf = (field: string, apply?: { from: number; to: number }): TextRange | undefined => {
    if (apply && index(apply.from) >= Math.max(1, given.content.length))
      context.warn("field_ignored", `text.${field}.apply starts at ${apply.from}, past the text's end`, layer.name);
    return apply && { start: index(apply.from), end: index(apply.to + 1) };
  };
  let text = given;
  for (const [i, { apply, characterStyle = {} }] of (edit.characterStyles ?? []).entries())
    text = styleCharacters(
      text,
      characterChange(characterStyle, layer, fonts, context),
      rangeOf(`characterStyles[${i}]`, apply),
    );
  for (const [i, { apply, paragraphStyle = {} }] of (edit.paragraphStyles ?? []).entries()) {
    const change = fromRequest<PlainParagraphStyle>(PARAGRAPH_STYLES, paragraphStyle);
    text = styleParagraphs(text, change, rangeOf(`paragraphStyles[${i}]`, apply));
  }
  return text;
}

function withDynamicText(text: TextModel, { dynamicText }: TextEdit): TextModel {
  if (dynamicText?.layoutType !== "block_fit") return dynamicText ? { ...text, blockFit: undefined } : text;
  if (!text.box) throw invalidParameters("text.dynamicText: block_fit needs an area frame");
  const { lineGap = text.blockFit?.lineGap ?? 0.25, wordGap = text.blockFit?.wordGap ?? 1 } = dynamicText;
  return { ...text, path: undefined, blockFit: { lineGap, wordGap } };
}

/** Applies an entry's `text` to a new or an existing text layer. */
export async function editText(
  layer: Layer,
  { text: edit, name }: LayerEdit,
  context: EditContext,
  isNew: boolean,
): Promise<void> {
  if (!edit) return;
  const fonts = await fontsOf(context);
  const { width, height } = layer.document.header;
  let text = isNew ? newText({ x: width / 2, y: height / 2 }, defaultFont(fonts, context)) : textOf(layer);
  const looks = edit.content && !edit.characterStyles?.length ? looksIn(text).size : 1;
  if (looks > 1)
    context.warn(
      "styles_lost",
      `The text had ${looks} styles; as in the cloud, the new words all take the first`,
      layer.name,
    );
  if (edit.content !== undefined) text = withWords(text, edit.content, context);
  if (isNew && !name)
    layer.name = [...text.content.replace(/\p{Cc}+/gu, " ").trim()].slice(0, LONGEST_NAME).join("") || layer.name;
  if (edit.frame) text = withFrame(text, edit.frame);
  if (edit.antiAliasing) text = { ...text, antiAliasing: edit.antiAliasing };
  if (edit.textOrientation) text = { ...text, vertical: edit.textOrientation === "vertical" };
  await setText(layer, withDynamicText(withStyles(text, edit, layer, fonts, context), edit), context);
}
