import { grow, type Rect } from "../base/rect.js";
import { kernels } from "../kernels/kernels.js";
import { values } from "../psd/descriptor.js";
import { type Field, planeOf } from "../raster/field.js";
import { addWeighted, copyOf, dilate, distanceTo, FILTER_MARGIN, invert, ramp, tentBlur } from "../raster/matte.js";
import { KernelPlane, Surface } from "../raster/surface.js";
import { lookUpSmoothly } from "../raster/table.js";
import { tiledField } from "../raster/tiled-field.js";
import { BLACK, choice, color, degrees, flag, percent, share, WHITE, wholePixels } from "./codecs.js";
import { ANTI_ALIASED, blendModeOr, LIGHT, opacityOr, SWITCHES, sizeOr } from "./common-settings.js";
import { contourAt, contourTable } from "./contour.js";
import { blendingOf, type Coat, type Coats, type Effect, type Subject } from "./effect.js";
import { colorPaint } from "./paints/paint.js";
import { PATTERN_PARTS, patternPaint } from "./paints/pattern.js";
import { group, listedAs, optional, type Presence, setting, unlisted, type ValueOf } from "./settings.js";
import { type Stroke, strokeWidths } from "./stroke.js";

const STYLES = {
  inner: ["InrB", "innerBevel"],
  outer: ["OtrB", "outerBevel"],
  emboss: "Embs",
  pillow: ["PlEb", "pillowEmboss"],
  stroke: "strokeEmboss",
};
const TECHNIQUES = {
  smooth: ["SfBL", "softMatte"],
  chisel_hard: ["PrBL", "preciseMatte"],
  chisel_soft: ["Slmt", "slopeLimitMatte"],
};
const DIRECTIONS = { up: ["In  ", "in", "stampIn"], down: ["Out ", "out", "stampOut"] };

/** Photoshop reads a gloss contour this much above the light, as fitted to its bevels. */
const GLOSS_LIFT = 0.2 / 255;

/** A part with a switch of its own, which a request turns on by giving the field `name`. */
function switchedBy(key: string, name: string): Presence {
  return {
    inFile: (effect) => effect.bool(key) === true,
    inRequest: (request) => Boolean(request[name]),
    mark: (effect, isOn) => void effect.set(key, values.bool(isOn)),
  };
}

const PROFILE = group({
  contour: contourAt("MpgS"),
  antiAliased: unlisted(ANTI_ALIASED),
  range: listedAs("contourRange", setting("Inpr", share, 0.5)),
});

const TEXTURE = group({
  invert: listedAs("invertTexture", setting("InvT", flag, false)),
  alignWithLayer: unlisted(PATTERN_PARTS.alignWithLayer),
  scale: listedAs("textureScale", PATTERN_PARTS.scale),
  depth: listedAs("textureDepth", setting("textureDepth", percent, 100, 0)),
  pattern: PATTERN_PARTS.pattern,
  offset: unlisted(PATTERN_PARTS.offset),
});

const BEVEL = group({
  ...SWITCHES,
  highlightMode: blendModeOr("screen", "hglM"),
  highlightColor: setting("hglC", color, WHITE, null),
  highlightOpacity: opacityOr(0.75, "hglO"),
  shadowMode: blendModeOr("multiply", "sdwM"),
  shadowColor: setting("sdwC", color, BLACK, null),
  shadowOpacity: opacityOr(0.75, "sdwO"),
  technique: setting("bvlT", choice("bvlT", TECHNIQUES), "smooth"),
  style: setting("bvlS", choice("BESl", STYLES), "inner"),
  ...LIGHT,
  altitude: setting("Lald", degrees, 30),
  depth: setting("srgR", percent, 100),
  size: sizeOr(5),
  direction: setting("bvlD", choice("BESs", DIRECTIONS), "up"),
  glossContour: contourAt("TrnS"),
  antiAliased: setting("antialiasGloss", flag, false),
  soften: setting("Sftn", wholePixels(0, 16), 0),
  profile: optional(PROFILE, switchedBy("useShape", "contour")),
  texture: optional(TEXTURE, switchedBy("useTexture", "pattern")),
});

type Bevel = ValueOf<typeof BEVEL>;

/** One side of a bevel. */
interface Slope {
  /** The ground that is raised. */
  shape: Field;
  bounds: Rect;
  style: Bevel["style"];
  /** How far it runs from the edge. */
  width: number;
  /** 1, or -1 where it is turned over. */
  sign: number;
}

/** Heights from 0, a width outside the edge, to 1, a width inside it. A chisel's foot lies one pixel further out. */
function raise(plane: KernelPlane, { technique }: Bevel, { shape, width }: Slope): void {
  shape(plane);
  if (technique === "smooth") return void tentBlur(plane, Math.max(2, width));
  // Distances run to pixel centres; the coverage takes off the half pixel beyond the edge.
  const rest = addWeighted(copyOf(plane), distanceTo(invert(copyOf(plane))), -1);
  ramp(addWeighted(distanceTo(plane), rest, 1), width + 2, -width);
  if (technique === "chisel_soft") tentBlur(plane, 2);
}

function applyContour(heights: KernelPlane, profile: ValueOf<typeof PROFILE>, { style }: Slope): void {
  const range = Math.max(0.01, profile.range);
  const contour = contourTable(profile.contour);
  const start = style === "inner" ? 1 - range : style === "outer" ? 0 : (1 - range) / 2;
  if (contour) lookUpSmoothly(ramp(heights, start, start + range), heights, contour);
  else heights.scaleAndOffset(1 / range, 0);
}

