import { intersect, isEmpty, type Rect } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { constantField, type Field, fieldsPaint, type Paint, planeOf, rasterize } from "../raster/field.js";
import { copyOf } from "../raster/matte.js";
import type { Raster } from "../raster/raster.js";
import { alignToLanes, KernelPlane, Surface } from "../raster/surface.js";
import { applyMasks, blend, blendFields, copyOfTarget, crossfade, type Target, unmix } from "./blend.js";
import { drawCoats } from "./coats.js";
import { bareColorsOf, uncovered } from "./covering.js";
import { applyGates, restoreChannels } from "./gates.js";
import type { GroupNode, Scene, SceneNode, Style } from "./scene.js";

const OPAQUE = constantField(1);

function passesThrough(node: SceneNode): node is GroupNode {
  return node.kind === "group" && node.blending.mode === "pass_through";
}

function adjustsBackdrop(node: SceneNode): boolean {
  return node.kind === "adjustment" || (passesThrough(node) && node.children.some(adjustsBackdrop));
}

/** Runs `draw`, then fades what it did within `area` back by an opacity and masks. */
function drawFaded(
  target: Target,
  area: Rect,
  opacity: number,
  masks: readonly Field[],
  draw: (on: Target) => void,
): void {
  const copy = opacity < 1 || masks.length > 0 ? copyOfTarget(target, area) : undefined;
  draw(copy ?? target);
  if (copy) crossfade(target, copy.surface, applyMasks(new KernelPlane(area).fill(1), masks), opacity);
}

/** The node by itself, without its masks. For an adjustment that is the adjusted backdrop, opaque. */
function drawContent({ surface: backdrop, space }: Target, node: SceneNode, area: Rect): Target {
  const surface = new Surface(area, space.channels);
  if (node.kind === "paint") node.paint(surface);
  else if (node.kind === "group") scenePaint({ space, nodes: node.children })(surface);
  else {
    node.adjust(surface.copyFrom(backdrop));
    surface.alpha.fill(1);
  }
  return { surface, space };
}

function drawClipped(content: Target, nodes: readonly SceneNode[]): void {
  if (nodes.length === 0) return;
  const { alpha } = content.surface;
  const kept = copyOf(alpha);
  alpha.fill(1);
  drawNodes(content, nodes);
  alpha.copyFrom(kept);
}

/** Draws the node by itself, paints what is clipped to it on top, and blends the two as one. */
function drawIsolated(target: Target, node: SceneNode, area: Rect): void {
  const fields = node.kind === "paint" && node.clipped.length === 0 && !node.gates?.length && node.paint.fields;
  if (fields) {
    const coverage = applyMasks(planeOf(fields.alpha, area), node.masks);
    // Where the layer is clear, its colours need no decoding.
    if (!coverage.isConstant(0)) blendFields(target, fields.colors, coverage, node.blending);
    return;
  }
  const content = drawContent(target, node, area);
  const { surface } = content;
  applyGates(applyMasks(surface.alpha, node.masks), node, surface, target);
  drawClipped(content, node.clipped);
  blend(target, surface, surface.alpha, node.blending);
}

/** Draws the content and its interior coats, as if the shape covered the whole of `inside`. */
function fillShape(inside: Target, node: SceneNode, style: Style): void {
  const { area } = inside.surface;
  const content = drawContent(inside, node, area);
  const { surface } = content;
  if (!style.keepsAlpha) surface.alpha.fill(1);
  applyGates(surface.alpha, node, surface, inside);
  if (style.blendsClippedAsGroup) drawClipped(content, node.clipped);
  if (style.blendsInteriorAsGroup) drawCoats(content, style.interior, area);
  blend(inside, surface, surface.alpha, { ...node.blending, opacity: 1, coverageIsFill: style.keepsAlpha });
  if (!style.blendsClippedAsGroup) drawNodes(inside, node.clipped);
  if (!style.blendsInteriorAsGroup) drawCoats(inside, style.interior, area);
}

function paintOpaque(surface: Surface, colors: readonly Field[]): Surface {
  fieldsPaint(colors, OPAQUE)(surface);
  return surface;
}

/** What `drawStyled` comes to for a node whose effects all lie outside its shape. */
function drawBare(target: Target, node: SceneNode, style: Style, area: Rect, colors: readonly Field[]): void {
  drawCoats(target, style.behind, area);
  drawCoats(target, style.around, area);
  const shapeArea = alignToLanes(intersect(style.shapeBounds, area));
  const shape = isEmpty(shapeArea) ? undefined : planeOf(style.shape, shapeArea);
  if (!shape || shape.isConstant(0)) return;
  crossfade(target, paintOpaque(new Surface(shapeArea, colors.length), colors), shape, 1, node.blending.gamma);
}

