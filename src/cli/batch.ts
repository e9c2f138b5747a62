import { constants } from "node:os";
import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import { mediaTypeFor } from "../export/media-types.js";
import type { SheetEntry } from "../jobs/batch/contact-sheet.js";
import { isFolder } from "../jobs/batch/folders.js";
import { MediaType } from "../schema/outputs.js";
import type { FillOptions } from "../template/changes.js";
import { BatchReport, sheetEntryOf } from "./batch-report.js";
import { fillOptionsOf, withFillFlags } from "./fill-flags.js";
import { collect, type JobFlags, jobOptionsOf, wholeNumber, withJobFlags } from "./options.js";
import { type OutputFlags, outputSpecs, withOutputFlags } from "./output-flags.js";
import { startProgress } from "./progress.js";

interface Flags extends JobFlags, OutputFlags, FillOptions {
  into?: string;
  output?: string[];
  encoding?: string;
  workers?: number;
  resume?: boolean;
  dryRun?: boolean;
  queue?: string;
  contactSheet?: string;
  requireFonts?: boolean;
}

async function runBatchCommand(template: string, rows: string | undefined, flags: Flags): Promise<void> {
  const { encoding, workers, resume, dryRun, queue, contactSheet, into } = flags;
  if (contactSheet && mediaTypeFor(contactSheet) === MediaType.json)
    throw validationError("--contact-sheet needs the name of a picture");
  if (rows === undefined && isFolder(template))
    throw validationError("A folder of templates needs rows, or a folder of pictures");
  const { runBatch } = await import("../jobs/batch/batch.js");
  const output = outputSpecs(flags.output ?? [], flags);
  const fontOptions = flags.requireFonts ? ({ missingFontStrategy: "fail" } as const) : undefined;
  // An exit removes the copy of the template, which a signal by itself would leave behind.
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  const progress = await startProgress();
  const [report, entries] = [new BatchReport(), [] as SheetEntry[]];
  try {
    for await (const result of runBatch(template, rows ?? template, {
      ...jobOptionsOf(flags),
      ...fillOptionsOf(flags),
      into,
      output,
      fontOptions,
      encoding,
      workers,
      resume,
      dryRun,
      queue,
      onCount: progress.start,
    })) {
      for (const line of report.add(result)) progress.say(line);
      const entry = contactSheet && sheetEntryOf(result);
      if (entry) entries.push(entry);
      progress.step(result.status === "skipped");
    }
  } finally {
    progress.stop();
  }
  const { counts } = report;
  const skipped = counts.skipped > 0 ? `, ${counts.skipped} were done already` : "";
  console.log(
    `${counts.succeeded} rows ${dryRun ? "would succeed" : "succeeded"}, ${counts.failed} failed${skipped}, in ${progress.seconds().toFixed(1)} s`,
  );
  for (const line of report.summary()) console.error(line);
  if (counts.failed > 0) process.exitCode = 1;
  if (!contactSheet || dryRun || !entries.some(({ file }) => file)) return;
  const { SHEET_PICTURES, writeContactSheet } = await import("../jobs/batch/contact-sheet.js");
  await writeContactSheet(contactSheet, entries, jobOptionsOf(flags));
  const marked = entries.filter(({ marks }) => marks.length > 0).length;
  const toLookAt = marked > 0 ? `; look at the ${marked} in red` : "";
  console.log(
    `${contactSheet} shows ${Math.min(SHEET_PICTURES, entries.length)} of ${entries.length} pictures${toLookAt}`,
  );
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command("batch")
    .description("render a template once for each row; exits 1 if any row fails")
    .argument("<template>", "a PSD, or a folder of them")
    .argument(
      "[rows]",
      "a CSV, xlsx, JSON Lines or JSON file whose columns name layers, or a folder of pictures; by default the template's data sets",
    )
    .option("--into <layer>", "the layer that a folder's pictures go into (default: the only visible smart object)")
    .option(
      "-o, --output <pattern>",
      "such as 'out/{sku}.jpg'; {row}, {template} and a picture's {name} work too (repeatable)",
      collect,
    )
    .option(
      "--workers <count>",
      "threads (default: one for each core); with --queue, rows out at a time",
      wholeNumber(1),
    )
    .option("--encoding <name>", "of the rows, such as windows-1251 or shift_jis")
    .option("--resume", "leave out the outputs that exist")
    .option("--dry-run", "check rows, layers, files and fonts, and write nothing")
    .option("--require-fonts", "fail a row whose font is missing, instead of substituting one")
    .option("--contact-sheet <file>", "also write one picture of all the rows")
    .option("--queue <url>", "run the rows on the workers of this Redis");
  withJobFlags(withOutputFlags(withFillFlags(command))).action(runBatchCommand);
}
