import { grow, unionOf } from "../base/rect.js";
import { colorIn } from "../color/convert.js";
import { type Artboard, artboardOf } from "../document/artboards.js";
import type { Layer } from "../document/layer.js";
import { inLayer } from "../document/pixels.js";
import { reachOfEffects, shownEffects } from "../effects/index.js";
import { constantField, fieldsPaint, rectField } from "../raster/field.js";
import { blendingOf, gatesOf, skippedChannelsOf } from "./blending-options.js";
import { layerContent, layerMasks } from "./content.js";
import type { ResolveContext } from "./context.js";
import type { GroupNode, SceneNode, Style } from "./scene.js";
import { withStyle } from "./styles/style.js";

function backgroundOf(layer: Layer, { bounds, background }: Artboard): SceneNode[] {
  if (!background) return [];
  const paint = fieldsPaint(colorIn(background, layer.document.space).map(constantField), rectField(bounds));
  const blending = { mode: "normal", opacity: 1, fill: 1 } as const;
  return [{ kind: "paint", layers: [layer], bounds, blending, masks: [], clipped: [], paint }];
}

function isPlainStyle({ behind, around, beneath, interior, above, knockout }: Style): boolean {
  return !knockout && [behind, around, beneath, interior, above].flat().every(({ mode }) => mode === "normal");
}

/** Whether a node looks the same drawn by itself and then laid on the backdrop. */
function ignoresBackdrop(node: SceneNode): boolean {
  if (
    node.kind === "adjustment" ||
    (node.style && !isPlainStyle(node.style)) ||
    node.gates?.length ||
    node.skippedChannels?.length
  )
    return false;
  if (node.kind === "group" && node.blending.mode === "pass_through") return node.children.every(ignoresBackdrop);
  return node.blending.mode === "normal";
}

/** A Pass Through group is drawn by itself after all when something needs it as one picture. */
function isolatedIfNeeded(node: GroupNode, hasEffects: boolean): GroupNode {
  const { blending, clipped, gates, children, layers } = node;
  if (blending.mode !== "pass_through") return node;
  const clipsAdjustments = clipped.length > 0 && children.some(({ kind }) => kind === "adjustment");
  const isNeeded = blending.fill < 1 || clipsAdjustments || gates?.length || layers[0].byteSetting("knko");
  const isolates = isNeeded || ((hasEffects || clipped.length > 0) && children.every(ignoresBackdrop));
  return isolates ? { ...node, blending: { ...blending, mode: "normal" } } : node;
}

function resolveStack(layers: readonly Layer[], outer: ResolveContext): SceneNode[] {
  const [layer, ...members] = layers;
  if (!outer.shows(layer)) return [];
  const effects = shownEffects(layer, outer.warn);
  // Effects bring into view what lies outside it.
  const context = { ...outer, area: grow(outer.area, reachOfEffects(effects)) };
  const children = resolveLayers(layer.children, context);
  const clipped = members.flatMap((member) => resolveStack([member], outer));
  return inLayer(layer, (): SceneNode[] => {
    const skippedChannels = skippedChannelsOf(layer);
    if (skippedChannels.length === layer.document.space.channels) return [];
    const blending = blendingOf(layer, context);
    const common = { layers, blending, masks: [], clipped, gates: gatesOf(layer), skippedChannels };
    const artboard = artboardOf(layer);
    const masks = {
      ...layerMasks(layer, context),
      frame: artboard && { field: rectField(artboard.bounds), bounds: artboard.bounds },
    };
    if (layer.kind === "group") {
      if (artboard) children.unshift(...backgroundOf(layer, artboard));
      const bounds = unionOf(children.map((child) => child.bounds));
      const group = isolatedIfNeeded({ kind: "group", ...common, bounds, children }, effects.length > 0);
      return [withStyle(group, masks, effects, context)];
    }
    const content = layerContent(layer, context);
    return content ? [withStyle({ bounds: context.area, ...common, ...content }, masks, effects, context)] : [];
  });
}

/** Reduces a list of sibling layers to the nodes that draw it, each with the layers that are clipped to it. */
export function resolveLayers(layers: readonly Layer[], context: ResolveContext): SceneNode[] {
  const stacks: Layer[][] = [];
  for (const layer of layers) {
    if (layer.clipped && stacks.length > 0) stacks[stacks.length - 1].push(layer);
    else stacks.push([layer]);
  }
  return stacks.flatMap((stack) => resolveStack(stack, context));
}
