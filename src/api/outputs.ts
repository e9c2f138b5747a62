import { locate } from "../base/errors.js";
import type { PsdDocument } from "../document/document.js";
import { findLayer } from "../document/find.js";
import { Exporter } from "../export/exporter.js";
import { select } from "../export/selection.js";
import { destinationOf, MediaType } from "../schema/outputs.js";
import type { OwnOutput } from "../schema/own-outputs.js";
import { piecemealFile } from "../storage/destinations.js";
import type { Delivery, JobContext } from "./job.js";
import { manifestFile } from "./manifest/manifest.js";

const PICTURE_FIELDS = ["width", "height", "maxWidth", "layers", "cropMode", "iccProfile"] as const;

/** V1 exports an artboard at its own size, also when it is asked for the canvas's. */
function asInV1<Spec extends OwnOutput>(output: Spec, document: PsdDocument): Spec {
  const [only, ...others] = output.layers ?? [];
  return only && others.length === 0 && findLayer(document, only).isArtboard
    ? { ...output, cropMode: "layer_bounds" }
    : output;
}

/** Encodes a request's outputs. One of type JSON is the manifest of the result, unless `ownFiles` gives others for it. */
export async function exportOutputs<Spec extends OwnOutput>(
  document: PsdDocument,
  outputs: readonly Spec[],
  context: JobContext,
  ownFiles?: (output: Spec) => Delivery[] | undefined,
): Promise<Delivery[]> {
  const exporter = new Exporter(document, context);
  const deliveries: Delivery[] = [];
  for (const [index, output] of outputs.entries()) {
    try {
      const own = ownFiles?.(output);
      if (own) {
        deliveries.push(...own);
        continue;
      }
      const unused = output.mediaType === MediaType.json ? PICTURE_FIELDS.filter((key) => output[key]) : [];
      if (unused.length > 0)
        context.warn(
          "field_ignored",
          `outputs[${index}] is the whole document's manifest, so it ignores ${unused.join(", ")}`,
        );
      if (context.dryRun) {
        select(document, output);
        continue;
      }
      const spec = context.v1 && output.mediaType !== MediaType.json ? asInV1(output, document) : output;
      const path = output.mediaType === MediaType.psd ? context.pathOf(destinationOf(output)) : undefined;
      const file = path
        ? piecemealFile((await exporter.layered(spec, path)).toSpan(), MediaType.psd)
        : await (output.mediaType === MediaType.json ? manifestFile(document, {}, context) : exporter.encode(spec));
      context.onPicture?.(index, document, exporter.areaShown(spec));
      deliveries.push([file, destinationOf(output)]);
    } catch (error) {
      throw context.strict ? error : locate(error, `outputs[${index}]`);
    }
  }
  return deliveries;
}
