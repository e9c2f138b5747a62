import type { CharacterStyleEdit, ParagraphStyleEdit } from "../schema/text.js";
import {
  ALIGNMENTS,
  CAPS,
  type CharacterStyle,
  DIRECTIONS,
  type ParagraphStyle,
  SCRIPT_POSITIONS,
  type Spacing,
} from "./model.js";

// Each plain property of a text style, and what every door calls it. EngineData, requests, manifests, ActionJSON,
// V1 and scripts all work from these rows. Fonts, colours and kerning take more than a name, so the doors convert them.

/** ActionJSON's names for each value of an enumeration. The first is the one that `get` gives. */
export type Terms<Value> = readonly (readonly [Value, ...string[]])[];

/** How a value is stored, and how ActionJSON spells it. */
export type Form<Value> =
  | { readonly type: "flag"; readonly terms?: Terms<Value> }
  | { readonly type: "choice"; readonly values: readonly Value[]; readonly terms?: Terms<Value> }
  /** Stored in pixels. ActionJSON gives it in points. */
  | { readonly type: "length"; readonly min?: number }
  /** ActionJSON gives a `share` in percent. `min` and `max` are on its scale. */
  | { readonly type: "share" | "integer"; readonly min?: number; readonly max?: number }
  | { readonly type: "spacing" };

export interface StyleRow<Value, RequestField extends string = string> {
  readonly form: Form<Value>;
  /** Photoshop's value where a sheet has none. */
  readonly initial: Value;
  /** The key in a layer's EngineData. */
  readonly engine: string;
  /** The key in the document's `Txt2`, by number and by name, if it holds the same value. */
  readonly document?: readonly [number, string];
  /** The field of a request's style, if it holds the same value. Manifests use it too. */
  readonly request?: RequestField;
  /** The key in ActionJSON, and the type of its enumeration if that has another name. */
  readonly action?: string;
  readonly enumType?: string;
  /** The property of a script's `characterStyle` or `paragraphStyle`. */
  readonly script?: string;
  /** The field of the V1 text route, if it needs a unit or the type of an enumeration to be ActionJSON. */
  readonly v1?: string;
}

export type StyleTable<Style, RequestField extends string = string> = {
  readonly [Name in keyof Style]: StyleRow<Style[Name], RequestField>;
};

export type PlainCharacterStyle = Omit<
  CharacterStyle,
  "font" | "sheet" | "documentSheet" | "color" | "alpha" | "strokeColor" | "strokeAlpha" | "opticalKerning" | "features"
>;
export type PlainParagraphStyle = Omit<ParagraphStyle, "sheet" | "documentSheet">;

const FLAG = { type: "flag" } as const;
const LENGTH = { type: "length" } as const;
const INTEGER = { type: "integer" } as const;
const SHARE = { type: "share" } as const;
const SCALE = { type: "share", min: 1, max: 1000 } as const;
const SPACING: Form<Spacing> = { type: "spacing" };

