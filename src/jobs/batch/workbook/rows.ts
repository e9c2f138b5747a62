import { bufferOf } from "../../../base/buffers.js";
import { locate } from "../../../base/errors.js";
import { checkpoint } from "../../../base/limits.js";
import { Span } from "../../../base/span.js";
import type { CodedWarning } from "../../../base/warnings.js";
import { formatNameOf } from "../../../images/formats.js";
import {
  bestHeader,
  checkHeader,
  columnNames,
  HEADER_ROWS,
  type Header,
  isBlank,
  type Line,
  type TableReading,
  type TableRow,
} from "../table.js";
import { Formats } from "./formats.js";
import { openWorkbook } from "./open.js";
import { type Cell, type CellPicture, cellCounter, isIn, nameOf, type Place, type Sheet, setCell } from "./sheet.js";

// The rows of a spreadsheet's own file, with each cell as it is shown.

interface Column {
  name: string;
  index: number;
  /** Whether it sets a layer or names an output. Nothing that is wrong in another column matters. */
  isUsed: boolean;
  takesPicture: boolean;
}

/** Pictures become data: URLs only as their row runs. */
interface SheetRow extends TableRow {
  pictures?: [column: string, bytes: () => Uint8Array][];
}

function rowNumbers({ rows }: Sheet): number[] {
  return [...rows.keys()].sort((a, b) => a - b);
}

/** The rows of `sorted` that lie from `first` to `last`. */
function rowsBetween(sorted: readonly number[], first: number, last: number): number[] {
  const indexOf = (row: number): number => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return sorted.slice(indexOf(first), indexOf(last + 1));
}

/** A cell that is merged downwards stands in each of its rows, and hides what the cells under it still hold. */
function spreadMerges(sheet: Sheet): void {
  const [sorted, countCell] = [rowNumbers(sheet), cellCounter()];
  for (const merge of sheet.merges) {
    const { first, last } = merge;
    const shown = sheet.rows.get(first.row)?.[first.column];
    for (const row of rowsBetween(sorted, first.row, last.row)) {
      countCell();
      const cells = sheet.rows.get(row) as Cell[];
      for (const column of Object.keys(cells).map(Number)) if (isIn(merge, { row, column })) delete cells[column];
      if (shown) cells[first.column] = shown;
    }
  }
}

function headerOf(sheet: Sheet, formats: Formats, { isKnownColumn }: TableReading): Header | undefined {
  const top: Line[] = [];
  for (const row of rowNumbers(sheet)) {
    if (top.length === HEADER_ROWS) break;
    const fields = Array.from(sheet.rows.get(row) ?? [], (cell) => (cell ? formats.show(cell).text : ""));
    if (!isBlank({ line: row + 1, fields })) top.push({ line: row + 1, fields });
    checkpoint();
  }
  return bestHeader(top, isKnownColumn);
}

/** Makes each floating picture the content of its cell, and gives those that are in no cell that takes one. */
function settlePictures(sheet: Sheet, columns: readonly Column[], header: Header): Place[] {
  const strays: Place[] = [];
  for (const { row, column, ...picture } of sheet.pictures) {
    const merge = sheet.merges.find((range) => isIn(range, { row, column }));
    const place = merge?.first ?? { row, column };
    const target = columns.find(({ index }) => index === place.column);
    if (place.row < header.line) continue;
    if (!target?.takesPicture) {
      strays.push(place);
      continue;
    }
    const under = sheet.rows.get(place.row)?.[place.column];
    const hidden = under?.picture ? "another picture" : String(under?.value ?? "").trim() && `"${under?.value}"`;
    const doubt = hidden ? `has a picture over ${hidden}, and the one on top is used` : picture.doubt;
    setCell(sheet, place, { picture: { ...picture, doubt } });
  }
  return strays;
}

function pictureProblem({ bytes }: CellPicture, { takesPicture }: Column): string | undefined {
  if (!takesPicture) return "holds a picture, but does not name a layer that takes one";
  if (!bytes) return "shows a picture that is not stored in the workbook: give its path or URL instead";
  const isKnown = formatNameOf(Span.of(bytes())) !== "unknown";
  return isKnown ? undefined : "has a picture of a kind that we do not take, such as EMF: paste it as PNG or JPEG";
}

class SheetReader {
  /** The columns with a short date that we had to guess. */
  readonly guessedDates = new Set<string>();
  private readonly countCell = cellCounter();

  constructor(
    private readonly sheet: Sheet,
    private readonly columns: readonly Column[],
    private readonly formats: Formats,
  ) {}

