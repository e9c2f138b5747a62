import { bufferOf } from "../../base/buffers.js";
import { JobError } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { Span } from "../../base/span.js";
import { whiteOf } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import { fileNameIn, filterFileEntry } from "../../document/smart-lists.js";
import type { FileReference } from "../../filters/parts/parameters.js";
import { flatten } from "../../raster/field.js";
import type { Raster } from "../../raster/raster.js";
import type { EditContext } from "../context.js";
import { openPicture } from "../inputs.js";
import { fileOf, formatOf } from "./content.js";

/** How far into a filter's raw data a PSD may start. */
const LONGEST_PREFIX = 256;

function embeddedFile(data: Uint8Array, name: string): LoadedFile | undefined {
  const start = Math.max(0, bufferOf(data.subarray(0, LONGEST_PREFIX)).indexOf("8BPS"));
  const file = Span.of(data.subarray(start));
  return formatOf(file).name === "unknown" ? undefined : { data: file, name, origin: `The filter's file "${name}"` };
}

/**
 * The picture that a filter such as Displace reads, laid on white. It is the copy in the filter itself, or one of the
 * document's files, or a file under `linkDirs`.
 */
export async function filterFileOf(
  { path, data }: FileReference,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const name = fileNameIn(path);
  const onDisk = { id: "", name, fileType: "", link: { originalPath: path } };
  const file = (data && embeddedFile(data, name)) ?? (await fileOf(filterFileEntry(document, path) ?? onDisk, context));
  if (!file) {
    const copy = data ? "is embedded in a form that we cannot read, and " : "";
    throw new JobError("download_error", `its file "${name}" ${copy}is in none of linkDirs`);
  }
  const { raster, space } = await openPicture(file, context);
  return flatten(raster, whiteOf(space), space.depth);
}
