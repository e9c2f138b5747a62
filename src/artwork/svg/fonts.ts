import valueParser from "postcss-value-parser";
import { corruptFile, messageOf } from "../../base/errors.js";
import type { Face } from "../../text/fonts/face.js";
import type { FontLibrary, StyledFace } from "../../text/fonts/library.js";
import { BOLD_WEIGHT, distanceBetween, type FontStyle, NORMAL_WIDTH, traitsOfName } from "../../text/fonts/traits.js";
import { covers, visibleCodePoints } from "../../text/pieces.js";
import { wantsColor } from "../../text/unicode.js";
import type { ArtworkContext } from "../context.js";
import type { FontFaceRule } from "./cascade.js";
import { throughLink } from "./links.js";
import { inheritedValue, ownValue, type SvgNode } from "./tree.js";

// The fonts of an SVG's text: those that the file brings, then the job's. The renderer's own would differ by machine.

export interface ChosenFace {
  face: Face;
  /** Whether an upright face stands for an italic, and is to be slanted. */
  isSlanted: boolean;
}

/** The bundled fonts have the letter widths of those that browsers use for these. */
const GENERIC_FAMILIES = new Map([
  ["serif", "Liberation Serif"],
  ["sans-serif", "Liberation Sans"],
  ["sans", "Liberation Sans"],
  ["monospace", "Liberation Mono"],
]);
const WIDTHS = "ultra-condensed extra-condensed condensed semi-condensed normal semi-expanded expanded".split(" ");

function familiesIn(list: string): string[] {
  const names = valueParser(list).nodes.map(({ type, value }) => (type === "div" ? "\0" : value));
  // Illustrator has written quotes twice over.
  return names
    .join("")
    .split("\0")
    .map((name) => name.trim().replace(/^'|'$/g, ""))
    .filter(Boolean);
}

function weightIn(value: string | undefined, outer: number): number {
  const named: Record<string, number> = { normal: 400, bold: 700, bolder: outer + 300, lighter: outer - 300 };
  return Math.max(100, Number(value) || (Object.hasOwn(named, value ?? "") ? named[value ?? ""] : outer));
}

function weightOf(node: SvgNode | undefined): number {
  return node ? weightIn(ownValue(node, "font-weight"), weightOf(node.parent)) : 400;
}

function styleOf(weight: number, slant: string = "", stretch: string = ""): FontStyle {
  return { weight, isItalic: /^(italic|oblique)/.test(slant), width: WIDTHS.indexOf(stretch) + 1 || NORMAL_WIDTH };
}

/** A rule with a range of weights has whichever is `wanted`. */
function styleOfRule(rule: FontFaceRule, wanted: FontStyle): FontStyle {
  const [least, most = least] = (rule.get("font-weight") ?? "").split(/\s+/).map((value) => weightIn(value, 400));
  return styleOf(Math.max(least, Math.min(most, wanted.weight)), rule.get("font-style"), rule.get("font-stretch"));
}

