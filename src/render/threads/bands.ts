import { type Rect, widthOf } from "../../base/rect.js";
import { rasterizeInto } from "../../raster/field.js";
import type { Raster } from "../../raster/raster.js";
import { finishedPaint } from "../compositor.js";
import type { Scene } from "../scene.js";

/** One strip, so that the threads end together. Each keeps to neighbouring bands, which share the tiles of effects. */
export const BAND_ROWS = 64;

export const BandState = { free: 0, taken: 1, opaque: 2, translucent: 3 } as const;

/** A picture in shared memory, and the state of each band of its rows. An opaque band's alpha is left unwritten. */
export interface SharedPicture {
  raster: Required<Raster>;
  bands: Int32Array;
}

export function bandOf({ bounds, colors, alpha }: Required<Raster>, index: number): Required<Raster> {
  const top = bounds.top + index * BAND_ROWS;
  const area: Rect = { ...bounds, top, bottom: Math.min(bounds.bottom, top + BAND_ROWS) };
  const [from, to] = [area.top, area.bottom].map((y) => (y - bounds.top) * widthOf(bounds));
  return { bounds: area, colors: colors.map((plane) => plane.subarray(from, to)), alpha: alpha.subarray(from, to) };
}

/** Draws, in the given order, each band that is still in `state`. */
export function drawBands(
  scene: Scene,
  { raster, bands }: SharedPicture,
  order: Iterable<number>,
  state: number = BandState.free,
): void {
  for (const index of order) {
    if (Atomics.compareExchange(bands, index, state, BandState.taken) !== state) continue;
    const isOpaque = rasterizeInto(bandOf(raster, index), finishedPaint(scene));
    Atomics.store(bands, index, isOpaque ? BandState.opaque : BandState.translucent);
  }
}
