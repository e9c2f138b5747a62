import { compose, translation } from "../base/matrix.js";
import { Derived } from "../base/memo.js";
import { heightOf, rectAt, widthOf } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import type { EngineDict, EngineValue } from "../psd/engine-data.js";
import {
  AUTO_KERN,
  AutoKern,
  CHARACTER_SHEETS,
  DIRECTION,
  engineOf,
  FEATURE_KEYS,
  FIGURE_STYLE,
  FIGURE_STYLES,
  featuresOf,
  frameOf,
  KEYS,
  PARAGRAPH_SHEETS,
  type SheetKeys,
  valueAt,
} from "./document-engine.js";
import { readPath, readPosition } from "./frames.js";
import { type CharacterStyle, mirrored, PARAGRAPH_BREAK, type ParagraphStyle, type TextModel } from "./model.js";
import { styleCharacters, styleParagraphs, type TextRange } from "./runs.js";
import { dictIn, listIn, numberIn } from "./sheets.js";
import { readBlockFit } from "./stored-block-fit.js";
import { hasSoundText, readStoredText, type StoredText, storeText, withTextIndex } from "./stored-text.js";

// A layer's own text, together with what only the document's `Txt2` block says of it.

function sheetsOf(model: EngineValue | undefined, keys: SheetKeys): { sheet: EngineDict; range: TextRange }[] {
  let end = 0;
  return listIn(valueAt(model, keys.runs, KEYS.runs)).map((run) => {
    const start = end;
    end += numberIn(valueAt(run, KEYS.runLength)) ?? 0;
    return { sheet: dictIn(valueAt(run, KEYS.runData, keys.sheet)), range: { start, end } };
  });
}

function characterSettings(features: EngineDict): Partial<CharacterStyle> {
  const kerning = numberIn(valueAt(features, AUTO_KERN));
  return {
    autoKerning: kerning === AutoKern.none ? false : undefined,
    opticalKerning: kerning === AutoKern.optical,
    features: [
      ...FEATURE_KEYS.flatMap(([key, tag]) => (valueAt(features, key) === true ? [tag] : [])),
      ...(FIGURE_STYLES[numberIn(valueAt(features, FIGURE_STYLE)) ?? 0] ?? []),
    ],
  };
}

/** Photoshop stores the alignment of a right-to-left paragraph as seen from its start. */
function paragraphSettings(features: EngineDict, old: ParagraphStyle): Partial<ParagraphStyle> {
  const turns = valueAt(features, DIRECTION) === 1 && old.direction === "left_to_right";
  return turns ? { direction: "right_to_left", alignment: mirrored(old.alignment) } : {};
}

function withSettings(text: TextModel, engine: EngineDict, model: EngineValue | undefined): TextModel {
  let result = text;
  for (const { sheet, range } of sheetsOf(model, CHARACTER_SHEETS)) {
    const settings = characterSettings(featuresOf(engine, CHARACTER_SHEETS, sheet));
    result = styleCharacters(result, { ...settings, documentSheet: sheet }, range);
  }
  for (const { sheet, range } of sheetsOf(model, PARAGRAPH_SHEETS)) {
    const features = featuresOf(engine, PARAGRAPH_SHEETS, sheet);
    result = styleParagraphs(result, (old) => ({ ...paragraphSettings(features, old), documentSheet: sheet }), range);
  }
  return result;
}

/** A box has its corner at the text's origin, whatever `BoxBounds` say, unless the bounds of its lines agree with them. */
function withPlacedBox(text: TextModel, { block }: StoredText): TextModel {
  const { box, path } = text;
  if (!box || path || (box.left === 0 && box.top === 0)) return text;
  const lines = block.text.object("bounds");
  const agrees = (key: string, edge: number): boolean => Math.abs((lines?.number(key) ?? Infinity) - edge) < 1;
  const isWhereItSays = agrees("Btom", box.bottom) && (agrees("Left", box.left) || agrees("Rght", box.right));
  return isWhereItSays ? text : { ...text, box: rectAt(0, 0, widthOf(box), heightOf(box)) };
}

/** The layer's entry in `Txt2`. One that has other words belongs to some other layer. */
export function entryOf(layer: Layer): EngineValue | undefined {
  const { text, block } = readStoredText(layer);
  const entry = listIn(valueAt(engineOf(layer.document), ...KEYS.entries))[block.text.number("TextIndex") ?? -1];
  const words = valueAt(entry, KEYS.model, KEYS.text);
  // Other programs leave out the last break.
  return words === text.content + PARAGRAPH_BREAK || words === text.content ? entry : undefined;
}

interface FullText {
  engine?: EngineDict;
  text: TextModel;
}

/** A batch asks again and again for those of its template. */
const fullTexts = new Derived<StoredText, FullText>();

export function readFullText(layer: Layer): TextModel {
  const stored = readStoredText(layer);
  if (stored.isComplete) return stored.text;
  const engine = engineOf(layer.document);
  const complete = (): FullText => ({ engine, text: withBlockFit(completed(stored, engine, entryOf(layer)), layer) });
  return fullTexts.get(stored, complete, (known) => known.engine === engine).text;
}

/** The note outlives a change to point text in Photoshop, and then means nothing. */
function withBlockFit(text: TextModel, layer: Layer): TextModel {
  const blockFit = text.box && !text.path ? readBlockFit(layer) : undefined;
  return blockFit ? { ...text, blockFit } : text;
}

function completed(stored: StoredText, engine: EngineDict | undefined, entry: EngineValue | undefined): TextModel {
  if (!engine || !entry) return withPlacedBox(stored.text, stored);
  const frame = frameOf(engine, entry);
  const { x, y } = readPosition(frame);
  const text = { ...stored.text, path: readPath(frame), matrix: compose(translation(x, y), stored.text.matrix) };
  return withPlacedBox(withSettings(text, engine, valueAt(entry, KEYS.model)), stored);
}

/** Makes a layer carry all of its text, so that it can go to another document, whose `Txt2` knows nothing of it. */
export function detachText(layer: Layer): void {
  if (!hasSoundText(layer)) return;
  const full = readFullText(layer);
  const loose = <Style>({ length, style }: { length: number; style: Style }): { length: number; style: Style } => ({
    length,
    style: { ...style, documentSheet: undefined },
  });
  const text = { ...full, characters: full.characters.map(loose), paragraphs: full.paragraphs.map(loose) };
  const stored = withTextIndex(readStoredText(layer), -1);
  storeText(layer, { ...stored, block: { ...stored.block, matrix: text.matrix }, text, isComplete: true });
}
