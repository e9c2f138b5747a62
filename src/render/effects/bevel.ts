import { grow, type Rect } from "../../base/rect.js";
import { lightOf } from "../../document/layer-style.js";
import { kernels } from "../../kernels/kernels.js";
import type { Descriptor } from "../../psd/descriptor.js";
import type { Field } from "../../raster/field.js";
import { addWeighted, copyOf, dilate, distanceTo, FILTER_MARGIN, invert, ramp, tentBlur } from "../../raster/matte.js";
import { KernelPlane, Surface } from "../../raster/surface.js";
import { lookUpSmoothly } from "../../raster/table.js";
import { tiledField } from "../../raster/tiled-field.js";
import type { Coat } from "../scene.js";
import { contourTable } from "./contour.js";
import { blendingOf, type DrawEffect, type Subject, shareOf, sizeOf } from "./effect.js";
import { paintAt } from "./paints.js";
import { strokeWidths } from "./stroke.js";

/** Each style's code and long name. */
const STYLES = {
  outer: ["OtrB", "outerBevel"],
  emboss: ["Embs", "emboss"],
  pillow: ["PlEb", "pillowEmboss"],
  stroke: ["strokeEmboss"],
};

type BevelStyle = keyof typeof STYLES | "inner";

/** One side of a bevel. */
interface Slope {
  /** The ground that is raised. */
  shape: Field;
  bounds: Rect;
  style: BevelStyle;
  /** How far it runs from the edge. */
  width: number;
  /** 1, or -1 where it is turned over. */
  sign: number;
}

/** Heights from 0, a width outside the edge, to 1, a width inside it. */
function raise(plane: KernelPlane, effect: Descriptor, { shape, width }: Slope): void {
  const technique = effect.enum("bvlT") ?? "SfBL";
  shape(plane);
  if (/^(SfBL|softMatte)/.test(technique)) return void tentBlur(plane, Math.max(2, width));
  // Distances run to pixel centres; the coverage takes off the half pixel beyond the edge.
  const rest = addWeighted(copyOf(plane), distanceTo(invert(copyOf(plane))), -1);
  ramp(addWeighted(distanceTo(plane), rest, 1), width + 1.5, -width - 0.5);
  if (!/^(PrBL|preciseMatte)/.test(technique)) tentBlur(plane, 2);
}

function applyContour(heights: KernelPlane, effect: Descriptor, { style }: Slope): void {
  const range = Math.max(0.01, shareOf(effect, "Inpr", 0.5));
  const contour = contourTable(effect.object("MpgS"));
  const start = style === "inner" ? 1 - range : style === "outer" ? 0 : (1 - range) / 2;
  if (contour) lookUpSmoothly(ramp(heights, start, start + range), heights, contour);
  else heights.scaleAndOffset(1 / range, 0);
}

/** Adds the texture's pattern to the heights: what is dark stands high. */
function textureOf(effect: Descriptor, subject: Subject): ((heights: KernelPlane) => void) | undefined {
  const paint = effect.bool("useTexture") ? paintAt(effect, "Ptrn", subject) : undefined;
  if (!paint) return undefined;
  const { model, channels } = subject.layer.document.space;
  const weights = model === "rgb" || model === "cmyk" ? [0.3, 0.59, 0.11] : [1];
  const depth = ((effect.number("textureDepth") || 0) / 100) * (effect.bool("InvT") ? 1 : -1);
  return (heights) => {
    const surface = new Surface(heights.area, channels);
    paint(surface);
    for (const [c, weight] of weights.entries()) addWeighted(heights, surface.colors[c], weight * depth);
  };
}