/** ActionJSON applies its keys in this order, so `autoLeading` wins over the `leading` that turns it off. */
export const CHARACTER_STYLES = {
  fontSize: {
    form: { type: "length", min: 0.01 },
    initial: 12,
    engine: "FontSize",
    document: [1, "FontSize"],
    request: "fontSize",
    action: "size",
    script: "size",
    v1: "size",
  },
  fauxBold: {
    form: FLAG,
    initial: false,
    engine: "FauxBold",
    document: [2, "FauxBold"],
    request: "syntheticBold",
    action: "syntheticBold",
    script: "fauxBold",
  },
  fauxItalic: {
    form: FLAG,
    initial: false,
    engine: "FauxItalic",
    document: [3, "FauxItalic"],
    request: "syntheticItalic",
    action: "syntheticItalic",
    script: "fauxItalic",
  },
  leading: {
    form: { type: "length", min: 0 },
    initial: 0,
    engine: "Leading",
    document: [5, "Leading"],
    request: "lineHeight",
    action: "leading",
    script: "leading",
    v1: "leading",
  },
  autoLeading: {
    form: FLAG,
    initial: true,
    engine: "AutoLeading",
    document: [4, "AutoLeading"],
    request: "autoLeading",
    action: "autoLeading",
    script: "useAutoLeading",
  },
  horizontalScale: {
    form: SCALE,
    initial: 1,
    engine: "HorizontalScale",
    document: [6, "HorizontalScale"],
    action: "horizontalScale",
    script: "horizontalScale",
  },
  verticalScale: {
    form: SCALE,
    initial: 1,
    engine: "VerticalScale",
    document: [7, "VerticalScale"],
    action: "verticalScale",
    script: "verticalScale",
  },
  tracking: {
    form: { type: "integer", min: -1000, max: 10_000 },
    initial: 0,
    engine: "Tracking",
    document: [8, "Tracking"],
    action: "tracking",
    script: "tracking",
  },
  autoKerning: { form: FLAG, initial: true, engine: "AutoKerning" },
  kerning: { form: INTEGER, initial: 0, engine: "Kerning" },
  baselineShift: {
    form: LENGTH,
    initial: 0,
    engine: "BaselineShift",
    document: [9, "BaselineShift"],
    action: "baselineShift",
    script: "baselineShift",
  },
  caps: {
    form: {
      type: "choice",
      values: CAPS,
      terms: [
        ["normal_caps", "normal"],
        ["small_caps", "smallCaps"],
        ["all_caps", "allCaps"],
      ],
    },
    initial: "normal_caps",
    engine: "FontCaps",
    document: [12, "FontCaps"],
    request: "capsOption",
    action: "fontCaps",
    script: "capitalization",
    v1: "fontCaps",
  },
  scriptPosition: {
    form: {
      type: "choice",
      values: SCRIPT_POSITIONS,
      terms: [
        ["normal", "normal"],
        ["superscript", "superScript"],
        ["subscript", "subScript"],
      ],
    },
    initial: "normal",
    engine: "FontBaseline",
    document: [13, "FontBaseline"],
    action: "baseline",
    script: "baseline",
  },
  underline: {
    form: {
      type: "flag",
      terms: [
        [false, "underlineOff", "noUnderline"],
        [true, "underlineOnLeftInVertical", "underlineOnRightInVertical", "underlineOnLeft", "underlineOnRight"],
      ],
    },
    initial: false,
    engine: "Underline",
    request: "underline",
    action: "underline",
    script: "underline",
  },
  strikethrough: {
    form: {
      type: "flag",
      terms: [
        [false, "strikethroughOff", "noStrikeThrough"],
        [true, "xHeightStrikethroughOn", "eMBoxStrikethroughOn", "xHeightStrikeThrough", "classicStrikeThrough"],
      ],
    },
    initial: false,
    engine: "Strikethrough",
    action: "strikethrough",
    script: "strikeThrough",
  },
  ligatures: {
    form: FLAG,
    initial: true,
    engine: "Ligatures",
    document: [18, "Ligatures"],
    action: "ligature",
    script: "ligatures",
  },
  discretionaryLigatures: {
    form: FLAG,
    initial: false,
    engine: "DLigatures",
    document: [19, "DiscretionaryLigatures"],
    action: "altligature",
  },
  baselineDirection: { form: INTEGER, initial: 2, engine: "BaselineDirection", document: [35, "BaselineDirection"] },
  tsume: { form: SHARE, initial: 0, engine: "Tsume", document: [36, "Tsume"] },
  runAlignment: { form: INTEGER, initial: 2, engine: "StyleRunAlignment", document: [37, "StyleRunAlignment"] },
  language: { form: INTEGER, initial: 0, engine: "Language", document: [38, "Language"] },
  noBreak: {
    form: FLAG,
    initial: false,
    engine: "NoBreak",
    document: [52, "NoBreak"],
    action: "noBreak",
    script: "noBreak",
  },
  filled: { form: FLAG, initial: true, engine: "FillFlag", document: [56, "FillFlag"] },
  stroked: { form: FLAG, initial: false, engine: "StrokeFlag", document: [57, "StrokeFlag"] },
  fillFirst: { form: FLAG, initial: true, engine: "FillFirst", document: [58, "FillFirst"] },
  strokeWidth: { form: LENGTH, initial: 1, engine: "OutlineWidth", document: [63, "LineWidth"] },
} as const satisfies StyleTable<PlainCharacterStyle, keyof CharacterStyleEdit>;

/** A length that every door but scripts calls by the model's own name. */
function margin<const Name extends keyof ParagraphStyleEdit>(
  name: Name,
  document: readonly [number, string],
  script: string = name,
): StyleRow<number, Name> & { request: Name } {
  return { form: LENGTH, initial: 0, engine: document[1], document, request: name, action: name, script, v1: name };
}

