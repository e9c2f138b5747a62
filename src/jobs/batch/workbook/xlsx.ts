import { corruptFile } from "../../../base/errors.js";
import { partOfKind, partsById, type Relation, relationsOf } from "./relations.js";
import {
  type Cell,
  type CellPicture,
  cellCounter,
  emptySheet,
  isIn,
  NOT_CALCULATED,
  type Place,
  placeOf,
  type Range,
  rangesOf,
  type Sheet,
  setCell,
  type Workbook,
} from "./sheet.js";
import { floatingPictures, type Grid, namedPictures, richPictures } from "./xlsx-pictures.js";
import { childOf, childrenOf, descendantsOf, type Element, isOn, readPart, textOf } from "./xml.js";
import type { Zip } from "./zip.js";

// The cells of an xlsx file. General libraries make an object for each cell of a formatted or linked range, and do not
// tell a format's number, a request to calculate, or pictures.

/** What the sheets of one file share. */
interface Book {
  zip: Zip;
  strings: string[];
  /** By a cell's style. */
  formats: (string | number)[];
  /** By the number of a conditional style: whether it has a number format. */
  reformats: boolean[];
  pictures: { rich: Map<string, CellPicture>; named: Map<string | undefined, CellPicture> };
  asksToCalculate: boolean;
  is1904: boolean;
  countCell(): void;
}

const DAY_MS = 86_400_000;
const POINTS_PER_CHARACTER = 5.25;
const STALE =
  "has a formula in a workbook that asks to be calculated on loading, so its stored result may be out of date";
const UNKNOWN = { problem: "is damaged" };

/** XML cannot hold control characters, so they are written as `_x000D_`. */
function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Its runs, without the readings that Japanese text has above it. */
function stringOf(item: Element): string {
  const runs = [item, ...childrenOf(item, "r")];
  return unescaped(runs.map((run) => textOf(childOf(run, "t"))).join(""));
}

function sharedStrings(zip: Zip, part: string | undefined): string[] {
  const [strings, count] = [[] as string[], cellCounter()];
  const take = (element: Element): boolean => {
    if (element.name !== "si") return false;
    count();
    strings.push(stringOf(element));
    return true;
  };
  if (part) readPart(zip, part, take);
  return strings;
}

function stylesOf(zip: Zip, part: string | undefined): Pick<Book, "formats" | "reformats"> {
  const root = part ? readPart(zip, part) : undefined;
  const listed = (name: string): Element[] => childrenOf(childOf(root, name));
  const codes = new Map(listed("numFmts").map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
  return {
    formats: listed("cellXfs").map(({ attributes: { numFmtId = "0" } }) => codes.get(numFmtId) ?? Number(numFmtId)),
    reformats: listed("dxfs").map((style) => childOf(style, "numFmt") !== undefined),
  };
}

/** Of a date that is stored as text, as strict files do. */
function serialOf(iso: string, is1904: boolean): number {
  const zero = is1904 ? "1904-01-01" : "1899-12-30";
  const whole = /^T?\d\d:/.test(iso) ? `${zero}T${iso.replace("T", "")}` : iso;
  return (Date.parse(/T[\d:.]+$/.test(whole) ? `${whole}Z` : whole) - Date.parse(zero)) / DAY_MS;
}

/** Undefined for a cell without a value. */
function storedCell(element: Element, book: Book): Cell | undefined {
  const { t: type = "n", s: style = "0" } = element.attributes;
  const [stored, inline] = [childOf(element, "v"), childOf(element, "is")];
  const text = textOf(stored);
  // An empty text may be a formula's result, but an empty number is none.
  if (!inline && (type === "str" ? !stored : text.trim() === "")) return undefined;
  const format = book.formats[Number(style)] ?? (style === "0" ? 0 : undefined);
  if (format === undefined) return UNKNOWN;
  if (inline) return { value: stringOf(inline), format };
  if (type === "e") return { value: text, problem: `holds the error ${text}` };
  if (type === "b") return { value: isOn(text.trim()) };
  if (type === "str" || type === "inlineStr") return { value: unescaped(text), format };
  if (type === "s") return Number(text) in book.strings ? { value: book.strings[Number(text)], format } : UNKNOWN;
  const value = type === "d" ? serialOf(text.trim(), book.is1904) : Number(text);
  return Number.isFinite(value) && (type === "n" || type === "d") ? { value, format } : UNKNOWN;
}

/** Programs that cannot calculate store nothing, or a 0, and ask the spreadsheet to do it. */
function asResult(cell: Cell | undefined, { asksToCalculate }: Book): Cell {
  if (!cell || (asksToCalculate && !cell.value && !cell.problem)) return { problem: NOT_CALCULATED };
  return asksToCalculate ? { ...cell, doubt: STALE } : cell;
}

function pictureIn(element: Element, { pictures }: Book): CellPicture | undefined {
  const [, name] = /DISPIMG\("([^"]*)"/.exec(textOf(childOf(element, "f"))) ?? [];
  return name === undefined ? pictures.rich.get(element.attributes.vm ?? "") : (pictures.named.get(name) ?? {});
}

