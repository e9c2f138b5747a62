import { twinFamilyOf } from "../text/fonts/stand-ins.js";
import { type FontStyle, NORMAL_WIDTH, styleOfWords, traitsOfName } from "../text/fonts/traits.js";

// From a PostScript name to the npm packages that may hold its font. Nothing in the name says where its words part.

export interface FontGuess {
  /** Such as `open-sans`. */
  family: string;
  /** What the name says of it. */
  style: Partial<FontStyle>;
  /** Whether it is another family with the same letter widths. */
  isTwin?: boolean;
}

/** Families that have been published under a new name since designers installed them. */
const RENAMED = new Map([["muli", "mulish"]]);
const OPTICAL_SIZE = /_?\d+pt(?![a-z])/;
const WIDTH = /(Semi|Extra|Ultra)?(Condensed|Cond|Expanded)|Narrow/;
/** Fonts that are cut from a variable one, and old ones, have a part of their style in their family's name. */
const TRAILING_STYLE = /((Extra|Ultra|Semi|Demi)?(Thin|Light|Regular|Medium|[Bb]old|Black|Roman|Italic))+$/;
const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const TWIN_SPELLINGS = new Map([["comicrelief", "comic-relief"]]);

/** With a hyphen at each capital, then with each one left out, as in JetBrains Mono, and then as one word. */
function spellingsOf(family: string): string[] {
  const words = Array.from(family.match(WORD) ?? [], (word) => word.toLowerCase());
  const joinedAt = (at: number): string => words.map((word, i) => (i === 0 || i === at ? word : `-${word}`)).join("");
  return words.length > 0 ? [...new Set([...words.map((_, at) => joinedAt(at)), words.join("")])] : [];
}

/** The likeliest first. */
export function guessesFor(postScriptName: string): FontGuess[] {
  const [stated, ...parts] = postScriptName.replace(OPTICAL_SIZE, "").split(/[-_]/);
  const styleWords = parts.join("-");
  const twin = twinFamilyOf(traitsOfName(postScriptName).family);
  if (twin) return [{ family: TWIN_SPELLINGS.get(twin) ?? twin, style: styleOfWords(postScriptName), isTwin: true }];
  const width = WIDTH.exec(styleWords)?.[0].replace(/Cond$/, "Condensed") ?? "";
  // What is no style, as in PTSans-CaptionBold, belongs to the family.
  const others = traitsOfName(`Font-${styleWords}`);
  if (!width && others.width !== NORMAL_WIDTH) return [];
  const suffix = `-${others.family.slice("font".length)}-${width}`;
  const [trailing = ""] = TRAILING_STYLE.exec(stated) ?? [];
  const style = styleOfWords(styleWords);
  // Archivo Black is a family, and Open Sans Light is not.
  const readings = [
    { family: stated, style },
    ...(trailing
      ? [{ family: stated.slice(0, -trailing.length), style: { ...styleOfWords(trailing), ...style } }]
      : []),
  ];
  const guesses = readings.flatMap((reading) =>
    spellingsOf(reading.family + suffix).map((name, rank) => ({ ...reading, family: RENAMED.get(name) ?? name, rank })),
  );
  return guesses.sort((a, b) => a.rank - b.rank);
}
