// What a font looks like, roughly: enough to choose the nearest one to a font that is not at hand.

export type FontKind = "sans" | "serif" | "mono" | "other";

export interface Traits {
  /** In lower case, without spaces or words for the style. */
  readonly family: string;
  /** 400 is regular and 700 bold. */
  readonly weight: number;
  /** 3 is condensed, 5 normal and 7 expanded. */
  readonly width: number;
  readonly isItalic: boolean;
  readonly kind: FontKind;
}

/** What tells the fonts of one family apart. */
export type FontStyle = Pick<Traits, "weight" | "width" | "isItalic">;

export const NORMAL_WIDTH = 5;
/** From this weight on, a font counts as bold. */
export const BOLD_WEIGHT = 600;

/** The first that matches counts. Abbreviations are those of Linotype's and Adobe's names, such as `HelveticaNeueLTStd-BdCn`. */
const WEIGHTS: [RegExp, number][] = [
  [/\b(thin|hairline|th)\b/, 100],
  [/\b((extra|ultra|ult|x) ?(light|lt))\b/, 200],
  [/\b(semi|demi) ?light\b/, 350],
  [/\b(light|lt)\b/, 300],
  [/\b(medium|med|md)\b/, 500],
  [/\b((semi|demi) ?(bold|bd)|demi|sb)\b/, 600],
  [/\b((extra|ultra|x) ?(bold|bd)|heavy|hv)\b/, 800],
  [/\b(black|blk|fat|ultra$)\b/, 900],
  [/\b(bold|bd)\b/, 700],
];
const WIDTHS: [RegExp, number][] = [
  [/\b((extra|ultra|x) ?(condensed|cond|cn)|compressed)\b/, 2],
  [/\bsemi ?(condensed|cond|cn)\b/, 4],
  [/\b(condensed|cond|cn|narrow)\b/, 3],
  [/\bsemi ?(expanded|extended)\b/, 6],
  [/\b(expanded|extended|wide|ex)\b/, 7],
];
const ITALIC = /\b(italic|ital|it|oblique|obl|slanted)\b/;
const SAYS_NOTHING = /\b(regular|reg|roman$|book$|normal|mt|ps|psmt|std|vf|variable)\b/;
const STYLE_WORDS = [...WEIGHTS.map(([words]) => words), ...WIDTHS.map(([words]) => words), ITALIC, SAYS_NOTHING];

const KINDS: [RegExp, FontKind][] = [
  [/mono(?!type|ton)|code|courier|consol|menlo|monaco|typewriter/, "mono"],
  [
    /sans|gothic|grotes|arial|helvet|roboto(?!slab)|lato|montserrat|poppins|raleway|^inter$|nunito|ubuntu|oswald|carlito/,
    "sans",
  ],
  [
    /serif|slab|times|georgia|garamond|baskerville|bodoni|didot|caslon|minion|palatino|cambria|caladea|bookman|antiqua|century|playfair|merriweather|^lora|trajan|cinzel|cormorant|crimson|rockwell|clarendon|charter|constantia|^arvo|bitter|alegreya|abril|mincho|^song|simsun|ming/,
    "serif",
  ],
];

/** Common families whose look is not in their names. */
const FAMILY_LOOKS: [RegExp, Partial<Traits>][] = [
  [/^(bebas|impact|anton$|haettenschweiler)/, { weight: 700, width: 2 }],
  [/^(oswald|leaguegothic|fjalla|teko|yanone|alternategothic|steelfish|tungsten)/, { width: 3 }],
];

/** `HelveticaNeue-CondensedBold` becomes "helvetica neue condensed bold". */
function wordsOf(name: string): string {
  return name
    .replace(/(?<=[a-z])LT(?=[A-Z-]|$)/, "")
    .replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z\d])(?=[A-Z][a-z])/g, " ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim()
    .toLowerCase();
}

function firstMatch<Value>(table: readonly [RegExp, Value][], words: string): Value | undefined {
  return table.find(([pattern]) => pattern.test(words))?.[1];
}

/** A family's name as people write it, in the form in which such names are compared. */
export function foldFamily(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, "");
}

/** The kind that a family's name gives away, if any. */
export function kindOfFamily(family: string): FontKind | undefined {
  return firstMatch(KINDS, family);
}

/** What a PostScript name says of its font. Most fonts in designs are sans-serif, so that is the guess. */
export function traitsOfName(name: string): Traits {
  const [base, axes = ""] = name.split(/_(?=-?[\d.]+[A-Za-z]{4})/, 2);
  const words = wordsOf(base);
  const unstyled = STYLE_WORDS.reduce((rest, pattern) => rest.replace(new RegExp(pattern, "g"), "").trim(), words);
  const family = (unstyled || words).replaceAll(" ", "");
  const look = firstMatch(FAMILY_LOOKS, family);
  return {
    family,
    weight: Number(/([\d.]+)wght/.exec(axes)?.[1]) || (firstMatch(WEIGHTS, words) ?? look?.weight ?? 400),
    width: firstMatch(WIDTHS, words) ?? look?.width ?? NORMAL_WIDTH,
    isItalic: ITALIC.test(words),
    kind: kindOfFamily(family) ?? "sans",
  };
}

/** The weight and slant that some words state, and nothing that they leave unsaid. */
export function styleOfWords(name: string): Partial<FontStyle> {
  const words = wordsOf(name);
  const weight = firstMatch(WEIGHTS, words);
  return { ...(weight && { weight }), ...(ITALIC.test(words) && { isItalic: true }) };
}

/** How unlike two fonts look, whatever their families. One step of weight counts 1. */
export function distanceBetween(wanted: FontStyle & Partial<Traits>, other: FontStyle & Partial<Traits>): number {
  const weight = Math.abs(wanted.weight - other.weight) / 100;
  const width = 1.5 * Math.abs(wanted.width - other.width);
  const slant = wanted.isItalic === other.isItalic ? 0 : 4;
  return weight + width + slant + (wanted.kind === other.kind ? 0 : 8);
}
