import { storedColorIn } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { fillKeyOf, isFilled, shapeStrokeOf } from "../../document/vectors.js";
import { share } from "../../effects/codecs.js";
import type { Coat } from "../../effects/effect.js";
import { descriptorPaint } from "../../effects/paints/paint.js";
import { scoped } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { Descriptor } from "../../psd/descriptor.js";
import { readColor } from "../../psd/descriptor-colors.js";
import { readGradient } from "../../psd/gradients.js";
import { CLEAR_PAINT, constantField, type Field, type Paint, planeOf } from "../../raster/field.js";
import { ramp } from "../../raster/matte.js";
import type { ResolveContext } from "../context.js";
import { enabledVectorMask, softenMask, vectorMask } from "../masks.js";
import type { SceneNode } from "../scene.js";
import { channelField } from "../stored-channels.js";
import { fillBoxOf } from "../vectors/fill-layer.js";
import { strokedRegions } from "../vectors/regions.js";

/** A shape as Photoshop blends it, which its stored pixels cannot tell. */
export interface ShapeParts {
  /** The fill's paint, at least wherever the stroke leaves it bare. */
  fill: Paint;
  /** The coverage that effects follow, if the paints are too clear for the layer's alpha to serve. */
  outline?: Field;
  /** The stroke lies over overlays and clipped layers, and Fill does not thin it. */
  stroke?: Coat;
}

const MIN_CONTRAST = 1 / 8;

function mayBeClear(paint: Descriptor): boolean {
  const stored = paint.object("Grad");
  const gradient = stored && readGradient(stored);
  if (!gradient) return paint.has("Ptrn");
  return gradient.form === "noise" ? gradient.addsTransparency : gradient.opacities.some(({ value }) => value < 1);
}

/** The stroke's share of each stored pixel, with Photoshop's own anti-aliasing, if two plain colours can tell it. */
function storedStrokeShare(layer: Layer, fill: Descriptor, stroke: Descriptor): Field | undefined {
  const [from, to] = [fill, stroke].map((paint) => {
    const color = readColor(paint.object("Clr "));
    return color && storedColorIn(color, layer.document.space);
  });
  if (!from || !to) return undefined;
  const contrasts = from.map((value, c) => Math.abs(to[c] - value));
  const clearest = contrasts.indexOf(Math.max(...contrasts));
  const channel = contrasts[clearest] >= MIN_CONTRAST ? channelField(layer, clearest) : undefined;
  if (!channel) return undefined;
  return (plane) => {
    channel(plane);
    ramp(plane, from[clearest], to[clearest]);
  };
}

function drawnStrokeShare(all: Field, filled: Field): Field {
  return (plane) => {
    filled(plane);
    scoped(() => kernels.divide(plane.pointer, planeOf(all, plane.area).pointer, plane.bytes));
    ramp(plane, 1, 0);
  };
}

/** Undefined for a layer whose own pixels say it all. */
export function shapePartsOf(node: SceneNode, { area, warn }: ResolveContext): ShapeParts | undefined {
  const [layer] = node.layers;
  if (node.kind !== "paint" || layer.kind !== "fill") return undefined;
  const content = layer.descriptor(fillKeyOf(layer) ?? "") ?? new Descriptor();
  const stroke = shapeStrokeOf(layer);
  const mask = enabledVectorMask(layer);
  // With neither fill nor stroke a shape shows nothing, but its effects still follow its outline.
  if (!isFilled(layer))
    return mask && !stroke ? { fill: CLEAR_PAINT, outline: vectorMask(layer, area)?.field } : undefined;
  if (!mask || !stroke) {
    const fill = mayBeClear(content) ? descriptorPaint(content, fillBoxOf(layer), { layer, warn }) : undefined;
    return fill && { fill, outline: vectorMask(layer, area)?.field ?? constantField(1) };
  }

  const regions = strokedRegions(mask, stroke, true);
  const box = fillBoxOf(layer);
  const [fill, paint] = [content, stroke.content].map((descriptor) =>
    descriptorPaint(descriptor, box, { layer, warn }),
  );
  if (!fill || !paint) return undefined;
  const [all, filled] = [regions.all, regions.fill ?? regions.all].map(
    (region) => softenMask({ ...mask, ...region }, area).field,
  );
  const opacity = share.read(layer.descriptor("vstk") ?? new Descriptor(), "strokeStyleOpacity") ?? 1;
  const isClear = opacity < 1 || mayBeClear(content) || mayBeClear(stroke.content);
  const isStored = node.alpha !== undefined && !isClear;
  const coverage = (isStored && storedStrokeShare(layer, content, stroke.content)) || drawnStrokeShare(all, filled);
  return {
    fill: node.alpha && !content.has("Clr ") ? node.paint : fill,
    outline: isClear ? all : undefined,
    stroke: { mode: layer.blendMode, opacity, paint, coverage, clears: true },
  };
}
