import type { BlendMode } from "../base/blend-modes.js";
import { intersect, type Rect, union } from "../base/rect.js";
import { colorIn } from "../color/convert.js";
import type { ToolColors } from "../edit/smart-objects/index.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, type Paint, planeOf, rasterize, rasterPaint, rectField, solidPaint } from "../raster/field.js";
import { product } from "../raster/plane-math.js";
import { cropRaster, inkBounds, type Raster } from "../raster/raster.js";
import { depthOf } from "../raster/samples.js";
import { Surface } from "../raster/surface.js";
import { blend, crossfade } from "../render/blend.js";
import type { Paintable } from "./paintable.js";
import { type PixelSelection, selectionField } from "./selections/selection.js";

/** Where a command paints. */
export interface Easel {
  target: Paintable;
  /** All of the target, without one. */
  selection?: PixelSelection;
  colors: ToolColors;
}

export interface Brushwork {
  mode: BlendMode;
  /** From 0 to 1. */
  opacity: number;
  keepsTransparency?: boolean;
}

export const PLAIN: Brushwork = { mode: "normal", opacity: 1 };

/** Replaces the selected pixels inside `reach` with those of `paint`. `before` is the target as it is now. */
export function repaint({ target, selection, colors }: Easel, before: Raster, paint: Paint, reach: Rect): void {
  const { space } = target.layer.document;
  const area = selection ? intersect(reach, selection.bounds) : reach;
  const inside: Field = selection ? product(rectField(area), selectionField(selection)) : rectField(area);
  const [old, paper] = [rasterPaint(before), colorIn(colors.background, space)];
  const result: Paint = (surface) => {
    old(surface);
    const shares = planeOf(inside, surface.area);
    if (shares.isConstant(0)) return;
    const changed = new Surface(surface.area, space.channels);
    paint(changed);
    for (const [c, plane] of target.alpha === "opaque" ? changed.colors.entries() : [])
      kernels.matte(plane.pointer, changed.alpha.pointer, plane.bytes, paper[c]);
    if (target.alpha !== "free") changed.alpha.copyFrom(surface.alpha);
    crossfade({ surface, space }, changed, shares);
  };
  const bounds = target.alpha === "free" ? union(before.bounds, area) : before.bounds;
  target.write(rasterize(result, bounds, space.channels, space.depth));
}

/** Blends a paint onto the selected pixels inside `reach`. */
export function blendOnto(
  easel: Easel,
  source: Paint,
  reach: Rect,
  { mode, opacity, keepsTransparency }: Brushwork,
): void {
  const { target } = easel;
  const { space } = target.layer.document;
  const before = target.read();
  const old = rasterPaint(before);
  const atop = keepsTransparency || target.alpha === "locked";
  const blended: Paint = (surface) => {
    const top = new Surface(surface.area, space.channels);
    old(surface);
    source(top);
    blend({ surface, space }, top, top.alpha, { mode, opacity, fill: 1, atop });
  };
  repaint(easel, before, blended, reach);
}

/** Makes the selected pixels clear, by `opacity`. Where they cannot be clear they take the background colour. */
export function clear(easel: Easel, opacity: number = 1): void {
  const { target } = easel;
  const before = target.read();
  if (target.alpha !== "free") {
    const paper = solidPaint(colorIn(easel.colors.background, target.layer.document.space));
    blendOnto(easel, paper, before.bounds, { ...PLAIN, opacity });
    return;
  }
  const old = rasterPaint(before);
  const thinned: Paint = (surface) => {
    old(surface);
    surface.alpha.scaleAndOffset(1 - opacity, 0);
  };
  repaint(easel, before, thinned, before.bounds);
}

/** The selected part of some pixels, trimmed. */
export function selectedPart(raster: Raster, selection: PixelSelection | undefined): Raster {
  if (!selection) return raster;
  const [whole, shares] = [rasterPaint(raster), selectionField(selection)];
  const paint: Paint = (surface) => {
    whole(surface);
    surface.alpha.multiply(planeOf(shares, surface.area));
  };
  const area = intersect(raster.bounds, selection.bounds);
  const part = rasterize(paint, area, raster.colors.length, depthOf(raster.colors[0]));
  return cropRaster(part, inkBounds(part));
}

/** Lifts the selected pixels, maps them, and lays them down again. `leavesCopy` keeps them in their old place too. */
export function moveSelected(easel: Easel, map: (raster: Raster) => Raster, leavesCopy: boolean = false): void {
  const lifted = map(selectedPart(easel.target.read(), easel.selection));
  if (!leavesCopy) clear(easel);
  blendOnto({ ...easel, selection: undefined }, rasterPaint(lifted), lifted.bounds, PLAIN);
}
