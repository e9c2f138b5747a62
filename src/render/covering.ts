import { areaOf, contains, grow, intersect, type Rect } from "../base/rect.js";
import type { ColorSpace } from "../color/color-space.js";
import { scoped } from "../kernels/arena.js";
import { type Field, planeOf } from "../raster/field.js";
import { alignToLanes, LANES } from "../raster/surface.js";
import type { Target } from "./blend.js";
import type { SceneNode, Style } from "./scene.js";

/** The node's stored colours, if they are all that shows inside its shape, whatever the backdrop. */
export function bareColorsOf(node: SceneNode, style: Style, { depth }: ColorSpace): readonly Field[] | undefined {
  const { mode, fill, atop } = node.blending;
  if (node.kind !== "paint" || !node.alpha || depth === 32 || mode !== "normal" || fill < 1 || atop) return undefined;
  const isCoated = style.interior.length > 0 || style.above.length > 0 || style.around.some(({ clears }) => clears);
  const isPlain = !isCoated && !style.keepsAlpha && node.clipped.length === 0 && !node.gates?.length;
  return isPlain ? node.paint.fields?.colors : undefined;
}

/** Where the node's own pixels replace whatever lies under them, if they do so anywhere. */
function coverOf(node: SceneNode, space: ColorSpace): Field | undefined {
  const { blending, style, gates, skippedChannels } = node;
  if (node.kind !== "paint" || blending.opacity < 1 || gates?.length || skippedChannels?.length) return undefined;
  if (style) return style.masks.length === 0 && bareColorsOf(node, style, space) ? style.shape : undefined;
  const isPlain = blending.mode === "normal" && blending.fill === 1 && !blending.atop && node.masks.length === 0;
  return isPlain ? node.alpha : undefined;
}

function isOpaque(cover: Field, area: Rect): boolean {
  return scoped(() => planeOf(cover, area).isConstant(1));
}

function covers(node: SceneNode, area: Rect, space: ColorSpace): boolean {
  const cover = contains(node.style?.shapeBounds ?? node.bounds, area) && coverOf(node, space);
  // One row tells of most layers that they do not.
  return Boolean(cover && isOpaque(cover, { ...area, bottom: area.top + 1 }) && isOpaque(cover, area));
}

/** In pixels: how far in the edges of a placed picture may fade, and the least area that is worth drawing apart. */
const [SOFT_EDGE, LEAST_CORE] = [2 * LANES, 1 << 17];

/** The inside of a large node that seems, from its first row, to hide what lies under it, as a photograph does. */
export function opaqueCoreOf(node: SceneNode, within: Rect, space: ColorSpace): Rect | undefined {
  const core = alignToLanes(intersect(grow(node.style?.shapeBounds ?? node.bounds, -SOFT_EDGE), within));
  const cover = areaOf(core) >= LEAST_CORE && coverOf(node, space);
  return cover && isOpaque(cover, { ...core, bottom: core.top + 1 }) ? core : undefined;
}

/** What shows of a list of nodes. */
export interface Uncovered {
  /** The colours of a node that hides all below it, if they can simply be written over the target. */
  ground?: readonly Field[];
  /** Those that are still to be drawn. */
  nodes: readonly SceneNode[];
}

/** The nodes from the topmost one that hides all below it. Unrounded floats keep a trace of what was hidden. */
export function uncovered(nodes: readonly SceneNode[], { surface, space }: Target): Uncovered {
  const first = space.depth === 32 ? -1 : nodes.findLastIndex((node) => covers(node, surface.area, space));
  if (first < 0) return { nodes };
  const node = nodes[first];
  const ground = node.kind === "paint" && node.clipped.length === 0 ? node.paint.fields?.colors : undefined;
  return { ground, nodes: nodes.slice(ground ? first + 1 : first) };
}
