import { oncePer } from "../../base/memo.js";
import { intersect, isEmpty, type Rect, union } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { type Layer, walk } from "../../document/layer.js";
import { alignToLanes } from "../../raster/surface.js";
import type { GroupNode, SceneNode } from "../scene.js";

// A scene as a list of parts, each with a key that names all that it is drawn from. Records are immutable, so two
// parts with one key draw the same pixels, whichever jobs they came from.

export interface Part {
  key: string;
  /** Where the node can change the canvas. */
  reach: Rect;
  node: SceneNode;
  /** For a group that is looked into: its children. Its key then stands for the group's own settings. */
  parts?: Part[];
}

/** What is left of a part for comparing it with the next picture's. */
export type Footprint = Pick<Part, "key" | "reach">;

/** Blocks that a smart object's pixels are drawn from, and no other layer's. */
const FILTER_BLOCKS = ["FEid", "FXid", "FMsk"];
/** Blocks that only edits read: embedded files and the text engine's data. */
const UNDRAWN_BLOCK = /^(lnk.|Txt2)$/;

let lastId = 0;
/** A number for an object, to name it in a key. */
export const idOf = oncePer(() => ++lastId);

/** Names everything outside the layers that any of them may be drawn from. */
export function documentKey({ file }: PsdDocument): string {
  const blocks = file.blocks.filter(({ key }) => !UNDRAWN_BLOCK.test(key) && !FILTER_BLOCKS.includes(key));
  return [file.header, file.colorModeData, ...file.resources, ...blocks].map(idOf).join();
}

function layerKey({ record, kind, document }: Layer): string {
  const filters = kind === "smartObject" ? document.file.blocks.filter(({ key }) => FILTER_BLOCKS.includes(key)) : [];
  return [record, ...filters].map(idOf).join("+");
}

function treeKey(layer: Layer): string {
  return [...walk([layer])].map((member) => `${layerKey(member)}/${member.children.length}`).join();
}

/** An artboard's background has its group for a layer, but does not depend on what is in it. */
function wholeKey({ kind, layers: [base, ...clipped] }: SceneNode): string {
  return [kind, kind === "group" ? treeKey(base) : layerKey(base), ...clipped.map(treeKey)].join(" ");
}

/** Whether each pixel of the node follows from the same pixel of its children. Effects look further. */
function isPlainGroup(node: SceneNode): node is GroupNode {
  return node.kind === "group" && !node.style && node.layers.length === 1;
}

/** Whether the node is no more than its children, one after the other. */
function isSeeThrough({ blending, masks, skippedChannels }: GroupNode): boolean {
  return blending.mode === "pass_through" && blending.opacity === 1 && masks.length === 0 && !skippedChannels?.length;
}

export function partsOf(nodes: readonly SceneNode[], within: Rect, groupKey: string = ""): Part[] {
  return nodes.flatMap((node): Part[] => {
    const reach = intersect(within, alignToLanes(node.bounds));
    if (!isPlainGroup(node)) return [{ key: `${groupKey}(${wholeKey(node)})`, reach, node }];
    const key = `${groupKey}${layerKey(node.layers[0])} ${node.blending.mode}>`;
    const parts = partsOf(node.children, reach, key);
    return isSeeThrough(node) ? parts : [{ key, reach, node, parts }];
  });
}

/** The parts that draw something themselves, bottom first. */
export function leavesOf(parts: readonly Part[]): Part[] {
  return parts.flatMap((part) => (part.parts ? leavesOf(part.parts) : part));
}

/** Joins rectangles until none overlaps another. */
function disjoint(rects: readonly Rect[]): Rect[] {
  let joined: Rect[] = [];
  for (let rect of rects) {
    for (let count = -1; count !== joined.length; ) {
      count = joined.length;
      const touched = joined.filter((other) => !isEmpty(intersect(other, rect)));
      joined = joined.filter((other) => !touched.includes(other));
      rect = touched.reduce(union, rect);
    }
    joined.push(rect);
  }
  return joined;
}

/** Where two pictures may differ. Any pixel outside is reached by the same parts, in the same order, in both. */
export function differingAreas(before: readonly Footprint[], after: readonly Footprint[]): Rect[] {
  const alsoIn = (others: readonly Footprint[], own: readonly Footprint[]): Footprint[] => {
    const keys = new Set(others.map(({ key }) => key));
    return own.filter(({ key }) => keys.has(key));
  };
  const [old, fresh] = [alsoIn(after, before), alsoIn(before, after)];
  const unmoved = new Set(old.flatMap((part, index) => (part.key === fresh[index]?.key ? [part, fresh[index]] : [])));
  const changed = [...before, ...after].filter((part) => !unmoved.has(part));
  return disjoint(changed.map(({ reach }) => reach).filter((reach) => !isEmpty(reach)));
}
