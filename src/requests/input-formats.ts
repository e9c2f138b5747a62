import { JobError } from "../base/errors.js";
import { type FormatName, formatNameOf } from "../images/formats.js";
import type { LayerEdit } from "../schema/layers.js";
import type { Source } from "../schema/locations.js";
import type { RequestContext } from "./context.js";

// We read any picture anywhere. The cloud takes fewer formats in each role, so strict mode does too.

const MAIN: FormatName[] = ["psd", "jpeg", "png", "tiff"];
const CLOUD_FORMATS = {
  "main image": MAIN,
  "image for actions": [...MAIN, "bmp", "gif"],
  "pixel layer": ["psd", "png", "jpeg", "svg"],
  background: [...MAIN, "svg"],
  "smart object": [...MAIN, "svg", "pdf"],
  mask: ["jpeg", "png", "psd"],
} satisfies Record<string, FormatName[]>;

export async function checkInputFormat(
  source: Source | undefined,
  role: keyof typeof CLOUD_FORMATS,
  context: RequestContext,
): Promise<void> {
  if (!context.strict || !source) return;
  const file = await context.load(source);
  const [format, accepted] = [formatNameOf(file.data), CLOUD_FORMATS[role] as FormatName[]];
  // What is no picture at all gets its error when it is decoded.
  if (format === "unknown" || accepted.includes(format)) return;
  const expected = accepted.join(", ").toUpperCase();
  throw new JobError(
    "unsupported_mimetype",
    `${file.origin}: the cloud takes ${expected} as a ${role}, not ${format.toUpperCase()}`,
  );
}

export async function checkLayerFormats(edits: readonly LayerEdit[], context: RequestContext): Promise<void> {
  for (const { type, image, smartObject, pixelMask } of context.strict ? edits : []) {
    await checkInputFormat(image?.source, type === "background_layer" ? "background" : "pixel layer", context);
    await checkInputFormat(smartObject?.smartObjectFile?.source, "smart object", context);
    await checkInputFormat(pixelMask?.source, "mask", context);
  }
}
