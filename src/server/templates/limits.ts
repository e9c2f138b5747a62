import { JobError } from "../../base/errors.js";
import type { Limits } from "../../base/limits.js";
import type { HeldTemplate } from "../../jobs/loaded/held-template.js";
import type { LoadedTemplate } from "../../jobs/loaded/loaded-template.js";
import type { Call } from "./call.js";

// Cells come from strangers, so they get less than a batch's do. The server's own `limits` replace these.

export const UPLOAD_BYTES = 25 << 20;
const CELL_LENGTH = 2000;
const OUTPUT_SIDE = 4096;

export function limitsFor(template: HeldTemplate, own: Partial<Limits> = {}): Partial<Limits> {
  const fileBytes = Math.max(UPLOAD_BYTES, template.bytes);
  return { fileBytes, decodedBytes: 2 ** 28, jobBytes: 2 ** 30, jobSeconds: 30, ...own };
}

function tooLarge(message: string): JobError {
  return new JobError("limit_exceeded", message);
}

/** Refuses what would be too much before any of it is drawn. A template's own size is always allowed. */
export function checkSizes({ row, output, fill }: Call, template: LoadedTemplate, own: Partial<Limits> = {}): void {
  const { textLength = CELL_LENGTH } = own;
  const columns = template.columnsUnder(fill);
  for (const [column, cell] of Object.entries(row))
    if (typeof cell === "string" && cell.length > textLength && !columns.takesPicture(column))
      throw tooLarge(`Column "${column}" has ${cell.length} characters, over the "textLength" limit of ${textLength}`);
  const longer = Math.max(template.width, template.height);
  const { side = Math.max(OUTPUT_SIDE, longer) } = own;
  const factors = { scale: fill.scale ?? 1, width: (output.width ?? 0) / template.width };
  for (const [option, factor] of Object.entries(factors))
    if (Math.round(factor * longer) > side)
      throw tooLarge(`--${option} gives a side of ${Math.round(factor * longer)}, over the "side" limit of ${side}`);
}
