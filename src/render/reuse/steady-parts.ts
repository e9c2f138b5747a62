import { areaOf, unionOf } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import { rasterPaint } from "../../raster/field.js";
import { drawScene } from "../compositor.js";
import type { SceneNode } from "../scene.js";
import { hasStoredOutline, withEffectsOf } from "./outlines.js";
import { leavesOf, type Part } from "./parts.js";

/** A part that has changed counts as steady again once it has been in this many pictures in a row. */
const CALM_PICTURES = 32;
/** About how many planes of masks and blurs a node with effects holds. */
const PLANES_OF_A_STYLE = 4;

interface KeptNode {
  node: SceneNode;
  bytes: number;
}

/**
 * Keeps the work on the parts that job after job leaves alone. Whatever is kept is found again by its key, so which
 * parts count as steady bears on the speed and never on the pixels.
 */
export class SteadyParts {
  private pictures = 0;
  /** For each part of the last picture, how many pictures in a row it has been in. */
  private streaks = new Map<string, number>();
  private kept = new Map<string, KeptNode>();

  constructor(private readonly space: ColorSpace) {}

  get bytes(): number {
    return [...this.kept.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** Nodes that draw the same as those of `parts`, with less work. What this picture does not use is forgotten. */
  quickNodes(parts: readonly Part[]): SceneNode[] {
    this.pictures++;
    this.streaks = new Map(leavesOf(parts).map(({ key }) => [key, (this.streaks.get(key) ?? 0) + 1]));
    const earlier = this.kept;
    this.kept = new Map();
    return this.withBottom(parts, earlier);
  }

  private isSteady(part: Part): boolean {
    // Nothing is kept until a second picture shows that it is worth it.
    const needed = Math.min(CALM_PICTURES, Math.max(2, this.pictures));
    return leavesOf([part]).every(({ key }) => (this.streaks.get(key) ?? 0) >= needed);
  }

  private keep(key: string, earlier: Map<string, KeptNode>, make: () => KeptNode): SceneNode {
    const kept = earlier.get(key) ?? make();
    this.kept.set(key, kept);
    return kept.node;
  }

  /** A kept node holds the effects and masks that it has worked out. */
  private nodeFor(part: Part, earlier: Map<string, KeptNode>): SceneNode {
    const { node, parts, key, reach } = part;
    if (parts && node.kind === "group") {
      const passesThrough = node.blending.mode === "pass_through";
      const children = passesThrough
        ? parts.map((child) => this.nodeFor(child, earlier))
        : this.withBottom(parts, earlier);
      return { ...node, children };
    }
    const bytes = (areaOf(reach) * (node.style ? PLANES_OF_A_STYLE : 1) * this.space.depth) / 8;
    if (this.isSteady(part)) return this.keep(key, earlier, () => ({ node, bytes }));
    if (!hasStoredOutline(node)) return node;
    const outlineKey = `outline ${node.layers[0].id}`;
    const last = earlier.get(outlineKey);
    const reused = last && withEffectsOf(last.node, node);
    this.kept.set(outlineKey, reused && last ? last : { node, bytes: 2 * bytes });
    return reused ?? node;
  }

  /** A list that starts on a clear backdrop, with the steady parts at its bottom as one picture. */
  private withBottom(parts: readonly Part[], earlier: Map<string, KeptNode>): SceneNode[] {
    const firstChanged = parts.findIndex((part) => !this.isSteady(part));
    const bottom = firstChanged < 0 ? parts : parts.slice(0, firstChanged);
    const rest = parts.slice(bottom.length).map((part) => this.nodeFor(part, earlier));
    const leaves = leavesOf(bottom);
    if (leaves.length === 0) return [...bottom.map(({ node }) => node), ...rest];
    const key = `bottom ${leaves.map((leaf) => leaf.key).join()}`;
    return [this.keep(key, earlier, () => this.flattened(bottom)), ...rest];
  }

  /** The compositor rounds after each layer, so going on from this picture gives the same pixels. */
  private flattened(parts: readonly Part[]): KeptNode {
    const { space } = this;
    const bounds = unionOf(leavesOf(parts).map(({ reach }) => reach));
    const paint = rasterPaint(drawScene({ space, nodes: parts.map(({ node }) => node) }, bounds));
    const blending = { mode: "normal", opacity: 1, fill: 1 } as const;
    const node: SceneNode = {
      kind: "paint",
      layers: [],
      bounds,
      paint,
      alpha: paint.fields?.alpha,
      blending,
      masks: [],
      clipped: [],
    };
    return { node, bytes: (areaOf(bounds) * (space.channels + 1) * space.depth) / 8 };
  }
}
