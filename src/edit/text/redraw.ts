import { JobError, locate } from "../../base/errors.js";
import { compose, isPixelShift, type Matrix, translation } from "../../base/matrix.js";
import { heightOf, isEmpty, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { writePixels } from "../../document/pixels.js";
import { drawText } from "../../text/draw.js";
import { readFullText } from "../../text/full-text.js";
import type { TextModel } from "../../text/model.js";
import { hasEditableText, readStoredText, storeText, writeText } from "../../text/stored-text.js";
import type { EditContext } from "../context.js";
import { type LayerChange, transformPixels } from "../transform/layer-change.js";
import { listCharacters } from "./fonts.js";
import { inStoredPlace, misplacement } from "./place.js";
import { hiddenWords, type SetText, typeset } from "./typeset.js";

async function draw(layer: Layer, set: SetText): Promise<SetText> {
  try {
    writePixels(layer, await drawText(set.text, set.layout, layer.document.space), false);
    return set;
  } catch (error) {
    throw locate(error, `Layer "${layer.name}"`);
  }
}

function report(layer: Layer, set: SetText, { warn, textRules }: EditContext): void {
  const { text, layout, chooser } = set;
  const { name } = layer;
  chooser.report(name);
  if (layout.missing.length > 0) {
    const lack = `No font has ${listCharacters(layout.missing)}`;
    if (textRules.failsOnMissingGlyph) throw new JobError("missing_fonts", `Layer "${name}": ${lack}`);
    warn("glyph_missing", `${lack}; a box is drawn instead`, name);
  }
  const hidden = hiddenWords(set).slice(0, 40);
  if (hidden)
    warn(
      "text_overflow",
      `The text overflows its ${text.path ? "path" : "box"}, from ${JSON.stringify(hidden)} on`,
      name,
    );
  if (text.characters.some(({ style }) => style.opticalKerning))
    warn("text_approximated", "Optical kerning is approximated", name);
  if (text.warp && text.characters.some(({ style }) => style.fauxBold))
    warn(
      "text_approximated",
      "Photoshop does not allow faux bold on warped text; it is drawn and saved all the same",
      name,
    );
}

async function drawAndReport(layer: Layer, text: TextModel, context: EditContext): Promise<SetText> {
  const set = await typeset(layer, text, context, (laidOut) => draw(layer, laidOut));
  report(layer, set, context);
  return set;
}

/** Photoshop has a box's corner at the text's origin. */
function withBoxAtOrigin(text: TextModel): TextModel {
  const { box, path, matrix } = text;
  if (!box || path || (box.left === 0 && box.top === 0)) return text;
  return {
    ...text,
    box: rectAt(0, 0, widthOf(box), heightOf(box)),
    matrix: compose(translation(box.left, box.top), matrix),
  };
}

/** A layer's text, for `setText` to take back once it is changed. */
export function textOf(layer: Layer): TextModel {
  return readFullText(layer);
}

/** As `setText`, of a text that has been through `inStoredPlace` already. */
export async function setPlacedText(layer: Layer, placed: TextModel, context: EditContext): Promise<void> {
  const { text, layout } = await drawAndReport(layer, withBoxAtOrigin(placed), context);
  writeText(layer, text, layout);
}

/** Gives a layer this text: its new pixels and its editable data. An empty pixel layer becomes a text layer. */
export async function setText(layer: Layer, given: TextModel, context: EditContext): Promise<void> {
  await setPlacedText(layer, await inStoredPlace(layer, given, context), context);
}

/** Draws a text layer's pixels again from its editable data, which stays as it is. */
export async function redrawText(layer: Layer, context: EditContext): Promise<void> {
  await drawAndReport(layer, await inStoredPlace(layer, textOf(layer), context), context);
}

/** Some programs write a layer's words without their pixels, and leave it to Photoshop to draw them. */
export async function drawBlankText(layer: Layer, context: EditContext): Promise<void> {
  if (!hasEditableText(layer) || !isEmpty(layer.bounds)) return;
  const { text, block } = readStoredText(layer);
  // Photoshop itself leaves a layer blank when its box has room for no line, and records that its ink has no size.
  const ink = block.text.object("boundingBox");
  const isMeantBlank = text.box !== undefined && ink !== undefined && ink.number("Left") === ink.number("Rght");
  if (!text.content.trim() || isMeantBlank) return;
  const undrawn = layer.record;
  await redrawText(layer, context);
  layer.note({ undrawn });
}

/** Moves a text layer. It is redrawn unless that would put other letters in place of Photoshop's pixels. */
export async function transformText(layer: Layer, change: LayerChange, context: EditContext): Promise<void> {
  if (!hasEditableText(layer)) {
    context.warn("text_approximated", "Photoshop 5 text moves as pixels; its editable text stays put", layer.name);
    return transformPixels(layer, change);
  }
  const keepsPixels = isPixelShift(change.matrix) || (await misplacement(layer, context)) !== undefined;
  const stored = readStoredText(layer);
  const moved = <Part extends { matrix: Matrix }>(part: Part): Part => ({
    ...part,
    matrix: compose(part.matrix, change.matrix),
  });
  storeText(layer, { ...stored, block: moved(stored.block), text: moved(stored.text) });
  if (keepsPixels) return transformPixels(layer, change);
  await typeset(layer, readFullText(layer), context, async (set) => {
    const { text, layout, chooser } = set;
    const isOptical = text.characters.some(({ style }) => style.opticalKerning);
    const isExact = chooser.isFaithful && !text.path && layout.missing.length === 0 && !isOptical;
    if (isExact || stored.isDrawnHere) await draw(layer, set);
    else transformPixels(layer, change);
  });
}
