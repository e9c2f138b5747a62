import { createRequire } from "node:module";

interface Hyphenator {
  hyphenateSync(word: string, options: { hyphenChar: string; minWordLength: number }): string;
}

/** Photoshop's languages: the number in a style, the patterns of the `hyphen` package, and the name in ActionJSON. */
export const LANGUAGES: readonly (readonly [number, string, string])[] = [
  [0, "en-us", "englishLanguage"],
  [1, "fi", "finnishLanguage"],
  [2, "fr", "standardFrenchLanguage"],
  [3, "fr", "canadianFrenchLanguage"],
  [4, "de-1996", "standardGermanLanguage"],
  [5, "de-1901", "oldGermanLanguage"],
  [6, "de-ch-1901", "swissGermanLanguage"],
  [7, "it", "italianLanguage"],
  [8, "nb", "bokmalNorwegianLanguage"],
  [9, "nn", "nynorskNorwegianLanguage"],
  [10, "pt", "standardPortugueseLanguage"],
  [11, "pt", "brazilianPortugueseLanguage"],
  [12, "es", "spanishLanguage"],
  [13, "sv", "swedishLanguage"],
  [14, "en-gb", "ukenglishLanguage"],
  [15, "nl", "dutchLanguage"],
  [16, "da", "danishLanguage"],
  [17, "ca", "catalanLanguage"],
  [18, "ru", "russianLanguage"],
  [19, "uk", "ukrainianLanguage"],
  [20, "bg", "bulgarianLanguage"],
  [21, "sr", "serbianLanguage"],
  [22, "cs", "czechLanguage"],
  [23, "pl", "polishLanguage"],
  [24, "ro", "romanianLanguage"],
  [25, "el", "greekLanguage"],
  [26, "tr", "turkishLanguage"],
  [27, "is", "icelandicLanguage"],
  [28, "hu", "hungarianLanguage"],
  [38, "en-us", "canadianEnglishLanguage"],
  [42, "de-1996", "germanLanguageReformed2006"],
  [43, "nl", "dutchLanguageReformed2005"],
  [44, "de-1996", "swissGermanLanguageReformed2006"],
];

/** The counts of letters after which a word may break. A language's patterns are loaded when first needed. */
export function hyphenationPoints(word: string, language: number): number[] {
  const patterns = LANGUAGES.find(([number]) => number === language)?.[1];
  if (!patterns) return [];
  const { hyphenateSync }: Hyphenator = createRequire(import.meta.url)(`hyphen/${patterns}`);
  const marked = hyphenateSync(word, { hyphenChar: "|", minWordLength: 2 });
  return Array.from(marked.matchAll(/\|/g), ({ index }, earlier) => index - earlier);
}
