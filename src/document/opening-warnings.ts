import type { Warn } from "../base/warnings.js";
import { legacyEncodingOf } from "../psd/legacy-names.js";
import { isMergedImageCut } from "../psd/merged-image.js";
import type { PsdDocument } from "./document.js";

/** Says what had to be guessed or left out to open the file. */
export function warnOfOpening({ file, damage }: PsdDocument, warn: Warn): void {
  const encoding = legacyEncodingOf(file.layers);
  if (encoding && encoding !== "utf-8")
    warn("encoding_guessed", `Some layer names are not Unicode, and are read as ${encoding}`);
  if (!damage && isMergedImageCut(file))
    warn("damaged_file", "The file's merged image is cut short, so only its layers are used");
}
