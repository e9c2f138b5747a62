import { invalidParameters, messageOf } from "../../base/errors.js";
import { decodeAs, decodeText, jsonProblem } from "../../base/text-files.js";
import type { Warning } from "../../base/warnings.js";
import { isRecord, type Json } from "../../schema/json.js";
import { existingSpelling, openFile } from "../../storage/files.js";
import { csvRows } from "./csv.js";

/** A row of cells by column, or a whole request. */
export interface InputRow {
  /** Where it begins in its file. */
  line?: number;
  cells?: Json;
  /** Why it cannot be read. */
  problem?: string;
}

function rowOf(value: unknown, line?: number): InputRow {
  return isRecord(value) ? { line, cells: value } : { line, problem: "Expected a JSON object" };
}

function* jsonLines(text: string): Generator<InputRow> {
  let line = 0;
  for (const [content] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++;
    if (content.trim() === "") continue;
    try {
      yield rowOf(JSON.parse(content), line);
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

export interface RowFile {
  /** A CSV's header. */
  columns?: string[];
  /** Of the file as a whole. */
  warnings: Warning[];
  rows(): Iterable<InputRow>;
}

/** A CSV, JSON Lines or JSON file, told apart by its contents. `isKnownColumn` helps to find a CSV's header. */
export function readRows(path: string, isKnownColumn: (name: string) => boolean, encoding?: string): RowFile {
  const bytes = openFile(existingSpelling(path), Infinity).data.bytes();
  if (/^(504b03|d0cf11)/.test(Buffer.from(bytes.subarray(0, 3)).toString("hex")))
    throw invalidParameters(`${path} is a workbook: save it as CSV`);
  const warnings: Warning[] = [];
  const text = encoding ? decodeAs(bytes, encoding) : rowsText(bytes, path, warnings);
  if (text.trim() === "") throw invalidParameters(`${path} is empty`);
  if (!/\.(nd)?jsonl?$/i.test(path) && !/^\s*(\{|\[\s*[{\]])/.test(text))
    return { ...csvRows(text, path, isKnownColumn), warnings };
  const rows = jsonDocument(text, path);
  return { rows: () => rows ?? jsonLines(text), warnings };
}
