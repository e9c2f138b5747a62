import type { BatchOptions, BatchRowResult, BatchRows } from "./batch.js";

/**
 * Renders a template once for each row, on all cores, and yields each row's result in order. A bad row is a result
 * too. `template` is a PSD or a folder of them. `rows` is the path of a sheet, of a folder of pictures or of a PSD with
 * data sets, or the rows themselves.
 */
export async function* batch(
  template: string,
  rows: BatchRows,
  options: BatchOptions = {},
): AsyncGenerator<BatchRowResult> {
  yield* (await import("./batch.js")).runBatch(template, rows, options);
}
