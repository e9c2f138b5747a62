import { JobError } from "../base/errors.js";
import { oncePer } from "../base/memo.js";
import type { Span } from "../base/span.js";
import type { PsdDocument } from "../document/document.js";
import { type EngineDict, type EngineValue, numberedKey, readDocumentEngine } from "../psd/engine-data.js";
import { dictIn, listIn, numberIn } from "./sheets.js";

// The document's `Txt2` block repeats every layer's text, with some settings that the layer's own block lacks.
// Photoshop believes it over the layer's block. Its keys are numbers; in older files they are names.

export type Key = readonly [numbered: number, named: string];

const RESOURCES: Key = [0, "DocumentResources"];
const OBJECTS: Key = [1, "DocumentObjects"];

export const KEYS = {
  entries: [OBJECTS, [1, "TextObjects"]],
  fonts: [RESOURCES, [1, "FontSet"], [0, "Resources"]],
  frames: [RESOURCES, [8, "TextFrameSet"], [0, "Resources"]],
  /** Of an item of a set, and of a link to one. */
  resource: [0, "Resource"],
  model: [0, "Model"],
  view: [1, "View"],
  text: [0, "Text"],
  frameLinks: [0, "Frames"],
  runs: [0, "RunArray"],
  runData: [0, "RunData"],
  runLength: [1, "Length"],
  sheetName: [0, "Name"],
} as const satisfies Record<string, Key | readonly Key[]>;

/** Where the styles of one kind are kept. A run's sheet has only the features that differ from its parent's. */
export interface SheetKeys {
  readonly runs: Key;
  readonly sheet: Key;
  readonly features: Key;
  readonly parent: Key;
  readonly parents: readonly Key[];
  /** Has every feature that the file's version of Photoshop knows. */
  readonly defaults: readonly Key[];
}

export const CHARACTER_SHEETS: SheetKeys = {
  runs: [6, "StyleRun"],
  sheet: [0, "StyleSheet"],
  features: [6, "Features"],
  parent: [5, "Parent"],
  parents: [RESOURCES, [5, "StyleSheetSet"], [0, "Resources"]],
  defaults: [OBJECTS, [2, "OriginalNormalStyleFeatures"]],
};

export const PARAGRAPH_SHEETS: SheetKeys = {
  runs: [5, "ParagraphRun"],
  sheet: [0, "ParagraphSheet"],
  features: [5, "Features"],
  parent: [6, "Parent"],
  parents: [RESOURCES, [6, "ParagraphSheetSet"], [0, "Resources"]],
  defaults: [OBJECTS, [3, "OriginalNormalParagraphFeatures"]],
};

export const AUTO_KERN: Key = [11, "AutoKern"];
export const AutoKern = { none: 0, metrics: 1, optical: 2 } as const;
export const DIRECTION: Key = [33, "ParagraphDirection"];
export const FIGURE_STYLE: Key = [30, "FigureStyle"];
/** The OpenType features of each figure style. */
export const FIGURE_STYLES = [[], ["tnum", "lnum"], ["pnum", "onum"], ["pnum", "lnum"], ["tnum", "onum"]];
export const FEATURE_KEYS: readonly (readonly [Key, tag: string])[] = [
  [[23, "Fractions"], "frac"],
  [[24, "Ordinals"], "ordn"],
  [[25, "Swash"], "swsh"],
  [[26, "Titling"], "titl"],
  [[28, "StylisticAlternates"], "salt"],
  [[29, "Ornaments"], "ornm"],
];

const MOST_PARENTS = 8;
const parsed = oncePer(parse);

export function valueAt(root: EngineValue | undefined, ...path: readonly Key[]): EngineValue | undefined {
  return path.reduce(
    (parent, [numbered, named]) => dictIn(parent)[numberedKey(numbered)] ?? dictIn(parent)[named],
    root,
  );
}

/** How a block spells its keys. */
export function spellingOf(engine: EngineDict): (key: Key) => string {
  return RESOURCES[1] in engine ? ([, named]) => named : ([numbered]) => numberedKey(numbered);
}

function parse(block: Span): EngineDict | undefined {
  try {
    const engine = readDocumentEngine(block.bytes());
    return Array.isArray(valueAt(engine, ...KEYS.entries)) ? engine : undefined;
  } catch (error) {
    if (error instanceof JobError) return undefined;
    throw error;
  }
}

/** A damaged block counts as none, since the layers' own blocks are enough to draw from. */
export function engineOf(document: PsdDocument): EngineDict | undefined {
  const block = document.block("Txt2");
  return block && parsed(block);
}

/** A sheet's features over those that it inherits. */
export function featuresOf(engine: EngineDict, keys: SheetKeys, sheet: EngineValue | undefined): EngineDict {
  const parents = listIn(valueAt(engine, ...keys.parents));
  const line = [sheet];
  while (line[0] && line.length <= MOST_PARENTS)
    line.unshift(valueAt(parents[numberIn(valueAt(line[0], keys.parent)) ?? -1], KEYS.resource));
  return Object.assign(
    {},
    valueAt(engine, ...keys.defaults),
    ...line.map((each) => dictIn(valueAt(each, keys.features))),
  );
}

/** The frame that an entry's text is set in. */
export function frameOf(engine: EngineDict, entry: EngineValue | undefined): EngineDict {
  const [link] = listIn(valueAt(entry, KEYS.view, KEYS.frameLinks));
  const frames = listIn(valueAt(engine, ...KEYS.frames));
  return dictIn(valueAt(frames[numberIn(valueAt(link, KEYS.resource)) ?? -1], KEYS.resource));
}
