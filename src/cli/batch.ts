import { constants } from "node:os";
import { resolve } from "node:path";
import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import type { BatchOptions, BatchRowResult } from "../jobs/batch/batch.js";
import { isFolder } from "../jobs/batch/folders.js";
import { BATCH_OPTIONS } from "../jobs/options/batch-options.js";
import { FILL_OPTIONS } from "../jobs/options/fill-options.js";
import { JOB_OPTIONS } from "../jobs/options/job-options.js";
import { OUTPUT_OPTIONS } from "../jobs/options/output-options.js";
import { positiveNumber } from "../jobs/options/parsers.js";
import { isWebUrl } from "../storage/access.js";
import { BatchSummary } from "./batch-summary.js";
import { withFlags } from "./flags.js";
import { type OutputFlags, outputSpecs } from "./output-flags.js";
import { startProgress } from "./progress.js";

interface Flags extends BatchOptions, OutputFlags {
  output?: string[];
  json?: boolean;
}

/** How long an interrupted batch may take to stop its rows, and to take those that wait out of a queue. */
const STOPPING_MS = 10_000;

/** The first signal aborts the batch, and a second one ends it at once. An exit still removes the copy of the template. */
function interruption(): AbortSignal {
  const stopper = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      process.exitCode = 128 + constants.signals[name];
      if (stopper.signal.aborted) process.exit();
      stopper.abort();
      setTimeout(() => process.exit(), STOPPING_MS).unref();
    });
  }
  return stopper.signal;
}

function printSummary(summary: BatchSummary, seconds: number, say: (line: string) => void, dryRun?: boolean): void {
  const { succeeded, failed, skipped, unchecked } = summary.counts;
  const done = skipped > 0 ? `, ${skipped} were done already` : "";
  say(
    `${succeeded} rows ${dryRun ? "would succeed" : "succeeded"}, ${failed} failed${done}, in ${seconds.toFixed(1)} s`,
  );
  if (unchecked > 0)
    console.error(
      `The files of ${unchecked} ${unchecked === 1 ? "row" : "rows"} were kept because they exist. With no record of an earlier run, they were not checked`,
    );
  for (const line of summary.byCode()) console.error(line);
}

/** Without the outputs, whose URLs may hold signatures. */
function jsonLineOf({ outputs: _, ...result }: BatchRowResult): string {
  return JSON.stringify(result);
}

async function runBatchCommand(template: string, rows: string | undefined, flags: Flags): Promise<void> {
  if (rows === undefined && isFolder(template))
    throw validationError("A folder of templates needs rows, or a folder of pictures");
  const { runBatch } = await import("../jobs/batch/batch.js");
  const output = outputSpecs(flags.output ?? [], flags, true);
  const signal = interruption();
  const progress = await startProgress();
  const [summary, closingLines] = [new BatchSummary(), [] as string[]];
  const options = { ...flags, output, signal, onCount: progress.start };
  let failure: { error: unknown } | undefined;
  try {
    for await (const result of runBatch(template, rows ?? template, options, (line) => closingLines.push(line))) {
      for (const line of summary.add(result)) progress.say(line);
      if (flags.json) console.log(jsonLineOf(result));
      progress.step(result.status === "skipped");
    }
  } catch (error) {
    failure = { error };
  }
  progress.stop();
  if (signal.aborted) return console.error("The batch was stopped. Run it again with --resume to finish it");
  const say = flags.json ? console.error : console.log;
  // The rows may be done although the contact sheet cannot be written.
  if (!failure || summary.rows > 0) printSummary(summary, progress.seconds(), say, flags.dryRun);
  for (const line of closingLines) say(line);
  if (failure) throw failure.error;
  if (summary.counts.failed > 0) process.exitCode = 1;
}

export function addBatchCommand(program: Command): void {
  const command = program
    .command("batch")
    .description("render a template once for each row; exits 1 if any row fails")
    .argument("<template>", "a PSD, or a folder of them")
    .argument(
      "[rows]",
      "a CSV, xlsx, JSON Lines or JSON file whose columns name layers, or a folder of pictures; by default the template's data sets",
    );
  // A batch reads the mask itself, so that it knows the file as one of its inputs.
  const subjectMask = { ...JOB_OPTIONS.subjectMask, parse: (file: string) => (isWebUrl(file) ? file : resolve(file)) };
  const scale = {
    ...FILL_OPTIONS.scale,
    help: `${FILL_OPTIONS.scale.help}; a list such as 1,2 gives each, named by {scale}`,
    parse: (text: string) => (text.includes(",") ? text.split(",").map(positiveNumber) : positiveNumber(text)),
  };
  for (const table of [BATCH_OPTIONS, { ...FILL_OPTIONS, scale }, OUTPUT_OPTIONS, { ...JOB_OPTIONS, subjectMask }])
    withFlags(command, table);
  command
    .option("--json", "print a line of JSON for each row, and nothing else on standard output")
    .action(runBatchCommand);
}
