import { type EngineDict, type EngineValue, Name, writeDocumentEngine } from "../psd/engine-data.js";
import {
  AUTO_KERN,
  AutoKern,
  CHARACTER_SHEETS,
  FEATURE_KEYS,
  FIGURE_STYLE,
  FIGURE_STYLES,
  featuresOf,
  KEYS,
  type Key,
  PARAGRAPH_SHEETS,
  type SheetKeys,
  spellingOf,
  valueAt,
} from "./document-engine.js";
import { writeFrame } from "./frames.js";
import {
  ANTI_ALIASING,
  type CharacterStyle,
  PARAGRAPH_BREAK,
  type ParagraphStyle,
  type Run,
  storedAlignment,
  type TextModel,
} from "./model.js";
import { dictIn, listIn, numberIn, paintOf, writeValue } from "./sheets.js";
import { CHARACTER_STYLES, PARAGRAPH_STYLES, rowsOf } from "./style-table.js";

// Writes the entries of `Txt2`. Photoshop has been shown to read entries that have no composed lines, and to compose them.

type Feature = readonly [Key, EngineValue];

const STREAM_TAG: Key = [99, "StreamTag"];
const FONT: Key = [0, "Font"];
const IDENTIFIER: Key = [0, "Identifier"];
const FONT_TYPE: Key = [2, "Type"];
const TRUE_TYPE = 1;
const PAINTS = {
  fill: [53, "FillColor"],
  stroke: [54, "StrokeColor"],
  color: [0, "Color"],
  type: [0, "Type"],
  values: [1, "Values"],
} as const;
/** Lines under and through text are stored as a position, or 0 for none. */
const RULES: readonly (readonly [Key, "underline" | "strikethrough", position: number])[] = [
  [[15, "StrikethroughPosition"], "strikethrough", 1],
  [[16, "UnderlinePosition"], "underline", 2],
];
const KERNING = { first: [7, "FirstKern"], runs: [8, "KernRun"], amount: [0, "Kern"] } as const;
const ALTERNATE_GLYPHS: Key = [9, "AlternateGlyphRun"];
const STORY = {
  sheet: [10, "StorySheet"],
  antiAlias: [0, "AntiAlias"],
  fractional: [2, "UseFractionalGlyphWidths"],
} as const;

