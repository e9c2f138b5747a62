import { intersect, type Rect, unionOf } from "../../base/rect.js";
import type { Coat, Coats, Subject } from "../../effects/effect.js";
import type { LayerEffect } from "../../effects/index.js";
import { effectOf } from "../../effects/kinds.js";
import type { Field } from "../../raster/field.js";
import { tiledField } from "../../raster/tiled-field.js";
import { applyMasks } from "../blend.js";
import { knockoutOf } from "../blending-options.js";
import type { ResolveContext } from "../context.js";
import type { Mask } from "../masks.js";
import type { SceneNode, Style } from "../scene.js";
import { shapePartsOf } from "./shape-parts.js";
import { type Silhouette, silhouetteOf } from "./silhouette.js";

/** An artboard's frame is one more mask. */
export type Masks = Partial<Record<"pixel" | "vector" | "frame", Mask>>;

function present(...masks: (Mask | undefined | false)[]): Mask[] {
  return masks.filter((mask): mask is Mask => Boolean(mask));
}

function fieldsOf(masks: readonly Mask[]): Field[] {
  return masks.map(({ field }) => field);
}

function within(bounds: Rect, masks: readonly Mask[]): Rect {
  return masks.reduce((left, mask) => intersect(left, mask.bounds ?? left), bounds);
}

function maskedShape(
  silhouette: Silhouette,
  masks: readonly Mask[],
  depth: Subject["depth"],
): Pick<Subject, "shape" | "bounds"> {
  const bounds = within(silhouette.bounds, masks);
  const masked: Field = (plane) => {
    silhouette.coverage(plane);
    applyMasks(plane, fieldsOf(masks));
  };
  return { shape: tiledField(masked, { bounds, margin: 0, depth }), bounds };
}

/** A shape's own stroke goes under the strokes and bevels among the effects. */
function coatsOf(effects: readonly LayerEffect[], subject: Subject, shapeStroke?: Coat): Coats {
  const drawn = effects.map(({ kind, settings }) => effectOf(kind).draw(settings, subject));
  const under = effects.filter(({ kind }) => kind !== "stroke" && kind !== "bevelEmboss");
  if (shapeStroke) drawn.splice(under.length, 0, { above: [shapeStroke] });
  const list = (name: keyof Coats): Coat[] => drawn.flatMap((lists) => lists[name] ?? []);
  return {
    behind: list("behind"),
    around: list("around"),
    beneath: list("beneath"),
    interior: list("interior"),
    above: list("above"),
  };
}

/** Finishes a node with its layer's masks and, if it has effects or blending options that call for one, a style. */
export function withStyle(
  node: SceneNode,
  { pixel, vector, frame }: Masks,
  effects: readonly LayerEffect[],
  context: ResolveContext,
): SceneNode {
  const [layer] = node.layers;
  const isOn = (key: string, fallback: number): boolean => (layer.byteSetting(key) ?? fallback) !== 0;
  const knockout = knockoutOf(layer, context);
  const blendsClippedAsGroup = (isOn("clbl", 1) && node.blending.mode !== "pass_through") || node.clipped.length === 0;
  const isStyled = effects.length > 0 || knockout !== undefined || !blendsClippedAsGroup;
  // A shape's stroke is spared by Fill and by clipped layers, and its paint's transparency acts as Fill does in a mode.
  const sparesStroke = node.blending.fill < 1 || node.clipped.length > 0;
  const isBlended = node.blending.mode !== "normal";
  const parts = isStyled || sparesStroke || isBlended ? shapePartsOf(node, context) : undefined;
  if (!isStyled && !(sparesStroke && parts?.stroke) && !(isBlended && parts?.outline)) {
    const masks = present(pixel, vector, frame);
    return { ...node, bounds: within(node.bounds, masks), masks: fieldsOf(masks) };
  }

  const hiding = present(isOn("lmgm", 0) && pixel, isOn("vmgm", 0) && vector, frame);
  const shaping = present(pixel, vector).filter((mask) => !hiding.includes(mask));
  // A shape's outline is a mask to Photoshop, so it counts either way.
  const followsAlpha = isOn("tsly", 1) || layer.kind === "fill";
  const depth = layer.document.space.depth === 8 ? 8 : 16;
  const silhouette = silhouetteOf(node, followsAlpha, depth);
  const { shape, bounds } = maskedShape(
    { ...silhouette, coverage: parts?.outline ?? silhouette.coverage },
    shaping,
    depth,
  );
  const strokes = effects.flatMap(({ kind, settings }) => (kind === "stroke" ? [settings] : []));
  const subject: Subject = { layer, shape, bounds, box: silhouette.box, depth, strokes, warn: context.warn };
  const style: Style = {
    shape,
    shapeBounds: bounds,
    keepsAlpha: !followsAlpha || parts !== undefined,
    masks: fieldsOf(hiding),
    ...coatsOf(effects, subject, parts?.stroke),
    blendsInteriorAsGroup: isOn("infx", 0),
    blendsClippedAsGroup,
    knockout,
  };
  const extent = unionOf([bounds, ...[...style.behind, ...style.around].map((coat) => coat.bounds ?? bounds)]);
  return {
    ...node,
    ...(parts && { paint: parts.fill }),
    bounds: within(extent, hiding),
    masks: fieldsOf(shaping),
    style,
  };
}
