import { contains, type Rect } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { type Field, planeOf } from "../raster/field.js";
import type { Target } from "./blend.js";
import type { SceneNode } from "./scene.js";

/** Whether the node's own pixels replace whatever lies under them in `area`. */
function covers(node: SceneNode, area: Rect): boolean {
  if (node.kind !== "paint" || !contains(node.bounds, area)) return false;
  const { alpha, blending, style, masks, gates, skippedChannels } = node;
  const isPlain = blending.mode === "normal" && blending.opacity === 1 && blending.fill === 1 && !blending.atop;
  if (!alpha || !isPlain || style || masks.length > 0 || gates?.length || skippedChannels?.length) return false;
  const isOpaque = (part: Rect): boolean => scoped(() => planeOf(alpha, part).isConstant(1));
  // One row tells of most layers that they are not.
  return isOpaque({ ...area, bottom: area.top + 1 }) && isOpaque(area);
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
  const first = space.depth === 32 ? -1 : nodes.findLastIndex((node) => covers(node, surface.area));
  if (first < 0) return { nodes };
  const node = nodes[first];
  const ground = node.kind === "paint" && node.clipped.length === 0 ? node.paint.fields?.colors : undefined;
  return { ground, nodes: nodes.slice(ground ? first + 1 : first) };
}
