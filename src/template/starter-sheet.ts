import { invalidParameters } from "../base/errors.js";
import { offeredColumns } from "./described-columns.js";
import type { LayerIndex } from "./references.js";

/** A spreadsheet takes a cell that starts so for a formula. A tab before it prevents that, and a batch drops the tab. */
const FORMULA = /^[=+\-@]/;

function quoted(cell: string): string {
  const text = FORMULA.test(cell) ? `\t${cell}` : cell;
  return /[",;|\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A CSV with a column for each text and picture, and one row that leaves the template as it is. */
export function starterSheet(index: LayerIndex): string {
  const offered = offeredColumns(index);
  const columns = offered.map(({ name, value }) => [name, value]);
  // A row of empty cells would be no row.
  const [first] = [...offered.flatMap(({ target }) => target ?? []), ...index.all()];
  if (!first) throw invalidParameters("The document has no layers to fill in");
  if (columns.every(([, cell]) => cell === ""))
    columns.push([`visible:${index.referenceTo(first)}`, first.layer.visible ? "yes" : "no"]);
  const sheet = [0, 1].map((row) => `${columns.map((column) => quoted(column[row])).join(",")}\n`).join("");
  // Excel reads UTF-8 only after this mark.
  return /[^\p{ASCII}]/u.test(sheet) ? `\uFEFF${sheet}` : sheet;
}
