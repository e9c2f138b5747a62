import { existsSync, statSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { bufferOf } from "../../base/buffers.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { oncePer } from "../../base/memo.js";
import { Span } from "../../base/span.js";
import type { Warning } from "../../base/warnings.js";
import { liesUnder } from "../../storage/access.js";
import { openFile, writeWhole } from "../../storage/files.js";
import { digestOf } from "../digest.js";
import type { FolderFiles } from "../options/job-options.js";

// A folder's files as one file for the queue: a line of JSON that lists them, and then their bytes.

/** The names that a file gets in the folder, and its length. */
type Item = [names: string[], length: number];

const LARGEST_PARCEL = 256 << 20;

const isTooLarge = oncePer(({ paths }: FolderFiles): boolean => {
  const sizes = paths.map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  return sizes.reduce((sum, size) => sum + size, 0) > LARGEST_PARCEL;
});

/** One for each folder that has to stay behind. */
export function warningsOfUnsent(folders: readonly FolderFiles[]): Warning[] {
  return folders.filter(isTooLarge).map(({ option, folder }) => ({
    code: "field_ignored",
    message: `${option}: the files in ${folder} take over ${LARGEST_PARCEL >> 20} MB, too much to send with a job. Only workers that have them can use them`,
  }));
}

/** A link by an absolute path leads nowhere on a worker, which then looks at the top for a file of that name. */
function namesOf(path: string, { option, folder, paths }: FolderFiles): string[] {
  const isOnlyOfItsName = (): boolean => paths.filter((other) => basename(other) === basename(path)).length === 1;
  const atTop = option === "linkDirs" && isOnlyOfItsName() ? [basename(path)] : [];
  return [...new Set([relative(folder, path).replaceAll(sep, "/"), ...atTop])];
}

/** Its name is a digest of its contents. */
export const parcelOf = oncePer((files: FolderFiles): LoadedFile => {
  const [items, contents]: [Item[], Uint8Array[]] = [[], []];
  for (const path of files.paths) {
    const file = openFile(path);
    items.push([namesOf(path, files), file.data.length]);
    contents.push(file.data.bytes());
    file.close();
  }
  const data = Span.of(Buffer.concat([Buffer.from(`${JSON.stringify(items)}\n`), ...contents]));
  return { data, name: digestOf(data), origin: files.folder };
});

/** A folder that is missing is sent, so that the job warns of it as it would here. One that is only empty is not. */
export function travels(files: FolderFiles): boolean {
  return files.paths.length > 0 ? !isTooLarge(files) : !existsSync(files.folder);
}

export function unpack(parcel: Uint8Array, folder: string): void {
  const bytes = bufferOf(parcel);
  let at = bytes.indexOf("\n") + 1;
  for (const [names, length] of JSON.parse(bytes.toString("utf8", 0, at)) as Item[]) {
    for (const path of names.map((name) => join(folder, name)))
      if (liesUnder(path, folder)) writeWhole(path, bytes.subarray(at, at + length));
    at += length;
  }
}
