import { areaOf, type Rect, widthOf } from "../base/rect.js";
import { allocate, bytesAt, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, planeOf, sampleField } from "./field.js";
import { absolute, combine, keepGreater, markOver } from "./plane-math.js";
import type { PlacedBytes } from "./samples.js";

/** How far each pixel is from a colour, in the channel that differs most. */
export function distanceFrom(channels: readonly Field[], color: readonly number[]): Field {
  return (plane) => {
    plane.fill(0);
    for (const [c, channel] of channels.entries())
      scoped(() => keepGreater(plane, absolute(planeOf(channel, plane.area).scaleAndOffset(1, -color[c]))));
  };
}

/** 1 where a distance is at most `tolerance`, and else 0. */
export function within(distance: Field, tolerance: number): Field {
  return combine([distance], (plane) => markOver(plane, tolerance).scaleAndOffset(-1, 1));
}

/** The pixels of `bounds` that are 1 in `open`, and are joined by their sides to a seed. A seed is a pixel's index. */
export function flooded(open: Field, bounds: Rect, seeds: readonly number[]): PlacedBytes {
  const pixels = areaOf(bounds);
  const samples = sampleField(open, bounds, 8) as Uint8Array;
  scoped(() => {
    const marks = upload(samples);
    kernels.flood(marks, widthOf(bounds), pixels, upload(Uint32Array.from(seeds)), seeds.length, allocate(4 * pixels));
    samples.set(bytesAt(marks, pixels));
  });
  return { bounds, samples };
}
