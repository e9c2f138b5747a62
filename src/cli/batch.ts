import { constants } from "node:os";
import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import { mediaTypeFor } from "../export/media-types.js";
import type { BatchRowResult } from "../jobs/batch/batch.js";
import { MediaType } from "../schema/outputs.js";
import { collect, type JobFlags, jobOptionsOf, oneLine, warningText, wholeNumber, withJobFlags } from "./options.js";
import { type OutputFlags, outputSpecs, withOutputFlags } from "./output-flags.js";
import { startProgress } from "./progress.js";

interface Flags extends JobFlags, OutputFlags {
  output?: string[];
  encoding?: string;
  workers?: number;
  resume?: boolean;
  dryRun?: boolean;
  queue?: string;
  contactSheet?: string;
  requireFonts?: boolean;
}

/** Enough to tell repeats of a warning from new ones, without growing with the rows. */
const REMEMBERED_WARNINGS = 1000;
/** These are about one row's own cells, so each is worth a line. */
const ROW_WARNING = /overflow|glyph/;

function placeOf({ row, line }: BatchRowResult): string {
  return line === undefined ? `row ${row}` : `row ${row} (line ${line})`;
}

async function runBatchCommand(template: string, rows: string, flags: Flags): Promise<void> {
  const { encoding, workers, resume, dryRun, queue, contactSheet } = flags;
  if (contactSheet && mediaTypeFor(contactSheet) === MediaType.json)
    throw validationError("--contact-sheet needs the name of a picture");
  const { runBatch } = await import("../jobs/batch/batch.js");
  const output = outputSpecs(flags.output ?? [], flags);
  const fontOptions = flags.requireFonts ? ({ missingFontStrategy: "fail" } as const) : undefined;
  // An exit removes the copy of the template, which a signal by itself would leave behind.
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  const progress = await startProgress();
  const counts = { succeeded: 0, failed: 0, skipped: 0 };
  const [warned, pictures] = [new Set<string>(), [] as string[]];
  try {
    for await (const result of runBatch(template, rows, {
      ...jobOptionsOf(flags),
      output,
      fontOptions,
      encoding,
      workers,
      resume,
      dryRun,
      queue,
      onCount: progress.start,
    })) {
      counts[result.status]++;
      for (const warning of result.warnings) {
        const text = warningText(warning);
        if (!warned.has(text)) progress.say(`${placeOf(result)}: ${text}`);
        if (!ROW_WARNING.test(warning.code) && warned.size < REMEMBERED_WARNINGS) warned.add(text);
      }
      if (result.error)
        progress.say(oneLine(`${placeOf(result)}: error: ${result.error.message} [${result.error.errorCode}]`));
      if (contactSheet) pictures.push(...result.files.filter((file) => !/\.json$/i.test(file)).slice(0, 1));
      progress.step(result.status === "skipped");
    }
  } finally {
    progress.stop();
  }
  const skipped = counts.skipped > 0 ? `, ${counts.skipped} were done already` : "";
  console.log(
    `${counts.succeeded} rows ${dryRun ? "would succeed" : "succeeded"}, ${counts.failed} failed${skipped}, in ${progress.seconds().toFixed(1)} s`,
  );
  if (counts.failed > 0) process.exitCode = 1;
  if (!contactSheet || dryRun || pictures.length === 0) return;
  const { SHEET_PICTURES, writeContactSheet } = await import("../jobs/batch/contact-sheet.js");
  await writeContactSheet(contactSheet, pictures, jobOptionsOf(flags));
  console.log(`${contactSheet} shows ${Math.min(SHEET_PICTURES, pictures.length)} of ${pictures.length} pictures`);
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command("batch")
    .description("render a template once for each row; exits 1 if any row fails")
    .argument("<template>", "a PSD")
    .argument(
      "<rows>",
      "CSV, JSON Lines or JSON; a column named after a layer sets its text or picture, visible:Layer its visibility",
    )
    .option("-o, --output <pattern>", "such as 'out/{sku}.jpg'; {row} is the row's number (repeatable)", collect)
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
  withJobFlags(withOutputFlags(command)).action(runBatchCommand);
}
