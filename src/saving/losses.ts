import type { BlendMode } from "../base/blend-modes.js";
import type { Warn } from "../base/warnings.js";
import { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { ADJUSTMENT_BLOCKS, type AdjustmentType, VECTOR_MASK_BLOCKS } from "../document/layer-kinds.js";
import { ResourceId } from "../psd/resources.js";
import { layersWithSlices } from "../psd/slices.js";

// What a saved PSD has lost, or has that Photoshop would not. A flat output shows none of it, so it is told only here.

/** What Photoshop's menus grey out. We draw all of it. */
const LACKING: Record<string, readonly (AdjustmentType | BlendMode)[]> = {
  grayscale: [
    ...[
      "vibrance",
      "hue_saturation",
      "color_balance",
      "black_and_white",
      "photo_filter",
      "channel_mixer",
      "color_lookup",
      "selective_color",
    ],
    ...["darker_color", "lighter_color", "hue", "saturation", "color", "luminosity"],
  ] as const,
  cmyk: ["vibrance", "exposure", "black_and_white"],
  lab: [
    ...["black_and_white", "channel_mixer", "selective_color"],
    ...["darken", "color_burn", "lighten", "color_dodge", "difference", "exclusion", "subtract", "divide"],
  ] as const,
  "32-bit": [
    ...["vibrance", "color_balance", "black_and_white", "posterize", "threshold", "gradient_map", "selective_color"],
    ...["color_burn", "linear_burn", "screen", "color_dodge", "overlay", "soft_light", "hard_light"],
    ...["vivid_light", "linear_light", "pin_light", "hard_mix", "exclusion"],
  ] as const,
};

/** Such as "vibrance in cmyk mode". */
function lackedSettings(layer: Layer): string[] {
  const { mode, depth } = layer.document.header;
  const adjustments = Object.entries(ADJUSTMENT_BLOCKS).flatMap(([key, type]) => (layer.block(key) ? [type] : []));
  return [mode, `${depth}-bit`].flatMap((where) =>
    [...adjustments, layer.blendMode]
      .filter((name) => LACKING[where]?.includes(name))
      .map((name) => `${name} in ${where} mode`),
  );
}

function dropOrphanedSlices(document: PsdDocument, warn: Warn): void {
  const slices = document.resource(ResourceId.slices)?.bytes();
  const ids = new Set(document.descendants().map(({ id }) => id));
  if (!slices || layersWithSlices(slices).every((id) => ids.has(id))) return;
  warn("slices_dropped", "A layer that had a slice is gone, so the document's slices are dropped");
  document.setResource(ResourceId.slices, undefined);
}

/** Compares the document with the one that was opened, so that nothing is said of what the file had already. */
export function reportLosses(document: PsdDocument, warn: Warn): void {
  const opened = document.opened ? PsdDocument.ofRecords(document.opened.file).descendants() : [];
  const originals = new Map(opened.map((layer) => [layer.id, layer]));
  for (const layer of document.descendants()) {
    const original = originals.get(layer.id);
    if (original?.block("vogk") && !layer.block("vogk") && layer.firstKey(VECTOR_MASK_BLOCKS))
      warn("lost_on_save", "The live shape is saved as a plain path, since it was turned or stretched", layer.name);
    const known = original ? lackedSettings(original) : [];
    for (const setting of lackedSettings(layer).filter((lacked) => !known.includes(lacked)))
      warn(
        "not_in_photoshop",
        `Photoshop has no ${setting}, and may drop or ignore it when it opens the PSD`,
        layer.name,
      );
  }
  dropOrphanedSlices(document, warn);
}
