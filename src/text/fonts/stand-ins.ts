/** A font's heights, in ems above the baseline. */
export interface Heights {
  readonly capHeight: number;
  readonly xHeight: number;
  /** The top of "d", which Photoshop hangs from the top of a text box. */
  readonly ascent: number;
  /** The lowest point of any glyph; it is negative. */
  readonly descent: number;
  /** As the font states it. Photoshop draws the line one thickness further down. */
  readonly underlinePosition: number;
  readonly underlineThickness: number;
  /** Not a height: the width of an upright stroke. */
  readonly stem: number;
}

/** How a face is changed to stand in for another font. */
export interface Fit {
  readonly heights?: Partial<Heights>;
  readonly widthScale?: number;
}

/** A bundled face that has the advances of a font that we may not ship, and how to give it that font's heights. */
export interface StandIn {
  readonly face: string;
  readonly fit: Fit;
}

/** Arial Narrow is Arial at this scale. Any face is narrowed as much to stand in for a condensed one. */
export const NARROWED = { scale: 0.82, width: 3 };

/** Open families that were drawn to the letter widths of others. They are used where they are installed. */
const TWIN_FAMILIES: Record<string, string> = {
  calibri: "carlito",
  cambria: "caladea",
  georgia: "gelasio",
  segoeui: "selawik",
  comicsansms: "comicrelief",
  palatino: "texgyrepagella",
  bookantiqua: "texgyrepagella",
  centurygothic: "texgyreadventor",
};

export function twinFamilyOf(family: string): string | undefined {
  return Object.hasOwn(TWIN_FAMILIES, family) ? TWIN_FAMILIES[family] : undefined;
}

const THIN_LINE = { underlinePosition: -0.106, underlineThickness: 0.073 };

// Cap height, ascent and descent are what the bounds in Photoshop's files give.
const FAMILIES: [name: RegExp, family: string, regular: Partial<Heights>, bold: Partial<Heights>][] = [
  [
    /^Arial(?:MT|Narrow)?/,
    "Sans",
    { capHeight: 0.7163, xHeight: 0.5186, ascent: 0.716, descent: -0.3247, ...THIN_LINE },
    { descent: -0.3765, underlineThickness: 0.105 },
  ],
  [/^Helvetica/, "Sans", { capHeight: 0.7173, xHeight: 0.523, ascent: 0.7173 }, { xHeight: 0.532 }],
  [/^TimesNewRoman(?:PS)?/, "Serif", { capHeight: 0.6621, xHeight: 0.4473, ascent: 0.694, descent: -0.3066 }, {}],
  [/^Times/, "Serif", { capHeight: 0.6616, xHeight: 0.4487, ascent: 0.683, descent: -0.4282 }, { capHeight: 0.676 }],
  [/^Courier(?:New(?:PS)?|Std)?/, "Mono", { capHeight: 0.5713, xHeight: 0.4229, ascent: 0.613 }, {}],
];

const STYLE = /^(?:-?Roman|-?Regular|-?(Bold)?(Italic|Oblique)?)(?:MT)?$/;

export function standInFor(postScriptName: string): StandIn | undefined {
  for (const [name, family, regular, bold] of FAMILIES) {
    const style = name.test(postScriptName) ? STYLE.exec(postScriptName.replace(name, "")) : undefined;
    if (!style) continue;
    const suffix = `${style[1] ?? ""}${style[2] ? "Italic" : ""}`;
    const widthScale = postScriptName.startsWith("ArialNarrow") ? NARROWED.scale : undefined;
    const heights = { ...regular, ...(style[1] && bold) };
    return { face: `Liberation${family}${suffix && `-${suffix}`}`, fit: { heights, widthScale } };
  }
  return undefined;
}
