import { invalidParameters } from "../base/errors.js";
import type { Layer } from "../document/layer.js";
import {
  alignmentIn,
  colorIn,
  degreesIn,
  focusIn,
  leadingIn,
  oneOf,
  opacityIn,
  sizeIn,
  yesOrNo,
  zoomIn,
} from "./cells.js";
import { type Changes, IMAGE_FITS, TEXT_FITS, VERTICAL_ALIGNMENTS } from "./changes.js";
import { takesColor } from "./colors.js";
import type { Suits } from "./references.js";

/** What a column can do to the layers that it names. */
export interface ColumnKind {
  suits: Suits;
  /** What suits, for a message. */
  noun: string;
  /** Of a cell that is not empty. */
  changes(cell: string, layer: Layer): Changes;
  /** An empty cell leaves the layer alone, unless this says otherwise. */
  ifEmpty?: Changes;
}

const isText: Suits = ({ kind }) => kind === "text";
const isPicture: Suits = ({ kind }) => kind === "smartObject" || kind === "pixel";
const isShape: Suits = ({ kind }) => kind === "fill";
const FOR_TEXT = { suits: isText, noun: "text layer" };
const FOR_ANY = { suits: () => true, noun: "layer" };
const FOR_PICTURE = {
  suits: (layer: Layer) => isPicture(layer) || isShape(layer),
  noun: "smart object, a pixel layer or a shape",
};
const FOR_CONTENT = {
  suits: (layer: Layer) => isText(layer) || isPicture(layer) || isShape(layer),
  noun: "text layer or a picture",
};

export const WORDS: ColumnKind = { ...FOR_TEXT, changes: (words) => ({ words }), ifEmpty: { visible: false } };

export const PICTURE: ColumnKind = {
  suits: isPicture,
  noun: "smart object or pixel layer",
  changes: (url) => ({ picture: { source: { url } } }),
};

/** A shape takes a picture only if no other kind of layer has its name. */
export const SHAPE_PICTURE: ColumnKind = { ...PICTURE, suits: isShape };

export const VISIBILITY: ColumnKind = { ...FOR_ANY, changes: (cell) => ({ visible: yesOrNo(cell) }) };

function aligned(cell: string, layer: Layer): Changes {
  const align = alignmentIn(cell);
  if (isText(layer) && align.vertical !== "center")
    throw invalidParameters(`expected left, center or right for a text layer, got ${JSON.stringify(cell)}`);
  return { align };
}

const COLOR: ColumnKind = {
  suits: takesColor,
  noun: "text layer, a picture, a shape, a fill or a layer with a Color Overlay",
  changes: (cell) => ({ color: colorIn(cell) }),
};

/** By the word before the colon. */
export const PREFIXED_KINDS: Record<string, ColumnKind> = {
  visible: VISIBILITY,
  styled: { ...WORDS, changes: (styled) => ({ styled }) },
  color: COLOR,
  colour: COLOR,
  font: { ...FOR_TEXT, changes: (font) => ({ font: font.trim() }) },
  size: { ...FOR_TEXT, changes: (cell, { document }) => ({ size: sizeIn(cell, document.pixelsPerInch) }) },
  "min-size": { ...FOR_TEXT, changes: (cell, { document }) => ({ minSize: sizeIn(cell, document.pixelsPerInch) }) },
  leading: { ...FOR_TEXT, changes: (cell, { document }) => ({ leading: leadingIn(cell, document.pixelsPerInch) }) },
  valign: {
    ...FOR_TEXT,
    changes: (cell) => ({ valign: oneOf(VERTICAL_ALIGNMENTS, cell.replace(/centre|middle/i, "center")) }),
  },
  focus: { ...FOR_PICTURE, changes: (cell) => ({ focus: focusIn(cell) }) },
  zoom: { ...FOR_PICTURE, changes: (cell) => ({ zoom: zoomIn(cell) }) },
  rotate: { ...FOR_PICTURE, changes: (cell) => ({ rotate: degreesIn(cell) }) },
  trim: { ...FOR_PICTURE, changes: (cell) => ({ trim: yesOrNo(cell) }) },
  opacity: { ...FOR_ANY, changes: (cell) => ({ opacity: opacityIn(cell) }) },
  align: { ...FOR_CONTENT, changes: aligned },
  fit: {
    ...FOR_CONTENT,
    changes: (cell, layer) =>
      isText(layer) ? { textFit: oneOf(TEXT_FITS, cell) } : { imageFit: oneOf(IMAGE_FITS, cell) },
  },
};
