import { partOfKind, partsById, type Relation, relationsOf } from "./relations.js";
import type { CellPicture, Place } from "./sheet.js";
import { childOf, childrenOf, descendantsOf, type Element, isOn, readPart, textOf } from "./xml.js";
import type { Zip } from "./zip.js";

// The pictures of an xlsx file: those that float over a sheet, and those that are a cell's value.

/** The size of each column or row, in points. */
export interface Grid {
  width(column: number): number;
  height(row: number): number;
}

const UNITS_PER_POINT = 12_700;
const LAST_ROW = 2 ** 20;

/** Gives the picture that a relation of the part `owner` leads to. */
function picturesOf(zip: Zip, owner: string): (id: string | undefined) => CellPicture {
  const parts = partsById(relationsOf(zip, owner));
  return (id) => {
    const part = parts.get(id);
    return part && zip.has(part) ? { bytes: () => zip.read(part) } : {};
  };
}

function drawnPicture(element: Element, pictureOf: (id: string | undefined) => CellPicture): CellPicture {
  const crop = Object.values(childOf(element, "blipFill", "srcRect")?.attributes ?? {});
  const { rot = "0", flipH, flipV } = childOf(element, "spPr", "xfrm")?.attributes ?? {};
  const isChanged = crop.some((share) => Number(share) > 0) || Number(rot) !== 0 || isOn(flipH) || isOn(flipV);
  const doubt = isChanged ? "has a picture that is cropped or turned, and is used as it was before that" : undefined;
  return { ...pictureOf(childOf(element, "blipFill", "blip")?.attributes.embed), doubt };
}

/**
 * The row or column of a picture that starts `offset` points into the one numbered `index`. People drop pictures a
 * little too high or too far left, so one that starts late in a cell and lies mostly beyond it belongs to the next.
 */
function lineOf(index: number, offset: number, length: number, sizeOf: (index: number) => number): number {
  let [line, start] = [index, offset];
  while (start >= sizeOf(line) && line < LAST_ROW) start -= sizeOf(line++);
  const inside = sizeOf(line) - start;
  return inside < Math.min(sizeOf(line), length) / 2 ? line + 1 : line;
}

function placeOfAnchor(anchor: Element, grid: Grid): Place {
  const along = (tag: "col" | "row", axis: "x" | "y", sizeOf: (index: number) => number): number => {
    const numberAt = (...path: string[]): number => Number(textOf(childOf(anchor, ...path)));
    const pointsAt = (name: string, key: string): number =>
      Number(childOf(anchor, name)?.attributes[key] ?? 0) / UNITS_PER_POINT;
    const [first, last] = [numberAt("from", tag), numberAt("to", tag)];
    const offset = numberAt("from", `${tag}Off`) / UNITS_PER_POINT + pointsAt("pos", axis);
    let length = pointsAt("ext", `c${axis}`);
    if (childOf(anchor, "to")) {
      length = numberAt("to", `${tag}Off`) / UNITS_PER_POINT - offset;
      // Further cells cannot change the answer.
      for (let line = first; line < Math.min(last, first + 3); line++) length += sizeOf(line);
    }
    return lineOf(first, offset, length, sizeOf);
  };
  return { row: along("row", "y", grid.height), column: along("col", "x", grid.width) };
}

export function floatingPictures(zip: Zip, drawing: string, grid: Grid): (CellPicture & Place)[] {
  const pictureOf = picturesOf(zip, drawing);
  const isShown = (picture: Element): boolean => !isOn(childOf(picture, "nvPicPr", "cNvPr")?.attributes.hidden);
  return descendantsOf(readPart(zip, drawing), /^(oneCell|twoCell|absolute)Anchor$/).flatMap((anchor) =>
    descendantsOf(anchor, "pic")
      .filter(isShown)
      .map((picture) => ({ ...drawnPicture(picture, pictureOf), ...placeOfAnchor(anchor, grid) })),
  );
}

/** Excel's Place in Cell and IMAGE, by a cell's `vm`. It leads through the metadata to a rich value, and on to a file. */
export function richPictures(zip: Zip, relations: readonly Relation[]): Map<string, CellPicture> {
  const rootOf = (kind: string): Element | undefined => {
    const part = partOfKind(relations, kind);
    return part ? readPart(zip, part) : undefined;
  };
  const listed = (kind: string, idOf: (entry: Element) => string | undefined): CellPicture[] => {
    const part = partOfKind(relations, kind);
    return part ? childrenOf(readPart(zip, part)).map(idOf).map(picturesOf(zip, part)) : [];
  };
  const picturesByKey = new Map([
    ["_rvRel:LocalImageIdentifier", listed("richValueRel", ({ attributes }) => attributes.id)],
    ["WebImageIdentifier", listed("rdRichValueWebImage", (entry) => childOf(entry, "blip")?.attributes.id)],
  ]);
  const structures = childrenOf(rootOf("rdRichValueStructure"));
  const values = childrenOf(rootOf("rdRichValue")).map((value) => {
    const keys = childrenOf(structures[Number(value.attributes.s)]).map(({ attributes }) => attributes.n ?? "");
    const at = keys.findIndex((key) => picturesByKey.has(key));
    return at < 0 ? undefined : (picturesByKey.get(keys[at])?.[Number(textOf(childrenOf(value, "v")[at]))] ?? {});
  });
  const metadata = rootOf("sheetMetadata");
  const future = childrenOf(metadata, "futureMetadata").find(({ attributes }) => attributes.name === "XLRICHVALUE");
  const valueNumbers = descendantsOf(future, "rvb").map(({ attributes }) => Number(attributes.i));
  return new Map(
    childrenOf(childOf(metadata, "valueMetadata")).flatMap((block, index) => {
      const picture = values[valueNumbers[Number(childOf(block, "rc")?.attributes.v)]];
      return picture ? [[String(index + 1), picture]] : [];
    }),
  );
}

/** WPS Office's pictures in cells, by the name that a cell's DISPIMG formula gives. */
export function namedPictures(zip: Zip, relations: readonly Relation[]): Map<string | undefined, CellPicture> {
  const part = partOfKind(relations, "cellImage");
  if (!part) return new Map();
  const pictureOf = picturesOf(zip, part);
  const nameOf = (picture: Element): string | undefined => childOf(picture, "nvPicPr", "cNvPr")?.attributes.name;
  return new Map(descendantsOf(readPart(zip, part), "pic").map((pic) => [nameOf(pic), drawnPicture(pic, pictureOf)]));
}
