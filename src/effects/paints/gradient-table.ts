import { Memo } from "../../base/memo.js";
import { type ColorSpace, colorSpace, linearToSrgb, srgbToLinear } from "../../color/color-space.js";
import { convertPlanes, storedColorIn } from "../../color/convert.js";
import { profileDigest } from "../../color/engine.js";
import { linearToOklab, oklabToLinear } from "../../color/oklab.js";
import type { Gradient, Interpolation, NoiseGradient, Stop, StopGradient } from "../../psd/gradients.js";
import { changeDepth } from "../../raster/samples.js";
import type { KernelPlane, Surface } from "../../raster/surface.js";
import { clamp01, lookUp, type Table } from "../../raster/table.js";
import { noiseSampler } from "./noise-gradient.js";
import { classicRamp, RAMP_SIZE, type Ramp, smoothRamp, stripedRamp } from "./ramps.js";

/** A gradient from end to end, in a document's space. */
export interface GradientTable {
  colors: Table[];
  /** Absent when the gradient is opaque. */
  alpha?: Table;
}

const knownTables = new Memo<GradientTable>(64);
/** The perceptual methods mix opacities raised to this, as measured. */
const PERCEPTUAL_OPACITY_POWER = 0.58;

/** The way into the space where colours mix, and back. */
type Mixing = Record<"enter" | "leave", (color: number[]) => number[]>;

const UNCHANGED: Mixing = { enter: (color) => color, leave: (color) => color };
const IN_LINEAR_LIGHT: Mixing = { enter: (rgb) => rgb.map(srgbToLinear), leave: (rgb) => rgb.map(linearToSrgb) };
const IN_OKLAB: Mixing = {
  enter: (rgb) => linearToOklab(IN_LINEAR_LIGHT.enter(rgb)),
  leave: (lab) => IN_LINEAR_LIGHT.leave(oklabToLinear(lab)),
};
const MIXINGS: Record<Interpolation, Mixing> = {
  classic: UNCHANGED,
  stripes: UNCHANGED,
  linear: IN_LINEAR_LIGHT,
  perceptual: IN_OKLAB,
  smooth: IN_OKLAB,
};

function tabulateColors(channels: number, colorAt: (step: number) => readonly number[]): Table[] {
  const tables = Array.from({ length: channels }, () => new Float32Array(RAMP_SIZE));
  for (let i = 0; i < RAMP_SIZE; i++) {
    const color = colorAt(i);
    for (let c = 0; c < channels; c++) tables[c][i] = clamp01(color[c]);
  }
  return tables;
}

function convertTables(tables: Table[], from: ColorSpace, to: ColorSpace): Table[] {
  if (from === to) return tables;
  const planes = tables.map((table) => changeDepth(table, from.depth));
  return convertPlanes(planes, from, to).map((plane) => changeDepth(plane, 32) as Table);
}

/** Where the stops are mixed: in the document's own samples, unless the method needs gamma-encoded RGB. */
function workingSpace(space: ColorSpace, needsRgb: boolean): ColorSpace {
  if (!needsRgb || (space.model === "rgb" && space.depth !== 32)) return space;
  return colorSpace("rgb", 16, space.model === "rgb" ? space.profile : undefined);
}

function stopTable(gradient: StopGradient, space: ColorSpace, interpolation: Interpolation): GradientTable {
  const ramp = (unsorted: Stop<number>[], fallback: number): Ramp => {
    const stops = unsorted.toSorted((a, b) => a.location - b.location);
    if (stops.length === 0) return new Float64Array(RAMP_SIZE).fill(fallback);
    if (interpolation === "stripes") return stripedRamp(stops);
    return interpolation === "smooth" ? smoothRamp(stops) : classicRamp(stops, gradient.smoothness);
  };
  const mixing = MIXINGS[interpolation];
  const working = workingSpace(space, mixing !== UNCHANGED);
  const stops = gradient.colors.map((stop) => ({ ...stop, value: mixing.enter(storedColorIn(stop.value, working)) }));
  const component = (c: number): Stop<number>[] => stops.map((stop) => ({ ...stop, value: stop.value[c] }));
  const ramps = Array.from({ length: working.channels }, (_, c) => ramp(component(c), 0));
  // No ramp overshoots its stops.
  const needsNoMixing =
    mixing === UNCHANGED && stops.every(({ value }) => value.every((part) => part === clamp01(part)));
  const tables = needsNoMixing
    ? ramps.map((values) => new Float32Array(values))
    : tabulateColors(working.channels, (step) => mixing.leave(ramps.map((values) => values[step])));
  const power = mixing === IN_OKLAB ? PERCEPTUAL_OPACITY_POWER : 1;
  const opacity = ramp(
    gradient.opacities.map((stop) => ({ ...stop, value: clamp01(stop.value) ** power })),
    1,
  );
  const isOpaque = gradient.opacities.every(({ value }) => value === 1);
  return {
    colors: convertTables(tables, working, space),
    alpha: isOpaque
      ? undefined
      : new Float32Array(power === 1 ? opacity : opacity.map((value) => value ** (1 / power))),
  };
}

function noiseTable(noise: NoiseGradient, space: ColorSpace): GradientTable {
  const sample = noiseSampler(noise);
  const samples = Array.from({ length: RAMP_SIZE }, (_, i) => sample(i / (RAMP_SIZE - 1)));
  const tables = tabulateColors(3, (step) => samples[step].color.values);
  const working = noise.model === "lab" ? colorSpace("lab", 8) : workingSpace(space, true);
  return {
    colors: convertTables(tables, working, space),
    alpha: noise.addsTransparency ? Float32Array.from(samples, ({ opacity }) => opacity) : undefined,
  };
}

/** The table is shared, and must not be changed. */
export function gradientTable(
  gradient: Gradient,
  space: ColorSpace,
  { interpolation, reversed }: { interpolation: Interpolation; reversed: boolean },
): GradientTable {
  const profile = space.profile && profileDigest(space.profile);
  return knownTables.get(JSON.stringify([gradient, { ...space, profile }, interpolation, reversed]), () => {
    const table = gradient.form === "noise" ? noiseTable(gradient, space) : stopTable(gradient, space, interpolation);
    if (reversed) for (const entries of [...table.colors, table.alpha]) entries?.reverse();
    return table;
  });
}

/** Fills a surface with the gradient's colour and opacity at `positions`, a plane of its area that may be its alpha. */
export function paintFromTable(surface: Surface, positions: KernelPlane, { colors, alpha }: GradientTable): void {
  for (const [c, table] of colors.entries()) lookUp(surface.colors[c], positions, table);
  if (alpha) lookUp(surface.alpha, positions, alpha);
  else surface.alpha.fill(1);
}
