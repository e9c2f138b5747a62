import { rectAt } from "../base/rect.js";
import type { Warning } from "../base/warnings.js";
import { colorSpace } from "../color/color-space.js";
import { convertRaster } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { warnOfOpening } from "../document/opening-warnings.js";
import { comparablePreview } from "../document/preview.js";
import { openDocument } from "../edit/inputs.js";
import { refreshLayers } from "../edit/open-template.js";
import { encodePicture } from "../export/formats.js";
import { flatten } from "../raster/field.js";
import { alphaOf, createRaster, planesOf, type Raster } from "../raster/raster.js";
import { changeDepth, type Samples } from "../raster/samples.js";
import { renderDocument } from "../render/render.js";
import { MediaType } from "../schema/outputs.js";
import { inJob, type JobContext, type JobSetting } from "./job.js";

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

const SAMPLED_PIXELS = 20_000;

/** The index of a pixel of the commonest colour. */
function backgroundIndex(planes: readonly Samples[]): number {
  const counts = new Map<number, number>();
  let [best, most] = [0, 0];
  for (let i = 0; i < planes[0].length; i += Math.ceil(planes[0].length / SAMPLED_PIXELS)) {
    const color = planes.reduce((key, plane) => (key * 257 + plane[i]) % 2 ** 44, 0);
    const count = (counts.get(color) ?? 0) + 1;
    counts.set(color, count);
    if (count > most) [best, most] = [i, count];
  }
  return best;
}

/** Each pixel's worst channel. Pixels that are plain background in both pictures do not count, so emptiness earns nothing. */
function compare(
  wanted: readonly Samples[],
  got: readonly Samples[],
): { errors: Uint8Array; within2: number; within10: number } {
  const [errors, isContent] = [new Uint8Array(wanted[0].length), new Uint8Array(wanted[0].length)];
  const background = backgroundIndex(wanted);
  for (const [p, plane] of wanted.entries()) {
    const [ours, plain] = [got[p], plane[background]];
    for (let i = 0; i < plane.length; i++) {
      errors[i] = Math.max(errors[i], Math.abs(plane[i] - ours[i]));
      if (Math.abs(plane[i] - plain) > 2 || Math.abs(ours[i] - plain) > 2) isContent[i] = 1;
    }
  }
  const histogram = new Float64Array(256);
  for (let i = 0; i < errors.length; i++) histogram[errors[i]] += isContent[i];
  const upTo = (levels: number): number => histogram.subarray(0, levels + 1).reduce((sum, count) => sum + count);
  const share = (levels: number): number => (upTo(255) === 0 ? 1 : upTo(levels) / upTo(255));
  return { errors, within2: share(2), within10: share(10) };
}

function sideBySide(
  document: PsdDocument,
  pictures: readonly Raster[],
  errors: Uint8Array,
  { warn }: JobContext,
): Promise<Uint8Array> {
  const { width, height } = document.header;
  const space = colorSpace("rgb", 8);
  const amplified = errors.map((error) => Math.min(255, error * 8));
  const panels = [
    ...pictures.map((raster) => convertRaster({ ...raster, alpha: undefined }, document.space, space).colors),
    [amplified, amplified, amplified],
  ];
  const { bounds, colors } = createRaster(rectAt(0, 0, 3 * width, height), 3, 8);
  for (const [p, panel] of panels.entries()) {
    for (const [c, plane] of panel.entries()) {
      for (let y = 0; y < height; y++) colors[c].set(plane.subarray(y * width, (y + 1) * width), (3 * y + p) * width);
    }
  }
  return encodePicture(
    { raster: { bounds, colors }, space, pixelsPerInch: 72 },
    { mediaType: MediaType.png },
    document,
    warn,
  );
}

function shownLayers(document: PsdDocument): Layer[] {
  return document.descendants().filter((layer) => [layer, ...layer.ancestors()].every(({ visible }) => visible));
}

/** Renders a PSD from its layers, and compares that with the preview that Photoshop stored in it. */
export function verify(url: string, { difference }: { difference?: boolean }, setting: JobSetting): Promise<Verdict> {
  return inJob(setting, async (context, warnings) => {
    const document = await openDocument(await context.load({ url }));
    const { space } = document;
    warnOfOpening(document, context.warn);
    const asSaved = document.clone();
    await refreshLayers(shownLayers(document), context);
    const { raster } = renderDocument(document, context);
    const stored = asSaved.isEdited ? undefined : comparablePreview(asSaved, raster);
    if (!stored) return { match: "no preview", within2: 0, within10: 0, warnings };
    const pictures = [
      stored,
      { ...flatten(raster, stored.backdrop, space.depth), alpha: stored.alpha && alphaOf(raster) },
    ];
    const [wanted, got] = pictures.map((picture) => planesOf(picture).map((plane) => changeDepth(plane, 8)));
    const { errors, within2, within10 } = compare(wanted, got);
    const match = within2 >= 0.99 ? "exact" : within10 >= 0.95 ? "close" : "different";
    return {
      match,
      within2,
      within10,
      warnings,
      difference: difference ? await sideBySide(document, pictures, errors, context) : undefined,
    };
  });
}
