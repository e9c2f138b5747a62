import { invalidParameters } from "../../base/errors.js";
import type { Warning } from "../../base/warnings.js";
import { foldName } from "../../template/names.js";

// What a CSV and a workbook have in common: a header somewhere near the top, and rows under it.

export interface TableRow {
  line: number;
  cells?: Record<string, string>;
  problem?: string;
  warnings?: Warning[];
}

export interface Line {
  /** Where the record begins. */
  line: number;
  fields: string[];
}

export interface Header extends Line {
  /** How many of its columns mean something. */
  known: number;
}

export type IsKnownColumn = (name: string) => boolean;

/** What a reader is told of the template, and the options that bear on it. */
export interface TableReading {
  /** It helps to find the header. */
  isKnownColumn: IsKnownColumn;
  takesPicture(column: string): boolean;
  encoding?: string;
  locale?: string;
}

/** How far down a header is looked for. */
export const HEADER_ROWS = 30;

export function isBlank({ fields }: Line): boolean {
  return fields.every((field) => field.trim() === "");
}

/** The line with the most columns that mean something. */
export function bestHeader(lines: readonly Line[], isKnownColumn: IsKnownColumn): Header | undefined {
  const headers = lines.map((line) => ({
    ...line,
    known: new Set(line.fields.filter((field) => field.trim() && isKnownColumn(field)).map(foldName)).size,
  }));
  const width = ({ fields }: Line): number => fields.filter((field) => field.trim() !== "").length;
  // A title may happen to be a layer's name, but it stands alone in its row.
  return headers.sort((a, b) => b.known - a.known || Number(width(b) > 1) - Number(width(a) > 1))[0];
}

export function checkHeader(header: Header | undefined, path: string): asserts header is Header {
  if (!header) throw invalidParameters(`${path}: found no header, as no row can be read`);
  if (header.known > 0) return;
  throw invalidParameters(
    `${path}: found no header, as no column is named after a layer of the template or a {field} of an output. Line ${header.line} has ${header.fields.map((field) => JSON.stringify(field)).join(", ")}`,
  );
}

export function columnNames({ fields }: Header, path: string): string[] {
  const names = fields.map((name) => name.trim());
  const firstPlaces = new Map(names.map((name, i) => [foldName(name), i] as const).reverse());
  const repeated = names.find((name, i) => name && firstPlaces.get(foldName(name)) !== i);
  if (repeated)
    throw invalidParameters(`${path}: two columns are named "${repeated}", so it is not clear which one counts`);
  return names;
}

export function cellsOf({ fields }: Line, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.flatMap((name, i) => (name ? [[name, (fields[i] ?? "").trim()]] : [])));
}
