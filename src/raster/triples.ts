import { type Rect, widthOf } from "../base/rect.js";
import { type Pointer, upload } from "../kernels/arena.js";
import { type Paint, rasterize } from "./field.js";
import { interleave } from "./interleave.js";
import { alphaOf, type Raster } from "./raster.js";
import type { Depth } from "./samples.js";
import { type KernelPlane, Surface } from "./surface.js";

// The kernels that sample a picture anywhere take a pixel to a vector, and so three colours at a time.

/** Three of a raster's colours and its alpha, interleaved in the kernels' memory. */
export function uploadTriple(raster: Raster, firstColor: number): Pointer {
  const alpha = alphaOf(raster);
  return upload(interleave([0, 1, 2].map((c) => raster.colors[firstColor + c] ?? alpha).concat(alpha)));
}

/** Fills a plane and the three after it from what was prepared for a triple of colours. */
type TripleDrawer = (target: KernelPlane, prepared: Pointer) => void;

/** What `prepare` gives for each triple of a picture's colours. */
export function prepareTriples(channels: number, prepare: (firstColor: number) => Pointer): Pointer[] {
  return Array.from({ length: Math.ceil(channels / 3) }, (_, i) => prepare(3 * i));
}

export function drawTriples(surface: Surface, triples: readonly Pointer[], draw: TripleDrawer): void {
  if (surface.colors.length === 3) {
    draw(surface.colors[0], triples[0]);
    return;
  }
  const sampled = new Surface(surface.area, 3);
  for (const [i, prepared] of triples.entries()) {
    draw(sampled.colors[0], prepared);
    for (const [c, plane] of surface.colors.slice(3 * i, 3 * i + 3).entries()) plane.copyFrom(sampled.colors[c]);
  }
  surface.alpha.copyFrom(sampled.alpha);
}

/** A raster drawn in strips of `rows`. Call it inside `scoped`. */
export function rasterizeTriples(
  bounds: Rect,
  channels: number,
  depth: Depth,
  rows: number,
  prepare: (firstColor: number) => Pointer,
  draw: TripleDrawer,
): Raster {
  const triples = prepareTriples(channels, prepare);
  const paint: Paint = (surface) => drawTriples(surface, triples, draw);
  return rasterize(paint, bounds, channels, depth, (widthOf(bounds) + 8) * rows);
}
