import { invalidParameters } from "../base/errors.js";
import { compsOf } from "../document/layer-comps.js";
import { contentsIdOf } from "../edit/smart-objects/index.js";
import { textOf } from "../edit/text/index.js";
import { hasSoundText } from "../text/stored-text.js";
import type { LayerIndex, Target } from "./references.js";
import { presentCell } from "./text/present.js";

type Column = [name: string, cell: string];

/** A spreadsheet takes a cell that starts so for a formula. A tab before it prevents that, and a batch drops the tab. */
const FORMULA = /^[=+\-@]/;

function quoted(cell: string): string {
  const text = FORMULA.test(cell) ? `\t${cell}` : cell;
  return /[",;|\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function textColumn(target: Target, index: LayerIndex): Column[] {
  const { isStyled, cell } = presentCell(textOf(target.layer));
  return cell ? [[`${isStyled ? "styled:" : ""}${index.referenceTo(target)}`, cell]] : [];
}

/** One smart object for each content, a visible one if there is any. */
function pictureTargets(targets: readonly Target[]): Set<Target> {
  const byContents = new Map<string, Target>();
  for (const target of targets.toSorted((a, b) => Number(b.layer.isShown) - Number(a.layer.isShown))) {
    const id = target.holders.length === 0 ? contentsIdOf(target.layer) : undefined;
    if (id !== undefined && !byContents.has(id)) byContents.set(id, target);
  }
  return new Set(byContents.values());
}

/** A CSV with a column for each text and picture, and one row that leaves the template as it is. */
export function starterSheet(index: LayerIndex): string {
  const targets = [...index.all()];
  const pictures = pictureTargets(targets);
  const columns = targets.flatMap((target): Column[] => {
    if (hasSoundText(target.layer)) return textColumn(target, index);
    return pictures.has(target) ? [[index.referenceTo(target), ""]] : [];
  });
  if (compsOf(index.document).length > 0) columns.push(["comp", ""]);
  // A row of empty cells would be no row.
  const [first] = [...pictures, ...targets];
  if (!first) throw invalidParameters("The document has no layers to fill in");
  if (columns.every(([, cell]) => cell === ""))
    columns.push([`visible:${index.referenceTo(first)}`, first.layer.visible ? "yes" : "no"]);
  const sheet = [0, 1].map((row) => `${columns.map((column) => quoted(column[row])).join(",")}\n`).join("");
  // Excel reads UTF-8 only after this mark.
  return /[^\p{ASCII}]/u.test(sheet) ? `\uFEFF${sheet}` : sheet;
}
