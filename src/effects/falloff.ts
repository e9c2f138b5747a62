import { grow, heightOf, type Rect, translate, widthOf } from "../base/rect.js";
import { kernels } from "../kernels/kernels.js";
import type { Field } from "../raster/field.js";
import { dilate, distanceTo, FILTER_MARGIN, invert, ramp, tentBlur } from "../raster/matte.js";
import type { KernelPlane } from "../raster/surface.js";
import { lookUpSmoothly } from "../raster/table.js";
import { shiftedField, tiledField } from "../raster/tiled-field.js";
import type { Contour } from "../schema/effect-requests.js";
import { contourTable } from "./contour.js";
import type { Subject } from "./effect.js";

/** The soft matte that shadows and glows have in common. */
export interface Falloff {
  coverage: Field;
  /** The box that an outward falloff stays in. */
  bounds: Rect;
}

/** Shadows have no range or technique. */
export interface FalloffSettings {
  size: number;
  spread: number;
  contour: Contour;
  noise: number;
  range?: number;
  technique?: "softer" | "precise";
}

export interface FalloffOptions {
  /** Whether it spreads from the outside into the shape. */
  inward: boolean;
  offset?: readonly [number, number];
  /** Whether it is strongest where it would be weakest. */
  inverted?: boolean;
}

/** Photoshop keeps the distances of a short spread in bytes, at a whole number of steps a pixel, which stretches it. */
function spreadBy(plane: KernelPlane, spread: number): KernelPlane {
  if (spread === 0 || spread > 8) return dilate(plane, spread);
  const steps = Math.floor(256 / (spread + 1));
  return ramp(distanceTo(plane, steps), 255 / steps, 255 / steps - 1);
}

/** Spreads the shape, blurs it by the rest of the size, then applies the range, the contour and the noise. */
export function falloffOf(settings: FalloffSettings, subject: Subject, options: FalloffOptions): Falloff {
  const { inward, inverted, offset = [0, 0] } = options;
  const { shape, depth } = subject;
  const { size, noise } = settings;
  const spread = Math.round(size * settings.spread);
  // A tent that is one pixel wide would blur nothing.
  const blur = size - spread === 1 ? 2 : size - spread;
  const range = Math.max(0.01, settings.range ?? 1);
  const isPrecise = settings.technique === "precise";
  const soften: Field = (plane) => {
    shape(plane);
    if (inward) invert(plane);
    if (plane.isConstant(0) || plane.isConstant(1)) return;
    // Like a blur, a precise glow is at half its strength on the edge.
    if (isPrecise) ramp(distanceTo(plane), size + 1, 2 * spread - size - 1);
    else tentBlur(spreadBy(plane, spread), blur);
    if (range < 1) ramp(plane, 0, range);
  };
  const bounds = grow(subject.bounds, isPrecise ? size : spread + Math.sign(spread) + Math.max(0, blur - 1));
  const tiling = { bounds, outside: Number(inward), margin: size + FILTER_MARGIN, depth };
  const soft = shiftedField(tiledField(soften, tiling), ...offset);
  const contour = contourTable(settings.contour);
  const coverage: Field = (plane) => {
    const { pointer, area } = plane;
    soft(plane);
    if (inverted) invert(plane);
    if (contour) lookUpSmoothly(plane, plane, contour);
    if (noise > 0) kernels.addGrain(pointer, area.left, area.top, widthOf(area), heightOf(area), noise);
  };
  return { coverage, bounds: translate(bounds, ...offset) };
}
