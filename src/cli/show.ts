import { type Command, Option } from "commander";
import { inJob, type JobContext } from "../api/job.js";
import { buildManifest } from "../api/manifest/manifest.js";
import type { Manifest, ManifestLayer } from "../api/manifest/types.js";
import { heightOf, widthOf } from "../base/rect.js";
import { artboardRect } from "../document/artboards.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { compsOf } from "../document/layer-comps.js";
import { warnOfOpening } from "../document/opening-warnings.js";
import { openDocument } from "../edit/inputs.js";
import { sharersOf } from "../edit/smart-objects/index.js";
import { textOf, usedFonts } from "../edit/text/index.js";
import { recordAt } from "../schema/json.js";
import { frameSizesOf } from "../template/described-columns.js";
import { neededFonts } from "../template/needs.js";
import { LayerIndex } from "../template/references.js";
import { Design } from "../template/sight/design.js";
import { starterSheet } from "../template/starter-sheet.js";
import { dataSetsOf, variablesOf } from "../template/variables.js";
import { hasSoundText } from "../text/stored-text.js";
import { type JobFlags, jobOptionsOf, oneLine, printWarnings, withJobFlags } from "./options.js";

const SHOWN_CHARACTERS = 50;

function frameFact(layer: Layer, design: Design): string | undefined {
  const sizes = frameSizesOf(layer, design);
  if (!sizes) return undefined;
  const { frame, window } = sizes;
  const sharers = sharersOf(layer).filter((other) => other !== layer);
  const shared = sharers.length > 0 ? `, same contents as ${sharers.map(({ id }) => `#${id}`).join(" ")}` : "";
  return `frame ${frame.width}x${frame.height}, window ${window.width}x${window.height}${shared}`;
}

function lineFor(layer: ManifestLayer, own: Layer | undefined, missing: ReadonlySet<string>, design: Design): string {
  const lacks = own && hasSoundText(own) ? usedFonts(textOf(own)).filter((name) => missing.has(name)) : [];
  const { referenceFrame: frame, blendOptions: blending } = layer;
  const { content } = recordAt(layer, "text");
  const facts = [
    `${layer.type.replace("_layer", "")} #${layer.id}`,
    widthOf(frame) > 0 && `${widthOf(frame)}x${heightOf(frame)} at ${frame.left},${frame.top}`,
    own && frameFact(own, design),
    !layer.visible && "hidden",
    blending.clipped && "clipped",
    !["normal", "pass_through"].includes(blending.blendMode) && blending.blendMode,
    blending.opacity < 100 && `${blending.opacity}%`,
    (layer.pixelMask ?? layer.vectorMask) && "masked",
    Object.keys(layer.effects).length > 0 && "effects",
    typeof content === "string" &&
      JSON.stringify(content.length > SHOWN_CHARACTERS ? `${content.slice(0, SHOWN_CHARACTERS)}...` : content),
    lacks.length > 0 && `font missing: ${lacks.join(" ")}`,
  ];
  return oneLine(`${layer.name}  (${facts.filter(Boolean).join(", ")})`);
}

/** The layers of a document as a tree. Those inside a smart object come under the first layer that shows them. */
async function documentLines(
  index: LayerIndex,
  manifest: Manifest,
  missing: ReadonlySet<string>,
  context: JobContext,
): Promise<string[]> {
  const byId = new Map(index.document.descendants().map((layer) => [layer.id, layer]));
  const listed = new Set<LayerIndex>();
  const design = new Design(index.document);
  const innerLines = async (layer: Layer | undefined): Promise<string[]> => {
    const inner = layer && index.inside(layer);
    if (!inner || listed.has(inner)) return [];
    listed.add(inner);
    const innerManifest = await buildManifest(inner.document, {}, context);
    return (await documentLines(inner, innerManifest, missing, context)).map((line) => `> ${line}`);
  };
  const treeLines = async (layers: readonly ManifestLayer[]): Promise<string[]> => {
    const lines: string[] = [];
    for (const [i, layer] of layers.entries()) {
      const [isLast, own] = [i === layers.length - 1, byId.get(layer.id)];
      const under = [...(await treeLines(layer.children ?? layer.layers ?? [])), ...(await innerLines(own))];
      lines.push(
        `${isLast ? "└─" : "├─"} ${lineFor(layer, own, missing, design)}`,
        ...under.map((line) => `${isLast ? "   " : "│  "}${line}`),
      );
    }
    return lines;
  };
  return treeLines(manifest.layers);
}

function summaryLines({ document }: LayerIndex, missing: ReadonlySet<string>): string[] {
  const artboards = document.descendants().flatMap((layer) => {
    const rect = artboardRect(layer);
    return rect ? [`${layer.name} (${widthOf(rect)}x${heightOf(rect)})`] : [];
  });
  const variables = variablesOf(document).map(
    ({ name, trait, layerIds }) => `${name} (${trait} of ${layerIds.map((id) => `#${id}`).join(" ")})`,
  );
  const dataSets = dataSetsOf(document).length;
  const lists = {
    "Missing fonts": [...missing],
    Artboards: artboards,
    "Layer comps": compsOf(document).map(({ name }) => name),
    Variables: variables,
    "Data sets": dataSets > 0 ? [String(dataSets)] : [],
  };
  return Object.entries(lists).flatMap(([title, items]) =>
    items.length > 0 ? oneLine(`${title}: ${items.join(", ")}`) : [],
  );
}

async function overview(input: string, document: PsdDocument, context: JobContext): Promise<string> {
  const manifest = await buildManifest(document, {}, context);
  const { title = input, bounds, imageMode, depth, resolution, iccProfile = "no profile" } = manifest.document;
  const heading = oneLine(
    `${title}  (${bounds.right}x${bounds.bottom}, ${depth}-bit ${imageMode}, ${resolution.value} ppi, ${iccProfile})`,
  );
  const index = new LayerIndex(document);
  const fonts = await neededFonts(index, context);
  const missing = new Set(fonts.filter(({ state }) => state === "missing").map(({ name }) => name));
  return [heading, ...(await documentLines(index, manifest, missing, context)), ...summaryLines(index, missing)].join(
    "\n",
  );
}

function show(input: string, flags: JobFlags & { json?: boolean; csv?: boolean }): Promise<void> {
  return inJob(jobOptionsOf(flags), async (context, warnings) => {
    const document = await openDocument(await context.load({ url: input }), context);
    warnOfOpening(document, context.warn);
    let text: string;
    if (flags.csv) text = starterSheet(new LayerIndex(document));
    else if (flags.json) text = `${JSON.stringify(await buildManifest(document, {}, context), undefined, 2)}\n`;
    else text = `${await overview(input, document, context)}\n`;
    printWarnings(warnings);
    process.stdout.write(text);
  });
}

export function addShowCommand(program: Command): void {
  const command = program
    .command("show")
    .description("print a PSD's layers, and what a template needs")
    .argument("<input>", "a path or a URL")
    .option("--json", "print the manifest instead")
    .addOption(new Option("--csv", "print a starter sheet for a batch instead").conflicts("json"));
  withJobFlags(command).action(show);
}