function drawStyled(target: Target, node: SceneNode, style: Style, area: Rect, listBackdrop: Target): void {
  const shapeArea = alignToLanes(intersect(style.shapeBounds, area));
  const ground = copyOfTarget(style.knockout === "list" ? listBackdrop : target, shapeArea);
  // A stroke that clears takes the shadows and glows under it away, as the layer itself does.
  const underStrokes = style.around.some(({ clears }) => clears) ? copyOfTarget(target, area) : undefined;
  if (underStrokes) drawCoats(underStrokes, style.beneath, area);
  drawCoats(target, style.behind, area);
  drawCoats(target, style.around, area, underStrokes);
  if (isEmpty(shapeArea)) return;
  const shape = planeOf(style.shape, shapeArea);
  if (typeof style.knockout === "function") style.knockout(ground.surface);
  drawCoats(ground, style.beneath, shapeArea);
  let inside = ground;
  if (passesThrough(node) && !adjustsBackdrop(node)) {
    // The children meet the real backdrop. Taking out what still shows of it leaves them at full coverage.
    inside = copyOfTarget(ground, shapeArea);
    drawFaded(inside, shapeArea, 1, node.masks, (on) => drawNodes(on, node.children));
    unmix(inside, ground.surface, shape);
    drawNodes(inside, node.clipped);
    drawCoats(inside, style.interior, shapeArea);
  } else if (passesThrough(node)) {
    // An adjustment reaches beyond the shape, so the children go on the target, which is first bared under them.
    crossfade(target, ground.surface, shape);
    drawFaded(target, area, 1, node.masks, (on) => drawNodes(on, node.children));
    inside = copyOfTarget(target, shapeArea);
    drawNodes(inside, node.clipped);
    drawCoats(inside, style.interior, shapeArea);
  } else {
    if (style.above.some(({ clears }) => clears)) inside = copyOfTarget(ground, shapeArea);
    fillShape(inside, node, style);
  }
  drawCoats(inside, style.above, shapeArea, ground);
  crossfade(target, inside.surface, shape, 1, node.blending.gamma);
}

function drawNode(target: Target, node: SceneNode, area: Rect, listBackdrop: Target): void {
  const { style } = node;
  const { opacity } = node.blending;
  if (style) {
    const colors = bareColorsOf(node, style, target.space);
    drawFaded(target, area, opacity, style.masks, (on) =>
      colors ? drawBare(on, node, style, area, colors) : drawStyled(on, node, style, area, listBackdrop),
    );
  } else if (passesThrough(node)) drawFaded(target, area, opacity, node.masks, (on) => drawNodes(on, node.children));
  else drawIsolated(target, node, area);
}

/** A target that `isUnset` holds anything so far, and counts as clear. */
function drawNodes(target: Target, all: readonly SceneNode[], isUnset: boolean = false): void {
  const knocksOut = all.some((node) => node.style?.knockout === "list");
  const { ground, nodes } = uncovered(all, target);
  if (isUnset && (knocksOut || !ground)) target.surface.clear();
  const listBackdrop = knocksOut ? copyOfTarget(target, target.surface.area) : target;
  if (ground) paintOpaque(target.surface, ground);
  for (const node of nodes) {
    const area = alignToLanes(intersect(node.bounds, target.surface.area));
    if (isEmpty(area)) continue;
    scoped(() => {
      const { skippedChannels = [] } = node;
      const before = skippedChannels.length > 0 ? copyOfTarget(target, area) : undefined;
      drawNode(target, node, area, listBackdrop);
      if (before) restoreChannels(target, before.surface, skippedChannels);
    });
  }
}

export function scenePaint({ space, nodes }: Scene): Paint {
  return (surface) => scoped(() => drawNodes({ surface, space }, nodes, true));
}

/** The scene as it is exported. What is left under clear pixels depends on how they were drawn, so it is wiped. */
export function finishedPaint(scene: Scene): Paint {
  const paint = scenePaint(scene);
  return (surface) => {
    paint(surface);
    const { colors, alpha } = surface;
    if (!alpha.isConstant(1))
      for (const plane of colors) kernels.clearHidden(plane.pointer, alpha.pointer, plane.bytes);
  };
}

export function drawScene(scene: Scene, area: Rect): Raster {
  return rasterize(finishedPaint(scene), area, scene.space.channels, scene.space.depth);
}
