import { parentPort } from "node:worker_threads";
import { type CellObject, read, SSF, type WorkSheet } from "@e965/xlsx";
import { bufferOf } from "../../../base/buffers.js";
import { type Cell, emptySheet, NOT_CALCULATED, placeOf, type Sheet, setCell, type Workbook } from "./sheet.js";

// The entry point of the thread that reads xls and xlsb files.

/** The library gives a built-in format's American code in place of its number. */
const NUMBERS_OF_CODES = new Map([14, 15, 16, 17, 22].map((id) => [SSF.get_table()[id], id]));

function cellOf({ t: type, v: value, w: shown, f: formula, z: code = "General" }: CellObject): Cell | undefined {
  if (type === "e") return { value: shown, problem: `holds the error ${shown}` };
  if (value === undefined || type === "z") return formula ? { problem: NOT_CALCULATED } : undefined;
  return value instanceof Date ? { value: shown } : { value, format: NUMBERS_OF_CODES.get(code) ?? code };
}

function sheetOf(name: string, stored: WorkSheet): Sheet {
  const sheet = emptySheet(name);
  for (const [key, object] of Object.entries(stored)) {
    const place = placeOf(key);
    const cell = place && cellOf(object);
    if (cell) setCell(sheet, place, cell);
  }
  for (const { s, e } of stored["!merges"] ?? [])
    sheet.merges.push({ first: { row: s.r, column: s.c }, last: { row: e.r, column: e.c } });
  return sheet;
}

function workbookOf(bytes: Uint8Array): Workbook {
  const book = read(bufferOf(bytes), { type: "buffer", cellNF: true, cellHTML: false });
  const visible = book.SheetNames.filter((_, index) => !book.Workbook?.Sheets?.[index]?.Hidden);
  const sheets = visible.map((name) => sheetOf(name, book.Sheets[name] ?? {}));
  return { sheets, is1904: book.Workbook?.WBProps?.date1904 };
}

parentPort?.once("message", (bytes) => parentPort?.postMessage(workbookOf(bytes))).postMessage("ready");
