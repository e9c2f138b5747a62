import type { BlendMode } from "../../base/blend-modes.js";
import { invalidParameters } from "../../base/errors.js";
import type { Warn } from "../../base/warnings.js";
import type { Layer } from "../../document/layer.js";
import { convertBackground } from "./background.js";

/** How a layer shows. What is left out stays as it is. */
export interface BlendSettings {
  visible?: boolean;
  /** From 0 to 1, as is `fillOpacity`. */
  opacity?: number;
  fillOpacity?: number;
  blendMode?: BlendMode;
}

export function isLoneBackground(layer: Layer): boolean {
  return layer.isBackground && layer.document.layers.length === 1;
}

/** As in Photoshop, a Background becomes an ordinary layer for a setting that it cannot have. */
export function setBlending(layer: Layer, { visible, opacity, fillOpacity, blendMode }: BlendSettings): void {
  if (blendMode === "pass_through" && layer.kind !== "group")
    throw invalidParameters(`Only a group can pass through, and "${layer.name}" is none`);
  const blends = (opacity ?? fillOpacity ?? blendMode) !== undefined;
  if ((blends && layer.isBackground) || (visible === false && isLoneBackground(layer)))
    convertBackground(layer, layer.name);
  if (visible !== undefined) layer.visible = visible;
  if (opacity !== undefined) layer.opacity = opacity;
  if (fillOpacity !== undefined) layer.fillOpacity = fillOpacity;
  if (blendMode !== undefined) layer.blendMode = blendMode;
}

/** Clips a layer to the one below, or releases it. One that cannot be clipped stays as it is, with a warning. */
export function setClipped(layer: Layer, clipped: boolean, warn: Warn, field: string): void {
  if (clipped && layer.kind === "group") warn("field_ignored", `${field} has no effect on a group`, layer.name);
  else if (clipped && layer.siblings[0] === layer)
    warn("field_ignored", `${field}: there is no layer below to clip to`, layer.name);
  else layer.clipped = clipped;
}
