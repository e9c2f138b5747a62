import type { Warn } from "../base/warnings.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import type { EngineDict } from "../psd/engine-data.js";
import { engineOf, frameOf, KEYS, valueAt } from "./document-engine.js";
import { EngineWriter } from "./document-entries.js";
import { entryOf, readFullText } from "./full-text.js";
import type { TextModel } from "./model.js";
import { listIn } from "./sheets.js";
import {
  hasEditableText,
  hasSoundText,
  readStoredText,
  storeText,
  withDirections,
  withTextIndex,
} from "./stored-text.js";

function isInStep(engine: EngineDict, layers: readonly Layer[]): boolean {
  const entries = new Set(layers.map(entryOf));
  return (
    !entries.has(undefined) &&
    entries.size === layers.length &&
    listIn(valueAt(engine, ...KEYS.entries)).length === layers.length
  );
}

function rewritten(engine: EngineDict, layers: readonly Layer[]): Uint8Array {
  const writer = new EngineWriter(engine);
  for (const layer of layers) {
    const entry = entryOf(layer);
    if (entry) writer.keep(entry, frameOf(engine, entry));
    else writer.add(readFullText(layer));
  }
  return writer.toBytes();
}

/** What only `Txt2` can record. */
function lostSettings({ path, characters }: TextModel): string[] {
  const settings = {
    "its path": path !== undefined,
    "optical kerning": characters.some(({ style }) => style.opticalKerning),
    "OpenType features other than ligatures": characters.some(({ style }) => style.features.length > 0),
  };
  return Object.entries(settings).flatMap(([name, isUsed]) => (isUsed ? [name] : []));
}

/**
 * Before a save: gives each text layer an index of its own, and `Txt2` just the entries of those layers, as they now are.
 * A document without a sound `Txt2` is left without one, since a doubtful block is worse than none.
 */
export function keepTextInStep(document: PsdDocument, warn: Warn): void {
  const all = document.descendants().filter(hasEditableText).reverse();
  const layers = all.filter(hasSoundText);
  const engine = layers.length > 0 && layers.length === all.length ? engineOf(document) : undefined;
  if (engine && isInStep(engine, layers)) return;
  const texts = layers.map(readFullText);
  const block = engine && rewritten(engine, layers);
  for (const [index, layer] of layers.entries()) {
    const lost = block ? [] : lostSettings(texts[index]);
    if (lost.length > 0)
      warn(
        "text_approximated",
        `The PSD has the text's pixels, but its editable text is without ${lost.join(" and ")}`,
        layer.name,
      );
    storeText(layer, withTextIndex(withDirections(readStoredText(layer), texts[index], block !== undefined), index));
  }
  document.setBlock("Txt2", block);
}
