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
import { shareBefore, type TextModel } from "../../text/model.js";
import { scaledText, styleCharacters, styleParagraphs } from "../../text/runs.js";
import type { Changes } from "../changes.js";
import { checkRoom, roomFor, shrunk } from "./fit.js";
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

async function withSettings(
  given: TextModel,
  { font, size, color, align }: Changes,
  layer: Layer,
  context: EditContext,
): Promise<TextModel> {
  let text = given;
  if (font) text = styleCharacters(text, { font: spelledFont(font, await fontsOf(context), context) });
  if (color) text = styleCharacters(text, { color: { model: "rgb", values: color.rgb }, alpha: color.alpha });
  if (size && text.blockFit) context.warn("field_ignored", SIZES_ARE_FITTED, layer.name);
  if (size) text = scaledText(text, size.factor ?? (size.pixels ?? 0) / emOf(text));
  return align?.horizontal ? aligned(text, align.horizontal, layer) : text;
}

/** Gives a text layer its new words and settings. False if the row asks for what it has, so that its pixels stay. */
export async function retype(layer: Layer, old: Layer, changes: Changes, context: EditContext): Promise<boolean> {
  const { words, styled, font, size, color, align } = changes;
  const hasSettings = Boolean(font ?? size ?? color ?? align);
  if (!hasSettings && (styled ?? words) === undefined) return false;
  const present = textOf(layer);
  const worded = await withNewWords(present, changes, context).catch((error) => {
    throw locate(error, `Layer "${layer.name}"`);
  });
  if (worded === present && !hasSettings) return false;
  const text = await withSettings(await inStoredPlace(layer, worded, context), changes, layer, context);
  const room = await roomFor(layer, context);
  // The designer's own words are left at their size, even where they bleed off the canvas.
  const mayShrink = changes.textFit === "shrink" && (worded !== present || Boolean(font ?? size));
  await setPlacedText(layer, mayShrink ? await shrunk(layer, text, room, context) : text, context);
  await checkRoom(layer, old, room, context);
  return true;
}
