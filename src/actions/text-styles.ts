import { colorSpace } from "../color/color-space.js";
import { colorIn } from "../color/convert.js";
import type { Json } from "../schema/json.js";
import { LANGUAGES } from "../text/hyphenation.js";
import type { CharacterStyle, ParagraphStyle, TextModel } from "../text/model.js";
import {
  CHARACTER_STYLES,
  FEATURE_SWITCHES,
  PARAGRAPH_STYLES,
  rowsOf,
  type StyleRow,
  type Terms,
} from "../text/style-table.js";
import { colorAt } from "./descriptors.js";
import type { Fields } from "./fields.js";

/** Descriptors give lengths as Photoshop's panels show them: in points on the page, after the text's own scale. */
export interface TextScale {
  pixelsPerInch: number;
  scale: number;
}

/** How one key of a descriptor sets a style, and what `get` gives for it. */
interface StyleKey<Style> {
  read(fields: Fields, key: string, units: TextScale): Partial<Style>;
  write?(style: Style, key: string, units: TextScale): unknown;
}

const LARGEST_LENGTH = 1e6;

export function scaleOf({ matrix }: TextModel, pixelsPerInch: number): TextScale {
  return { pixelsPerInch, scale: Math.hypot(matrix[2], matrix[3]) || 1 };
}

/** `get` gives the first name that fits. */
function choice<Style>(changes: Record<string, Partial<Style>>, enumType?: string): StyleKey<Style> {
  const fits = (style: Style, name: string): boolean =>
    Object.entries(changes[name]).every(([property, value]) => style[property as keyof Style] === value);
  return {
    read: (fields, key) => fields.choice(key, changes) ?? {},
    write: (style, key) => ({ _enum: enumType ?? key, _value: Object.keys(changes).find((name) => fits(style, name)) }),
  };
}

function changesOf<Style>(property: string, terms: Terms<unknown>): Record<string, Partial<Style>> {
  const changeTo = (value: unknown): Partial<Style> => ({ [property]: value }) as Partial<Style>;
  return Object.fromEntries(terms.flatMap(([value, ...names]) => names.map((name) => [name, changeTo(value)])));
}

/** The key that sets one property, as its row of the style table has it. */
function keyOf<Style>(property: string, { form, enumType }: StyleRow<unknown>): StyleKey<Style> {
  if ("terms" in form && form.terms) return choice(changesOf(property, form.terms), enumType);
  const setting = (value: unknown): Partial<Style> => ({ [property]: value }) as Partial<Style>;
  const valueIn = (style: Style): unknown => style[property as keyof Style];
  if (form.type === "length")
    return {
      read(fields, key, { pixelsPerInch, scale }) {
        fields.number(key, form.min ?? -LARGEST_LENGTH, LARGEST_LENGTH);
        return setting(Number(fields.pixels(key, pixelsPerInch, undefined, "pointsUnit")) / scale);
      },
      write: (style, _, { pixelsPerInch, scale }) => ({
        _unit: "pointsUnit",
        _value: (Number(valueIn(style)) * scale * 72) / pixelsPerInch,
      }),
    };
  if (form.type !== "share" && form.type !== "integer")
    return { read: (fields, key) => setting(fields.boolean(key)), write: valueIn };
  const unit = form.type === "share" ? 100 : 1;
  return {
    read: (fields, key) => setting(Number(fields.number(key, form.min, form.max)) / unit),
    write: (style) => Number(valueIn(style)) * unit,
  };
}

function keysOf<Style>(rows: ReturnType<typeof rowsOf>): Record<string, StyleKey<Style>> {
  return Object.fromEntries(rows.flatMap((row) => (row.action ? [[row.action, keyOf(row.name, row)]] : [])));
}

const TABLE_KEYS = keysOf<CharacterStyle>(rowsOf(CHARACTER_STYLES));
const PARAGRAPH_KEYS = keysOf<ParagraphStyle>(rowsOf(PARAGRAPH_STYLES));

/** In the order in which they apply: a later key wins. */
const CHARACTER_KEYS: Record<string, StyleKey<CharacterStyle>> = {
  fontPostScriptName: { read: (fields, key) => ({ font: fields.string(key) }), write: ({ font }) => font },
  // Adobe's guide sets the position with this key too, where Photoshop records how letters stand in vertical text.
  baselineDirection: {
    read: choice<CharacterStyle>({
      ...changesOf("scriptPosition", CHARACTER_STYLES.scriptPosition.form.terms),
      rotated: { baselineDirection: 1 },
      withStream: { baselineDirection: 2 },
      crossStream: { baselineDirection: 3 },
    }).read,
  },
  strikeThrough: { read: TABLE_KEYS.strikethrough.read },
  ...TABLE_KEYS,
  impliedFontSize: { read: TABLE_KEYS.size.read },
  leading: {
    ...TABLE_KEYS.leading,
    read: (...given) => ({ ...TABLE_KEYS.leading.read(...given), autoLeading: false }),
  },
  color: {
    read: (fields, key) => ({ color: colorAt(fields, key) }),
    write({ color }) {
      const [red, grain, blue] = colorIn(color, colorSpace("rgb", 16)).map((value) => value * 255);
      return { _obj: "RGBColor", red, grain, blue };
    },
  },
  // A language that we have no hyphenation for leaves the style as it is.
  textLanguage: {
    read: (fields, key) => ({ language: LANGUAGES.find(([, , name]) => name === fields.string(key))?.[0] }),
  },
  autoKern: choice({
    metricsKern: { autoKerning: true, opticalKerning: false },
    opticalKern: { autoKerning: true, opticalKerning: true },
    manual: { autoKerning: false, opticalKerning: false },
    manualKern: { autoKerning: false, opticalKerning: false },
  }),
};

function readKeys<Style>(keys: Record<string, StyleKey<Style>>, fields: Fields, units: TextScale): Partial<Style> {
  const given = Object.entries(keys).filter(([key]) => fields.has(key));
  return Object.assign({}, ...given.map(([key, { read }]) => read(fields, key, units)));
}

function writeKeys<Style>(keys: Record<string, StyleKey<Style>>, style: Style, units: TextScale): Json {
  return Object.fromEntries(
    Object.entries(keys).flatMap(([key, { write }]) => (write ? [[key, write(style, key, units)]] : [])),
  );
}

export function characterChange(fields: Fields, units: TextScale): (old: CharacterStyle) => Partial<CharacterStyle> {
  const change = readKeys(CHARACTER_KEYS, fields, units);
  const switches = Object.entries(FEATURE_SWITCHES).map(([tag, key]) => ({ tag, isOn: fields.boolean(key) }));
  return (old) => ({
    ...change,
    features: switches.filter(({ tag, isOn }) => isOn ?? old.features.includes(tag)).map(({ tag }) => tag),
  });
}

export function paragraphChange(fields: Fields, units: TextScale): Partial<ParagraphStyle> {
  return readKeys(PARAGRAPH_KEYS, fields, units);
}

export function describeCharacters(style: CharacterStyle, units: TextScale): Json {
  const features = Object.entries(FEATURE_SWITCHES).map(([tag, key]) => [key, style.features.includes(tag)]);
  return { _obj: "textStyle", ...writeKeys(CHARACTER_KEYS, style, units), ...Object.fromEntries(features) };
}

export function describeParagraph(style: ParagraphStyle, units: TextScale): Json {
  return { _obj: "paragraphStyle", ...writeKeys(PARAGRAPH_KEYS, style, units) };
}
