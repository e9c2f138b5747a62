import { compose, scaling, translation } from "../../base/matrix.js";
import { heightOf, isEmpty, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { shapeStrokeOf, type VectorMask } from "../../document/vectors.js";
import { mapPath } from "../../raster/path.js";
import { measuredBox } from "./boxes.js";
import type { AlignedMask } from "./regions.js";

/** "Align Edges" moves and stretches a shape, stroke and all, until the box around it lies on whole pixels. */
export function alignEdges(layer: Layer, mask: VectorMask): AlignedMask {
  if (!layer.reader("sn2P")?.u32()) return mask;
  const box = measuredBox(mask, layer.kind === "fill" ? shapeStrokeOf(layer) : undefined);
  if (isEmpty(box)) return mask;
  const stretchOf = (side: number): number => (side < 1 ? 1 : Math.round(side) / side);
  const stretch = scaling(stretchOf(widthOf(box)), stretchOf(heightOf(box)));
  const corner = translation(Math.round(box.left), Math.round(box.top));
  const matrix = compose(translation(-box.left, -box.top), stretch, corner);
  const components = mask.components.map((part) => ({ ...part, path: mapPath(matrix, part.path) }));
  return { ...mask, components, stretch };
}
