import type { ShapedGlyph } from "../../text/fonts/face.js";
import { visibleCodePoints } from "../../text/pieces.js";
import { isJoined, loadUnicode, scriptOf, type Unicode } from "../../text/unicode.js";
import { bySpan, type Character } from "./characters.js";
import type { ChosenFace, SvgFonts } from "./fonts.js";
import { inheritedValue, type SvgNode } from "./tree.js";
import { fontSizeOf, lengthIn, viewportAround } from "./values.js";

// An SVG's characters as glyphs, before they have their places.

/** In user units. */
export interface Glyph {
  shape: ShapedGlyph;
  advance: number;
  /** What `textLength` widens it by. */
  stretch: number;
}

/** Characters that are shaped as one. Its places are those of the first. */
export interface Run extends Character, ChosenFace {
  /** The bidirectional level. */
  level: number;
  script?: string;
  size: number;
  /** From left to right. */
  glyphs: Glyph[];
}

function spacingOf(span: SvgNode, property: "letter-spacing" | "word-spacing"): number {
  const size = fontSizeOf(span);
  return lengthIn(inheritedValue(span, property), size, size) ?? 0;
}

export function wantsSmallCaps(span: SvgNode): boolean {
  return ["font-variant", "font-variant-caps"].some((name) => inheritedValue(span, name)?.includes("small-caps"));
}

function kerns(span: SvgNode): boolean {
  return inheritedValue(span, "font-kerning") !== "none";
}

function featuresOf(span: SvgNode): string[] {
  const settings = inheritedValue(span, "font-feature-settings")?.matchAll(/["'](\w{4})["']\s*(off|0\b)?/g) ?? [];
  const isLoose = spacingOf(span, "letter-spacing") !== 0 || inheritedValue(span, "font-variant-ligatures") === "none";
  return [
    ...(isLoose ? ["-liga", "-clig"] : []),
    ...(kerns(span) ? [] : ["-kern"]),
    ...(wantsSmallCaps(span) ? ["smcp"] : []),
    ...Array.from(settings, ([, tag, off]) => (off ? `-${tag}` : tag)),
  ];
}

function continues(run: Run, next: Run): boolean {
  const isPlaced = next.x !== undefined || next.y !== undefined || Boolean(next.dx || next.dy);
  const isSpacedWord = (next.text === " " || run.text === " ") && spacingOf(run.span, "word-spacing") !== 0;
  const isAlike = (["span", "face", "level", "rotate"] as const).every((key) => run[key] === next[key]);
  return isAlike && !isPlaced && !isSpacedWord && (!run.script || !next.script || run.script === next.script);
}

function glyphsOf({ text, span, face, level, script, size }: Run, unicode: Unicode): Glyph[] {
  const isReversed = level % 2 === 1;
  const letters = isJoined(script) ? 0 : spacingOf(span, "letter-spacing");
  const spacing = letters + (text === " " ? spacingOf(span, "word-spacing") : 0);
  const shaped = isReversed ? Array.from(text, unicode.mirrored).join("") : text;
  return face.shape(shaped, featuresOf(span), isReversed).map((shape) => ({
    shape,
    advance: shape.advance * size + (shape.advance > 0 ? spacing : 0),
    stretch: 1,
  }));
}

/** A pair of letters is kerned even where the colour changes, or one of them is nudged. */
function kernAcross(run: Run, next: Run): void {
  const last = run.glyphs.at(-1);
  const isPair = run.face === next.face && run.size === next.size && run.level + next.level === 0;
  if (last && isPair && next.x === undefined && next.y === undefined && kerns(run.span))
    last.advance += run.size * run.face.kerning(run.text.slice(-1), next.text[0]);
}

export function lengthOf(runs: readonly Run[]): number {
  return runs.reduce((sum, { dx = 0, glyphs }) => glyphs.reduce((part, { advance }) => part + advance, sum + dx), 0);
}

function fitToTextLength(span: SvgNode, runs: readonly Run[]): void {
  const wanted = lengthIn(span.attributes.get("textLength"), viewportAround(span)[0], fontSizeOf(span));
  const glyphs = runs.flatMap((run) => run.glyphs).filter(({ advance }) => advance > 0);
  const present = lengthOf(runs) - (runs[0].dx ?? 0);
  if (!wanted || wanted < 0) return;
  if (span.attributes.get("lengthAdjust") !== "spacingAndGlyphs") {
    for (const glyph of glyphs.slice(0, -1)) glyph.advance += (wanted - present) / (glyphs.length - 1);
    return;
  }
  for (const glyph of glyphs) {
    glyph.advance *= wanted / present;
    glyph.stretch *= wanted / present;
  }
}

/** In the order of reading. Throws `DamagedFont`. */
export async function runsOf(text: SvgNode, characters: readonly Character[], fonts: SvgFonts): Promise<Run[]> {
  const words = characters.map((character) => character.text).join("");
  const fromRight = inheritedValue(text, "direction") === "rtl";
  const unicode = await loadUnicode(words, fromRight);
  const levels = unicode.levels(words, fromRight);
  const choosers = new Map<SvgNode, (character: string) => ChosenFace>();
  const runs: Run[] = [];
  let at = 0;
  for (const character of characters) {
    const { span, text: letter } = character;
    const choose = choosers.get(span) ?? (await fonts.chooserFor(span));
    choosers.set(span, choose);
    const [last, level] = [runs.at(-1), levels[at]];
    at += letter.length;
    if (visibleCodePoints(letter).length === 0) continue;
    const run = {
      ...character,
      ...choose(letter),
      level,
      script: scriptOf(letter),
      size: fontSizeOf(span),
      glyphs: [],
    };
    if (last && continues(last, run))
      Object.assign(last, { text: last.text + letter, script: last.script ?? run.script });
    else runs.push(run);
  }
  for (const run of runs) run.glyphs = glyphsOf(run, unicode);
  for (const [index, run] of runs.slice(1).entries()) kernAcross(runs[index], run);
  for (const [span, own] of bySpan(runs)) fitToTextLength(span, own);
  return runs;
}
