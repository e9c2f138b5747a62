import { constants } from "node:os";
import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import { mediaTypeFor } from "../export/media-types.js";
import type { BatchOptions } from "../jobs/batch/batch.js";
import type { SheetEntry } from "../jobs/batch/contact-sheet.js";
import { isFolder } from "../jobs/batch/folders.js";
import { BATCH_OPTIONS } from "../jobs/options/batch-options.js";
import { FILL_OPTIONS } from "../jobs/options/fill-options.js";
import { JOB_OPTIONS } from "../jobs/options/job-options.js";
import { OUTPUT_OPTIONS } from "../jobs/options/output-options.js";
import { MediaType } from "../schema/outputs.js";
import { BatchReport, sheetEntryOf } from "./batch-report.js";
import { withFlags } from "./flags.js";
import { jobOptionsOf } from "./options.js";
import { type OutputFlags, outputSpecs } from "./output-flags.js";
import { startProgress } from "./progress.js";

interface Flags extends BatchOptions, OutputFlags {
  output?: string[];
  contactSheet?: string;
}

async function runBatchCommand(template: string, rows: string | undefined, flags: Flags): Promise<void> {
  const { dryRun, contactSheet } = flags;
  if (contactSheet && mediaTypeFor(contactSheet) === MediaType.json)
    throw validationError("--contact-sheet needs the name of a picture");
  if (rows === undefined && isFolder(template))
    throw validationError("A folder of templates needs rows, or a folder of pictures");
  const { runBatch } = await import("../jobs/batch/batch.js");
  const output = outputSpecs(flags.output ?? [], flags);
  // An exit removes the copy of the template, which a signal by itself would leave behind.
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  const progress = await startProgress();
  const [report, entries] = [new BatchReport(), [] as SheetEntry[]];
  try {
    for await (const result of runBatch(template, rows ?? template, { ...flags, output, onCount: progress.start })) {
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
    .option("--contact-sheet <file>", "also write one picture of all the rows");
  for (const table of [BATCH_OPTIONS, FILL_OPTIONS, OUTPUT_OPTIONS, JOB_OPTIONS]) withFlags(command, table);
  command.action(runBatchCommand);
}
