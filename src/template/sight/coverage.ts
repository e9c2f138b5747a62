import { intersect, type Rect } from "../../base/rect.js";
import { artboardRect } from "../../document/artboards.js";
import type { Layer } from "../../document/layer.js";
import { alphaOfPaint, constantField, type Field } from "../../raster/field.js";
import { product } from "../../raster/plane-math.js";
import { layerContent, layerMasks } from "../../render/content.js";
import type { ResolveContext } from "../../render/context.js";
import type { Mask } from "../../render/masks.js";
import { fillBoxOf } from "../../render/vectors/fill-layer.js";

// Where a layer has ink and what lets it show, without compositing anything.

/** The layer's artboard, or else the canvas. */
export function stageOf(layer: Layer): Rect {
  const { canvas } = layer.document;
  const artboard = [...layer.ancestors()].find(({ isArtboard }) => isArtboard);
  return intersect((artboard && artboardRect(artboard)) ?? canvas, canvas);
}

/** A box around the layer's ink. A fill may store no pixels. */
export function boxOf(layer: Layer): Rect {
  return layer.kind === "fill" && layer.bounds.right <= layer.bounds.left ? fillBoxOf(layer) : layer.bounds;
}

function quietContext(area: Rect): ResolveContext {
  return { warn: () => {}, area, shows: ({ visible }) => visible, textGamma: 1 };
}

/** The alpha of the layer's own content. Undefined for a group or an adjustment. */
export function inkOf(layer: Layer, area: Rect): Field | undefined {
  const content =
    layer.kind === "group" || layer.kind === "adjustment" ? undefined : layerContent(layer, quietContext(area));
  if (content?.kind !== "paint") return undefined;
  return content.alpha ?? alphaOfPaint(content.paint, layer.document.space.channels);
}

export function masksOf(layer: Layer, area: Rect): Mask[] {
  return Object.values(layerMasks(layer, quietContext(area))).filter((mask): mask is Mask => Boolean(mask));
}

/** The layer's ink, less what its masks and those of `groups` hide. */
export function maskedInkOf(layer: Layer, area: Rect, groups: readonly Layer[] = []): Field | undefined {
  const ink = inkOf(layer, area);
  const masks = [layer, ...groups].flatMap((each) => masksOf(each, area));
  return ink && masks.map(({ field }) => field).reduce(product, ink);
}

/** The layer's ink, less what its masks, its groups' masks and its clipping hide. */
export function shownInkOf(layer: Layer, area: Rect): Field | undefined {
  const ink = maskedInkOf(layer, area, [...layer.ancestors()]);
  const base = layer.clipBase;
  const within = base && (base.visible ? maskedInkOf(base, area) : constantField(0));
  return ink && within ? product(ink, within) : ink;
}
