import { enforceLimit } from "../../../base/limits.js";
import { type Cell, cellCounter, emptySheet, NOT_CALCULATED, type Sheet, setCell, type Workbook } from "./sheet.js";
import { childOf, childrenOf, descendantsOf, type Element, isOn, readPart } from "./xml.js";
import type { Zip } from "./zip.js";

// The cells of an ods file, which stores each as its spreadsheet showed it.

const CONTENT = "content.xml";
const BLANKS: Record<string, string> = { s: " ", tab: "\t", "line-break": "\n" };

function wordsOf(part: Element | string): string {
  if (typeof part === "string") return part;
  if (!Object.hasOwn(BLANKS, part.name)) return part.content.map(wordsOf).join("");
  const count = Number(part.attributes.c ?? 1);
  enforceLimit("textLength", count, "A run of spaces in it");
  return BLANKS[part.name].repeat(count);
}

/** Undefined for an empty one. Programs that cannot format a value store it without a text. */
function cellOf(element: Element): Cell | undefined {
  const { formula, value, "value-type": type, ...others } = element.attributes;
  const shown = childrenOf(element, "p").map(wordsOf).join("\n");
  if (type === "error") return { value: shown, problem: `holds the error ${shown}` };
  if (type === "boolean") return { value: isOn(others["boolean-value"]) };
  if (childOf(element, "p")) return shown === "" ? undefined : { value: shown };
  if (others["string-value"] !== undefined) return { value: others["string-value"] };
  const unformatted = value ?? others["date-value"] ?? others["time-value"];
  if (unformatted !== undefined) return { value: unformatted, doubt: "does not store how its value is shown" };
  return formula ? { problem: NOT_CALCULATED } : undefined;
}

function countIn({ attributes }: Element, name: string): number {
  return Math.max(1, Math.floor(Number(attributes[`number-${name}`])) || 1);
}

function hiddenStyles(document: Element): (string | undefined)[] {
  return childrenOf(childOf(document, "automatic-styles"))
    .filter((style) => childOf(style, "table-properties")?.attributes.display === "false")
    .map(({ attributes }) => attributes.name);
}

/** Undefined for a zip file of another kind. */
export function readOds(zip: Zip): Workbook | undefined {
  if (!zip.has(CONTENT)) return undefined;
  const sheets: Sheet[] = [];
  const countCell = cellCounter();
  let [sheet, row] = [emptySheet(""), 0];

  const addPictures = (element: Element, column: number): void => {
    for (const frame of descendantsOf(element, "frame")) {
      // A drawing comes with a bitmap of it, and a chart with a picture that is not its content.
      const part = childOf(frame, "image")?.attributes.href;
      if (part !== undefined && !childOf(frame, "object"))
        sheet.pictures.push({ row, column, bytes: zip.has(part) ? () => zip.read(part) : undefined });
    }
  };
  const addRow = (line: Element): void => {
    const rows = countIn(line, "rows-repeated");
    let column = 0;
    for (const element of childrenOf(line)) {
      const columns = countIn(element, "columns-repeated");
      const cell = element.name === "table-cell" ? cellOf(element) : undefined;
      for (let i = 0; cell && i < rows * columns; i++) {
        countCell();
        setCell(sheet, { row: row + Math.floor(i / columns), column: column + (i % columns) }, cell);
      }
      const last = { row: row + countIn(element, "rows-spanned") - 1, column };
      if (last.row > row) sheet.merges.push({ first: { row, column }, last });
      addPictures(element, column);
      column += columns;
    }
    row += rows;
  };
  const endSheet = (table: Element, document: Element): void => {
    const { name = "", "style-name": style } = table.attributes;
    const hasUnplacedPictures = descendantsOf(childOf(table, "shapes"), "image").length > 0;
    if (!hiddenStyles(document).includes(style)) sheets.push({ ...sheet, name, hasUnplacedPictures });
    [sheet, row] = [emptySheet(""), 0];
  };
  const root = readPart(zip, CONTENT, (element, [, document, , body, ...inner]) => {
    if (body?.name !== "spreadsheet") return false;
    // A chart or a link to another file has tables of its own.
    const isOfSheet = inner[0]?.name === "table" && inner.slice(1).every(({ name }) => /^table-.*row/.test(name));
    if (element.name === "table-row" && isOfSheet) addRow(element);
    else if (element.name === "table" && inner.length === 0) endSheet(element, document);
    else return false;
    return true;
  });
  return childOf(root, "body", "spreadsheet") && { sheets, storesTexts: true };
}
