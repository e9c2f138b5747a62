import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import type { OutputSpec } from "../export/exporter.js";
import { mediaTypeFor } from "../export/media-types.js";
import { isOneField } from "../jobs/batch/output-pattern.js";
import { appliesTo, inFormat, OUTPUT_OPTIONS, type OutputOptions } from "../jobs/options/output-options.js";
import { optionsIn } from "../jobs/options/table.js";
import { withFlags } from "./flags.js";

export type OutputFlags = OutputOptions;

export function withOutputFlags(command: Command): Command {
  return withFlags(command, OUTPUT_OPTIONS);
}

/** An output for each path or URL, in the format of its extension. A pattern of one field leaves the format to each row. */
export function outputSpecs(
  paths: readonly string[],
  flags: OutputFlags,
  arePatterns: boolean = false,
): (OutputSpec & { path: string })[] {
  const options = optionsIn(OUTPUT_OPTIONS, flags);
  const types = paths.map((path) => (arePatterns && isOneField(path) ? undefined : mediaTypeFor(path)));
  for (const name of Object.keys(options) as (keyof OutputOptions)[]) {
    const { flag, formats } = OUTPUT_OPTIONS[name];
    if (formats && !types.some((type) => type === undefined || appliesTo(name, type)))
      throw validationError(
        `${flag?.split(" ")[0]} needs a ${formats.map((format) => format.toUpperCase()).join(" or ")} output`,
      );
  }
  return types.map((type, i) => ({ ...(type ? inFormat(options, type) : options), path: paths[i] }));
}
