import type { Adjustment } from "../adjustments/kind.js";
import type { BlendMode } from "../base/blend-modes.js";
import type { Rect } from "../base/rect.js";
import type { ColorSpace } from "../color/color-space.js";
import type { Layer } from "../document/layer.js";
import type { Coats } from "../effects/effect.js";
import type { Field, Paint } from "../raster/field.js";

// What the compositor draws. A scene holds only what is visible, and knows nothing of PSD keys.

export interface Blending {
  mode: BlendMode;
  /** From 0 to 1, as is `fill`. */
  opacity: number;
  fill: number;
  /** Other than 1, coverage mixes on linear light raised to 1 / gamma, as for text. */
  gamma?: number;
  /** Whether coverage weakens the special modes as Fill does, which is how effects blend. */
  coverageIsFill?: boolean;
  /** Whether the backdrop's alpha stays as it is. */
  atop?: boolean;
}

/** One pair of Blend If sliders. */
export interface ToneGate {
  /** Whose tones it looks at. */
  of: "layer" | "backdrop";
  /** What each channel adds to the tone. */
  weights: readonly number[];
  /** From 0 to 255: the two halves of the black slider, then those of the white one. */
  stops: readonly [number, number, number, number];
}

/**
 * A layer with effects is two pictures, each drawn on the backdrop at full coverage: one for inside its shape and one
 * for outside. The shape then picks between them.
 */
export interface Style extends Coats {
  /** The coverage that the effects follow. It is 0 beyond `shapeBounds`. */
  shape: Field;
  shapeBounds: Rect;
  /** Whether the content's alpha is no part of the shape, and so is still to be applied. */
  keepsAlpha: boolean;
  /** The masks that hide the effects as well, and so are no part of the shape. */
  masks: Field[];
  /** Whether the interior coats join the content before it is blended. */
  blendsInteriorAsGroup: boolean;
  /** Whether the clipped nodes do. */
  blendsClippedAsGroup: boolean;
  /** What the content is drawn on in place of the backdrop: a paint, or what its list of nodes was begun on. */
  knockout?: Paint | "list";
}

interface NodeBase {
  /** The layer that the node draws, then all those that are clipped to it, shown or not. */
  layers: readonly Layer[];
  /** The node, with its effects, changes nothing outside these. */
  bounds: Rect;
  blending: Blending;
  /** Each multiplies the node's coverage. */
  masks: Field[];
  /** The nodes that are clipped to this one, bottom first. */
  clipped: SceneNode[];
  style?: Style;
  gates?: ToneGate[];
  /** The colour channels that the node leaves as they are. */
  skippedChannels?: number[];
}

export interface PaintNode extends NodeBase {
  kind: "paint";
  paint: Paint;
  /** The alpha by itself, when the paint is stored pixels. */
  alpha?: Field;
}

export interface GroupNode extends NodeBase {
  kind: "group";
  /** Bottom first. */
  children: SceneNode[];
}

export interface AdjustmentNode extends NodeBase {
  kind: "adjustment";
  adjust: Adjustment;
}

export type SceneNode = PaintNode | GroupNode | AdjustmentNode;

export interface Scene {
  space: ColorSpace;
  /** Bottom first, one for each visible stack of a layer and those that are clipped to it. */
  nodes: SceneNode[];
}
