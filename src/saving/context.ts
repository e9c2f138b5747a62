import type { LoadedFile } from "../base/loaded-file.js";
import type { Warn } from "../base/warnings.js";
import type { LinkedFile } from "../psd/linked-files.js";

export interface SaveContext {
  warn: Warn;
  /** A linked smart object's file, if it is in one of the job's `linkDirs`. */
  loadLinked?(entry: LinkedFile): Promise<LoadedFile> | undefined;
}
