import { BLEND_MODES } from "../base/blend-modes.js";
import { heightOf, intersect, isEmpty, type Rect, widthOf } from "../base/rect.js";
import { COLOR_MODELS, type ColorSpace } from "../color/color-space.js";
import { profileGamma } from "../color/icc.js";
import { type Pointer, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, isConstantField, loadBytes, planeOf } from "../raster/field.js";
import { levelsOf } from "../raster/samples.js";
import { type KernelPlane, Surface } from "../raster/surface.js";
import type { Blending } from "./scene.js";

/** A surface to draw on. */
export interface Target {
  surface: Surface;
  space: ColorSpace;
}

/** A target of its own for `area`, which starts as a copy. */
export function copyOfTarget({ surface, space }: Target, area: Rect): Target {
  return { surface: new Surface(area, space.channels).copyFrom(surface), space };
}

/** Multiplies coverage by each mask. */
export function applyMasks(coverage: KernelPlane, masks: readonly Field[]): KernelPlane {
  for (const mask of masks) scoped(() => coverage.multiply(planeOf(mask, coverage.area)));
  return coverage;
}

/** Photoshop rounds to the document's depth after each layer; modes with a threshold show the difference. */
function useColorSpace({ model, channels, depth, profile }: ColorSpace, gamma: number = 1): void {
  if (gamma !== 1) kernels.setToneGamma((profile && profileGamma(profile)) ?? 0);
  kernels.setColorSpace(COLOR_MODELS.indexOf(model), channels, levelsOf(depth));
}

/** Where the kernel finds the colours of the pixel that it starts with. */
interface Colors {
  pointer: Pointer;
  stride: number;
  step: number;
  bytePlanes: Pointer;
}

/** Blends the colours of `source` through `coverage`, a plane of the same area. Dissolve uses the plane up. */
export function blend(target: Target, source: Surface, coverage: KernelPlane, blending: Blending): void {
  const part = intersect(target.surface.area, source.area);
  const { stride, bytes } = source.alpha;
  const colors = { pointer: source.colors[0].at(part), stride, step: bytes, bytePlanes: 0 };
  if (!isEmpty(part)) composite(target, colors, coverage, blending);
}

/**
 * As `blend`, of colours that are fields. `coverage` lies within the target, and is 0 wherever stored colours end. One
 * colour, or stored bytes, take only a row of memory, which stays in the processor's cache.
 */
export function blendFields(target: Target, colors: readonly Field[], coverage: KernelPlane, blending: Blending): void {
  const { area } = coverage;
  const bytes = loadBytes(colors, area);
  const isOneRow = bytes !== undefined || colors.every(isConstantField);
  const source = new Surface(isOneRow ? { ...area, bottom: area.top + 1 } : area, colors.length);
  if (!bytes) for (const [c, color] of colors.entries()) color(source.colors[c]);
  const { pointer, stride, bytes: step } = source.colors[0];
  const bytePlanes = bytes ? upload(Uint32Array.from(bytes.planes)) : 0;
  composite(
    target,
    { pointer, stride: bytes?.stride ?? (isOneRow ? 0 : stride), step, bytePlanes },
    coverage,
    blending,
  );
}

function composite({ surface, space }: Target, colors: Colors, coverage: KernelPlane, blending: Blending): void {
  const part = intersect(surface.area, coverage.area);
  let { mode, opacity, fill } = blending;
  if (mode === "dissolve") {
    const { area } = coverage;
    kernels.dissolve(coverage.pointer, area.left, area.top, widthOf(area), heightOf(area), opacity * fill);
    opacity = fill = 1;
  }
  if (mode === "dissolve" || mode === "pass_through") mode = "normal";
  const to = surface.colors[0];
  useColorSpace(space, blending.gamma);
  kernels.composite(
    BLEND_MODES.indexOf(mode),
    to.at(part),
    to.stride,
    to.bytes,
    colors.pointer,
    colors.stride,
    colors.step,
    colors.bytePlanes,
    coverage.at(part),
    coverage.stride,
    widthOf(part) * 4,
    heightOf(part),
    opacity,
    fill,
    blending.coverageIsFill ?? false,
    blending.atop ?? false,
    blending.gamma ?? 1,
  );
}

/** Moves the target towards `source`, which lies within it, by `coverage` × `opacity`. */
export function crossfade(
  { surface, space }: Target,
  source: Surface,
  coverage: KernelPlane,
  opacity: number = 1,
  gamma: number = 1,
): void {
  const [to, from] = [surface.colors[0], source.colors[0]];
  useColorSpace(space, gamma);
  kernels.crossfade(
    to.at(from.area),
    to.stride,
    to.bytes,
    from.pointer,
    from.stride,
    from.bytes,
    coverage.pointer,
    from.stride,
    heightOf(from.area),
    opacity,
    gamma,
  );
}

/** Undoes a crossfade: the target becomes what, faded over `backdrop` by `coverage`, would give it. All have one area. */
export function unmix({ surface, space }: Target, backdrop: Surface, coverage: KernelPlane): void {
  useColorSpace(space);
  kernels.unmix(surface.colors[0].pointer, backdrop.colors[0].pointer, coverage.pointer, coverage.bytes);
}
