import opentype from "opentype.js";
import { add, decode, exportFile, sourceOf } from "../support/index.js";

export const CANVAS = { width: 400, height: 300 };

/**
 * A font of 1000 units to the em whose glyphs are plain boxes, so that where ink falls can be worked out by hand.
 * `glyphs` maps a character, or a name, to [advance, left, bottom, right, top].
 */
export function boxFont(name, glyphs, adjust = (_font, _idOf) => {}) {
  const entries = Object.entries({ ".notdef": [500, 50, 0, 450, 700], " ": [250], ...glyphs });
  const made = entries.map(([key, [advanceWidth, left, bottom, right, top]], index) => {
    const path = new opentype.Path();
    if (right) {
      path.moveTo(left, bottom);
      path.lineTo(right, bottom);
      path.lineTo(right, top);
      path.lineTo(left, top);
      path.close();
    }
    const unicode = [...key].length === 1 ? key.codePointAt(0) : undefined;
    return new opentype.Glyph({ name: index === 0 ? key : `g${index}`, unicode, advanceWidth, path });
  });
  const metrics = { unitsPerEm: 1000, ascender: 800, descender: -200 };
  const font = new opentype.Font({
    familyName: name,
    styleName: "Regular",
    postScriptName: name,
    weightClass: 400,
    ...metrics,
    glyphs: made,
  });
  adjust(font, (key) => entries.findIndex(([other]) => other === key));
  return new Uint8Array(font.toArrayBuffer());
}

/** At 100 px, "H" is 50 wide and 70 high and advances by 60; "x" is 30 by 50 and advances by 40. */
export const BOXES = {
  H: [600, 0, 0, 500, 700],
  d: [600, 0, 0, 500, 800],
  x: [400, 0, 0, 300, 500],
  X: [600, 0, 0, 500, 700],
};
export const BOX_FONT = boxFont("Boxes", BOXES);

export const point = (x, y) => ({ type: "point", origin: { x, y } });
export const area = (left, top, right, bottom) => ({ type: "area", bounds: { left, top, right, bottom } });
export const withFonts = (...fonts) => ({ additionalFonts: fonts.map(sourceOf) });

/** A request's `text` in the box font at 100 px, starting at (20, 100). */
export function boxText(content, characterStyle = {}, paragraphStyle = {}, more = {}) {
  const base = { characterStyle: { font: { postScriptName: "Boxes" }, fontSize: 100, ...characterStyle } };
  return {
    content,
    frame: point(20, 100),
    paragraphStyles: [{ paragraphStyle }],
    ...more,
    characterStyles: [base, ...(more.characterStyles ?? [])],
  };
}

/** The picture after some layer edits, with `solid`: the [left, top, width, height] of what is at least half opaque. */
export async function draw(
  layers,
  { image = CANVAS, fonts = [BOX_FONT], fontOptions = {}, output = {}, ...options } = {},
) {
  const request = { edits: { layers }, fontOptions: { ...withFonts(...fonts), ...fontOptions } };
  const { bytes, warnings } = await exportFile(image, request, output, options);
  if (output.mediaType) return { bytes, warnings };
  const picture = await decode(bytes);
  const inked = (x, y) => picture.at(x, y)[3] >= 128;
  const spans = (length, test) => {
    const edges = Array.from({ length: length + 1 }, (_, i) => i).filter(
      (i) => (i < length && test(i)) !== (i > 0 && test(i - 1)),
    );
    return edges.flatMap((edge, i) => (i % 2 ? [] : [[edge, edges[i + 1]]]));
  };
  const { width, height } = picture;
  const rows = spans(height, (y) => Array.from({ length: width }).some((_, x) => inked(x, y)));
  const columns = spans(width, (x) => Array.from({ length: height }).some((_, y) => inked(x, y)));
  const solid = rows[0] && [columns[0][0], rows[0][0], columns.at(-1)[1] - columns[0][0], rows.at(-1)[1] - rows[0][0]];
  const across = (y) => spans(width, (x) => inked(x, y));
  return { ...picture, warnings, codes: warnings.map(({ code }) => code), solid, rows, across };
}

export const drawText = (text, options) => draw([add("text_layer", { name: "Text", text })], options);
