import { whiteOf } from "../../color/color-space.js";
import { addBackground } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { readPixels, writePixels } from "../../document/pixels.js";
import { setProtection } from "../../document/protection.js";
import { flatten } from "../../raster/field.js";
import { cropRaster, type Raster } from "../../raster/raster.js";

export function backgroundOf({ layers: [bottom] }: PsdDocument): Layer | undefined {
  return bottom?.isBackground ? bottom : undefined;
}

/** Makes a raster the Background, cut to the canvas and laid over `paper`, which is white by default. */
export function setBackground(
  document: PsdDocument,
  raster: Raster,
  paper: readonly number[] = whiteOf(document.space),
): Layer {
  const opaque = flatten(cropRaster(raster, document.canvas), paper, document.space.depth);
  const layer = backgroundOf(document) ?? addBackground(document, opaque);
  writePixels(layer, opaque, true);
  return layer;
}

/** Turns the Background into an ordinary, unlocked layer. */
export function convertBackground(layer: Layer, name: string = "Layer 0"): void {
  writePixels(layer, readPixels(layer), false);
  setProtection(layer, ["none"]);
  layer.setBlock("lnsr", undefined);
  layer.name = name;
  layer.id ||= layer.document.nextId();
}