function sourcesOf(rule: FontFaceRule): { kind: string; target: string }[] {
  const sources = valueParser(rule.get("src") ?? "").nodes.flatMap((node) =>
    node.type === "function" && /^(url|local)$/.test(node.value)
      ? [{ kind: node.value, target: node.nodes.map(({ value }) => value).join("") }]
      : [],
  );
  return sources.filter(({ target }) => !/\.(eot|svg)([?#]|$)/i.test(target));
}

export class SvgFonts {
  private readonly lists = new Map<string, StyledFace[]>();

  constructor(
    private readonly library: FontLibrary,
    private readonly rules: readonly FontFaceRule[],
    private readonly context: ArtworkContext,
  ) {}

  /** Chooses a face for each character of a node's text. */
  async chooserFor(node: SvgNode): Promise<(character: string) => ChosenFace> {
    const list = inheritedValue(node, "font-family") ?? "serif";
    const style = styleOf(weightOf(node), inheritedValue(node, "font-style"), inheritedValue(node, "font-stretch"));
    const key = JSON.stringify([list, style]);
    const faces = this.lists.get(key) ?? (await this.facesFor(familiesIn(list), style));
    this.lists.set(key, faces);
    return (character) => {
      const listed = faces.find(({ face }) => covers(face, character));
      const isServed = listed && (listed.face.hasColor || !wantsColor(character));
      const borrowed = isServed ? undefined : this.borrowed(character, faces[0].face, listed !== undefined);
      const { face, isItalic } = listed ?? faces[0];
      return borrowed ? { face: borrowed, isSlanted: false } : { face, isSlanted: style.isItalic && !isItalic };
    };
  }

  private borrowed(character: string, own: Face, needsColor: boolean): Face | undefined {
    const face = this.library.fallback(character, visibleCodePoints(character), own.name);
    if (needsColor && !face?.hasColor) return undefined;
    if (face)
      this.context.warn("glyph_fallback", `The font ${own.name} lacks characters; ${face.name} is used for them`);
    else this.context.warn("glyph_missing", `No font has ${JSON.stringify(character)}`);
    return face;
  }

  /** Those of a list of families that can be had, and one at least. */
  private async facesFor(families: readonly string[], style: FontStyle): Promise<StyledFace[]> {
    const found: StyledFace[][] = [];
    for (const family of families) found.push(await this.facesOf(family, style));
    const [first = "serif"] = families;
    const faces = found.flat();
    if (faces.length === 0) {
      const words = `${first}${style.weight >= BOLD_WEIGHT ? "-Bold" : ""}${style.isItalic ? "-Italic" : ""}`;
      faces.push({ ...style, face: this.library.nearest(words) as Face, standsIn: false });
    }
    const [{ face, standsIn, weight }] = faces;
    // Illustrator names a font twice, by its PostScript name and by its family.
    const isFirst = (index: number): boolean =>
      found[index].length > 0 && traitsOfName(families[index]).family === traitsOfName(first).family;
    const { warn } = this.context;
    if (!families.some((_, index) => isFirst(index)))
      warn("font_missing", `The font ${first} is not available; ${face.name} is drawn in its place`);
    else if (standsIn)
      warn(
        "font_substituted",
        `The font ${first} is not available; ${face.name} stands in for it, with the same letter widths`,
      );
    else if (style.weight >= BOLD_WEIGHT && weight < BOLD_WEIGHT)
      warn("font_missing", `No bold of the font ${first} is available; ${face.name} is drawn in its place`);
    return faces;
  }

  /** Several where a web font is split by script. */
  private async facesOf(family: string, wanted: FontStyle): Promise<StyledFace[]> {
    const isOfFamily = (rule: FontFaceRule): boolean =>
      familiesIn(rule.get("font-family") ?? "")[0]?.toLowerCase() === family.toLowerCase();
    const distanceTo = (rule: FontFaceRule): number => distanceBetween(wanted, styleOfRule(rule, wanted));
    const rules = this.rules.filter(isOfFamily);
    const least = Math.min(...rules.map(distanceTo));
    const own = [];
    for (const rule of rules.filter((each) => distanceTo(each) === least).reverse()) {
      const face = await this.faceOfRule(rule, wanted);
      const stated = styleOfRule(rule, wanted);
      if (face) own.push({ ...face, weight: Math.max(face.weight, stated.weight), isItalic: stated.isItalic });
    }
    if (own.length > 0) return own;
    const generic = GENERIC_FAMILIES.get(family.toLowerCase());
    const face = this.library.ofFamily(generic ?? family, wanted);
    return face ? [face] : [];
  }

  private async faceOfRule(rule: FontFaceRule, wanted: FontStyle): Promise<StyledFace | undefined> {
    const style = styleOfRule(rule, wanted);
    const open = (bytes: Uint8Array): StyledFace => {
      try {
        return this.library.ofFile(bytes, style);
      } catch (error) {
        throw corruptFile(`it is damaged or is no font (${messageOf(error)})`);
      }
    };
    for (const { kind, target } of sourcesOf(rule)) {
      const face =
        kind === "local" ? this.library.ofFamily(target, style) : await throughLink(target, "font", this.context, open);
      if (face) return face;
    }
    return undefined;
  }
}
