import type { Command } from "commander";
import { inJob } from "../api/job.js";
import { buildManifest } from "../api/manifest/manifest.js";
import type { ManifestLayer } from "../api/manifest/types.js";
import { heightOf, widthOf } from "../base/rect.js";
import { warnOfOpening } from "../document/opening-warnings.js";
import { openDocument } from "../edit/inputs.js";
import { recordAt } from "../schema/json.js";
import { type JobFlags, jobOptionsOf, oneLine, printWarnings, withJobFlags } from "./options.js";

const SHOWN_CHARACTERS = 50;

function lineFor(layer: ManifestLayer): string {
  const { referenceFrame: frame, blendOptions: blending } = layer;
  const { content } = recordAt(layer, "text");
  const facts = [
    `${layer.type.replace("_layer", "")} #${layer.id}`,
    widthOf(frame) > 0 && `${widthOf(frame)}x${heightOf(frame)} at ${frame.left},${frame.top}`,
    !layer.visible && "hidden",
    blending.clipped && "clipped",
    !["normal", "pass_through"].includes(blending.blendMode) && blending.blendMode,
    blending.opacity < 100 && `${blending.opacity}%`,
    (layer.pixelMask ?? layer.vectorMask) && "masked",
    Object.keys(layer.effects).length > 0 && "effects",
    typeof content === "string" &&
      JSON.stringify(content.length > SHOWN_CHARACTERS ? `${content.slice(0, SHOWN_CHARACTERS)}...` : content),
  ];
  return oneLine(`${layer.name}  (${facts.filter(Boolean).join(", ")})`);
}

function treeLines(layers: readonly ManifestLayer[], indent: string): string[] {
  return layers.flatMap((layer, i) => {
    const isLast = i === layers.length - 1;
    return [
      `${indent}${isLast ? "└─" : "├─"} ${lineFor(layer)}`,
      ...treeLines(layer.children ?? layer.layers ?? [], indent + (isLast ? "   " : "│  ")),
    ];
  });
}

function show(input: string, flags: JobFlags & { json?: boolean }): Promise<void> {
  return inJob(jobOptionsOf(flags), async (context, warnings) => {
    const document = await openDocument(await context.load({ url: input }));
    warnOfOpening(document, context.warn);
    const manifest = await buildManifest(document, {}, context);
    const { title = input, bounds, imageMode, depth, resolution, iccProfile = "no profile" } = manifest.document;
    const heading = oneLine(
      `${title}  (${bounds.right}x${bounds.bottom}, ${depth}-bit ${imageMode}, ${resolution.value} ppi, ${iccProfile})`,
    );
    printWarnings(warnings);
    console.log(
      flags.json ? JSON.stringify(manifest, undefined, 2) : [heading, ...treeLines(manifest.layers, "")].join("\n"),
    );
  });
}

export function addShowCommand(program: Command): void {
  const command = program
    .command("show")
    .description("print a PSD's layer tree")
    .argument("<input>", "a path or a URL")
    .option("--json", "print the manifest instead");
  withJobFlags(command).action(show);
}
