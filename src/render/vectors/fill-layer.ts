import { isEmpty, type Rect, union } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import {
  fillKeyOf,
  isFilled,
  type ShapeStroke,
  shapeStrokeOf,
  type VectorMask,
  vectorMaskOf,
} from "../../document/vectors.js";
import { descriptorPaint } from "../../effects/paints/paint.js";
import { scoped } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { Descriptor } from "../../psd/descriptor.js";
import { CLEAR_PAINT, type Field, type Paint, planeOf } from "../../raster/field.js";
import { Surface } from "../../raster/surface.js";
import type { ResolveContext } from "../context.js";
import { enabledVectorMask, pixelMask, softenMask, vectorCoverage } from "../masks.js";
import { measuredBox } from "./boxes.js";
import { maskRegion, strokedRegions } from "./regions.js";

export interface DrawnFill {
  paint: Paint;
  bounds: Rect;
}

function masked(paint: Paint, mask: Field): Paint {
  return (surface) => {
    paint(surface);
    scoped(() => surface.alpha.multiply(planeOf(mask, surface.area)));
  };
}

/** Two paints that share each pixel without overlapping: `inner` has its own coverage, `outer` the rest of `all`. */
function sideBySide(inner: Paint, innerCoverage: Field, outer: Paint, all: Field): Paint {
  return (surface) =>
    scoped(() => {
      const { area, colors, alpha } = surface;
      const other = new Surface(area, colors.length);
      outer(surface);
      inner(other);
      const [share, whole] = [planeOf(innerCoverage, area), planeOf(all, area)];
      kernels.shareOut(
        colors[0].pointer,
        other.colors[0].pointer,
        alpha.bytes,
        colors.length,
        share.pointer,
        whole.pointer,
      );
    });
}

/** What gradients align to: those of a fill layer's paint take in its stroke, and those of its effects do not. */
export function fillBoxOf(layer: Layer, withStroke: boolean = true): Rect {
  const { canvas } = layer.document;
  const mask = enabledVectorMask(layer) && vectorMaskOf(layer);
  if (!mask) return pixelMask(layer, canvas)?.bounds ?? canvas;
  const box = measuredBox(mask, withStroke ? shapeStrokeOf(layer) : undefined);
  return isEmpty(box) || maskRegion(mask).outside ? canvas : box;
}

function fillPaint(layer: Layer, box: Rect, { warn }: ResolveContext): Paint | undefined {
  return descriptorPaint(layer.descriptor(fillKeyOf(layer) ?? "") ?? new Descriptor(), box, { layer, warn });
}

function drawStroked(
  layer: Layer,
  mask: VectorMask,
  stroke: ShapeStroke,
  context: ResolveContext,
): DrawnFill | undefined {
  const { canvas } = layer.document;
  const { area, warn } = context;
  const regions = strokedRegions(mask, stroke, isFilled(layer));
  const all = softenMask({ ...mask, ...regions.all }, area);
  const bounds = all.bounds ?? union(canvas, area);
  const box = fillBoxOf(layer);
  const strokePaint = descriptorPaint(stroke.content, box, { layer, warn });
  const fill = regions.fill && fillPaint(layer, box, context);
  if (!strokePaint) return undefined;
  if (!fill || !regions.fill) return { paint: masked(strokePaint, all.field), bounds };
  // Less density lets the stroke's paint show everywhere, over the fill too.
  const { field } = softenMask({ ...mask, ...regions.fill, density: 1 }, area);
  const thinned: Field = (plane) => {
    field(plane);
    plane.scaleAndOffset(mask.density, 0);
  };
  return { paint: sideBySide(fill, thinned, strokePaint, all.field), bounds };
}

/** A fill or shape layer from its data. Undefined if it shows nothing. */
export function drawFillLayer(layer: Layer, context: ResolveContext): DrawnFill | undefined {
  const { canvas } = layer.document;
  const everywhere = union(canvas, context.area);
  const stroke = shapeStrokeOf(layer);
  const mask = enabledVectorMask(layer);
  if (!mask) {
    const paint = fillPaint(layer, fillBoxOf(layer), context);
    return paint && { paint, bounds: everywhere };
  }
  if (stroke) return drawStroked(layer, mask, stroke, context);
  const region = vectorCoverage(layer, mask);
  const paint = isFilled(layer) ? fillPaint(layer, fillBoxOf(layer), context) : CLEAR_PAINT;
  const { field, bounds = everywhere } = softenMask({ ...mask, ...region }, context.area);
  return paint && { paint: masked(paint, field), bounds };
}
