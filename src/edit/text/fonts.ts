import { JobError, WordedError } from "../../base/errors.js";
import type { WarningCode } from "../../base/warnings.js";
import type { PsdDocument } from "../../document/document.js";
import type { Face } from "../../text/fonts/face.js";
import { DEFAULT_FONT, FontLibrary } from "../../text/fonts/library.js";
import type { TextModel } from "../../text/model.js";
import { covers, type Typesetter, visibleCodePoints } from "../../text/pieces.js";
import { withRanges } from "../../text/runs.js";
import { hasEditableText, readText } from "../../text/stored-text.js";
import { loadUnicode } from "../../text/unicode.js";
import type { EditContext } from "../context.js";

async function openLibrary(context: EditContext): Promise<FontLibrary> {
  const library = await FontLibrary.open(context, context.warn);
  const sources = context.textRules.suppliedFonts;
  const files = await Promise.allSettled(sources.map(({ source }) => context.load(source)));
  for (const [index, file] of files.entries()) {
    const { label } = sources[index];
    if (file.status === "fulfilled") library.supply(file.value.data.bytes(), `${label} (${file.value.origin})`);
    else if (!(file.reason instanceof JobError) || file.reason.errorCode === "JOB_TIMEOUT") throw file.reason;
    else context.warn("font_not_loaded", `The font ${label} is not used: ${file.reason.message}`);
  }
  return library;
}

/** The job's fonts, which are loaded when first asked for. */
export function fontsOf(context: EditContext): Promise<FontLibrary> {
  context.fonts.library ??= openLibrary(context);
  return context.fonts.library;
}

/** Adobe's earlier guides spell `Arial-BoldMT` with an underscore. */
export function spelledFont(name: string, fonts: FontLibrary, { textRules }: EditContext): string {
  const hyphenated = name.replaceAll("_", "-");
  return textRules.readsUnderscoreAsHyphen && !fonts.find(name) && fonts.find(hyphenated) ? hyphenated : name;
}

export function defaultFont(fonts: FontLibrary, context: EditContext): string {
  return spelledFont(context.textRules.defaultFont ?? DEFAULT_FONT, fonts, context);
}

/** The fonts that have something to draw. */
export function usedFonts({ characters, content }: TextModel): string[] {
  const drawn = withRanges(characters).filter(({ start, end }) => /[^\r]/.test(content.slice(start, end)));
  return [...new Set(drawn.map(({ style }) => style.font))];
}

function missingFonts(names: readonly string[]): JobError {
  const listed = [...new Set(names)].join(", ");
  return new WordedError(
    "missing_fonts",
    `Missing fonts: ${listed}`,
    `Missing fonts detected: ${listed}. Strategy: FAIL`,
  );
}

function failIfNeeded(missing: readonly string[], { textRules }: EditContext): void {
  const fatal = missing.filter((name) => !textRules.excusedFonts.includes(name));
  if (fatal.length > 0 && textRules.failsOnMissingFont) throw missingFonts(fatal);
}

/** Loads the supplied fonts even if no text was edited. If a missing font fails the job, that of any layer does. */
export async function checkFonts(document: PsdDocument, context: EditContext): Promise<void> {
  const { suppliedFonts, failsOnMissingFont } = context.textRules;
  if (!failsOnMissingFont && suppliedFonts.length === 0) return;
  const fonts = await fontsOf(context);
  const layers = failsOnMissingFont ? document.descendants().filter(hasEditableText) : [];
  const missing = layers.flatMap((layer) => usedFonts(readText(layer))).filter((name) => !fonts.find(name));
  failIfNeeded(missing, context);
  for (const name of missing)
    context.warn("font_missing", `The font ${name} is one of the cloud's own, so its lack here does not fail the job`);
}

function unicodeName(codePoint: number): string {
  return `U+${codePoint.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** A few of some characters, for a message. */
export function listCharacters(characters: Iterable<string>): string {
  const all = [...new Set(characters)];
  const shown = all.slice(0, 8).map((text) => `${JSON.stringify(text)} (${unicodeName(text.codePointAt(0) ?? 0)})`);
  return shown.join(", ") + (all.length > shown.length ? ` and ${all.length - shown.length} more` : "");
}

/** Chooses the faces for one text, and keeps a note of each that is not the one asked for. */
export class FaceChooser implements Typesetter {
  private readonly substitutes = new Map<string, string>();
  private readonly borrowed = new Map<string, Set<string>>();

  private constructor(
    readonly unicode: Typesetter["unicode"],
    readonly fonts: FontLibrary,
    private readonly text: TextModel,
    private readonly context: EditContext,
  ) {}

  static async create(text: TextModel, context: EditContext): Promise<FaceChooser> {
    const rightToLeft = text.paragraphs.some(({ style }) => style.direction === "right_to_left");
    return new FaceChooser(await loadUnicode(text.content, rightToLeft), await fontsOf(context), text, context);
  }

  face(name: string): Face {
    const found = this.fonts.find(name);
    if (found && !found.standsIn) return found.face;
    const face = found?.face ?? this.replacementFor(name);
    this.substitutes.set(name, face.name);
    return face;
  }

  fallback(character: string, font: string): Face | undefined {
    const own = this.face(font);
    const like = this.fonts.find(font) ? own.name : font;
    const face = this.fonts.fallback(character, visibleCodePoints(character), like);
    const isBorrowed = face && face.name !== own.name && (face.hasColor || !covers(own, character));
    if (isBorrowed) this.borrowed.set(face.name, (this.borrowed.get(face.name) ?? new Set()).add(character));
    return face;
  }

  /** Whether every character so far came from the very font that the text names. */
  get isFaithful(): boolean {
    return this.borrowed.size === 0 && !usedFonts(this.text).some((name) => this.substitutes.has(name));
  }

  /** Whether some font of the text has been replaced by one with other letter widths. */
  get lacksFonts(): boolean {
    return usedFonts(this.text).some((name) => !this.fonts.find(name));
  }

  report(layer: string): void {
    const { warn } = this.context;
    const replaced = usedFonts(this.text).filter((name) => this.substitutes.has(name));
    const missing = replaced.filter((name) => !this.fonts.find(name));
    failIfNeeded(missing, this.context);
    for (const name of replaced) {
      const [code, how]: [WarningCode, string] = missing.includes(name)
        ? ["font_missing", "is drawn in its place"]
        : ["font_substituted", "stands in for it, with the same letter widths"];
      warn(code, `The font ${name} is not available; ${this.substitutes.get(name)} ${how}`, layer);
    }
    for (const [name, characters] of this.borrowed)
      warn("glyph_fallback", `The text's font lacks ${listCharacters(characters)}; ${name} is used instead`, layer);
  }

  private replacementFor(name: string): Face {
    const { fonts, context } = this;
    const { defaultFont: named, replacement } = context.textRules;
    const asked = named ? fonts.find(defaultFont(fonts, context))?.face : undefined;
    const face = asked ?? (replacement === "nearest" ? fonts.nearest(name) : fonts.find(DEFAULT_FONT)?.face);
    if (!face) throw missingFonts([DEFAULT_FONT]);
    return face;
  }
}