function isSame(a: EngineValue | undefined, b: EngineValue | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function tableFeatures(rows: ReturnType<typeof rowsOf>, style: object): Feature[] {
  return rows.flatMap((row): Feature[] =>
    row.document ? [[row.document, writeValue(row, (style as Record<string, unknown>)[row.name])]] : [],
  );
}

function figureStyleOf(features: readonly string[]): number {
  const tags = features.includes("onum") && !features.includes("tnum") ? [...features, "pnum"] : features;
  return FIGURE_STYLES.findLastIndex((needed) => needed.every((tag) => tags.includes(tag)));
}

/** A pair that is kerned by hand is stored apart, and leaves its style's own kerning on. */
function autoKernOf({ autoKerning, opticalKerning, kerning }: CharacterStyle): number {
  if (!autoKerning && kerning === 0) return AutoKern.none;
  return opticalKerning ? AutoKern.optical : AutoKern.metrics;
}

/** A new `Txt2` with the resources and settings of an old one. */
export class EngineWriter {
  private readonly spell: (key: Key) => string;
  private readonly fonts: EngineValue[];
  private readonly entries: EngineValue[] = [];
  private readonly frames: EngineValue[] = [];

  constructor(private readonly engine: EngineDict) {
    this.spell = spellingOf(engine);
    this.fonts = [...listIn(valueAt(engine, ...KEYS.fonts))];
  }

  /** Adds an old entry. Its composed lines go, since they name its frame by a number that may change. */
  keep(entry: EngineValue, frame: EngineDict): void {
    this.push(dictIn(entry), frame);
  }

  add(text: TextModel): void {
    // Photoshop marks the first character as unkerned, since nothing precedes it. Its style is kerned as the next is.
    const [first, second] = text.characters;
    const isMarked = first.length === 1 && second !== undefined && !first.style.autoKerning;
    const characters = text.characters.map(({ length, style }, i) => {
      const autoKern = autoKernOf(isMarked && i === 0 ? second.style : style);
      return { length, style: this.characterSheet(style, autoKern) };
    });
    const paragraphs = text.paragraphs.map(({ length, style }) => ({ length, style: this.paragraphSheet(style) }));
    const model = this.dict(
      [KEYS.text, text.content + PARAGRAPH_BREAK],
      [PARAGRAPH_SHEETS.runs, this.runs(paragraphs)],
      [CHARACTER_SHEETS.runs, this.runs(this.joined(characters))],
      ...this.kerning(text, isMarked),
      [
        STORY.sheet,
        this.dict(
          [STORY.antiAlias, ANTI_ALIASING.indexOf(text.antiAliasing)],
          [STORY.fractional, text.fractionalWidths],
        ),
      ],
    );
    this.push(this.dict([KEYS.model, model]), writeFrame(text, this.spell));
  }

  toBytes(): Uint8Array {
    const lists = [
      [KEYS.fonts, this.fonts],
      [KEYS.frames, this.frames],
      [KEYS.entries, this.entries],
    ] as const;
    return writeDocumentEngine(lists.reduce((engine, [path, list]) => this.replaced(engine, path, list), this.engine));
  }

  private replaced(dict: EngineDict, [key, ...rest]: readonly Key[], list: EngineValue[]): EngineDict {
    return {
      ...dict,
      [this.spell(key)]: rest.length > 0 ? this.replaced(dictIn(valueAt(dict, key)), rest, list) : list,
    };
  }

  private dict(...features: readonly Feature[]): EngineDict {
    return Object.fromEntries(features.map(([key, value]) => [this.spell(key), value]));
  }

  private push(entry: EngineDict, frame: EngineDict): void {
    const view = this.dict([KEYS.frameLinks, [this.dict([KEYS.resource, this.frames.length])]]);
    this.frames.push(this.dict([KEYS.resource, frame]));
    this.entries.push({ ...entry, [this.spell(KEYS.view)]: view });
  }

  private joined(runs: readonly Run<EngineDict>[]): Run<EngineDict>[] {
    const joined: { length: number; style: EngineDict }[] = [];
    for (const { length, style } of runs) {
      const last = joined.at(-1);
      if (last && isSame(last.style, style)) last.length += length;
      else joined.push({ length, style });
    }
    return joined;
  }

  private runs(runs: readonly Run<EngineDict>[]): EngineDict {
    return this.dict([
      KEYS.runs,
      runs.map(({ length, style }) => this.dict([KEYS.runData, style], [KEYS.runLength, length])),
    ]);
  }

  /** The model kerns before a character, and `Txt2` after one. Files with named keys always have these runs. */
  private kerning({ characters, content }: TextModel, isMarked: boolean): Feature[] {
    const before = characters.flatMap(({ length, style }) =>
      Array(length).fill(style.autoKerning ? 0 : Math.round(style.kerning)),
    );
    const after = [...before.slice(1), 0].map((amount) => ({
      length: 1,
      style: amount ? this.dict([KERNING.amount, amount]) : {},
    }));
    const isNamed = this.spell(KERNING.runs) === KERNING.runs[1];
    const features: [Feature, isNeeded: boolean][] = [
      [[KERNING.first, before[0]], isMarked || before[0] !== 0],
      [[KERNING.runs, this.runs(this.joined(after))], isNamed || before.slice(1).some(Boolean)],
      [[ALTERNATE_GLYPHS, this.runs([{ length: content.length + 1, style: {} }])], isNamed],
    ];
    return features.flatMap(([feature, isNeeded]) => (isNeeded ? [feature] : []));
  }

  /** The old sheet with the features that differ from it, of those that this version of Photoshop knows. */
  private sheet(keys: SheetKeys, old: EngineDict | undefined, wanted: readonly Feature[]): EngineDict {
    const base = old ?? { ...this.dict([KEYS.sheetName, ""], [keys.parent, 0]) };
    const inherited = featuresOf(this.engine, keys, base);
    const changed = this.dict(...wanted.filter(([key, value]) => !isSame(valueAt(inherited, key), value)));
    const own = { ...dictIn(valueAt(base, keys.features)), ...changed };
    const features = Object.fromEntries(Object.keys(inherited).flatMap((key) => (key in own ? [[key, own[key]]] : [])));
    return this.dict([keys.sheet, { ...base, [this.spell(keys.features)]: features }]);
  }

  /** Several entries of a variable font have one name, so the old one is kept while the name is. */
  private fontIndex(name: string, old: number | undefined): number {
    const hasName = (font: EngineValue | undefined): boolean =>
      valueAt(font, KEYS.resource, IDENTIFIER, KEYS.sheetName) === name;
    if (old !== undefined && hasName(this.fonts[old])) return old;
    if (!this.fonts.some(hasName)) {
      const identifier = this.dict([KEYS.sheetName, name], [FONT_TYPE, TRUE_TYPE]);
      this.fonts.push(
        this.dict([KEYS.resource, this.dict([STREAM_TAG, new Name("CoolTypeFont")], [IDENTIFIER, identifier])]),
      );
    }
    return this.fonts.findIndex(hasName);
  }

  private paint({ Type, Values }: ReturnType<typeof paintOf>): EngineDict {
    return this.dict(
      [STREAM_TAG, new Name("SimplePaint")],
      [PAINTS.color, this.dict([PAINTS.type, Type], [PAINTS.values, Values])],
    );
  }

  private characterSheet(style: CharacterStyle, autoKern: number): EngineDict {
    const old = featuresOf(this.engine, CHARACTER_SHEETS, style.documentSheet);
    return this.sheet(CHARACTER_SHEETS, style.documentSheet, [
      ...tableFeatures(rowsOf(CHARACTER_STYLES), style),
      [FONT, this.fontIndex(style.font, numberIn(valueAt(old, FONT)))],
      [AUTO_KERN, autoKern],
      ...RULES.map(
        ([key, name, position]): Feature => [key, style[name] ? numberIn(valueAt(old, key)) || position : 0],
      ),
      ...FEATURE_KEYS.map(([key, tag]): Feature => [key, style.features.includes(tag)]),
      [FIGURE_STYLE, figureStyleOf(style.features)],
      [PAINTS.fill, this.paint(paintOf(style.color, style.alpha))],
      [PAINTS.stroke, this.paint(paintOf(style.strokeColor, style.strokeAlpha))],
    ]);
  }

  private paragraphSheet(style: ParagraphStyle): EngineDict {
    const features = tableFeatures(rowsOf(PARAGRAPH_STYLES), { ...style, alignment: storedAlignment(style) });
    return this.sheet(PARAGRAPH_SHEETS, style.documentSheet, features);
  }
}
