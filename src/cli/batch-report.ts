import { basename } from "node:path";
import type { WarningCode } from "../base/warnings.js";
import type { BatchRowResult } from "../jobs/batch/batch.js";
import type { SheetEntry } from "../jobs/batch/contact-sheet.js";
import { oneLine, warningText } from "./options.js";

/** These come from a row's own cells, so its picture is worth a look. The others are the same for every row. */
const OF_THE_ROW: readonly string[] = [
  "text_overflow",
  "edit_hidden",
  "low_resolution",
  "glyph_missing",
  "contents_shared",
] satisfies WarningCode[];
/** For each code, so that the lines do not grow with the rows. */
const [LINES_FOR_ROWS, LINES_FOR_TEMPLATE, LISTED_ROWS] = [3, 12, 10];

interface Tally {
  rows: number;
  firstRows: number[];
  said: Set<string>;
}

function placeOf({ row, line, template }: BatchRowResult): string {
  const within = template === undefined ? line && `line ${line}` : basename(template);
  return within ? `row ${row} (${within})` : `row ${row}`;
}

/** What a batch tells of its rows: each error, the first few warnings of each code, and at the end a count by code. */
export class BatchReport {
  readonly counts = { succeeded: 0, failed: 0, skipped: 0 };
  private readonly tallies = new Map<string, Tally>();

  private tally(code: string, row: number): Tally {
    const tally = this.tallies.get(code) ?? { rows: 0, firstRows: [], said: new Set() };
    this.tallies.set(code, tally);
    if (tally.rows++ < LISTED_ROWS) tally.firstRows.push(row);
    return tally;
  }

  /** Counts a row, and gives the lines to print for it now. */
  add(result: BatchRowResult): string[] {
    const { row, status, warnings, error } = result;
    this.counts[status]++;
    const lines: string[] = [];
    for (const code of new Set(warnings.map((warning) => warning.code))) {
      const { said } = this.tally(code, row);
      const isOfRow = OF_THE_ROW.includes(code);
      for (const warning of warnings.filter((each) => each.code === code)) {
        // A font is missing from every layer that uses it.
        const key = code.startsWith("font_") ? warning.message : warningText(warning);
        if (said.has(key) || said.size >= (isOfRow ? LINES_FOR_ROWS : LINES_FOR_TEMPLATE)) continue;
        said.add(key);
        lines.push(`${placeOf(result)}: ${warningText(warning)}`);
      }
    }
    for (const code of error ? errorCodesOf(error) : []) this.tally(code, row);
    if (error) lines.push(oneLine(`${placeOf(result)}: error: ${error.message} [${error.errorCode}]`));
    return lines;
  }

  /** A line for each code, the commonest first. */
  summary(): string[] {
    const total = this.counts.succeeded + this.counts.failed;
    const tallies = [...this.tallies].sort(([, a], [, b]) => b.rows - a.rows);
    return tallies.map(([code, { rows, firstRows }]) => {
      const which =
        rows === total && rows > 1 ? "all" : firstRows.join(", ") + (rows > firstRows.length ? ", ..." : "");
      return `  ${code}: ${rows} ${rows === 1 ? "row" : "rows"} (${which})`;
    });
  }
}

/** A row that failed on warnings counts under their codes. */
function errorCodesOf({ errorCode, message }: NonNullable<BatchRowResult["error"]>): string[] {
  if (errorCode !== "failed_on_warning") return [errorCode];
  return [...new Set([...message.matchAll(/\(([a-z_]+)\)(?:; |$)/g)].map(([, code]) => code))];
}

/** A row's place on the contact sheet. Undefined if it has no picture and needs no look. */
export function sheetEntryOf(result: BatchRowResult): SheetEntry | undefined {
  const { files, warnings, error } = result;
  if (error) return { name: `${placeOf(result)} failed`, marks: errorCodesOf(error) };
  const file = files.find((each) => !/\.json$/i.test(each));
  const marks = [...new Set(warnings.map(({ code }) => code))].filter((code) => OF_THE_ROW.includes(code));
  return file === undefined ? undefined : { name: basename(file), file, marks };
}
