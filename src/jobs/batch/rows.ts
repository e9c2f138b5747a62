import { parse } from "node:path";
import { invalidParameters, messageOf } from "../../base/errors.js";
import type { Span } from "../../base/span.js";
import { decodeAs, decodeText, jsonProblem } from "../../base/text-files.js";
import type { Warning } from "../../base/warnings.js";
import { PsdDocument } from "../../document/document.js";
import { isPsd } from "../../psd/file.js";
import { isRecord, type Json } from "../../schema/json.js";
import { existingSpelling, openFile } from "../../storage/files.js";
import { dataSetRows } from "../../template/columns.js";
import { csvRows } from "./csv.js";
import { filesIn, isFolder, PICTURE_FILE } from "./folders.js";
import { withOddRowsNamed } from "./odd-rows.js";
import type { TableReading } from "./table.js";
import { isZip } from "./workbook/zip.js";

/** A row of cells by column, or a whole request. */
export interface InputRow {
  /** Where it begins in its file. */
  line?: number;
  cells?: Json;
  /** What only names its outputs. */
  fields?: Record<string, string>;
  /** A file that goes into the template's one place for a picture. */
  picture?: string;
  /** Why it cannot be read. */
  problem?: string;
  /** About how its cells were read. */
  warnings?: Warning[];
}

const XLS_START = "d0cf11";

function rowOf(value: unknown, line?: number): InputRow {
  if (!isRecord(value)) return { line, problem: "Expected a JSON object" };
  const tooLong = Object.keys(value).filter((key) => Number.isInteger(value[key]) && !Number.isSafeInteger(value[key]));
  const warnings = tooLong.map((key) => ({
    code: "cell_guessed",
    message: `The number under "${key}" is too long to keep its last digits: put it in quotes`,
  }));
  return { line, cells: value, warnings };
}

function* jsonLines(text: string): Generator<InputRow> {
  let line = 0;
  for (const [content] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++;
    if (content.trim() === "") continue;
    try {
      yield rowOf(JSON.parse(content.trimEnd()), line);
    } catch (error) {
      yield { line, problem: `Not valid JSON: ${messageOf(error)}` };
    }
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** The rows of a JSON list or of one object; undefined for JSON Lines. */
function jsonDocument(text: string, path: string): InputRow[] | undefined {
  try {
    return [JSON.parse(text)].flat().map((value) => rowOf(value));
  } catch (error) {
    // In JSON Lines one bad line spoils only its row. There each object starts a line, and nothing else does.
    const [first, second = ""] = text.trim().split(/\s*[\r\n]\s*/, 2);
    if (isJson(first) || (!first.startsWith("[") && second.startsWith("{"))) return undefined;
    throw invalidParameters(`${path} is not valid JSON: ${jsonProblem(text, error)}`);
  }
}

function rowsText(bytes: Uint8Array, path: string, warnings: Warning[]): string {
  return decodeText(bytes, (doubt) => {
    if (doubt)
      throw invalidParameters(
        `Cannot read ${path}: ${doubt}. Save it as "CSV UTF-8", or name its code page with --encoding, such as shift_jis, gbk, cp949 or windows-1251`,
      );
    const message = `${path} is not UTF-8, so it is read as Windows-1252. If its letters come out wrong, name its encoding (--encoding)`;
    warnings.push({ code: "encoding_guessed", message });
  });
}

/** Rows that were copied from a chat or a Markdown page come between two lines of backticks. Those become blank. */
function withoutFence(text: string): string {
  return /^\s*```/.test(text) ? text.replace(/^(\s*)```\w*/, "$1").replace(/```\s*$/, "") : text;
}

export interface RowFile {
  /** A CSV's header. */
  columns?: string[];
  /** Whether the option `locale` bears on its cells. */
  takesLocale?: boolean;
  /** Of the file as a whole. */
  warnings: Warning[];
  rows(): Iterable<InputRow>;
}

function dataSetsIn(data: Span, path: string): RowFile {
  const sets = dataSetRows(PsdDocument.open(data));
  if (sets.length === 0)
    throw invalidParameters(`${path} has no data sets: name a sheet or a folder of pictures for the rows`);
  const withoutPrefix = (row: Record<string, string>): Record<string, string> =>
    Object.fromEntries(Object.entries(row).map(([column, value]) => [column.slice(column.indexOf(":") + 1), value]));
  const rows = sets.map(({ name, row }) => ({ cells: row, fields: { name, ...withoutPrefix(row) } }));
  return { rows: () => rows, warnings: [] };
}

function picturesIn(folder: string): RowFile {
  const rows = filesIn(folder, PICTURE_FILE, "pictures").map((picture) => ({
    cells: {},
    fields: { name: parse(picture).name },
    picture,
  }));
  return { rows: () => rows, warnings: [] };
}

/**
 * A CSV, workbook, JSON Lines or JSON file or a PSD's data sets, told apart by their contents, or a folder of pictures.
 */
export async function readRows(path: string, reading: TableReading): Promise<RowFile> {
  const { isKnownColumn, encoding } = reading;
  if (isFolder(path)) return picturesIn(path);
  const { data } = openFile(existingSpelling(path), Infinity);
  if (isPsd(data)) return dataSetsIn(data, path);
  const bytes = data.bytes();
  if (isZip(bytes) || Buffer.from(bytes.subarray(0, 3)).toString("hex") === XLS_START) {
    const { workbookRows } = await import("./workbook/rows.js");
    const book = await workbookRows(bytes, path, reading);
    return { ...book, rows: () => withOddRowsNamed(book.rows()) };
  }
  const warnings: Warning[] = [];
  const text = withoutFence(encoding ? decodeAs(bytes, encoding) : rowsText(bytes, path, warnings));
  if (text.trim() === "") throw invalidParameters(`${path} is empty`);
  if (!/\.(nd)?jsonl?$/i.test(path) && !/^\s*(\{|\[\s*[{\]])/.test(text)) {
    const { columns, rows } = csvRows(text, path, isKnownColumn);
    return { columns, rows: () => withOddRowsNamed(rows()), warnings };
  }
  const rows = jsonDocument(text, path);
  return { rows: () => rows ?? jsonLines(text), warnings };
}