/** 1 in full highlight, 1/2 where the light is as on flat ground, and 0 in full shadow. */
function shadingOf(effect: Descriptor, subject: Subject, slope: Slope): Field {
  const { angle, altitude } = lightOf(effect, subject.layer.document);
  const [turn, rise] = [angle, altitude].map((degrees) => (degrees * Math.PI) / 180 || 0);
  const [x, y, z] = [Math.cos(turn) * Math.cos(rise), -Math.sin(turn) * Math.cos(rise), Math.sin(rise)];
  const flat = Math.min(0.9999, Math.max(0.0001, z));
  const relief = slope.sign * Math.max(1, (slope.width * (effect.number("srgR") ?? 100)) / 100);
  const gloss = contourTable(effect.object("TrnS"));
  const soften = sizeOf(effect, "Sftn");
  const addTexture = textureOf(effect, subject);
  const source: Field = (plane) => {
    const heights = new KernelPlane(plane.area);
    raise(heights, effect, slope);
    // A gloss contour or a texture would shade the flat ground beyond the bevel too.
    const onSlope = gloss || addTexture ? ramp(tentBlur(copyOf(heights), 2), 0, 1e-4) : undefined;
    if (effect.bool("useShape")) applyContour(heights, effect, slope);
    addTexture?.(heights);
    kernels.lightRelief(plane.fill(z).pointer, heights.pointer, plane.stride, plane.bytes, relief, x, y, z);
    if (gloss) lookUpSmoothly(plane, plane, gloss);
    tentBlur(plane, soften === 1 ? 2 : soften);
    const highlight = ramp(heights.copyFrom(plane), flat, 1);
    addWeighted(ramp(plane, 0, flat), highlight, 1).scaleAndOffset(0.5, -0.5);
    (onSlope ? plane.multiply(onSlope) : plane).scaleAndOffset(1, 0.5);
  };
  const margin = slope.width + soften + 4 + FILTER_MARGIN;
  return tiledField(source, { bounds: slope.bounds, outside: 0.5, margin, depth: 16 });
}

function slopeCoats(effect: Descriptor, subject: Subject, slope: Slope, within?: Field): Coat[] {
  const shading = shadingOf(effect, subject, slope);
  return (["sdw", "hgl"] as const).flatMap((side) => {
    const paint = paintAt(effect, `${side}C`, subject);
    const coverage: Field = (plane) => {
      shading(plane);
      ramp(plane, 0.5, Number(side === "hgl"));
      if (!within) return;
      const limit = new KernelPlane(plane.area);
      within(limit);
      plane.multiply(limit);
    };
    const blending = blendingOf(effect, subject, `${side}M`, `${side}O`);
    return paint ? [{ ...blending, paint, coverage, bounds: slope.bounds }] : [];
  });
}

/** The ground that a stroke covers. */
function strokeGround(stroke: Descriptor, { shape, bounds, depth }: Subject): Pick<Slope, "shape" | "bounds"> {
  const { outer, inner } = strokeWidths(stroke);
  const source: Field = (plane) => {
    shape(plane);
    const inward = dilate(invert(copyOf(plane)), inner);
    addWeighted(dilate(plane, outer), inward, 1).scaleAndOffset(1, -1);
  };
  const margin = Math.ceil(Math.max(outer, inner)) + FILTER_MARGIN;
  const tiling = { bounds: grow(bounds, Math.ceil(outer)), margin, depth };
  return { shape: tiledField(source, tiling), bounds: tiling.bounds };
}

export const bevelEmboss: DrawEffect = (effect, subject) => {
  const found = Object.entries(STYLES).find(([, names]) => names.includes(effect.enum("bvlS") ?? ""));
  const style = (found?.[0] ?? "inner") as BevelStyle;
  const size = sizeOf(effect);
  const width = style === "emboss" || style === "pillow" ? Math.ceil(size / 2) : size;
  const sign = /^(Out |out|stampOut)/.test(effect.enum("bvlD") ?? "") ? -1 : 1;
  const inner = { shape: subject.shape, bounds: subject.bounds, style, width, sign };
  const outer = { ...inner, bounds: grow(subject.bounds, width + 1), sign: style === "pillow" ? -sign : sign };
  if (style === "stroke") {
    if (subject.strokes.length === 0) return {};
    const ground = strokeGround(subject.strokes[0], subject);
    const coats = slopeCoats(effect, subject, { ...inner, ...ground, style: "inner" }, ground.shape);
    return { around: coats, above: coats };
  }
  const around = style === "inner" ? [] : slopeCoats(effect, subject, outer);
  if (style === "outer") return { around };
  return { around, above: style === "emboss" ? around : slopeCoats(effect, subject, inner) };
};