  /** Undefined for a blank one. */
  rowAt(row: number): SheetRow | undefined {
    const stored = this.sheet.rows.get(row) ?? [];
    const isFilled = (cell: Cell): boolean =>
      Boolean(cell.picture ?? cell.problem) || this.formats.show(cell).text.trim() !== "";
    if (!Object.values(stored).some(isFilled)) return undefined;
    const [line, texts] = [row + 1, [] as [string, string][]];
    const [warnings, pictures] = [[] as CodedWarning[], [] as NonNullable<SheetRow["pictures"]>];
    for (const column of this.columns) {
      this.countCell();
      const { name, index, isUsed } = column;
      const [cell = {}, place] = [stored[index], { row, column: index }];
      const { text, doubt: formatDoubt, isGuessedDate } = this.formats.show(cell);
      texts.push([name, text.replace(/\r\n?/g, "\n").trim()]);
      if (!isUsed) continue;
      const problem = cell.picture ? pictureProblem(cell.picture, column) : cell.problem;
      if (problem) return { line, problem: `Column "${name}" ${problem} (cell ${nameOf(place)})` };
      if (cell.picture?.bytes) pictures.push([name, cell.picture.bytes]);
      if (isGuessedDate) this.guessedDates.add(name);
      const doubt = cell.picture?.doubt ?? cell.doubt ?? formatDoubt ?? this.conditionalDoubt(cell, place);
      if (doubt) warnings.push({ code: "cell_guessed", message: `Cell ${nameOf(place)} in column "${name}" ${doubt}` });
    }
    const cells = Object.fromEntries(texts);
    return { line, cells, ...(warnings.length > 0 && { warnings }), ...(pictures.length > 0 && { pictures }) };
  }

  private conditionalDoubt({ value }: Cell, place: Place): string | undefined {
    const isCovered = value !== undefined && this.sheet.conditionalRanges?.some((range) => isIn(range, place));
    return isCovered ? "may get another number format from conditional formatting, which is not followed" : undefined;
  }
}

function withPictures({ pictures = [], ...row }: SheetRow): TableRow {
  const urlOf = (bytes: Uint8Array): string => `data:;base64,${bufferOf(bytes).toString("base64")}`;
  const urls = Object.fromEntries(pictures.map(([column, bytes]) => [column, urlOf(bytes())]));
  return pictures.length > 0 ? { ...row, cells: { ...row.cells, ...urls } } : row;
}

/** What is to be said of the file as a whole. */
function guessesAbout(
  sheet: Sheet,
  rivals: readonly Sheet[],
  strays: readonly Place[],
  dates: Iterable<string>,
): string[] {
  const others = rivals.map(({ name }) => `"${name}"`).join(", ");
  const places = `${strays.slice(0, 5).map(nameOf).join(", ")}${strays.length > 5 ? " and others" : ""}`;
  return [
    ...(others ? [`The rows come from the sheet "${sheet.name}" alone, not from ${others}`] : []),
    ...(places ? [`The pictures over ${places} are not used, as their columns name no layer that takes one`] : []),
    ...(sheet.hasUnplacedPictures
      ? ["The workbook has pictures whose cells cannot be told, so they are not used. Save it as xlsx"]
      : []),
    ...Array.from(
      dates,
      (name) =>
        `The dates in column "${name}" look different on each computer, so they are written as 2026-12-31. Give them a format of their own, or name a locale (--locale)`,
    ),
  ];
}

/** Runs a step whose errors are about the file. */
async function inFile<T>(path: string, step: () => T | Promise<T>): Promise<T> {
  try {
    return await step();
  } catch (error) {
    throw locate(error, path);
  }
}

/** The rows of the visible sheet whose header has the most columns that mean something. */
export async function workbookRows(
  bytes: Uint8Array,
  path: string,
  reading: TableReading,
): Promise<{ columns: string[]; warnings: CodedWarning[]; takesLocale: boolean; rows(): Iterable<TableRow> }> {
  const book = await inFile(path, () => openWorkbook(bytes));
  const formats = new Formats(reading.locale, book.is1904);
  const candidates = await inFile(path, () => {
    book.sheets.forEach(spreadMerges);
    return book.sheets.map((sheet) => ({ sheet, header: headerOf(sheet, formats, reading) }));
  });
  const [best, ...others] = candidates
    .filter(({ header }) => header)
    .sort((a, b) => Number(b.header?.known) - Number(a.header?.known));
  const { sheet, header } = best ?? {};
  checkHeader(header, path);
  const columns = columnNames(header, path).flatMap((name, index) =>
    name ? [{ name, index, isUsed: reading.isKnownColumn(name), takesPicture: reading.takesPicture(name) }] : [],
  );
  const strays = settlePictures(sheet, columns, header);
  const reader = new SheetReader(sheet, columns, formats);
  const rows = await inFile(path, () => {
    // Once more, for the pictures in merged cells.
    if (sheet.pictures.length > 0) spreadMerges(sheet);
    return rowNumbers(sheet).flatMap((row) => (row >= header.line && reader.rowAt(row)) || []);
  });
  const rivals = others.filter((other) => other.header?.known).map((other) => other.sheet);
  const guesses = guessesAbout(sheet, rivals, strays, reader.guessedDates);
  return {
    columns: columns.map(({ name }) => name),
    warnings: guesses.map((message) => ({ code: "rows_guessed", message })),
    takesLocale: !book.storesTexts,
    *rows() {
      for (const row of rows) yield withPictures(row);
    },
  };
}
