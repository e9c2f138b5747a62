import { locate } from "../../base/errors.js";
import { compose, invert, mapRect, translation } from "../../base/matrix.js";
import { widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { EditContext } from "../../edit/context.js";
import {
  directed,
  emOf,
  fontsOf,
  inStoredPlace,
  setPlacedText,
  spelledFont,
  textOf,
  withParagraphBreaks,
} from "../../edit/text/index.js";
import { SIZES_ARE_FITTED, withoutFittedSizes } from "../../text/block-fit.js";
import { pixelsPerEm } from "../../text/glyph-image.js";
import { shareBefore, type TextModel } from "../../text/model.js";
import { scaledText, styleCharacters, styleParagraphs } from "../../text/runs.js";
import type { Changes, TextSize } from "../changes.js";
import { roomFor } from "../checks/room.js";
import type { Design } from "../sight/design.js";
import { fittedText, LEAST_READABLE } from "./fit.js";
import { withKeptStyles } from "./keep-styles.js";
import { asCell } from "./present.js";
import { taggedWords, withTaggedWords } from "./tags.js";

/** The same object if the cell has the words that the text has. */
async function withNewWords(text: TextModel, { words, styled }: Changes, context: EditContext): Promise<TextModel> {
  const given = styled ?? words;
  if (given === undefined || asCell(given) === asCell(styled === undefined ? text.content : taggedWords(text)))
    return text;
  const content = withParagraphBreaks(given);
  const worded =
    styled === undefined ? await withKeptStyles(withoutFittedSizes(text), content) : withTaggedWords(text, content);
  return directed(worded, context);
}

/** Point text is aligned within the stretch that the template's words take up. */
function aligned(text: TextModel, alignment: "left" | "center" | "right", layer: Layer): TextModel {
  const turned = styleParagraphs(text, { alignment });
  if (text.box || text.path || text.vertical) return turned;
  const width = widthOf(mapRect(invert(text.matrix), layer.bounds));
  const shift = (shareBefore(alignment) - shareBefore(text.paragraphs[0].style.alignment)) * width;
  return { ...turned, matrix: compose(translation(shift, 0), text.matrix) };
}

function withLeading(text: TextModel, { pixels, factor = 1 }: TextSize): TextModel {
  const leadingOf = (fontSize: number): number =>
    pixels === undefined ? factor * fontSize : pixels / pixelsPerEm(text.matrix);
  return styleCharacters(text, ({ fontSize }) => ({ autoLeading: false, leading: leadingOf(fontSize) }));
}

async function withSettings(
  given: TextModel,
  { font, size, color, align, leading }: Changes,
  layer: Layer,
  context: EditContext,
): Promise<TextModel> {
  let text = given;
  if (font) text = styleCharacters(text, { font: spelledFont(font, await fontsOf(context), context) });
  if (color) text = styleCharacters(text, { color: { model: "rgb", values: color.rgb }, alpha: color.alpha });
  if (size && text.blockFit) context.warn("field_ignored", SIZES_ARE_FITTED, layer.name);
  if (size) text = scaledText(text, size.factor ?? (size.pixels ?? 0) / emOf(text));
  if (leading) text = withLeading(text, leading);
  return align?.horizontal ? aligned(text, align.horizontal, layer) : text;
}

/** Whether the row says more of a text than its words. */
export function restyles({ font, size, color, align, leading, valign }: Changes): boolean {
  return Boolean(font ?? size ?? color ?? align ?? leading ?? valign);
}

async function fitted(
  layer: Layer,
  text: TextModel,
  changes: Changes,
  design: Design,
  context: EditContext,
): Promise<TextModel> {
  const { textFit = "none", valign, minSize, align, leading } = changes;
  if (valign && text.path)
    context.warn("field_ignored", "valign has no effect on text on a path or in a shape", layer.name);
  if (textFit === "none" && !valign) return text;
  const designed = emOf(textOf(design.before(layer) ?? layer));
  const floor = minSize && (minSize.pixels ?? (minSize.factor ?? 0) * designed) / emOf(text);
  const fitting = { textFit, valign, floor, isAligned: align !== undefined, hasLeading: leading !== undefined };
  const result = await fittedText(layer, text, await roomFor(layer, design, context), fitting, context);
  const share = emOf(result) / designed;
  if (!minSize && share < LEAST_READABLE && emOf(result) < emOf(text)) {
    const message = `To fit, the text has ${Math.round(share * 100)}% of the designer's size, ${emOf(result).toFixed(1)} px`;
    context.warn("text_too_small", message, layer.name);
  }
  return result;
}

/** Gives a text layer its new words and settings. False if the row asks for what it has, so that its pixels stay. */
export async function retype(layer: Layer, changes: Changes, design: Design, context: EditContext): Promise<boolean> {
  const { words, styled, font, size, leading } = changes;
  if (!restyles(changes) && (styled ?? words) === undefined) return false;
  const present = textOf(layer);
  const worded = await withNewWords(present, changes, context).catch((error) => {
    throw locate(error, `Layer "${layer.name}"`);
  });
  if (worded === present && !restyles(changes)) return false;
  const text = await withSettings(await inStoredPlace(layer, worded, context), changes, layer, context);
  // The designer's own words are left at their size, even where they bleed off the canvas.
  const mayGrow = worded !== present || Boolean(font ?? size ?? leading);
  const textFit = mayGrow ? changes.textFit : "none";
  await setPlacedText(layer, await fitted(layer, text, { ...changes, textFit }, design, context), context);
  return true;
}
