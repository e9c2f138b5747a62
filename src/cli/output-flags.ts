import type { Command } from "commander";
import { validationError } from "../base/errors.js";
import type { OutputSpec } from "../export/exporter.js";
import { mediaTypeFor } from "../export/media-types.js";
import { OUTPUT_OPTIONS, type OutputOptions } from "../jobs/options/output-options.js";
import { optionsIn } from "../jobs/options/table.js";
import { MediaType } from "../schema/outputs.js";
import { withFlags } from "./flags.js";

export type OutputFlags = OutputOptions;

type Row = (typeof OUTPUT_OPTIONS)[keyof OutputOptions];

export function withOutputFlags(command: Command): Command {
  return withFlags(command, OUTPUT_OPTIONS);
}

function appliesTo({ formats }: Row, mediaType: string | undefined): boolean {
  return formats?.some((format) => MediaType[format] === mediaType) ?? true;
}

/** An output for each path, in the format of its extension. */
export function outputSpecs(paths: readonly string[], flags: OutputFlags): (OutputSpec & { path: string })[] {
  const types = paths.map(mediaTypeFor);
  for (const name of Object.keys(optionsIn(OUTPUT_OPTIONS, flags)) as (keyof OutputOptions)[]) {
    const row = OUTPUT_OPTIONS[name];
    if (row.formats && !types.some((type) => appliesTo(row, type)))
      throw validationError(
        `${row.flag?.split(" ")[0]} needs a ${row.formats.map((format) => format.toUpperCase()).join(" or ")} output`,
      );
  }
  return types.map((mediaType, i) => ({
    path: paths[i],
    mediaType,
    ...optionsIn(OUTPUT_OPTIONS, flags, (row) => appliesTo(row, mediaType)),
  }));
}
