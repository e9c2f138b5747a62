import type { Font } from "fontkit";
import { Memo } from "../../base/memo.js";
import { hasColorGlyphs } from "./color-glyphs.js";
import { Face } from "./face.js";
import { skipGlyphNames } from "./tables.js";
import { type FontKind, foldFamily, kindOfFamily, NORMAL_WIDTH, type Traits, traitsOfName } from "./traits.js";

export type Fontkit = typeof import("fontkit");

/** What can be known of a font file without keeping it open. */
export interface FontSummary {
  /** `families` are the names that the font gives its family, folded. */
  readonly faces: readonly (Traits & { readonly name: string; readonly families: readonly string[] })[];
  /** For each block of code points in which the file has glyphs, how many it has. */
  readonly blocks: Readonly<Record<number, number>>;
  readonly hasLatin: boolean;
  readonly hasColor: boolean;
  /** In a variable font, what the names of its instances start with. */
  readonly instancePrefix?: string;
}

/** By language. */
type Names = Record<string, string>;

/** The tables that fontkit reads, but does not declare. */
interface Tables {
  fvar?: { instance: { name?: Record<string, string>; postscriptNameID?: number }[] };
  name?: { records: { fontFamily?: Names; preferredFamily?: Names; fontFeatures?: Record<number, Names> } };
  "OS/2"?: { usWeightClass: number; usWidthClass: number; panose: number[]; fsSelection: { italic: boolean } };
  post?: { isFixedPitch: number };
}

type Axes = Record<string, number>;

const KEPT_INSTANCES = 32;
const [PANOSE_TEXT, PANOSE_FIRST_SERIF, PANOSE_FIRST_SANS] = [2, 2, 11];

export function blockOf(codePoint: number): number {
  return codePoint >> 7;
}

function plain(words: string): string {
  return words.replace(/[^A-Za-z0-9]/g, "");
}

function familyOf(font: Font): string {
  return plain(font.getName("preferredFamily") ?? font.familyName ?? "");
}

/** In every language: that of the whole family, and that of the four styles that Windows groups. */
function familiesOf(font: Font): string[] {
  const { fontFamily = {}, preferredFamily = {} } = (font as Tables).name?.records ?? {};
  const names = [...Object.values(preferredFamily), ...Object.values(fontFamily)];
  return [...new Set(names.filter((name) => typeof name === "string").map(foldFamily))];
}

/** The PostScript names of a variable font's named instance: the one that it states, and the one that Adobe derives. */
function instanceNames(font: Font, instance: string): string[] {
  const tables = font as Tables;
  const id = tables.fvar?.instance.find(({ name }) => Object.values(name ?? {}).includes(instance))?.postscriptNameID;
  const stated = Object.values(tables.name?.records.fontFeatures?.[id ?? -1] ?? {});
  return [...stated, `${familyOf(font)}-${plain(instance)}`];
}

/** Adobe names any other instance by its axis values, as in `Inter_650wght_-5slnt` (Technical Note 5902). */
export function axesInName(name: string, prefix: string | undefined): Axes | undefined {
  const [start, ...parts] = name.split("_");
  const values = parts.map((part) => /^(-?\d*\.?\d+)([A-Za-z]\w{0,3})$/.exec(part));
  if (start !== prefix || values.length === 0 || values.includes(null)) return undefined;
  return Object.fromEntries(values.map((match) => [match?.[2], Number(match?.[1])]));
}

function statedKind({ "OS/2": os2, post }: Tables): FontKind {
  const [type = 0, serif = 0] = os2?.panose ?? [];
  if (post?.isFixedPitch) return "mono";
  if (type !== PANOSE_TEXT || serif < PANOSE_FIRST_SERIF) return "other";
  return serif < PANOSE_FIRST_SANS ? "serif" : "sans";
}

/** The tables know better than the name, which fonts that are cut from a variable one often have wrong. */
function traitsOf(font: Font, name: string, axes: Axes = {}): Traits {
  const named = traitsOfName(name);
  const os2 = (font as Tables)["OS/2"];
  // Thin fonts state 250 for the sake of old versions of Windows, and many fonts state nothing but the default.
  const statedWeight = os2 && os2.usWeightClass > 275 && os2.usWeightClass !== 400 ? os2.usWeightClass : undefined;
  // A semilight font states a neighbour's weight.
  const isBetween = named.weight % 100 !== 0;
  const statedWidth = os2?.usWidthClass === NORMAL_WIDTH ? undefined : os2?.usWidthClass;
  return {
    family: named.family,
    weight: axes.wght ?? (isBetween ? undefined : statedWeight) ?? named.weight,
    width: axes.wdth === undefined ? statedWidth || named.width : Math.round(axes.wdth / 12.5) - 3,
    isItalic: named.isItalic || os2?.fsSelection.italic === true,
    kind: kindOfFamily(named.family) ?? statedKind(font as Tables),
  };
}

/** The fonts in a TTF, OTF, WOFF, WOFF2 or collection file. Throws if the file is none of these. */
export class FontFile {
  private readonly fonts: readonly Font[];
  private readonly named = new Map<string, { font: Font; axes?: Axes }>();
  private readonly faces = new Memo<Face>(KEPT_INSTANCES);
  private knownSummary: FontSummary | undefined;

  /** `nameless` is what a font without a PostScript name goes by. Web fonts that are cut down often have none. */
  constructor(fontkit: Fontkit, bytes: Uint8Array, nameless?: string) {
    const opened = fontkit.create(bytes);
    this.fonts = "fonts" in opened ? opened.fonts : [opened];
    for (const font of this.fonts) {
      skipGlyphNames(font);
      const name = font.postscriptName || nameless;
      if (name) this.named.set(name, { font });
      for (const [instance, axes] of Object.entries(font.namedVariations)) {
        for (const each of instanceNames(font, instance))
          if (!this.named.has(each)) this.named.set(each, { font, axes });
      }
    }
    if (this.named.size === 0) throw new Error("it has no PostScript name");
  }

  get summary(): FontSummary {
    this.knownSummary ??= this.summarise();
    return this.knownSummary;
  }

  /** Throws if the font's main tables are damaged. */
  face(name: string): Face | undefined {
    const { font, axes } = this.named.get(name) ?? { font: this.fonts[0], axes: axesInName(name, this.instancePrefix) };
    if (!axes && !this.named.has(name)) return undefined;
    return this.faces.get(name, () => new Face(name, axes ? font.getVariation(axes) : font));
  }

  private get instancePrefix(): string | undefined {
    const [font] = this.fonts;
    return (font as Tables).fvar && familyOf(font);
  }

  private summarise(): FontSummary {
    const [first] = this.fonts;
    const blocks: Record<number, number> = {};
    for (const block of first.characterSet.map(blockOf)) blocks[block] = (blocks[block] ?? 0) + 1;
    return {
      faces: Array.from(this.named, ([name, { font, axes }]) => ({
        name,
        families: familiesOf(font),
        ...traitsOf(font, name, axes),
      })),
      blocks,
      hasLatin: [..."Aa"].every((letter) => first.hasGlyphForCodePoint(letter.charCodeAt(0))),
      hasColor: hasColorGlyphs(first),
      instancePrefix: this.instancePrefix,
    };
  }
}
