import type { LoadedFile } from "../base/loaded-file.js";
import type { Warn } from "../base/warnings.js";
import type { LinkedFile } from "../psd/linked-files.js";
import type { RenderSettings } from "../render/context.js";
import type { FontOptions } from "../schema/common.js";
import type { Source } from "../schema/locations.js";
import type { FontLibrary } from "../text/fonts/library.js";

/** The options of a job that bear on edits. */
export interface EditOptions extends RenderSettings {
  /** Accept only what the cloud accepts today, and behave as it does. */
  strict?: boolean;
  /** Folders to look for fonts in, before the system's. */
  fontDirs?: readonly string[];
  /** `false` leaves the system's fonts out, so that text is the same on every machine. */
  systemFonts?: boolean;
  /** The only folders in which the files that a document links to are looked for. */
  linkDirs?: readonly string[];
  /** The path or URL of a picture that is white on the subject, for cutouts to use instead of looking for it. */
  subjectMask?: string;
}

/** What a V1 body says that its V2 request cannot. */
export interface V1Traits {
  /** A warning for each field that has no effect. */
  ignored: string[];
}

/** What an edit needs besides the document. One job has one; it can be handed to the renderer as its options. */
export interface EditContext extends EditOptions {
  /** Present if the request was translated from V1, which means a few fields otherwise. */
  v1?: V1Traits;
  warn: Warn;
  load(source: Source): Promise<LoadedFile>;
  /** Whether other jobs on this thread are likely to open the same files. */
  repeats?: boolean;
  /** A linked smart object's file, if it is in one of `linkDirs`. */
  loadLinked?(entry: LinkedFile): Promise<LoadedFile> | undefined;
  /** The request's. */
  fontOptions?: FontOptions;
  /** Where `fontsOf` keeps the job's fonts once they are loaded. Copies of a context share it. */
  fonts: { library?: Promise<FontLibrary> };
}
