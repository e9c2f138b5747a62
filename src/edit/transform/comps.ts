import { IDENTITY, type Matrix, mapPoint, mapRect, type Point } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readCompSettings, writeCompSettings } from "../../document/layer-comps.js";
import { pixelMaskOf } from "../../document/pixels.js";
import type { Descriptor } from "../../psd/descriptor.js";
import { MaskFlag } from "../../psd/mask-data.js";
import type { LayerChange } from "./layer-change.js";

// What layer comps record of a layer's place follows the layer, so that applying one does not undo an edit.

function pointIn(stored: Descriptor | undefined): Point {
  return { x: stored?.number("Hrzn") ?? 0, y: stored?.number("Vrtc") ?? 0 };
}

function movePoint(stored: Descriptor | undefined, move: (point: Point) => Point): void {
  const { x, y } = move(pointIn(stored));
  stored?.updateNumber("Hrzn", () => x);
  stored?.updateNumber("Vrtc", () => y);
}

/** Changes a layer's settings for the comps, if it has any. */
export function editCompSettings(layer: Layer, change: (settings: Descriptor) => void): void {
  const settings = readCompSettings(layer);
  if (!settings) return;
  change(settings);
  writeCompSettings(layer, settings);
}

/** Call it before the layer itself has moved. */
export function transformComps(layer: Layer, { matrix, oldCanvas }: LayerChange): void {
  // The way from one comp's place to another's turns and stretches with the canvas, but not with a single layer.
  const linear: Matrix = oldCanvas ? [matrix[0], matrix[1], matrix[2], matrix[3], 0, 0] : IDENTITY;
  const way = (step: Point): Point => mapPoint(linear, step);
  const following =
    (from: Point, to: Point) =>
    (place: Point): Point => {
      const step = way({ x: place.x - from.x, y: place.y - from.y });
      return { x: to.x + step.x, y: to.y + step.y };
    };
  const cornerOf = ({ left, top }: Rect): Point => ({ x: left, y: top });
  editCompSettings(layer, (settings) => {
    const entries = settings.objects("layerSettings");
    const origin = pointIn(settings.object("origFXRefPoint"));
    const withOrigin = following(origin, mapPoint(matrix, origin));
    movePoint(settings.object("origFXRefPoint"), withOrigin);
    for (const entry of entries) {
      movePoint(entry.object("Ofst"), way);
      movePoint(entry.object("FXRefPoint"), withOrigin);
    }
    const mask = pixelMaskOf(layer);
    const masks = {
      vectorMask: layer.bounds,
      imageMask: !oldCanvas && mask && mask.flags & MaskFlag.unlinked ? undefined : (mask?.bounds ?? layer.bounds),
    };
    for (const [key, box] of Object.entries(masks)) {
      if (!box) continue;
      // A mask's first offset is the place of its corner, and each later one a step from the last.
      const [first, ...steps] = entries.flatMap((entry) => entry.object(key)?.object("Ofst") ?? []);
      movePoint(first, following(cornerOf(box), cornerOf(mapRect(matrix, box))));
      for (const step of steps) movePoint(step, way);
    }
  });
}
