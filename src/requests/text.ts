import { invalidParameters } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import type { EditContext } from "../edit/context.js";
import {
  asPointText,
  asTyped,
  blankText,
  fontsOf,
  inBox,
  nameAfterWords,
  setText,
  spelledFont,
  textColorIn,
  textOf,
  withWords,
} from "../edit/text/index.js";
import type { LayerEdit } from "../schema/layers.js";
import type { CharacterStyleEdit, TextEdit, TextFrame } from "../schema/text.js";
import { SIZES_ARE_FITTED, withoutFittedSizes } from "../text/block-fit.js";
import type { FontLibrary } from "../text/fonts/library.js";
import type { CharacterStyle, TextModel } from "../text/model.js";
import { looksIn, type StyleChange, styleCharacters, styleParagraphs, type TextRange } from "../text/runs.js";
import {
  CHARACTER_STYLES,
  fromRequest,
  PARAGRAPH_STYLES,
  type PlainCharacterStyle,
  type PlainParagraphStyle,
} from "../text/style-table.js";
import { colorDoubt, requestedColor } from "./font-color.js";

function withFrame(text: TextModel, { type, origin, bounds }: TextFrame): TextModel {
  if (bounds) return inBox(text, bounds);
  if (type === "area" && !text.box) throw invalidParameters("text.frame.bounds is required to make area text");
  return type === "area" ? text : asPointText(text, origin);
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
    color: fontColor && textColorIn(requestedColor(fontColor), layer.document.space),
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
      : asTyped(edit.content.slice(0, at), context).length + Math.max(0, at - edit.content.length);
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
  let text = isNew ? await blankText(layer.document, context) : textOf(layer);
  const looks = edit.content && !edit.characterStyles?.length ? looksIn(withoutFittedSizes(text)).size : 1;
  if (looks > 1)
    context.warn(
      "styles_lost",
      `The text had ${looks} styles; as in the cloud, the new words all take the first`,
      layer.name,
    );
  if (edit.content !== undefined) text = withWords(text, edit.content, context);
  if (isNew && !name) nameAfterWords(layer, text);
  if (edit.frame) text = withFrame(text, edit.frame);
  if (edit.antiAliasing) text = { ...text, antiAliasing: edit.antiAliasing };
  if (edit.textOrientation) text = { ...text, vertical: edit.textOrientation === "vertical" };
  const styled = withDynamicText(withStyles(text, edit, layer, fonts, context), edit);
  const hasSizes = edit.characterStyles?.some(
    ({ characterStyle }) => characterStyle?.fontSize ?? characterStyle?.lineHeight,
  );
  if (styled.blockFit && hasSizes && !edit.dynamicText) context.warn("field_ignored", SIZES_ARE_FITTED, layer.name);
  await setText(layer, styled, context);
}
