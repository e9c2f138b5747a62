import type { BatchRowResult } from "../jobs/batch/batch.js";
import { errorCodesOf, isOfTheRow, placeOf } from "../jobs/batch/overview/marks.js";
import { oneLine, warningText } from "./options.js";

/** For each code, so that the lines do not grow with the rows. */
const [LINES_FOR_ROWS, LINES_FOR_TEMPLATE, LISTED_ROWS] = [3, 12, 10];

interface Tally {
  rows: number;
  firstRows: number[];
  said: Set<string>;
}

/** What a batch tells of its rows: each error, the first few warnings of each code, and at the end a count by code. */
export class BatchSummary {
  readonly counts = { succeeded: 0, failed: 0, skipped: 0, unchecked: 0 };
  private readonly tallies = new Map<string, Tally>();

  get rows(): number {
    return this.counts.succeeded + this.counts.failed + this.counts.skipped;
  }

  private tally(code: string, row: number): Tally {
    const tally = this.tallies.get(code) ?? { rows: 0, firstRows: [], said: new Set() };
    this.tallies.set(code, tally);
    tally.rows++;
    if (tally.firstRows.length < LISTED_ROWS) tally.firstRows.push(row);
    return tally;
  }

  /** Counts a row, and gives the lines to print for it now. */
  add(result: BatchRowResult): string[] {
    const { row, status, warnings, error } = result;
    this.counts[status]++;
    if (result.unchecked) this.counts.unchecked++;
    const lines: string[] = [];
    for (const code of new Set(warnings.map((warning) => warning.code))) {
      const { said } = this.tally(code, row);
      const isOfRow = isOfTheRow(code);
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
  byCode(): string[] {
    const tallies = [...this.tallies].sort(([, a], [, b]) => b.rows - a.rows);
    return tallies.map(([code, { rows, firstRows }]) => {
      const which =
        rows === this.rows && rows > 1
          ? "all"
          : [...new Set(firstRows)].join(", ") + (rows > firstRows.length ? ", ..." : "");
      return `  ${code}: ${rows} ${rows === 1 ? "row" : "rows"} (${which})`;
    });
  }
}
