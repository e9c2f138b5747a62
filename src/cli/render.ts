import type { Command } from "commander";
import { fillTemplateOperation } from "../api/fill-template.js";
import { inJob } from "../api/job.js";
import type { PsdDocument } from "../document/document.js";
import { openDocument } from "../edit/inputs.js";
import type { OutputSpec } from "../export/exporter.js";
import { FILL_OPTIONS } from "../jobs/options/fill-options.js";
import { optionsIn } from "../jobs/options/table.js";
import { destinationAt } from "../storage/destinations.js";
import type { Filling } from "../template/changes.js";
import { Columns } from "../template/columns.js";
import { withLayersFound } from "../template/selection.js";
import { cellsOf, type EditFlags, withEditFlags } from "./fill-flags.js";
import { collect, type JobFlags, jobOptionsOf, printWarnings, withJobFlags } from "./options.js";
import { type OutputFlags, outputSpecs, withOutputFlags } from "./output-flags.js";

export interface RenderFlags extends JobFlags, OutputFlags, EditFlags {
  output: string[];
}

type Output = OutputSpec & { path: string };

/** A command reads its input once: to look at its layers, and for all its jobs. */
const SHARED_INPUTS = { loaded: new Map(), openFiles: [] };

export function openInput(input: string, flags: JobFlags): Promise<PsdDocument> {
  return inJob({ ...jobOptionsOf(flags), ...SHARED_INPUTS }, async (context) =>
    openDocument(await context.load({ url: input }), context),
  );
}

function planned(
  template: PsdDocument,
  given: readonly Output[],
  flags: RenderFlags,
): { filling: Filling; outputs: readonly Output[] } {
  const columns = new Columns(template, optionsIn(FILL_OPTIONS, flags));
  const filling = columns.strictFilling(cellsOf(columns, flags));
  const { outputs, changes } = withLayersFound(given, columns.index);
  return { filling: { ...filling, layers: [...filling.layers, ...changes] }, outputs };
}

/** Fills in the template as the flags say, and writes the outputs. Without a `template` there is nothing to fill in. */
export async function writeFilled(
  input: string,
  template: PsdDocument | undefined,
  given: readonly Output[],
  flags: RenderFlags,
): Promise<void> {
  const { filling, outputs } = template ? planned(template, given, flags) : { filling: { layers: [] }, outputs: given };
  const request = {
    image: { source: { url: input } },
    filling,
    outputs: outputs.map(({ path, ...spec }) => ({ ...spec, destination: destinationAt(path) })),
  };
  printWarnings((await fillTemplateOperation.run(request, { ...jobOptionsOf(flags), ...SHARED_INPUTS })).warnings);
}

async function render(input: string, flags: RenderFlags): Promise<void> {
  const outputs = outputSpecs(flags.output, flags);
  const { set, text, replace, hide, show, layers } = flags;
  const needsLayers = [set, text, replace, hide, show, layers, ...Object.values(optionsIn(FILL_OPTIONS, flags))].some(
    (flag) => flag !== undefined,
  );
  await writeFilled(input, needsLayers ? await openInput(input, flags) : undefined, outputs, flags);
}

export function addRenderCommand(program: Command): void {
  const command = program
    .command("render")
    .description("edit a PSD and write it as JPEG, PNG, WebP, AVIF, TIFF or PSD")
    .argument("<input>", "a PSD, PSB or flat image: a path or a URL")
    .requiredOption("-o, --output <file>", "a path or a URL; its extension picks the format (repeatable)", collect);
  withJobFlags(withOutputFlags(withEditFlags(command))).action(render);
}
