import { existsSync } from "node:fs";
import { basename, dirname, resolve, sep } from "node:path";
import type { LinkedFile } from "../psd/linked-files.js";
import { liesUnder } from "./access.js";

function pathOfUrl(url: string): string {
  const path = url.replace(/^file:\/\/(\/(?=[a-z]:))?/i, "");
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/**
 * Where a linked smart object's file is, if it is in one of the folders that the user allowed. A document may say
 * anything, so the disk is not even asked about a path that is spelled outside them.
 */
export function findLinkedPath(
  { name, link = {} }: Pick<LinkedFile, "name" | "link">,
  folders: readonly string[],
): string | undefined {
  const stored = [link.relativePath, link.originalPath, link.fullPath && pathOfUrl(link.fullPath), name];
  const paths = stored.flatMap((path) => (path && !path.includes("\0") ? [path.replaceAll("\\", "/")] : []));
  for (const folder of folders.map((given) => resolve(given))) {
    const isAllowed = (path: string): boolean =>
      path.startsWith(folder.endsWith(sep) ? folder : folder + sep) && existsSync(path) && liesUnder(path, folder);
    const found = paths.map((path) => resolve(folder, path)).find(isAllowed);
    if (found) return found;
  }
  return undefined;
}

/** The file that a link in the SVG at `holder` names, if it lies in that one's folder or below. */
export function findPathBeside(link: string, holder: string | undefined): string | undefined {
  return holder && findLinkedPath({ name: pathOfUrl(link) }, [dirname(holder)]);
}

/** As `findLinkedPath`, for a link in an SVG. */
export function findPathOfLink(link: string, folders: readonly string[]): string | undefined {
  return findLinkedPath({ name: basename(pathOfUrl(link)), link: { fullPath: link } }, folders);
}
