import type { TableRow } from "./table.js";

// Sheets that people keep have rows that are no records: units under the header, and totals. Each still makes its
// picture, since only its owner knows, but not in silence.

const TOTAL = /^((grand |sub-?)?totals?|totale|totaal|sum|summe|gesamt|suma|razem|итого|合計|合计|总计|합계):?$/i;
const UNIT =
  /^[([]?(in )?(\p{Sc}|%|zł|kr|[A-Z]{3}|[kmc]?[glm]|m[²³]|lbs?|oz|px|pt|pcs|units?|min|h|[dmy]{2,4}([./-][dmy]{2,4})+)[)\]]?$/u;

function filledCells({ cells = {} }: TableRow): [column: string, text: string][] {
  return Object.entries(cells).filter(([, text]) => text !== "");
}

/** It has units and nothing else, over the next row's numbers. */
function holdsUnits(row: TableRow, next: TableRow): boolean {
  const filled = filledCells(row);
  return (
    filled.length > 0 && filled.every(([column, text]) => UNIT.test(text) && /\d/.test(next.cells?.[column] ?? ""))
  );
}

/** It is labelled as a total, and has nothing but numbers beside that. */
function holdsTotals(row: TableRow): boolean {
  const texts = filledCells(row).map(([, text]) => text);
  const others = texts.filter((text) => !TOTAL.test(text));
  return others.length > 0 && others.length < texts.length && others.every((text) => /\d/.test(text));
}

function doubted(row: TableRow, what: string): TableRow {
  const message = `Line ${row.line} looks like a row of ${what}. If it is one, delete it`;
  return { ...row, warnings: [...(row.warnings ?? []), { code: "rows_guessed", message }] };
}

export function* withOddRowsNamed(rows: Iterable<TableRow>): Generator<TableRow> {
  let first: TableRow | undefined;
  let count = 0;
  for (const row of rows) {
    if (++count === 1) {
      first = row;
      continue;
    }
    if (first) yield holdsUnits(first, row) ? doubted(first, "units") : first;
    first = undefined;
    yield holdsTotals(row) ? doubted(row, "totals") : row;
  }
  if (first) yield first;
}
