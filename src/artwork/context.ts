import type { LoadedFile } from "../base/loaded-file.js";
import type { WarningCode } from "../base/warnings.js";
import type { FontLibrary } from "../text/fonts/library.js";

/** What drawing an SVG or a PDF needs from its job. */
export interface ArtworkContext {
  warn(code: WarningCode, message: string): void;
  fonts(): Promise<FontLibrary>;
  /** The file that a link in the artwork leads to. It throws a JobError that says why one is not followed. */
  follow(link: string): Promise<LoadedFile>;
}
