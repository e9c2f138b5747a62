import type { Point } from "../../base/matrix.js";
import { EMPTY_RECT, grow, isEmpty, type Rect, union } from "../../base/rect.js";
import type { ShapeStroke, VectorMask } from "../../document/vectors.js";
import { flattenPath, polygonBounds } from "../../raster/path.js";
import { strokedRegions } from "./regions.js";

// The boxes that Photoshop aligns to pixels, and lays gradients over. It measures them in steps of 1/32 pixel.

const STEPS_PER_PIXEL = 32;
const FINE = 0.001;

function inSteps(value: number): number {
  return Math.round(value * STEPS_PER_PIXEL) / STEPS_PER_PIXEL;
}

function boxInSteps({ left, top, right, bottom }: Rect): Rect {
  return { left: inSteps(left), top: inSteps(top), right: inSteps(right), bottom: inSteps(bottom) };
}

/** A path that takes away adds nothing to the box, unless there is no other. */
function addingPart(mask: VectorMask): VectorMask {
  const components = mask.components.filter(({ operation }) => operation !== "subtract");
  return components.length > 0 ? { ...mask, components } : mask;
}

/** The box around a shape's outline and, if one is given, its stroke. */
export function measuredBox(mask: VectorMask, stroke?: ShapeStroke): Rect {
  const adding = addingPart(mask);
  const subpaths = adding.components.flatMap(({ path }) => path);
  const stepped = ({ x, y }: Point): Point => ({ x: inSteps(x), y: inSteps(y) });
  const path = subpaths.map(({ points, closed }) => ({ points: points.map(stepped), closed }));
  const outline = polygonBounds(flattenPath(path, FINE));
  if (!stroke || stroke.alignment === "inside") return boxInSteps(outline);
  // The stroke's polygons have its corners and caps, but cut across its curves.
  const isRing = !isEmpty(outline) && stroke.dashes.length === 0 && subpaths.every(({ closed }) => closed);
  const reach = stroke.alignment === "center" ? stroke.width / 2 : stroke.width;
  const aroundCurves = isRing && stroke.join !== "bevel" ? grow(outline, reach) : EMPTY_RECT;
  return boxInSteps(union(strokedRegions(adding, stroke, false).all.box, aroundCurves));
}
