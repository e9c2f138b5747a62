import type { LoadedFile } from "../base/loaded-file.js";
import type { RenderSettings } from "../render/context.js";
import type { SaveContext } from "../saving/context.js";
import type { Source } from "../schema/locations.js";
import type { FontLibrary } from "../text/fonts/library.js";

/** The options of a job that bear on edits. */
export interface EditOptions extends RenderSettings {
  /** Folders to look for fonts in, before the system's. */
  fontDirs?: readonly string[];
  /** `false` leaves the system's fonts out, so that text is the same on every machine. */
  systemFonts?: boolean;
  /** The only folders in which the files that a document links to are looked for. */
  linkDirs?: readonly string[];
  /** The path or URL of a picture that is white on the subject, for cutouts to use instead of looking for it. */
  subjectMask?: string;
}

/** How a job reads new words, and what it does about fonts. */
export interface TextRules {
  /** Font files for this job alone, each with what a message calls it. */
  suppliedFonts: readonly { label: string; source: Source }[];
  /** The font of new text, if not the usual one. */
  defaultFont?: string;
  /** What a missing font is drawn in: the `nearest` that is at hand unless `defaultFont` is, or the `default` one. */
  replacement: "nearest" | "default";
  failsOnMissingFont: boolean;
  /** Fonts whose lack is only warned of, even so. */
  excusedFonts: readonly string[];
  failsOnMissingGlyph: boolean;
  /** Whether `Arial_BoldMT` may mean Arial-BoldMT. */
  readsUnderscoreAsHyphen: boolean;
  /** Whether a line feed starts a paragraph, as a carriage return does. */
  lineFeedsStartParagraphs: boolean;
  /** Whether each new paragraph takes its direction from its letters. */
  wordsSetDirection: boolean;
}

/** What an edit needs besides the document. One job has one; it can be handed to the renderer as its options. */
export interface EditContext extends EditOptions, SaveContext {
  load(source: Source): Promise<LoadedFile>;
  /** The file that a link in an SVG names, if it is under the SVG's own folder or one of `linkDirs`. */
  followLink?(link: string, svg: LoadedFile): Promise<LoadedFile> | undefined;
  /** Whether other jobs on this thread are likely to open the same files. */
  repeats?: boolean;
  textRules: TextRules;
  /** Where `fontsOf` keeps the job's fonts once they are loaded. Copies of a context share it. */
  fonts: { library?: Promise<FontLibrary> };
}

/** Names all of a job's settings that drawn text and smart objects depend on, for a cache. */
export function drawingKeyOf({ textRules, fontDirs, systemFonts, linkDirs, textGamma }: EditContext): string {
  return JSON.stringify([textRules, fontDirs, systemFonts, linkDirs, textGamma]);
}

/** For trying something out, where a warning would be about nothing that the user gets. */
export function quietly(context: EditContext): EditContext {
  return { ...context, warn: () => {} };
}
