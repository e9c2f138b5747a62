import { parse } from "node:path";
import type { Command } from "commander";
import { invalidParameters } from "../base/errors.js";
import { shownUrl } from "../base/secrets.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { compsOf } from "../document/layer-comps.js";
import { FileClaims } from "../jobs/batch/file-claims.js";
import { placeFor, ROW_FIELD, TEMPLATE_FIELD, uniqueNames } from "../jobs/batch/output-pattern.js";
import { isWebUrl } from "../storage/access.js";
import { withEditFlags } from "./fill-flags.js";
import { collect, withJobFlags } from "./options.js";
import { outputSpecs, withOutputFlags } from "./output-flags.js";
import { openInput, type RenderFlags, writeFilled } from "./render.js";

const PARTS = ["artboards", "comps", "groups"] as const;
type Part = (typeof PARTS)[number];
type Flags = RenderFlags & Partial<Record<Part, boolean>>;

/** Top first. In a document of artboards, the groups are those at the top of each. */
function layersOf(document: PsdDocument, part: Exclude<Part, "comps">): Layer[] {
  const top = document.layers.toReversed();
  if (part === "artboards") return document.descendants().filter(({ isArtboard }) => isArtboard);
  return top
    .flatMap((layer) => (layer.isArtboard ? layer.children.toReversed() : layer))
    .filter(({ kind }) => kind === "group");
}

async function exportParts(input: string, flags: Flags): Promise<void> {
  const [part, ...others] = PARTS.filter((each) => flags[each]);
  if (!part || others.length > 0) throw invalidParameters("Expected one of --artboards, --comps and --groups");
  const clash = part === "comps" ? flags.comp && "--comp" : flags.layers && "--layer";
  if (clash) throw invalidParameters(`${clash} cannot be combined with --${part}`);
  const document = await openInput(input, flags);
  const items = part === "comps" ? compsOf(document) : layersOf(document, part);
  if (items.length === 0) throw invalidParameters(`${input} has no ${part === "comps" ? "layer comps" : part}`);

  const claims = new FileClaims();
  claims.read(input, "the input");
  const outputs = uniqueNames(items.map(({ name }) => name)).map((name, index) => {
    const fields = new Map([
      ["name", name],
      [ROW_FIELD, String(index + 1)],
      [TEMPLATE_FIELD, parse(input).name],
    ]);
    const paths = flags.output.map((pattern) => placeFor(pattern, fields));
    claims.write(paths, index + 1, false);
    const specs = outputSpecs(paths, flags);
    return part === "comps" ? specs : specs.map((spec) => ({ ...spec, layers: [{ id: items[index].id }] }));
  });
  if (part === "comps") {
    // Two comps may have one name.
    for (const [index, { id }] of items.entries())
      await writeFilled(input, document, outputs[index], { ...flags, comp: `#${id}` });
  } else {
    await writeFilled(input, document, outputs.flat(), flags);
  }
  for (const { path } of outputs.flat()) console.log(isWebUrl(path) ? shownUrl(path) : path);
}

export function addExportCommand(program: Command): void {
  const command = program
    .command("export")
    .description("write a file for each artboard, layer comp or group")
    .argument("<input>", "a PSD or PSB: a path or a URL")
    .requiredOption("-o, --output <pattern>", "such as 'out/{name}.png' (repeatable)", collect)
    .option("--artboards", "each artboard, at its own size")
    .option("--comps", "the document in each layer comp")
    .option("--groups", "each group at the top level, cut to its pixels");
  withJobFlags(withOutputFlags(withEditFlags(command))).action(exportParts);
}
