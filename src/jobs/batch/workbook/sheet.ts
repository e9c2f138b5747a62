import { checkpoint, enforceLimit } from "../../../base/limits.js";

// What every kind of workbook is read into. Only cells that hold something are there, so empty ranges cost nothing.

/** Rows and columns count from 0. */
export interface Place {
  row: number;
  column: number;
}

export interface Range {
  first: Place;
  last: Place;
}

export interface CellPicture {
  /** Undefined for one that the workbook does not hold. */
  bytes?: () => Uint8Array;
  doubt?: string;
}

/** `problem` and `doubt` go on from the cell's name, as in "holds the error #N/A". */
export interface Cell {
  value?: string | number | boolean;
  /** A format's code, or the number of a built-in one. Without it, a text is the cell as it is shown. */
  format?: string | number;
  picture?: CellPicture;
  /** Why the cell cannot be used. */
  problem?: string;
  /** Why its owner may see something else. */
  doubt?: string;
}

export interface Sheet {
  name: string;
  /** By row. The lists have holes, so they are walked by their keys. */
  rows: Map<number, Cell[]>;
  merges: Range[];
  /** Those that float over the cells, from the bottom one up. */
  pictures: (CellPicture & Place)[];
  /** Where conditional formatting may change a number's format. */
  conditionalRanges?: Range[];
  /** Whether it may have pictures whose cells we cannot tell. */
  hasUnplacedPictures?: boolean;
}

/** The visible sheets. */
export interface Workbook {
  sheets: Sheet[];
  /** Whether dates count from 1904, as on old Macs. */
  is1904?: boolean;
  /** Whether the file stores each cell as it was shown, so that no locale can change it. */
  storesTexts?: boolean;
}

export const NOT_CALCULATED = "has a formula that was never calculated: open the file in a spreadsheet and save it";

export function emptySheet(name: string): Sheet {
  return { name, rows: new Map(), merges: [], pictures: [] };
}

export function setCell({ rows }: Sheet, { row, column }: Place, cell: Cell): void {
  const cells = rows.get(row) ?? [];
  cells[column] = cell;
  rows.set(row, cells);
}

/** A function to call for each cell of one workbook, which ends the job at its limits. */
export function cellCounter(): () => void {
  let count = 0;
  return () => {
    enforceLimit("cells", ++count, "The number of its cells");
    if (count % 4096 === 0) checkpoint();
  };
}

/** Such as `B7`. */
export function placeOf(name: string): Place | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?([1-9]\d{0,6})$/.exec(name) ?? [];
  if (!letters) return undefined;
  let column = 0;
  for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - 64;
  return { row: Number(digits) - 1, column: column - 1 };
}

export function nameOf({ row, column }: Place): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26))
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  return `${letters}${row + 1}`;
}

/** Those of a list such as `A1:B7 D2`. */
export function rangesOf(list: string = ""): Range[] {
  return list.split(" ").flatMap((range) => {
    const [first, last = first] = range.split(":").map(placeOf);
    return first && last ? [{ first, last }] : [];
  });
}

export function isIn({ first, last }: Range, { row, column }: Place): boolean {
  return row >= first.row && row <= last.row && column >= first.column && column <= last.column;
}