export const PARAGRAPH_STYLES = {
  alignment: {
    form: {
      type: "choice",
      values: ALIGNMENTS,
      terms: [
        ["left", "left", "alignLeft"],
        ["center", "center", "alignCenter"],
        ["right", "right", "alignRight"],
        ["justify", "justifyAll"],
        ["justify_left", "justifyLeft"],
        ["justify_center", "justifyCenter"],
        ["justify_right", "justifyRight"],
      ],
    },
    initial: "left",
    engine: "Justification",
    document: [0, "Justification"],
    request: "alignment",
    action: "align",
    enumType: "alignmentType",
    script: "justification",
    v1: "align",
  },
  firstLineIndent: margin("firstLineIndent", [1, "FirstLineIndent"]),
  startIndent: margin("startIndent", [2, "StartIndent"], "leftIndent"),
  endIndent: margin("endIndent", [3, "EndIndent"], "rightIndent"),
  spaceBefore: margin("spaceBefore", [4, "SpaceBefore"]),
  spaceAfter: margin("spaceAfter", [5, "SpaceAfter"]),
  hyphenate: {
    form: FLAG,
    initial: false,
    engine: "AutoHyphenate",
    document: [9, "AutoHyphenate"],
    action: "hyphenate",
    script: "hyphenation",
  },
  hyphenatedWordSize: { form: INTEGER, initial: 6, engine: "HyphenatedWordSize", document: [10, "HyphenatedWordSize"] },
  preHyphen: { form: INTEGER, initial: 2, engine: "PreHyphen", document: [11, "PreHyphen"] },
  postHyphen: { form: INTEGER, initial: 2, engine: "PostHyphen", document: [12, "PostHyphen"] },
  consecutiveHyphens: { form: INTEGER, initial: 8, engine: "ConsecutiveHyphens" },
  hyphenationZone: { form: LENGTH, initial: 36, engine: "Zone", document: [14, "Zone"] },
  wordSpacing: { form: SPACING, initial: [0.8, 1, 1.33], engine: "WordSpacing", document: [17, "WordSpacing"] },
  letterSpacing: { form: SPACING, initial: [0, 0, 0], engine: "LetterSpacing", document: [18, "LetterSpacing"] },
  glyphSpacing: { form: SPACING, initial: [1, 1, 1], engine: "GlyphSpacing", document: [19, "GlyphSpacing"] },
  autoLeading: { form: SHARE, initial: 1.2, engine: "AutoLeading", document: [7, "AutoLeading"] },
  leadingType: { form: INTEGER, initial: 0, engine: "LeadingType", document: [8, "LeadingType"] },
  hangingPunctuation: { form: FLAG, initial: false, engine: "Hanging", document: [21, "Hanging"] },
  burasagari: { form: FLAG, initial: false, engine: "Burasagari" },
  everyLineComposer: { form: FLAG, initial: false, engine: "EveryLineComposer", document: [29, "EveryLineComposer"] },
  direction: {
    form: {
      type: "choice",
      values: DIRECTIONS,
      terms: [
        ["left_to_right", "dirLeftToRight"],
        ["right_to_left", "dirRightToLeft"],
      ],
    },
    initial: "left_to_right",
    engine: "ParagraphDirection",
    document: [33, "ParagraphDirection"],
    request: "writingDirection",
    action: "directionType",
  },
} as const satisfies StyleTable<PlainParagraphStyle, keyof ParagraphStyleEdit>;

/** OpenType features by tag, with their names in ActionJSON and scripts. */
export const FEATURE_SWITCHES = {
  salt: "stylisticAlternates",
  frac: "fractions",
  ordn: "ordinals",
  swsh: "swash",
  onum: "oldStyle",
  titl: "titling",
} as const;

type AnyTable = Readonly<Record<string, StyleRow<unknown>>>;

export function rowsOf(table: AnyTable): (StyleRow<unknown> & { name: string })[] {
  return Object.entries(table).map(([name, row]) => ({ ...row, name }));
}

/** The properties of a style that requests and manifests have, under the names that they have there. */
export type AsRequested<Table, Style> = {
  -readonly [Name in keyof Table & keyof Style as Table[Name] extends { request: infer Field extends string }
    ? Field
    : never]: Style[Name];
};

export function asRequested<Table extends AnyTable, Style extends object>(
  table: Table,
  style: Style,
): AsRequested<Table, Style> {
  const entries = rowsOf(table).flatMap(({ name, request }) =>
    request ? [[request, style[name as keyof Style]]] : [],
  );
  return Object.fromEntries(entries);
}

/** The properties that a request's style sets. */
export function fromRequest<Style>(table: StyleTable<Style>, given: Readonly<Record<string, unknown>>): Partial<Style> {
  const entries = rowsOf(table as AnyTable).flatMap(({ name, request }) => (request ? [[name, given[request]]] : []));
  return Object.fromEntries(entries);
}
