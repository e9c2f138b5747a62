import { convolved, gaussianBlurred, rankFiltered, type Tap } from "../../raster/convolve.js";
import { type Field, fieldsPaint, type Paint } from "../../raster/field.js";
import { addWeighted, copyOf } from "../../raster/matte.js";
import { combine, limit } from "../../raster/plane-math.js";
import type { KernelPlane } from "../../raster/surface.js";
import { alphaThrough, bledColors, fromAverage, type Operation } from "./alpha.js";
import type { FilterSource } from "./filter.js";

// What several filters that look around a pixel have in common.

/** Under one pixel, Photoshop's radius blurs more than that standard deviation would. */
function sigmaOf(radius: number): number {
  return radius < 1 ? Math.sqrt(radius * radius + 0.72 * radius * (1 - radius)) : radius;
}

export function gaussian(radius: number): Operation {
  return (field) => gaussianBlurred(field, sigmaOf(radius));
}

export function gaussianReach({ radius }: { radius: number }): number {
  return 3.5 * sigmaOf(radius);
}

/** The mean of a pixel, its four sides and its four corners, under these weights. */
export function threeByThree(middle: number, side: number, corner: number): Operation {
  const total = middle + 4 * side + 4 * corner;
  const taps = [-1, 0, 1].flatMap((dy) =>
    [-1, 0, 1].map((dx): Tap => [dx, dy, [middle, side, corner][Math.abs(dx) + Math.abs(dy)] / total]),
  );
  return (field) => convolved(field, taps);
}

/** One pixel's step at an angle in degrees, which turns anticlockwise. */
export function directionOf(degrees: number): [dx: number, dy: number] {
  const angle = (degrees * Math.PI) / 180;
  return [Math.cos(angle), -Math.sin(angle)];
}

/** Turns a plane of averages into the values pushed away from them, by `amount` times their distance. */
export function pushAway(average: KernelPlane, value: KernelPlane, amount: number): KernelPlane {
  return addWeighted(average.scaleAndOffset(-amount, 0), value, 1 + amount);
}

/** Sharpens colours and alpha. What would change by less than `threshold` stays. */
export function unsharp(source: FilterSource, radius: number, amount: number, threshold: number): Paint {
  const sharpen = (average: KernelPlane, value: KernelPlane): void => {
    pushAway(average, value, amount);
    if (threshold === 0) return;
    const change = addWeighted(copyOf(average), value, -1);
    addWeighted(average, limit(change, -threshold, threshold), -1);
  };
  const colors = fromAverage(source, gaussian(radius), sharpen);
  const alpha = alphaThrough(source, (field) => combine([gaussian(radius)(field), field], sharpen));
  return (surface) => {
    colors(surface);
    alpha(surface.alpha);
  };
}

/** The colours at a rank, from 0 for the darkest to 1 for the lightest, in the square around each pixel. */
export function rankedColors(source: FilterSource, radius: number, rank: number): Field[] {
  return bledColors(source, 2 * radius).map((color) => rankFiltered(color, radius, rank, source.space.depth));
}

/** The alpha takes the opposite rank, so that what spreads the dark also spreads the layer. */
export function ranked(source: FilterSource, radius: number, rank: number): Paint {
  const alpha = alphaThrough(source, (field) => rankFiltered(field, radius, 1 - rank, source.space.depth));
  return fieldsPaint(rankedColors(source, radius, rank), alpha);
}