function gridOf(root: Element, heights: ReadonlyMap<number, number>): Grid {
  const { defaultRowHeight = "15", defaultColWidth = "9.14" } = childOf(root, "sheetFormatPr")?.attributes ?? {};
  const columns = childrenOf(childOf(root, "cols")).map(({ attributes }) => attributes);
  const width = (column: number): number => {
    const own = columns.find(({ min, max }) => Number(min) <= column + 1 && column + 1 <= Number(max));
    return Number(own?.width ?? defaultColWidth) * POINTS_PER_CHARACTER;
  };
  return { width, height: (row) => heights.get(row) ?? Number(defaultRowHeight) };
}

function conditionalRanges(root: Element, { reformats }: Book): Range[] {
  const setsFormat = (rule: Element): boolean =>
    reformats[Number(rule.attributes.dxfId)] || childOf(rule, "dxf", "numFmt") !== undefined;
  return descendantsOf(root, "conditionalFormatting")
    .filter((group) => childrenOf(group, "cfRule").some(setsFormat))
    .flatMap((group) => rangesOf(group.attributes.sqref ?? textOf(childOf(group, "sqref"))));
}

/** Where a sheet hides zeros, only a format with a section for zero shows one. */
function hideZeros({ rows }: Sheet): void {
  for (const cells of rows.values()) {
    for (const cell of Object.values(cells))
      if (cell.value === 0 && String(cell.format).split(";").length < 3) Object.assign(cell, { value: "", format: 0 });
  }
}

function readSheet(name: string, part: string, book: Book): Sheet {
  const sheet = emptySheet(name);
  const heights = new Map<number, number>();
  /** The cells that one formula fills, of which only the first has it. */
  const spills: Range[] = [];
  // Rows and cells may leave out their places, and then follow the one before.
  let next: Place = { row: 0, column: 0 };

  const takeCell = (element: Element, { attributes: { r: rowName } }: Element): void => {
    const { r: cellName } = element.attributes;
    const place = cellName ? placeOf(cellName) : { ...next, row: rowName ? Number(rowName) - 1 : next.row };
    if (!place || !(place.row >= 0)) throw corruptFile(`Damaged workbook: the sheet "${name}" has a cell at no place`);
    next = { row: place.row, column: place.column + 1 };
    if (element.content.length === 0) return;
    const [picture, formula, stored] = [pictureIn(element, book), childOf(element, "f"), storedCell(element, book)];
    if (book.asksToCalculate && formula?.attributes.t === "array") spills.push(...rangesOf(formula.attributes.ref));
    const isResult = formula !== undefined || spills.some((range) => isIn(range, place));
    const cell = picture ? { picture } : isResult ? asResult(stored, book) : stored;
    if (!cell) return;
    book.countCell();
    setCell(sheet, place, cell);
  };
  const endRow = ({ attributes: { r, ht } }: Element): void => {
    const row = r ? Number(r) - 1 : next.row;
    if (ht) heights.set(row, Number(ht));
    next = { row: row + 1, column: 0 };
  };
  const root = readPart(book.zip, part, (element, ancestors) => {
    const parent = ancestors[ancestors.length - 1];
    if (element.name === "c" && parent.name === "row") takeCell(element, parent);
    else if (element.name === "row" && parent.name === "sheetData") endRow(element);
    else return false;
    return true;
  });

  const { showZeros = "1" } = childOf(root, "sheetViews", "sheetView")?.attributes ?? {};
  if (!isOn(showZeros)) hideZeros(sheet);
  const drawing = partOfKind(relationsOf(book.zip, part), "drawing");
  return {
    ...sheet,
    merges: childrenOf(childOf(root, "mergeCells")).flatMap(({ attributes }) => rangesOf(attributes.ref)),
    pictures: drawing ? floatingPictures(book.zip, drawing, gridOf(root, heights)) : [],
    conditionalRanges: conditionalRanges(root, book),
  };
}

function bookOf(zip: Zip, root: Element, relations: readonly Relation[]): Book {
  return {
    zip,
    strings: sharedStrings(zip, partOfKind(relations, "sharedStrings")),
    ...stylesOf(zip, partOfKind(relations, "styles")),
    pictures: { rich: richPictures(zip, relations), named: namedPictures(zip, relations) },
    asksToCalculate: isOn(childOf(root, "calcPr")?.attributes.fullCalcOnLoad),
    is1904: isOn(childOf(root, "workbookPr")?.attributes.date1904),
    countCell: cellCounter(),
  };
}

/** Undefined for a zip file of another kind. */
export function readXlsx(zip: Zip): Workbook | undefined {
  const main = partOfKind(relationsOf(zip, ""), "officeDocument");
  const root = main && /\.xml$/i.test(main) ? readPart(zip, main) : undefined;
  if (!main || root?.name !== "workbook") return undefined;
  const relations = relationsOf(zip, main);
  const [book, parts] = [bookOf(zip, root, relations), partsById(relations)];
  const isVisible = ({ attributes: { state = "visible" } }: Element): boolean => state === "visible";
  const sheets = childrenOf(childOf(root, "sheets"))
    .filter(isVisible)
    .map(({ attributes: { name = "", id } }) => {
      const part = parts.get(id);
      if (!part) throw corruptFile(`Damaged workbook: its sheet "${name}" is missing`);
      return readSheet(unescaped(name), part, book);
    });
  return { sheets, is1904: book.is1904 };
}