/** Adds the texture's pattern to the heights: what is dark stands high. */
function textureOf({ texture }: Bevel, subject: Subject): ((heights: KernelPlane) => void) | undefined {
  const paint = texture && patternPaint({ ...texture, angle: 0 }, subject);
  if (!texture || !paint) return undefined;
  const { model, channels } = subject.layer.document.space;
  const weights = model === "rgb" || model === "cmyk" ? [0.3, 0.59, 0.11] : [1];
  const depth = (texture.depth / 100) * (texture.invert ? 1 : -1);
  return (heights) => {
    const surface = new Surface(heights.area, channels);
    paint(surface);
    for (const [c, weight] of weights.entries()) addWeighted(heights, surface.colors[c], weight * depth);
  };
}

/** Where a gloss contour or a texture may shade, since they would shade the flat ground beyond the bevel too. */
function slopeMask(heights: KernelPlane, { technique }: Bevel, { style, shape, width }: Slope): KernelPlane {
  if (style !== "outer") return ramp(tentBlur(copyOf(heights), technique === "smooth" ? 2 : 0), 0, 1e-4);
  // An outer bevel fades over the farther half of its width.
  return ramp(distanceTo(planeOf(shape, heights.area)), width, Math.min(width - 1, width / 2 + 1));
}

/** 1 in full highlight, 1/2 where the light is as on flat ground, and 0 in full shadow. */
function shadingOf(bevel: Bevel, subject: Subject, slope: Slope): Field {
  const { angle, altitude, soften, profile } = bevel;
  const [turn, rise] = [angle, altitude].map((degrees) => (degrees * Math.PI) / 180 || 0);
  const [x, y, z] = [Math.cos(turn) * Math.cos(rise), -Math.sin(turn) * Math.cos(rise), Math.sin(rise)];
  const flat = Math.min(0.9999, Math.max(0.0001, z));
  const relief = slope.sign * Math.max(1, (slope.width * bevel.depth) / 100);
  const gloss = contourTable(bevel.glossContour);
  const addTexture = textureOf(bevel, subject);
  const source: Field = (plane) => {
    const heights = new KernelPlane(plane.area);
    raise(heights, bevel, slope);
    const onSlope = gloss || addTexture ? slopeMask(heights, bevel, slope) : undefined;
    if (profile) applyContour(heights, profile, slope);
    addTexture?.(heights);
    kernels.lightRelief(plane.fill(z).pointer, heights.pointer, plane.stride, plane.bytes, relief, x, y, z);
    if (gloss) lookUpSmoothly(plane.scaleAndOffset(1, GLOSS_LIFT), plane, gloss);
    tentBlur(plane, soften === 1 ? 2 : soften);
    const highlight = ramp(heights.copyFrom(plane), flat, 1);
    addWeighted(z > 0 ? ramp(plane, 0, flat) : plane.fill(1), highlight, 1).scaleAndOffset(0.5, -0.5);
    (onSlope ? plane.multiply(onSlope) : plane).scaleAndOffset(1, 0.5);
  };
  const margin = slope.width + soften + 4 + FILTER_MARGIN;
  return tiledField(source, { bounds: slope.bounds, outside: 0.5, margin, depth: 16 });
}

function slopeCoats(bevel: Bevel, subject: Subject, slope: Slope, within?: Field): Coat[] {
  const shading = shadingOf(bevel, subject, slope);
  return (["shadow", "highlight"] as const).flatMap((side) => {
    const paint = colorPaint(bevel[`${side}Color`], subject);
    const coverage: Field = (plane) => {
      shading(plane);
      ramp(plane, 0.5, Number(side === "highlight"));
      if (!within) return;
      const limit = new KernelPlane(plane.area);
      within(limit);
      plane.multiply(limit);
    };
    const blending = blendingOf({ blendMode: bevel[`${side}Mode`], opacity: bevel[`${side}Opacity`] }, subject);
    return paint ? [{ ...blending, paint, coverage, bounds: slope.bounds }] : [];
  });
}

/** The ground that a stroke covers. */
function strokeGround(stroke: Stroke, { shape, bounds, depth }: Subject): Pick<Slope, "shape" | "bounds"> {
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

function draw(bevel: Bevel, subject: Subject): Partial<Coats> {
  const { style, size } = bevel;
  const width = style === "emboss" || style === "pillow" ? Math.ceil(size / 2) : size;
  const sign = bevel.direction === "down" ? -1 : 1;
  const inner = { shape: subject.shape, bounds: subject.bounds, style, width, sign };
  const outer = {
    ...inner,
    bounds: grow(subject.bounds, width + 1 + bevel.soften),
    sign: style === "pillow" ? -sign : sign,
  };
  if (style === "stroke") {
    if (subject.strokes.length === 0) return {};
    const ground = strokeGround(subject.strokes[0], subject);
    const coats = slopeCoats(bevel, subject, { ...inner, ...ground, style: "inner" }, ground.shape);
    return { around: coats, above: coats };
  }
  const around = style === "inner" ? [] : slopeCoats(bevel, subject, outer);
  if (style === "outer") return { around };
  return { around, above: style === "emboss" ? around : slopeCoats(bevel, subject, inner) };
}

export const bevelEmboss: Effect<Bevel> = { key: "ebbl", settings: BEVEL, draw };
