import type { Command } from "commander";
import type { Warning } from "../base/warnings.js";
import { JOB_OPTIONS, type PortableOptions, portableOptions } from "../jobs/options/job-options.js";
import * as parsers from "../jobs/options/parsers.js";
import { forFlag, withFlags } from "./flags.js";

export const collect = forFlag<string[]>(parsers.collect);

export function wholeNumber(least: number): (text: string, earlier: number | undefined) => number {
  return forFlag(parsers.wholeNumber(least));
}

export type JobFlags = PortableOptions;

/** The flags of every command that runs jobs. */
export function withJobFlags(command: Command): Command {
  return withFlags(command, JOB_OPTIONS);
}

export const jobOptionsOf = portableOptions;

/** Text from a file, made safe for one line of a terminal. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}+/gu, " ");
}

export function warningText({ code, message, layer }: Warning): string {
  return oneLine(`warning: ${layer === undefined ? "" : `layer "${layer}": `}${message} [${code}]`);
}

export function printWarnings(warnings: readonly Warning[]): void {
  for (const warning of warnings) console.error(warningText(warning));
}
