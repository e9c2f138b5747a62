import type { Rect } from "../base/rect.js";
import type { Warn } from "../base/warnings.js";
import type { Picture } from "../color/color-space.js";
import type { PsdDocument } from "../document/document.js";
import { withoutOpaqueAlpha } from "../raster/raster.js";
import { type Resampler, resizeStrips } from "../raster/resample.js";
import { drawScene, finishedPaint } from "./compositor.js";
import type { RenderOptions } from "./context.js";
import { resolveLayers } from "./resolve.js";
import { drawTemplate } from "./reuse/template-cache.js";
import type { Scene } from "./scene.js";
import { likelyTextGamma } from "./text-gamma.js";

export function resolveScene(document: PsdDocument, options: RenderOptions): Scene {
  const {
    warn,
    area = document.canvas,
    shows = (layer) => layer.visible,
    textGamma = likelyTextGamma(document),
  } = options;
  return { space: document.space, nodes: resolveLayers(document.layers, { warn, area, shows, textGamma }) };
}

/** Composites the layers, in the document's own colour space. */
export function renderDocument(document: PsdDocument, options: RenderOptions): Picture {
  const raster = drawScene(resolveScene(document, options), options.area ?? document.canvas);
  return { raster, space: document.space, pixelsPerInch: document.pixelsPerInch };
}

/** As `renderDocument` of the whole canvas, but quicker when this thread has drawn the same template before. */
export function renderTemplate(document: PsdDocument, options: RenderOptions): Picture {
  // The type makes a new option a part of what the cache compares.
  const settings: Required<Omit<RenderOptions, "warn" | "area" | "shows">> = {
    textGamma: options.textGamma ?? likelyTextGamma(document),
  };
  const resolve = (copy: PsdDocument, warn: Warn): Scene => resolveScene(copy, { ...settings, warn });
  const raster = drawTemplate(document, resolve, JSON.stringify(settings), options.warn);
  return { raster, space: document.space, pixelsPerInch: document.pixelsPerInch };
}

/** The whole canvas, reduced to `frame` as it is drawn, so that its full-sized picture takes no memory. */
export function renderReduced(document: PsdDocument, frame: Rect, method: Resampler, options: RenderOptions): Picture {
  const { space, header, pixelsPerInch } = document;
  const read = finishedPaint(resolveScene(document, options));
  const source = { ...space, width: header.width, height: header.height, hasAlpha: true, read };
  return { raster: withoutOpaqueAlpha(resizeStrips(source, frame, method)), space, pixelsPerInch };
}
