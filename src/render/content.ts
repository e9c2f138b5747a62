import { adjustmentFromSettings, readAdjustment } from "../adjustments/index.js";
import type { Adjustment } from "../adjustments/kind.js";
import { JobError } from "../base/errors.js";
import { intersect, isEmpty, type Rect } from "../base/rect.js";
import type { Layer } from "../document/layer.js";
import { readMaskData } from "../psd/mask-data.js";
import type { Field, Paint } from "../raster/field.js";
import type { ResolveContext } from "./context.js";
import { maskedFilterPaint } from "./filter-mask.js";
import { type Mask, pixelMask, vectorMask } from "./masks.js";
import { storedAlpha, storedPaint } from "./stored-channels.js";
import { drawFillLayer } from "./vectors/fill-layer.js";

/** What a layer that is no group puts on the canvas. A shape's outline and stroke are part of its paint. */
export type LayerContent =
  { kind: "paint"; paint: Paint; alpha?: Field; bounds: Rect } | { kind: "adjustment"; adjust: Adjustment };

export interface LayerMasks {
  pixel?: Mask;
  vector?: Mask;
}

/** A shape's stored pixels lack its density and feather, and some writers leave them far from its outline. */
function needsDrawing(layer: Layer): boolean {
  if (isEmpty(intersect(layer.bounds, layer.document.canvas))) return true;
  const { vectorDensity = 255, vectorFeather = 0 } = readMaskData(layer.record)?.parameters ?? {};
  return vectorDensity < 255 || vectorFeather > 0;
}

/** The layer's own pixels are enough to draw from, so a filter mask that cannot be read is only a warning. */
function filterMaskPaint(layer: Layer, { warn }: ResolveContext): Paint | undefined {
  try {
    return maskedFilterPaint(layer);
  } catch (error) {
    if (!(error instanceof JobError && error.errorCode === "FILE_CORRUPTED")) throw error;
    warn("not_rendered", `The smart filters' mask is not applied: ${error.message}`, layer.name);
    return undefined;
  }
}

/** Undefined for content that shows nothing or, after a warning, cannot be drawn. */
export function layerContent(layer: Layer, context: ResolveContext): LayerContent | undefined {
  const settings = layer.kind === "adjustment" && readAdjustment(layer);
  if (settings) {
    const adjust = adjustmentFromSettings(settings, layer, context.warn);
    return adjust && { kind: "adjustment", adjust };
  }
  const masked = filterMaskPaint(layer, context);
  if (masked) return { kind: "paint", paint: masked, bounds: layer.bounds };
  if (layer.kind !== "fill" || !needsDrawing(layer))
    return { kind: "paint", paint: storedPaint(layer), alpha: storedAlpha(layer), bounds: layer.bounds };
  const drawn = drawFillLayer(layer, context);
  return drawn && { kind: "paint", ...drawn };
}

/** The enabled masks that are still to be applied to the layer's content. */
export function layerMasks(layer: Layer, { area }: ResolveContext): LayerMasks {
  return { pixel: pixelMask(layer, area), vector: layer.kind === "fill" ? undefined : vectorMask(layer, area) };
}
