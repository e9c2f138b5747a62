import { bytesOf } from "../../../native-free-codecs/bytes.js";
import { sameRect } from "../../base/rect.js";
import { Span } from "../../base/span.js";
import { type Channel, ChannelId, type LayerRecord } from "../../psd/records.js";
import type { SceneNode } from "../scene.js";

// Effects follow a layer's outline and never its colours, so one opaque picture after another has the same shadow.

/** They say how a smart object's pixels came to be. With stored pixels to follow, no effect reads them. */
const PLACEMENT_BLOCKS = ["SoLd", "SoLE", "PlLd", "plLd"];

function sameData(a: Channel["data"], b: Channel["data"]): boolean {
  if (a instanceof Span || b instanceof Span) return a === b;
  return Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
}

function sameLists<T>(a: readonly T[], b: readonly T[], same: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((item, i) => same(item, b[i]));
}

/** All of a record but its colours, and our notes, which no drawing reads. */
interface Outline extends Pick<LayerRecord, "bounds" | "blocks"> {
  coverages: Channel[];
  settings: unknown[];
}

function outlineOf({ bounds, channels, blocks, notes: _, ...settings }: LayerRecord): Outline {
  return {
    bounds,
    coverages: channels.filter(({ id }) => id <= ChannelId.transparency),
    blocks: blocks.filter(({ key }) => !PLACEMENT_BLOCKS.includes(key)),
    settings: Object.values(settings),
  };
}

function differOnlyInColors(one: LayerRecord, other: LayerRecord): boolean {
  const [a, b] = [outlineOf(one), outlineOf(other)];
  return (
    sameRect(a.bounds, b.bounds) &&
    sameLists(a.settings, b.settings, Object.is) &&
    sameLists(a.blocks, b.blocks, Object.is) &&
    sameLists(a.coverages, b.coverages, (x, y) => x.id === y.id && sameData(x.data, y.data))
  );
}

/** Whether the node's style follows nothing but its layer's stored alpha and masks. */
export function hasStoredOutline(node: SceneNode): boolean {
  const { kind } = node.layers[0];
  return node.kind === "paint" && Boolean(node.alpha && node.style) && (kind === "pixel" || kind === "smartObject");
}

/** `node` with the effects that an `earlier` one has worked out, if they are its own too. Both have a stored outline. */
export function withEffectsOf(earlier: SceneNode, node: SceneNode): SceneNode | undefined {
  if (!earlier.style || !node.style || !differOnlyInColors(earlier.layers[0].record, node.layers[0].record))
    return undefined;
  const { shape, behind, around, beneath, interior, above } = earlier.style;
  return { ...node, style: { ...node.style, shape, behind, around, beneath, interior, above } };
}
