import { isEmpty, type Rect, unionOf } from "../../base/rect.js";
import { alphaOfPaint, constantField, type Field, sampleField } from "../../raster/field.js";
import { boundsWhere } from "../../raster/raster.js";
import type { Depth } from "../../raster/samples.js";
import { stripsOf } from "../../raster/surface.js";
import { tiledField } from "../../raster/tiled-field.js";
import { scenePaint } from "../compositor.js";
import { enabledVectorMask } from "../masks.js";
import type { SceneNode } from "../scene.js";
import { fillBoxOf } from "../vectors/fill-layer.js";

/** What a node's effects follow, before its masks. */
export interface Silhouette {
  coverage: Field;
  bounds: Rect;
  /** What gradients align to. */
  box(): Rect;
}

/** The box around the pixels that are at least half covered or, if none is, the bounds. */
function solidBoundsOf(coverage: Field, bounds: Rect): Rect {
  const solidIn = (strip: Rect): Rect => {
    const samples = sampleField(coverage, strip, 8);
    return boundsWhere(strip, (index) => samples[index] >= 128);
  };
  const solid = unionOf(Array.from(stripsOf(bounds, 1 << 18), solidIn));
  return isEmpty(solid) ? bounds : solid;
}

export function silhouetteOf(node: SceneNode, followsAlpha: boolean, depth: Depth): Silhouette {
  const [layer] = node.layers;
  const { space, canvas } = layer.document;
  if (node.kind === "adjustment" || !followsAlpha)
    return { coverage: constantField(1), bounds: canvas, box: () => canvas };
  // A fill with no outline ends with the canvas, as far as effects go.
  const bounds = layer.kind === "fill" && !enabledVectorMask(layer) ? canvas : node.bounds;
  // Drawing a group again for each group around it would take time that doubles with every level.
  const coverage =
    node.kind === "group"
      ? tiledField(alphaOfPaint(scenePaint({ space, nodes: node.children }), space.channels), {
          bounds,
          margin: 0,
          depth,
          keepsAll: true,
        })
      : (node.alpha ?? alphaOfPaint(node.paint, space.channels));
  const findBox = (): Rect => {
    // To Photoshop a Pass Through group has no bounds of its own.
    if (layer.blendMode === "pass_through") return canvas;
    return layer.kind === "fill" ? fillBoxOf(layer, false) : solidBoundsOf(coverage, bounds);
  };
  let box: Rect | undefined;
  return { coverage, bounds, box: () => (box ??= findBox()) };
}
