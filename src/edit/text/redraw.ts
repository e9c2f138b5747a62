import { enforceLimit } from "../../base/limits.js";
import { compose, isPixelShift } from "../../base/matrix.js";
import type { Layer } from "../../document/layer.js";
import { inLayer, writePixels } from "../../document/pixels.js";
import { fitBlock } from "../../text/block-fit.js";
import { readFullText, releaseText } from "../../text/document-engine.js";
import { drawText } from "../../text/draw.js";
import { DamagedFont } from "../../text/fonts/face.js";
import { layOut, type TextLayout } from "../../text/layout.js";
import type { TextModel } from "../../text/model.js";
import { hasEditableText, readStoredText, storeText, writeText } from "../../text/stored-text.js";
import type { EditContext } from "../context.js";
import { type LayerChange, transformPixels } from "../layer-change.js";
import { FaceChooser, listCharacters } from "./fonts.js";

interface SetText {
  text: TextModel;
  layout: TextLayout;
  chooser: FaceChooser;
}

/** Lays a text out, starting again without any font that turns out to be damaged. */
async function typeset(layer: Layer, given: TextModel, context: EditContext): Promise<SetText> {
  inLayer(layer, () => enforceLimit("textLength", given.content.length, "The length of the text"));
  for (;;) {
    const chooser = await FaceChooser.create(given, context);
    try {
      const text = fitBlock(given, chooser);
      return { text, layout: layOut(text, chooser), chooser };
    } catch (error) {
      if (!(error instanceof DamagedFont)) throw error;
      chooser.fonts.reject(error);
    }
  }
}

function draw(layer: Layer, { text, layout }: SetText): void {
  inLayer(layer, () => writePixels(layer, drawText(text, layout, layer.document.space), false));
}

function report(layer: Layer, { text, layout, chooser }: SetText, { warn }: EditContext): void {
  const { name } = layer;
  chooser.report(name);
  if (layout.missing.length > 0)
    warn("glyph_missing", `No font has ${listCharacters(layout.missing)}; a box is drawn instead`, name);
  const hidden = text.content.slice(layout.overflow ?? Infinity).trim();
  if (hidden)
    warn(
      "text_overflow",
      `The text overflows its ${text.path ? "path" : "box"}, from ${JSON.stringify(hidden.slice(0, 40))} on`,
      name,
    );
  if (text.characters.some(({ style }) => style.opticalKerning))
    warn("text_approximated", "Optical kerning is approximated, and is saved as the font's own kerning", name);
  if (text.characters.some(({ style }) => style.features.length > 0))
    warn("text_approximated", "OpenType features other than ligatures are drawn, but are not saved as text", name);
  if (text.path)
    warn("text_approximated", "Text on a path or in a shape is drawn so, but is saved as plain text", name);
}

/** A layer's text, for `setText` to take back once it is changed. */
export function textOf(layer: Layer): TextModel {
  return readFullText(layer);
}

/** Gives a layer this text: its new pixels and its editable data. An empty pixel layer becomes a text layer. */
export async function setText(layer: Layer, text: TextModel, context: EditContext): Promise<void> {
  const set = await typeset(layer, text, context);
  report(layer, set, context);
  draw(layer, set);
  writeText(layer, set.text, set.layout, releaseText(layer));
}

/** Draws a text layer's pixels again from its editable data, which stays as it is. */
export async function redrawText(layer: Layer, context: EditContext): Promise<void> {
  const set = await typeset(layer, textOf(layer), context);
  report(layer, set, context);
  draw(layer, set);
}

/** Moves a text layer. It is redrawn unless that would put another font in place of Photoshop's pixels. */
export async function transformText(layer: Layer, change: LayerChange, context: EditContext): Promise<void> {
  if (!hasEditableText(layer)) {
    context.warn("text_approximated", "Photoshop 5 text moves as pixels; its editable text stays put", layer.name);
    return transformPixels(layer, change);
  }
  const stored = readStoredText(layer);
  const matrix = compose(stored.text.matrix, change.matrix);
  storeText(layer, { ...stored, block: { ...stored.block, matrix }, text: { ...stored.text, matrix } });
  if (isPixelShift(change.matrix)) return transformPixels(layer, change);
  const text = readFullText(layer);
  const set = await typeset(layer, text, context);
  const isExact =
    set.chooser.isFaithful &&
    !text.path &&
    set.layout.missing.length === 0 &&
    !text.characters.some(({ style }) => style.opticalKerning);
  if (isExact || stored.isDrawnHere) draw(layer, set);
  else transformPixels(layer, change);
}
