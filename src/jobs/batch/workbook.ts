import type { CellObject, WorkBook, WorkSheet } from "@e965/xlsx";
import { invalidParameters, messageOf } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import {
  bestHeader,
  cellsOf,
  checkHeader,
  columnNames,
  HEADER_ROWS,
  type IsKnownColumn,
  isBlank,
  type Line,
  type TableRow,
} from "./table.js";

// The rows of a spreadsheet's own file, with each cell as it is shown.

type Library = typeof import("@e965/xlsx");

interface SheetLine extends Line {
  cells: (CellObject | undefined)[];
}

/** Excel's Short Date, alone or with a time. It follows each computer's settings, which the file does not record. */
const LOCAL_DATES: Record<string, string> = { "m/d/yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm" };
/** Those of a cell in the General format, which a spreadsheet keeps. */
const DIGITS = 15;

function isLocalDate({ t, z }: CellObject): boolean {
  return t === "n" && Object.hasOwn(LOCAL_DATES, String(z));
}

function shown(cell: CellObject | undefined, book: WorkBook, { SSF }: Library): string {
  if (!cell || cell.v === undefined) return "";
  if (isLocalDate(cell))
    return SSF.format(LOCAL_DATES[String(cell.z)], cell.v, { date1904: book.Workbook?.WBProps?.date1904 });
  // A narrow column shows a barcode as 4.00638E+12, which nobody wants in a picture.
  const isGeneral = cell.t === "n" && (cell.z ?? "General") === "General" && /E\+/.test(cell.w ?? "");
  if (isGeneral) return String(Number(Number(cell.v).toPrecision(DIGITS)));
  return (cell.w ?? String(cell.v)).replace(/\r\n?/g, "\n");
}

/** A cell that is merged downwards stands in each of its rows. */
function linesOf(sheet: WorkSheet, book: WorkBook, library: Library): SheetLine[] {
  const rows: (CellObject | undefined)[][] = sheet["!data"] ?? [];
  for (const { s: first, e: last } of sheet["!merges"] ?? []) {
    for (let row = first.r + 1; row <= last.r; row++) if (rows[row]) rows[row][first.c] = rows[first.r]?.[first.c];
  }
  const lines = rows.flatMap((cells, index) => [
    { line: index + 1, cells, fields: Array.from(cells, (cell) => shown(cell, book, library)) },
  ]);
  return lines.filter((line) => !isBlank(line) || line.cells.some((cell) => cell?.f && cell.v === undefined));
}

function faultOf(cell: CellObject | undefined): string | undefined {
  if (cell?.t === "e") return `holds the error ${cell.w}`;
  const isUncalculated = cell?.f && (cell.v === undefined || cell.t === "z");
  return isUncalculated
    ? "has a formula that was never calculated: open the file in a spreadsheet and save it"
    : undefined;
}

function opened(bytes: Uint8Array, path: string, library: Library): WorkBook {
  try {
    return library.read(bytes, { type: "buffer", dense: true, cellNF: true, sheetStubs: true });
  } catch (error) {
    throw invalidParameters(`${path} cannot be read as a workbook: ${messageOf(error)}`);
  }
}

/** The rows of the visible sheet whose header has the most columns that mean something. */
export async function workbookRows(
  bytes: Uint8Array,
  path: string,
  isKnownColumn: IsKnownColumn,
): Promise<{ columns: string[]; warnings: Warning[]; rows(): TableRow[] }> {
  const library = await import("@e965/xlsx");
  const book = opened(bytes, path, library);
  const sheets = book.SheetNames.filter((_, index) => !book.Workbook?.Sheets?.[index]?.Hidden).map((name) => {
    const lines = linesOf(book.Sheets[name], book, library);
    return { name, lines, header: bestHeader(lines.slice(0, HEADER_ROWS), isKnownColumn) };
  });
  const [sheet, ...others] = sheets
    .filter(({ header }) => header)
    .sort((a, b) => Number(b.header?.known) - Number(a.header?.known));
  const header = sheet?.header;
  checkHeader(header, path);
  const names = columnNames(header, path);
  const used = names.flatMap((name, index) => (name && isKnownColumn(name) ? [{ name, index }] : []));
  const lines = sheet.lines.filter(({ line }) => line > header.line);

  const warnings: Warning[] = [];
  const rivals = others.filter((other) => other.header?.known).map(({ name }) => `"${name}"`);
  if (rivals.length > 0)
    warnings.push({
      code: "rows_guessed",
      message: `The rows come from the sheet "${sheet.name}" alone, not from ${rivals.join(", ")}`,
    });
  for (const { name, index } of used) {
    if (!lines.some(({ cells }) => cells[index] && isLocalDate(cells[index]))) continue;
    const message = `The dates in column "${name}" look different on each computer, so they are written as 2026-12-31. Give them a format of their own`;
    warnings.push({ code: "rows_guessed", message });
  }
  const rowOf = (line: SheetLine): TableRow => {
    const bad = used.find(({ index }) => faultOf(line.cells[index]));
    if (bad) return { line: line.line, problem: `Column "${bad.name}" ${faultOf(line.cells[bad.index])}` };
    return { line: line.line, cells: cellsOf(line, names) };
  };
  return { columns: names.filter(Boolean), warnings, rows: () => lines.map(rowOf) };
}
