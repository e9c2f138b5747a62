import { JobError } from "../base/errors.js";
import { Derived } from "../base/memo.js";
import { grow, heightOf, intersect, isEmpty, type Rect, rectAt, widthOf } from "../base/rect.js";
import { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { hasTruePreview } from "../document/save.js";
import { hasReadableMergedImage, mergedPlanes } from "../psd/merged-image.js";
import type { PsdFile } from "../psd/records.js";
import { ResourceId, readerNameOf } from "../psd/resources.js";
import { flatten, sampleField } from "../raster/field.js";
import type { Samples } from "../raster/samples.js";
import { drawScene } from "./compositor.js";
import { resolveLayers } from "./resolve.js";
import { spanField } from "./stored-channels.js";

// "Blend Text Colors Using Gamma" is a preference, so no file records it. But a file's preview was drawn under it, and
// a few edges of its text tell whether it was on.

const [ON, OFF] = [1.45, 1];
const PROBE = { layers: 3, width: 96, height: 12 };
/** A layer further from a probe than this seldom changes it, and is left out to save time. */
const NEARBY = 32;
const TOLERANCE = 2;
/** One setting must leave this many times fewer wrong samples than the other, and the other at least this many. */
const CLEAR_LEAD = 8;

const verdicts = new Derived<PsdFile, number>();

/** The preference came with CS6, and is on unless it was switched off. */
function usualSetting(document: PsdDocument): number {
  const application = readerNameOf(document.resource(ResourceId.version)) ?? "";
  return /Photoshop (\d\.|CS[2-5]?\b)/.test(application) ? OFF : ON;
}

/** A small area across the first letters of a text layer. */
function probeOf({ bounds, document }: Layer): Rect {
  const inView = intersect(bounds, document.canvas);
  const top = inView.top + Math.floor(Math.max(0, heightOf(inView) - PROBE.height) / 2);
  return intersect(
    inView,
    rectAt(inView.left, top, Math.max(PROBE.width, Math.min(widthOf(inView), heightOf(inView))), PROBE.height),
  );
}

function drawProbe(document: PsdDocument, area: Rect, textGamma: number): readonly Samples[] {
  const shows = (layer: Layer): boolean =>
    layer.visible && (isEmpty(layer.bounds) || layer.clipped || !isEmpty(intersect(layer.bounds, grow(area, NEARBY))));
  const nodes = resolveLayers(document.layers, { area, shows, textGamma, warn: () => {} });
  return flatten(drawScene({ space: document.space, nodes }, area), [1, 1, 1], 8).colors;
}

/** The setting that the preview shows in one text layer's edges, if it shows one. */
function settingShownBy(layer: Layer, usual: number): number | undefined {
  const { document } = layer;
  const area = probeOf(layer);
  const stored = mergedPlanes(document.file)
    .slice(0, 3)
    .map((plane) => sampleField(spanField(layer, plane, document.canvas, document.channelFormat, 0), area, 8));
  const wrongSamples = (gamma: number): number => {
    const drawn = drawProbe(document, area, gamma);
    const wrongIn = (c: number): number =>
      stored[c].filter((level, i) => Math.abs(level - drawn[c][i]) > TOLERANCE).length;
    return wrongIn(0) + wrongIn(1) + wrongIn(2);
  };
  const withUsual = wrongSamples(usual);
  if (withUsual === 0) return usual;
  const other = usual === ON ? OFF : ON;
  const withOther = wrongSamples(other);
  if (withUsual >= CLEAR_LEAD * Math.max(1, withOther)) return other;
  return withOther >= CLEAR_LEAD * withUsual ? usual : undefined;
}

function settingOf(file: PsdFile): number {
  const saved = PsdDocument.ofRecords(file);
  const usual = usualSetting(saved);
  if (usual === OFF || saved.mode !== "rgb" || file.header.depth === 32) return usual;
  if (!hasTruePreview(saved) || !hasReadableMergedImage(file)) return usual;
  // The topmost are the least likely to be covered.
  const texts = saved
    .descendants()
    .filter((layer) => layer.kind === "text" && layer.isShown && !isEmpty(probeOf(layer)));
  try {
    for (const layer of texts.slice(-PROBE.layers).reverse()) {
      const shown = settingShownBy(layer, usual);
      if (shown) return shown;
    }
  } catch (error) {
    // The job itself reports the damage, if it needs the part that has it.
    if (!(error instanceof JobError && error.errorCode === "FILE_CORRUPTED")) throw error;
  }
  return usual;
}

/** The gamma that the author of the document had, as far as the file that was opened can tell. */
export function likelyTextGamma(document: PsdDocument): number {
  const file = document.opened?.file;
  if (!file || !document.descendants().some(({ kind }) => kind === "text")) return usualSetting(document);
  return verdicts.get(file, () => settingOf(file));
}
