import type { Rect } from "../base/rect.js";
import type { Warn } from "../base/warnings.js";
import type { Layer } from "../document/layer.js";

export const REDRAW_KINDS = ["text", "smart_objects", "shapes"] as const;
export type RedrawKind = (typeof REDRAW_KINDS)[number];

/** Choices that a file does not record. */
export interface RenderSettings {
  /** Photoshop's "Blend Text Colors Using Gamma" preference; 1 turns it off. */
  textGamma?: number;
  /** The kinds of layer to draw from their data instead of their stored pixels. Shapes include fills and vector masks. */
  redraw?: readonly RedrawKind[];
}

export interface RenderOptions extends Pick<RenderSettings, "textGamma"> {
  warn: Warn;
  /** The part of the canvas, or beyond it, to draw. The canvas by default. */
  area?: Rect;
  /** Which layers are drawn, in place of their own visibility. */
  shows?: (layer: Layer) => boolean;
}

/** What resolving a layer needs besides the layer. */
export type ResolveContext = Required<RenderOptions>;
