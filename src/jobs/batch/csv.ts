import { type Info, type Options, parse } from "csv-parse/sync";
import { invalidParameters, messageOf } from "../../base/errors.js";
import {
  bestHeader,
  cellsOf,
  checkHeader,
  columnNames,
  HEADER_ROWS,
  type Header,
  type IsKnownColumn,
  isBlank,
  type Line,
  type TableRow,
} from "./table.js";

const DELIMITERS = { ",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars" };

const RECORDS_IN_A_PART = 500;

/** Spaces around a delimiter must not hide the quotes next to them. */
function dialectOf(delimiter: string): Options {
  return { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true, trim: delimiter !== "\t" };
}

/** Those that are not blank. `text` starts after `linesBefore` lines of its file. */
function records(text: string | Buffer, options: Options, linesBefore: number = 0): Line[] {
  let next = linesBefore + 1;
  const toLine = (fields: string[], { lines }: Info): Line => {
    const line = next;
    next = linesBefore + lines + 1;
    return { line, fields };
  };
  const lines = parse(text, { ...options, on_record: toLine as never }) as unknown as Line[];
  return lines.filter((line) => !isBlank(line));
}

/** Checks a whole file, and tells where it can be cut between records, so that they need never all be in memory. */
function cutsIn(file: Buffer, dialect: Options): Pick<Info, "bytes" | "lines">[] {
  const cuts = [{ bytes: 0, lines: 0 }];
  let count = 0;
  const noteCut = (_: string[], { bytes, lines }: Info): null => {
    if (++count % RECORDS_IN_A_PART === 0) cuts.push({ bytes, lines });
    return null;
  };
  parse(file, { ...dialect, on_record: noteCut as never });
  return cuts;
}

interface Reading {
  delimiter: string;
  header: Header;
}

function chooseReading(
  text: string,
  path: string,
  delimiters: readonly string[],
  isKnownColumn: IsKnownColumn,
): Reading {
  const readings = delimiters.flatMap((delimiter) => {
    // Damage is reported once the header is known.
    const top = records(text, { ...dialectOf(delimiter), to: HEADER_ROWS, skip_records_with_error: true });
    const header = bestHeader(top, isKnownColumn);
    return header ? [{ delimiter, header }] : [];
  });
  const [best, rival] = readings.sort(
    (a, b) => b.header.known - a.header.known || b.header.fields.length - a.header.fields.length,
  );
  checkHeader(best?.header, path);
  const { known, fields } = best.header;
  if (rival?.header.known === known && rival.header.fields.length === fields.length && fields.length > 1) {
    const [first, second] = [best, rival].map(({ delimiter }) => DELIMITERS[delimiter as keyof typeof DELIMITERS]);
    throw invalidParameters(
      `${path}: the header reads as well with ${first} as with ${second}. Say which in a first line such as sep=;`,
    );
  }
  return best;
}

function rowOf({ line, fields }: Line, names: readonly string[]): TableRow {
  const stray = fields.findIndex((field, i) => i >= names.length && field.trim() !== "");
  if (stray >= 0)
    return {
      line,
      problem: `The row has ${stray + 1} or more cells under a header of ${names.length}: put a cell that holds the delimiter in quotes`,
    };
  return { line, cells: cellsOf({ line, fields }, names) };
}

/** The rows under a CSV's header, however a spreadsheet saved it. */
export function csvRows(
  saved: string,
  path: string,
  isKnownColumn: IsKnownColumn,
): { columns: string[]; rows(): Iterable<TableRow> } {
  // Excel's way of naming the delimiter. The line stays, blank, so that line numbers hold.
  const declared = /^"?sep=(.)"?(?=\r|\n)/i.exec(saved);
  const text = saved.slice(declared?.[0].length ?? 0).replace(/\r\n?/g, "\n");
  const { delimiter: found, header } = chooseReading(
    text,
    path,
    declared ? [declared[1]] : Object.keys(DELIMITERS),
    isKnownColumn,
  );
  // With one column there is nothing to delimit, and a comma is part of the text.
  const delimiter = header.fields.length === 1 ? "\0" : found;
  const names = columnNames(header, path);
  try {
    const [file, dialect] = [Buffer.from(text), dialectOf(delimiter)];
    const cuts = cutsIn(file, dialect);
    return {
      columns: names.filter(Boolean),
      *rows(): Generator<TableRow> {
        for (const [i, { bytes, lines }] of cuts.entries()) {
          const part = records(file.subarray(bytes, cuts[i + 1]?.bytes), dialect, lines);
          for (const row of part) if (row.line > header.line) yield rowOf(row, names);
        }
      },
    };
  } catch (error) {
    throw invalidParameters(`${path}: ${messageOf(error)}`);
  }
}
