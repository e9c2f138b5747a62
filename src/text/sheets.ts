import type { Color } from "../color/convert.js";
import { type EngineDict, type EngineValue, isEngineDict, Real } from "../psd/engine-data.js";
import type { CharacterStyle, ParagraphStyle, Proportions, Spacing } from "./model.js";
import {
  CHARACTER_STYLES,
  PARAGRAPH_STYLES,
  type PlainCharacterStyle,
  type PlainParagraphStyle,
  type StyleRow,
  type StyleTable,
} from "./style-table.js";

// Between EngineData's style sheets and the model's styles.

type Stored = EngineValue | undefined;

export function numberIn(value: Stored): number | undefined {
  const number = value instanceof Real ? value.value : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

export function listIn(value: Stored): EngineValue[] {
  return Array.isArray(value) ? value : [];
}

/** The dictionary at the end of `path`, or an empty one. */
export function dictIn(value: Stored, ...path: (string | number)[]): EngineDict {
  const found = path.reduce<Stored>(
    (parent, step) => (typeof step === "number" ? listIn(parent)[step] : dictIn(parent)[step]),
    value,
  );
  return isEngineDict(found) ? found : {};
}

export function reals(numbers: readonly number[]): Real[] {
  return numbers.map((number) => new Real(number));
}

/** A value that is absent or of another type reads as Photoshop's default. */
function readValue({ form, initial }: StyleRow<unknown>, stored: Stored): unknown {
  if (form.type === "flag") return typeof stored === "boolean" ? stored : initial;
  if (form.type === "choice") return form.values[numberIn(stored) ?? -1] ?? initial;
  if (form.type === "spacing") return (initial as Spacing).map((share, i) => numberIn(listIn(stored)[i]) ?? share);
  return numberIn(stored) ?? initial;
}

export function writeValue({ form }: StyleRow<unknown>, value: unknown): EngineValue {
  if (form.type === "flag") return value as boolean;
  if (form.type === "choice") return form.values.indexOf(value);
  if (form.type === "spacing") return reals(value as Spacing);
  return form.type === "integer" ? Math.round(value as number) : new Real(value as number);
}

const PROPORTIONS: StyleTable<Proportions> = {
  superscriptSize: { form: { type: "share" }, initial: 0.583, engine: "SuperscriptSize" },
  superscriptPosition: { form: { type: "share" }, initial: 0.333, engine: "SuperscriptPosition" },
  subscriptSize: { form: { type: "share" }, initial: 0.583, engine: "SubscriptSize" },
  subscriptPosition: { form: { type: "share" }, initial: 0.333, engine: "SubscriptPosition" },
  smallCapSize: { form: { type: "share" }, initial: 0.7, engine: "SmallCapSize" },
};

function readSheet<Style>(table: StyleTable<Style>, sheet: EngineDict): Style {
  const rows = Object.entries<StyleRow<unknown>>(table);
  return Object.fromEntries(rows.map(([name, row]) => [name, readValue(row, sheet[row.engine])])) as Style;
}

function writeSheet<Style>(table: StyleTable<Style>, style: NoInfer<Style>): EngineDict {
  const rows = Object.entries<StyleRow<unknown>>(table);
  return Object.fromEntries(rows.map(([name, row]) => [row.engine, writeValue(row, style[name as keyof Style])]));
}

const PAINT_MODELS = ["grayscale", "rgb", "cmyk", "lab"] as const;
const PAINT_COMPONENTS = { grayscale: 1, rgb: 3, cmyk: 4, lab: 3 };

/** EngineData counts ink, where a `Color` counts the paper that is left. */
function flipInks({ model, values }: Color): Color {
  return { model, values: model === "cmyk" ? values.map((value) => 1 - value) : values };
}

function readPaint(paint: EngineDict): [Color, number] {
  const model = PAINT_MODELS[numberIn(paint.Type) ?? 1] ?? "rgb";
  const [alpha = 1, ...stored] = listIn(paint.Values).map((value) => Math.min(1, Math.max(0, numberIn(value) ?? 0)));
  return [
    flipInks({ model, values: Array.from({ length: PAINT_COMPONENTS[model] }, (_, c) => stored[c] ?? 0) }),
    alpha,
  ];
}

export function paintOf(color: Color, alpha: number): { Type: number; Values: Real[] } {
  return { Type: PAINT_MODELS.indexOf(color.model), Values: reals([alpha, ...flipInks(color).values]) };
}

/** A run's style: its own `sheet` over the `inherited` one. `fonts` are the names that a sheet's font indexes. */
export function readCharacterStyle(sheet: EngineDict, inherited: EngineDict, fonts: readonly string[]): CharacterStyle {
  const all = { ...inherited, ...sheet };
  const [color, alpha] = readPaint(dictIn(all.FillColor));
  const [strokeColor, strokeAlpha] = readPaint(dictIn(all.StrokeColor));
  const font = fonts[numberIn(all.Font) ?? 0] ?? "";
  return {
    ...readSheet<PlainCharacterStyle>(CHARACTER_STYLES, all),
    font,
    color,
    alpha,
    strokeColor,
    strokeAlpha,
    opticalKerning: false,
    features: [],
    sheet,
  };
}

export function writeCharacterStyle(style: CharacterStyle, fonts: readonly string[]): EngineDict {
  return {
    ...style.sheet,
    Font: fonts.indexOf(style.font),
    ...writeSheet<PlainCharacterStyle>(CHARACTER_STYLES, style),
    FillColor: paintOf(style.color, style.alpha),
    StrokeColor: paintOf(style.strokeColor, style.strokeAlpha),
  };
}

export function readParagraphStyle(sheet: EngineDict, inherited: EngineDict): ParagraphStyle {
  return { ...readSheet<PlainParagraphStyle>(PARAGRAPH_STYLES, { ...inherited, ...sheet }), sheet };
}

export function writeParagraphStyle(style: ParagraphStyle): EngineDict {
  const sheet = { ...style.sheet, ...writeSheet<PlainParagraphStyle>(PARAGRAPH_STYLES, style) };
  // Photoshop leaves this key out of left-to-right paragraphs.
  return style.direction === "left_to_right" ? { ...sheet, ParagraphDirection: undefined } : sheet;
}

export function readProportions(resources: EngineDict): Proportions {
  return readSheet(PROPORTIONS, resources);
}

export function writeProportions(proportions: Proportions): EngineDict {
  return writeSheet(PROPORTIONS, proportions);
}
