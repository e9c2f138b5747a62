import { invalidParameters } from "../../base/errors.js";
import { grow, type Rect, union, unionOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { Layer, walk } from "../../document/layer.js";
import type { LayerKind } from "../../document/layer-kinds.js";
import { FILL_BLOCKS, SMART_OBJECT_BLOCKS, VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { writePixelMask, writePixels } from "../../document/pixels.js";
import { reachOfEffects, shownEffects } from "../../effects/index.js";
import { clearStyle } from "../../effects/layer-style.js";
import { LayerFlag } from "../../psd/records.js";
import { cropRaster, inkBounds, type Raster } from "../../raster/raster.js";
import { shownPixels } from "../../render/filter-mask.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";
import { setBackground } from "./background.js";

// Turning layers into plain pixels, alone or together.

const SHAPE_BLOCKS = [...Object.keys(FILL_BLOCKS), ...VECTOR_MASK_BLOCKS, "vscg", "vstk", "vogk", "vowv"];

function copyInto(document: PsdDocument, { record, id, divider, children }: Layer, parent?: Layer): Layer {
  const copy = document.insert(new Layer(document, record, id, divider), parent);
  for (const child of children) copyInto(document, child, copy);
  return copy;
}

/** The canvas, and all that these layers and their effects put beyond it. */
export function extentOf(document: PsdDocument, layers: readonly Layer[]): Rect {
  const members = [...walk(layers)];
  const reach = Math.max(0, ...members.map((layer) => reachOfEffects(shownEffects(layer))));
  const stored = unionOf(members.map(({ bounds }) => bounds));
  return union(document.canvas, stored.right > stored.left ? grow(stored, reach) : stored);
}

/** Some layers, bottom first, drawn on nothing and trimmed. `prepare` may change the copy of each that is drawn. */
export function drawnAlone(
  document: PsdDocument,
  layers: readonly Layer[],
  context: EditContext,
  prepare?: (copy: Layer, original: Layer) => void,
): Raster {
  const scratch = document.clone();
  scratch.layers.length = 0;
  for (const layer of layers) {
    const copy = copyInto(scratch, layer);
    // A layer whose clipping base is left behind is drawn whole.
    const base = layer.clipBase;
    if (layer.clipped && !(base && layers.includes(base))) copy.clipped = false;
    prepare?.(copy, layer);
  }
  const { raster } = renderDocument(scratch, { ...context, area: extentOf(scratch, scratch.layers) });
  return cropRaster(raster, inkBounds(raster));
}

/** Shows a layer at full strength and in Normal mode. */
export function blendPlainly(layer: Layer): void {
  layer.visible = true;
  layer.opacity = 1;
  if (layer.blendMode !== "pass_through") layer.blendMode = "normal";
}

/** Takes off all that is not the layer's content. */
export function keepOnlyContent(layer: Layer): void {
  blendPlainly(layer);
  layer.fillOpacity = 1;
  layer.update({ blendRanges: new Uint8Array(0) });
  layer.setBlock("brst", undefined);
  clearStyle(layer);
  writePixelMask(layer);
}

/** Makes text, a smart object or a fill a pixel layer. Its mask and effects stay. */
export function rasterizeContent(layer: Layer, context: EditContext): void {
  if (layer.kind === "group" || layer.kind === "adjustment")
    throw invalidParameters(`Layer "${layer.name}" has no content to rasterize`);
  if (layer.kind === "smartObject") writePixels(layer, shownPixels(layer));
  if (layer.kind === "fill") {
    writePixels(layer, drawnAlone(layer.document, [layer], context, keepOnlyContent), false);
    for (const key of SHAPE_BLOCKS) layer.setBlock(key, undefined);
    if (layer.record.channels.every(({ id }) => id >= -1)) layer.update({ maskData: new Uint8Array(0) });
  }
  for (const key of [...SMART_OBJECT_BLOCKS, "TySh", "tySh"]) layer.setBlock(key, undefined);
  layer.setFlag(LayerFlag.pixelsIrrelevant, false);
}

/** Rasterizes every layer of these kinds. */
export function rasterizeAll(document: PsdDocument, kinds: readonly LayerKind[], context: EditContext): void {
  for (const layer of document.descendants()) if (kinds.includes(layer.kind)) rasterizeContent(layer, context);
  if (kinds.includes("text") && document.block("Txt2")) document.setBlock("Txt2", undefined);
}

/** Puts one pixel layer in the place of `heir`, under its name and id, and removes the other `layers`. */
function replaceAll(layers: readonly Layer[], heir: Layer, raster: Raster): Layer {
  const { document, name, id, parent } = heir;
  const isBackground = heir.isBackground;
  for (const layer of layers) if (layer !== heir) document.remove(layer);
  if (isBackground) return setBackground(document, raster);
  const merged = document.createLayer(name);
  merged.id = id;
  writePixels(document.insert(merged, parent, heir.siblings.indexOf(heir)), raster, false);
  document.remove(heir);
  return merged;
}

/** Merges layers, given top first, into a plain one in the place of the top one or of the Background. */
export function mergeLayers(layers: readonly Layer[], context: EditContext): Layer {
  const raster = drawnAlone(layers[0].document, layers.toReversed(), context);
  const isClipped = layers.every(({ clipped }) => clipped);
  const merged = replaceAll(layers, layers.find(({ isBackground }) => isBackground) ?? layers[0], raster);
  merged.clipped = isClipped;
  return merged;
}

/** Merges a layer with `upper` ones, given bottom first. The result blends as that layer did. */
export function mergeInto(lower: Layer, upper: readonly Layer[], context: EditContext): Layer {
  const { opacity, blendMode, clipped, visible } = lower;
  const raster = drawnAlone(lower.document, [lower, ...upper], context, (copy, original) => {
    if (original === lower) blendPlainly(copy);
  });
  const merged = replaceAll([lower, ...upper], lower, raster);
  return Object.assign(merged, {
    opacity,
    clipped,
    visible,
    blendMode: blendMode === "pass_through" ? "normal" : blendMode,
  });
}

export function mergeDown(layer: Layer, context: EditContext): Layer {
  const lower = layer.siblings[layer.siblings.indexOf(layer) - 1];
  if (!lower || lower.kind === "group" || lower.kind === "adjustment")
    throw invalidParameters(`Layer "${layer.name}" has no layer with pixels below it to merge into`);
  return mergeInto(lower, [layer], context);
}

/** Hidden layers stay. The result takes the place of the Background, or else of `selected`. */
export function mergeVisible(document: PsdDocument, selected: Layer | undefined, context: EditContext): Layer {
  const shown = document.layers.filter(({ visible }) => visible);
  if (shown.length === 0) throw invalidParameters("No layer is visible");
  const raster = drawnAlone(document, document.layers, context);
  const outermost = selected && ([...selected.ancestors()].at(-1) ?? selected);
  const heir = shown.find(({ isBackground }) => isBackground) ?? shown.find((layer) => layer === outermost) ?? shown[0];
  // Hidden layers inside the merged groups come out of them.
  for (const group of shown) {
    const isShown = (layer: Layer): boolean => [...layer.ancestors()].every(({ visible }) => visible);
    for (const hidden of [...walk(group.children)].filter((layer) => !layer.visible && isShown(layer))) {
      document.remove(hidden);
      document.insert(hidden, undefined, document.layers.indexOf(group) + 1);
    }
  }
  const name = selected?.visible && outermost === heir ? selected.name : heir.name;
  return Object.assign(replaceAll(shown, heir, raster), heir.isBackground ? {} : { name });
}
