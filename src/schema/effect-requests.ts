import * as z from "zod";
import { blendMode, rgb } from "./common.js";
import {
  enumOf,
  extension,
  integer,
  notBlank,
  number,
  object,
  only,
  presentKeys,
  refuse,
  refuseVerbatim,
} from "./fields.js";
import { source } from "./locations.js";

// The cloud has the drop shadow alone. The other nine effects follow its style.

const percent = integer(0, 100);
const size = integer(0, 250);
const angle = integer(-180, 180);
const color = object({ rgb });

export const contour = object({
  name: z.string(),
  curve: z.array(object({ horizontal: number(0, 255), vertical: number(0, 255), continuity: z.boolean() })),
});
export type Contour = z.output<typeof contour>;

const stop = { location: number(0, 100), midpoint: integer(5, 95).optional() };

export const gradient = object({
  colorStops: z
    .array(object({ ...stop, color }))
    .min(1)
    .max(256),
  opacityStops: z
    .array(object({ ...stop, opacity: percent }))
    .min(1)
    .max(256)
    .optional(),
  smoothness: percent.optional(),
});
export type GradientSetting = z.output<typeof gradient>;

const pattern = object({ id: notBlank.optional(), source: source.optional() }).refine(
  (given) => presentKeys(given, ["id", "source"]).length === 1,
  "must have exactly one of id, source",
);
export type PatternSetting = z.output<typeof pattern>;

const coat = { enabled: z.boolean(), blendMode, opacity: percent };
const light = { angle, useGlobalLight: z.boolean() };
const falloff = { color, size, noise: percent, antiAliased: z.boolean(), contour };
const shadow = { ...coat, ...light, ...falloff, distance: integer(0, 30_000) };
const glow = { ...coat, ...falloff, gradient, technique: enumOf(["softer", "precise"]), range: integer(1, 100) };
const GRADIENT_STYLES = ["linear", "radial", "angle", "reflected", "diamond"] as const;
const placement = {
  angle,
  scale: integer(1, 1000),
  alignWithLayer: z.boolean(),
  offset: object({ horizontal: z.number(), vertical: z.number() }),
};
const gradientFill = {
  ...placement,
  gradient,
  reverse: z.boolean(),
  dither: z.boolean(),
  method: enumOf(["classic", "perceptual", "linear", "smooth", "stripes"]),
};

const PAINTS = ["color", "gradient", "pattern"];

/** Up to `most` effects of a kind, top first. Outside strict mode an empty list removes that kind. */
function listOf<Shape extends z.ZodRawShape>(most: number, shape: Shape, needed?: string) {
  const entry = object(shape)
    .partial()
    .superRefine((effect, issues) => {
      const paints = PAINTS.filter((key) => key in effect);
      if (paints.length > 1) refuse(issues, `must have only one of ${paints.join(", ")}`);
      if (needed && !(needed in effect)) refuse(issues, "must not be null", needed);
    });
  return z.array(entry).superRefine(({ length }, issues) => {
    if (length > most || length === 0)
      refuseVerbatim(
        length === 0 ? only("strict", issues) : issues,
        `Array size must be between 1 and ${most} at path '{path}'`,
      );
  });
}

export const layerEffects = object({
  enabled: extension(z.boolean()),
  dropShadow: listOf(10, { ...shadow, spread: percent, layerKnocksOut: z.boolean() }).optional(),
  innerShadow: extension(listOf(10, { ...shadow, choke: percent })),
  outerGlow: extension(listOf(1, { ...glow, spread: percent })),
  innerGlow: extension(listOf(1, { ...glow, choke: percent, source: enumOf(["edge", "center"]) })),
  bevelEmboss: extension(
    listOf(1, {
      enabled: z.boolean(),
      ...light,
      altitude: integer(0, 90),
      style: enumOf(["inner", "outer", "emboss", "pillow", "stroke"]),
      technique: enumOf(["smooth", "chisel_hard", "chisel_soft"]),
      direction: enumOf(["up", "down"]),
      depth: integer(1, 1000),
      size,
      soften: integer(0, 16),
      glossContour: contour,
      antiAliased: z.boolean(),
      highlightMode: blendMode,
      highlightColor: color,
      highlightOpacity: percent,
      shadowMode: blendMode,
      shadowColor: color,
      shadowOpacity: percent,
      contour,
      contourRange: integer(1, 100),
      pattern,
      textureScale: integer(1, 1000),
      textureDepth: integer(-1000, 1000),
      invertTexture: z.boolean(),
    }),
  ),
  satin: extension(
    listOf(1, { ...coat, color, angle, distance: size, size, contour, antiAliased: z.boolean(), invert: z.boolean() }),
  ),
  colorOverlay: extension(listOf(10, { ...coat, color })),
  gradientOverlay: extension(listOf(10, { ...coat, ...gradientFill, style: enumOf(GRADIENT_STYLES) })),
  patternOverlay: extension(listOf(1, { ...coat, ...placement, pattern }, "pattern")),
  stroke: extension(
    listOf(10, {
      ...coat,
      ...gradientFill,
      style: enumOf([...GRADIENT_STYLES, "shape_burst"]),
      color,
      pattern,
      size: integer(1, 250),
      position: enumOf(["outside", "inside", "center"]),
      overprint: z.boolean(),
    }),
  ),
}).superRefine((effects, issues) => {
  if (Object.values(effects).every((value) => value === undefined))
    refuseVerbatim(issues, "layerEffects must contain at least one effect");
});
export type LayerEffects = z.output<typeof layerEffects>;
