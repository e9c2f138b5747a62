import { sourceText } from "../../artwork/svg/tree.js";
import { attempt } from "../../base/errors.js";
import { Memo } from "../../base/memo.js";
import type { Span } from "../../base/span.js";
import { unlessRefused } from "../../base/user-cache.js";
import { PsdDocument } from "../../document/document.js";
import { readPlacement } from "../../document/placement.js";
import { fileNameIn, filterFilePaths, linkedFiles } from "../../document/smart-lists.js";
import { isPsd } from "../../psd/file.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { stampOf } from "../../storage/file-cache.js";
import { openFile } from "../../storage/files.js";
import { findLinkedPath, findPathBeside, findPathOfLink } from "../../storage/linked-files.js";
import { isFolder } from "./folders.js";

// The files that a row's inputs link to are inputs too, and a batch has to know them before the row is drawn.

function entriesOf(document: PsdDocument): LinkedFile[] {
  const smartObjects = document.descendants().filter(({ kind }) => kind === "smartObject");
  const ofFilters = smartObjects.flatMap((layer) => attempt(() => filterFilePaths(readPlacement(layer))) ?? []);
  const asEntry = (path: string): LinkedFile => ({
    id: "",
    name: fileNameIn(path),
    fileType: "",
    link: { originalPath: path },
  });
  return [...linkedFiles(document), ...ofFilters.map(asEntry)];
}

const DEEPEST_NESTING = 16;

/** The files in these folders that a document, or one inside it, links to. Damage is for the job itself to tell of. */
export function linksOf(document: PsdDocument, folders: readonly string[]): string[] {
  const found = new Set<string>();
  const lookInto = (data: Span | undefined, depth: number): void => {
    if (data && isPsd(data) && depth < DEEPEST_NESTING) visit(PsdDocument.open(data), depth + 1);
  };
  const follow = (entry: LinkedFile, depth: number): void => {
    const path = entry.link && findLinkedPath(entry, folders);
    if (path && !found.has(path)) {
      found.add(path);
      const file = openFile(path, 0);
      attempt(() => lookInto(file.data, depth));
      file.close();
    }
    lookInto(entry.data, depth);
  };
  function visit(outer: PsdDocument, depth: number): void {
    for (const entry of attempt(() => entriesOf(outer)) ?? []) attempt(() => follow(entry, depth));
  }
  if (folders.length > 0) visit(document, 0);
  return [...found].sort();
}

const SVG_LINK = /\bhref\s*=\s*(?:"([^"]*)"|'([^']*)')|\burl\(\s*["']?([^"')]*)/g;
const ENTITIES: Record<string, string> = { amp: "&", apos: "'", quot: '"', lt: "<", gt: ">" };

function withoutEntities(text: string): string {
  const numbered = (name: string): string | undefined =>
    unlessRefused(() => String.fromCodePoint(Number(`0${name.slice(1)}`)));
  return text.replace(/&(#?\w+);/g, (whole, name) => (name.startsWith("#") ? numbered(name) : ENTITIES[name]) ?? whole);
}

/** Whatever looks like a link is taken for one. */
function linksInSvg(path: string): Set<string> {
  const text = unlessRefused(() => sourceText(openFile(path, Infinity).data.bytes())) ?? "";
  const links = Array.from(text.matchAll(SVG_LINK), ([, double, single, inStyle]) =>
    (double ?? single ?? inStyle).trim(),
  );
  const ofFiles = links
    .filter((link) => !/^data:/i.test(link))
    .map((link) => withoutEntities(link).replace(/[?#].*/s, ""));
  return new Set(ofFiles.filter(Boolean));
}

const linksByStamp = new Memo<Set<string>>(256);

function knownLinksInSvg(path: string): Set<string> {
  const stamp = stampOf(path);
  return stamp === undefined ? linksInSvg(path) : linksByStamp.get(stamp, () => linksInSvg(path));
}

/** The files beside an SVG, or in these folders, that it may draw. None for any other kind of file. */
export function linksOfSvg(path: string, folders: readonly string[], found: Set<string> = new Set()): string[] {
  for (const link of /\.svgz?$/i.test(path) ? knownLinksInSvg(path) : []) {
    const linked = findPathBeside(link, path) ?? findPathOfLink(link, folders);
    if (linked && !found.has(linked) && !isFolder(linked)) linksOfSvg(linked, folders, found.add(linked));
  }
  return [...found];
}
