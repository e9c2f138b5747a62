import { compose, type Matrix, type Point, translation } from "../../base/matrix.js";
import { Derived } from "../../base/memo.js";
import { isEmpty, type Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { LayerRecord } from "../../psd/records.js";
import type { Face } from "../../text/fonts/face.js";
import { readFullText } from "../../text/full-text.js";
import { pixelsPerEm } from "../../text/glyph-image.js";
import { shareBefore, type TextModel } from "../../text/model.js";
import { hasEditableText, readStoredText } from "../../text/stored-text.js";
import type { EditContext } from "../context.js";
import { fontsOf } from "./fonts.js";
import { inkOf, typeset } from "./typeset.js";

// A layer's pixels show where Photoshop put its words. If our layout of those words lands elsewhere, the pixels are right.

/** In ems: how far off both ends of the ink must be. Another font's letters may well be less far off than this. */
const [GROSS, GROSS_IN_ANOTHER_FONT] = [0.5, 1];
const LEAST_GROSS_PIXELS = 4;

/** The largest letters' size on the canvas. */
export function emOf({ characters, matrix }: TextModel): number {
  return pixelsPerEm(matrix) * characters.reduce((most, { style }) => Math.max(most, style.fontSize), 0);
}

/** How far both ends of a span have to go the same way. A span that is only longer or shorter has not moved. */
function commonShift(start: number, end: number): number {
  return start * end > 0 ? Math.min(Math.abs(start), Math.abs(end)) : 0;
}

/** The shift that puts `ours` on `stored`, judged by the side that the text starts from. Undefined if it is small. */
export function grossShift(text: TextModel, ours: Rect, stored: Rect, ems: number): Point | undefined {
  const [left, top, right, bottom] = (["left", "top", "right", "bottom"] as const).map(
    (edge) => stored[edge] - ours[edge],
  );
  const limit = Math.max(LEAST_GROSS_PIXELS, ems * emOf(text));
  if (Math.max(commonShift(left, right), commonShift(top, bottom)) <= limit) return undefined;
  const isUpright = text.matrix[0] > 0 && text.matrix[1] === 0 && !text.vertical && !text.path && !text.warp;
  const [across, down] = isUpright ? [shareBefore(text.paragraphs[0].style.alignment), 0] : [0.5, 0.5];
  return { x: Math.round(left + across * (right - left)), y: Math.round(top + down * (bottom - top)) };
}

/** For a layer, what it was last found to land on its pixels with, so that a batch lays its own words out once. */
const landings = new Derived<LayerRecord, { text?: TextModel; faces: (Face | undefined)[] }>();

/** How far from their stored pixels we would draw the layer's present words, if that is far. */
export async function misplacement(layer: Layer, context: EditContext): Promise<Point | undefined> {
  if (!hasEditableText(layer) || readStoredText(layer).isDrawnHere || isEmpty(layer.bounds)) return undefined;
  const text = readFullText(layer);
  const fonts = await fontsOf(context);
  const faces = text.characters.map(({ style }) => fonts.find(style.font)?.face);
  const known = landings.get(layer.record, () => ({ faces: [] }));
  if (known.text === text && faces.every((face, i) => face === known.faces[i])) return undefined;
  return typeset(layer, text, context, (set) => {
    const { chooser } = set;
    const ink = inkOf(set);
    // Another font's widths carry text along a curve, or into other lines, by any distance.
    if (isEmpty(ink) || (set.text.path && chooser.lacksFonts)) return undefined;
    const shift = grossShift(set.text, ink, layer.bounds, chooser.lacksFonts ? GROSS_IN_ANOTHER_FONT : GROSS);
    const hasOwnFaces = chooser.isFaithful && set.layout.missing.length === 0 && !faces.includes(undefined);
    if (!shift && hasOwnFaces) landings.set(layer.record, { text, faces });
    return shift;
  });
}

/** `text`, moved to where the layer's pixels are if its settings put it elsewhere. Text that was given a new place stays there. */
export async function inStoredPlace(layer: Layer, text: TextModel, context: EditContext): Promise<TextModel> {
  const isUnmoved = (old: Matrix): boolean => old.every((term, i) => term === text.matrix[i]);
  const shift = hasEditableText(layer) && isUnmoved(readFullText(layer).matrix) && (await misplacement(layer, context));
  if (!shift) return text;
  const message = `The text's settings put it ${-shift.x}, ${-shift.y} px from the layer's pixels; it is drawn where they were`;
  context.warn("text_misplaced", message, layer.name);
  return { ...text, matrix: compose(text.matrix, translation(shift.x, shift.y)) };
}
