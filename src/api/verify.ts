import type { Warning } from "../base/warnings.js";
import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { convertRaster } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { warnOfOpening } from "../document/opening-warnings.js";
import { comparablePreview } from "../document/preview.js";
import { openDocument } from "../edit/inputs.js";
import { flatten } from "../raster/field.js";
import { alphaOf, type Raster } from "../raster/raster.js";
import { renderDocument } from "../render/render.js";
import { refreshLayers } from "../template/open-template.js";
import { compareRasters, differencePicture } from "./comparison.js";
import { inJob, type JobSetting } from "./job.js";

export interface Verdict {
  /** `exact`: 99% of the content pixels are within 2 of 255 levels. `close`: 95% are within 10. */
  match: "exact" | "close" | "different" | "no preview";
  /** Shares of the content pixels. */
  within2: number;
  within10: number;
  warnings: Warning[];
  /** A PNG of Photoshop's picture, ours, and eight times the error. */
  difference?: Uint8Array;
}

function inSrgb(raster: Raster, space: ColorSpace): Raster {
  return convertRaster({ ...raster, alpha: undefined }, space, colorSpace("rgb", 8));
}

function shownLayers(document: PsdDocument): Layer[] {
  return document.descendants().filter(({ isShown }) => isShown);
}

/** Renders a PSD from its layers, and compares that with the preview that Photoshop stored in it. */
export function verify(url: string, { difference }: { difference?: boolean }, setting: JobSetting): Promise<Verdict> {
  return inJob(setting, async (context, warnings) => {
    const document = await openDocument(await context.load({ url }), context);
    const { space } = document;
    warnOfOpening(document, context.warn);
    const asSaved = document.clone();
    await refreshLayers(shownLayers(document), context);
    const { raster } = renderDocument(document, context);
    const stored = asSaved.isEdited ? undefined : comparablePreview(asSaved, raster);
    if (!stored) return { match: "no preview", within2: 0, within10: 0, warnings };
    const ours = { ...flatten(raster, stored.backdrop, space.depth), alpha: stored.alpha && alphaOf(raster) };
    const { errors, ...figures } = compareRasters(stored, ours);
    return {
      ...figures,
      warnings,
      difference: difference ? await differencePicture(inSrgb(stored, space), inSrgb(ours, space), errors) : undefined,
    };
  });
}
