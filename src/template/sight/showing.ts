import type { Rect } from "../../base/rect.js";
import { EMPTY_RECT, grow, intersect, isEmpty } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { findLayer } from "../../document/find.js";
import { type Layer, walk } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { writePixels } from "../../document/pixels.js";
import { blendPlainly } from "../../edit/layers/index.js";
import { reachOfEffects, shownEffects } from "../../effects/index.js";
import { scoped } from "../../kernels/arena.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { rgbDescriptor } from "../../psd/descriptor-colors.js";
import { type Field, type Paint, rectField } from "../../raster/field.js";
import { addWeighted } from "../../raster/matte.js";
import { absolute, keepGreater, product } from "../../raster/plane-math.js";
import { createRaster } from "../../raster/raster.js";
import { Surface, stripsOf } from "../../raster/surface.js";
import { finishedPaint } from "../../render/compositor.js";
import { resolveScene } from "../../render/render.js";
import type { Scene } from "../../render/scene.js";
import { boxOf, masksOf, stageOf } from "./coverage.js";
import { isLooseText } from "./design.js";

// What shows of a layer is found by trying: the finished picture is drawn with it, and with something else.

/** The finished picture of the layers that `shows` lets through. Whatever is wrong with it is told when it is exported. */
export function sceneOf(document: PsdDocument, area: Rect, shows: (layer: Layer) => boolean): Scene {
  return resolveScene(document, { area, shows, warn: () => {}, textGamma: 1 });
}

/** How far two pictures are apart, in the channel that differs most. */
export function difference(first: Paint, second: Paint, channels: number): Field {
  return (plane) => {
    plane.fill(0);
    for (const strip of stripsOf(plane.area)) {
      scoped(() => {
        const [one, other] = [first, second].map((paint) => {
          const surface = new Surface(strip, channels);
          paint(surface);
          for (const color of surface.colors) color.multiply(surface.alpha);
          return surface.planes;
        });
        const apart = one.map((own, c) => absolute(addWeighted(own, other[c], -1)));
        plane.copyFrom(apart.reduce(keepGreater));
      });
    }
  };
}

/** The layers that the layer, or a group around it, is clipped to. */
function basesOf(layer: Layer): Layer[] {
  return [layer, ...layer.ancestors()].flatMap(({ clipBase }) => clipBase ?? []);
}

/** Whether a layer can put anything into an area. */
export function reaches(layer: Layer, area: Rect): boolean {
  if (layer.kind === "group" || layer.kind === "adjustment") return true;
  return !isEmpty(intersect(grow(boxOf(layer), reachOfEffects(shownEffects(layer))), area));
}

/** The scenery above a layer, as far as it can cover an area. */
function coversOf(layer: Layer, area: Rect): Layer[] {
  const layers = layer.document.descendants();
  const mayCover = (upper: Layer): boolean =>
    upper.kind !== "group" && upper.kind !== "adjustment" && !isLooseText(upper);
  return layers
    .slice(0, layers.indexOf(layer))
    .filter((upper) => upper.isShown && mayCover(upper) && reaches(upper, area));
}

/** The picture with one level all over the layer, in its masks, and with only what can hide that. */
function trialPaint(layer: Layer, level: number, covers: readonly Layer[], area: Rect): Paint {
  const document = layer.document.clone();
  const probe = findLayer(document, { id: layer.id });
  const { channels, depth } = document.space;
  const blocks = probe.record.blocks.filter(({ key }) => VECTOR_MASK_BLOCKS.includes(key));
  probe.update({ blocks, blendRanges: new Uint8Array(0) });
  writePixels(probe, createRaster(EMPTY_RECT, channels, depth), false);
  probe.setDescriptor("SoCo", new Descriptor("null", { "Clr ": values.object(rgbDescriptor(level, level, level)) }));
  for (const member of [probe, ...probe.ancestors()]) blendPlainly(member);
  const wanted = new Set(
    [layer, ...covers, ...walk([...basesOf(layer), ...covers.flatMap(basesOf)])].map(({ id }) => id),
  );
  return finishedPaint(
    sceneOf(document, area, (each) => each.visible && (each.kind === "group" || wanted.has(each.id))),
  );
}

/**
 * How much would show of any content of the layer, from 0 to 1: what its masks, its clipping, the layers above it and
 * its artboard let through. Undefined if nothing but the edge of its stage is in the way.
 */
export function showingOf(layer: Layer, area: Rect): Field | undefined {
  const covers = coversOf(layer, area);
  const isMasked = [layer, ...layer.ancestors()].some(
    (each) => each.clipped || each.firstKey(VECTOR_MASK_BLOCKS) || masksOf(each, area).length > 0,
  );
  if (covers.length === 0 && !isMasked) return undefined;
  const [dark, light] = [0, 255].map((level) => trialPaint(layer, level, covers, area));
  return product(difference(dark, light, layer.document.space.channels), rectField(stageOf(layer)));
}
