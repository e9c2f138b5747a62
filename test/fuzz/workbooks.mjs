import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import * as sheetjs from "@e965/xlsx";
import { batch, JobError } from "../../dist/index.js";
import { floating, xlsxParts, zipOf } from "../support/workbooks.mjs";
import { mutateBytes } from "./mutate-bytes.mjs";

// A batch names its outputs after the cells, so a dry run tells how they were read.

const ROWS = Array.from({ length: 6 }, (_, i) => [`Tour ${i}`, [119.5 + i, "0.00"], [46095 + i, "yyyy\\-mm\\-dd"]]);
const HEADER = ["name", "price", "day"];
const NAMES = ROWS.map((_, i) => `Tour ${i} ${119 + i}.50 2026-03-${14 + i}.png`);

function writtenBySheetjs(bookType) {
  const cells = ROWS.map(([name, ...numbers]) => [name, ...numbers.map(([v, z]) => ({ t: "n", v, z }))]);
  const sheet = sheetjs.utils.aoa_to_sheet([HEADER, ...cells]);
  // An ods file stores each cell's text.
  for (const cell of Object.values(sheet)) if (cell.z) cell.w = sheetjs.SSF.format(cell.z, cell.v);
  return sheetjs.write(sheetjs.utils.book_new(sheet, "Rows"), { type: "buffer", bookType, compression: true });
}

const PARTS = xlsxParts([HEADER, ...ROWS], floating({ column: 4, row: 0, bytes: "A logo" }));
const ZIPPED = [zipOf(PARTS), zipOf(PARTS, 0), ...["xlsx", "xlsb", "ods"].map(writtenBySheetjs)];
const XLS = writtenBySheetjs("xls");

/** A sound container around a damaged part, as a faulty writer makes. */
function withDamagedPart(random) {
  const name = random.pick(Object.keys(PARTS));
  return zipOf({ ...PARTS, [name]: mutateBytes(Buffer.from(PARTS[name]), random) });
}

/** Only a checksum can tell that a cell was changed, so only files that have one must give the right cells. */
export function workbookCase({ editable }, random, options) {
  const [input, isChecked] = random.pick([
    ...new Array(6).fill(() => [mutateBytes(random.pick(ZIPPED), random), true]),
    () => [withDamagedPart(random), false],
    () => [mutateBytes(XLS, random), false],
  ])();
  const run = async () => {
    const [template, rows] = ["template.psd", "rows.xlsx"].map((name) => join(options.baseDir, name));
    writeFileSync(template, editable);
    writeFileSync(rows, input);
    const settings = { ...options, output: "{name} {price} {day}.png", dryRun: true, workers: 1 };
    const names = [];
    try {
      for await (const { files } of batch(template, rows, settings)) names.push(basename(files[0] ?? "failed"));
    } catch (error) {
      const isUnnamed = isChecked && error instanceof JobError && !error.message.includes(rows);
      throw isUnnamed ? new Error(`The refusal does not name the file: ${error.message}`) : error;
    }
    if (isChecked && names.join() !== NAMES.join()) throw new Error(`Other cells were read: ${names}`);
  };
  return { input, run };
}
