import { mapPoint, mapRect } from "../../base/matrix.js";
import { type Rect, unionOf } from "../../base/rect.js";
import { artboardRect, updateArtboard } from "../../document/artboards.js";
import type { Layer } from "../../document/layer.js";
import type { LayerKind } from "../../document/layer-kinds.js";
import { ByteWriter } from "../../psd/byte-writer.js";
import { fillBoxOf } from "../../render/vectors/fill-layer.js";
import type { EditContext } from "../context.js";
import { transformPixelMask } from "../layers/masks.js";
import { transformFill } from "../shapes/redraw.js";
import { smartObjectFrame, transformSmartObject } from "../smart-objects/redraw.js";
import { transformText } from "../text/redraw.js";
import { transformComps } from "./comps.js";
import { type LayerChange, transformPixels } from "./layer-change.js";
import { transformVectors } from "./vectors.js";

/** How the content of one kind of layer moves. */
interface Geometry {
  /** The box that sizes and positions refer to, if that is not the bounds of the stored pixels. */
  frame?(layer: Layer): Rect | undefined;
  /** Maps the pixels and the data that they are drawn from. */
  transform(layer: Layer, change: LayerChange, context: EditContext): void | Promise<void>;
}

async function transformGroup(group: Layer, change: LayerChange, context: EditContext): Promise<void> {
  for (const child of group.children) await transformLayer(child, change, context);
  const rect = artboardRect(group);
  if (!rect) return;
  const { left, top, right, bottom } = mapRect(change.matrix, rect);
  updateArtboard(group, {
    rect: { left: Math.round(left), top: Math.round(top), right: Math.round(right), bottom: Math.round(bottom) },
  });
}

const GEOMETRY: Record<LayerKind, Geometry> = {
  pixel: { transform: transformPixels },

  text: { transform: transformText },

  smartObject: { transform: transformSmartObject, frame: smartObjectFrame },

  fill: { transform: transformFill, frame: fillBoxOf },
  adjustment: { transform: () => {} },
  group: { transform: transformGroup, frame: (group) => artboardRect(group) ?? unionOf(group.children.map(frameOf)) },
};

/** The box that a transform sizes and positions. */
export function frameOf(layer: Layer): Rect {
  return GEOMETRY[layer.kind].frame?.(layer) ?? layer.bounds;
}

/** Patterns in layer effects start from this point. */
function transformEffectsOrigin(layer: Layer, { matrix }: LayerChange): void {
  const reader = layer.reader("fxrp");
  if (!reader) return;
  const { x, y } = mapPoint(matrix, { x: reader.f64(), y: reader.f64() });
  layer.setBlock("fxrp", new ByteWriter().f64(x).f64(y).toBytes());
}

/** Maps a layer: its content, its linked masks and, for a group, everything in it. */
export async function transformLayer(layer: Layer, change: LayerChange, context: EditContext): Promise<void> {
  transformComps(layer, change);
  transformPixelMask(layer, change.matrix, change.resample, !change.oldCanvas);
  transformVectors(layer, change);
  transformEffectsOrigin(layer, change);
  await GEOMETRY[layer.kind].transform(layer, change, context);
}
