import type { Field } from "../raster/field.js";
import { invert, ramp } from "../raster/matte.js";
import { choice, color, flag, share, shareOfSize, WHITE } from "./codecs.js";
import { ANTI_ALIASED, blendModeOr, NOISE, opacityOr, SWITCHES, sizeOr } from "./common-settings.js";
import { contourAt } from "./contour.js";
import { blendingOf, type Coat, type Effect, type Subject } from "./effect.js";
import { falloffOf } from "./falloff.js";
import { gradientAlong } from "./paints/gradient.js";
import { GRADIENT, methodAt } from "./paints/gradient-settings.js";
import { colorPaint } from "./paints/paint.js";
import { group, listedAs, optional, setting, unlisted, type ValueOf } from "./settings.js";

/** The strength below which a gradient glow fades out. */
const GRADIENT_FADE = 2 / 255;

/** A glow's gradient has these in newer files only, so they are read but not written. */
const GRADIENT_OPTIONS = {
  ...unlisted(group({ method: methodAt("gs99"), reverse: setting("Rvrs", flag, false) })),
  write() {},
};

const GLOW = {
  ...SWITCHES,
  blendMode: blendModeOr("screen"),
  color: optional(setting("Clr ", color, WHITE, null), {
    inFile: (glow) => !glow.has("Grad"),
    inRequest: (glow) => !glow.gradient,
  }),
  gradient: optional(GRADIENT, { inFile: (glow) => glow.has("Grad"), inRequest: (glow) => Boolean(glow.gradient) }),
  gradientOptions: GRADIENT_OPTIONS,
  opacity: opacityOr(0.75),
  technique: setting(
    "GlwT",
    choice("BETE", { softer: ["SfBL", "softMatte"], precise: ["PrBL", "preciseMatte"] }),
    "softer",
  ),
  spread: setting("Ckmt", shareOfSize, 0),
  size: sizeOr(5),
  noise: NOISE,
  jitter: unlisted(setting("ShdN", share, 0)),
  antiAliased: ANTI_ALIASED,
  contour: contourAt("TrnS"),
  range: setting("Inpr", share, 0.5, 1),
};
const OUTER_GLOW = group(GLOW);
const INNER_GLOW = group({
  ...GLOW,
  spread: listedAs("choke", GLOW.spread),
  source: setting("glwS", choice("IGSr", { edge: ["SrcE", "edgeGlow"], center: ["SrcC", "centerGlow"] }), "edge"),
});

type Glow = ValueOf<typeof OUTER_GLOW>;

/** A gradient runs from where the glow is strongest to where it ends. */
function glowCoats(glow: Glow, subject: Subject, strength: Field): Coat[] {
  const { gradient, gradientOptions } = glow;
  const { layer, warn } = subject;
  const blending = blendingOf(glow, subject);
  if (!gradient) {
    const paint = colorPaint(glow.color, subject);
    return paint ? [{ ...blending, paint, coverage: strength }] : [];
  }
  if (glow.jitter > 0) warn("not_rendered", "The jitter of a glow is not drawn", layer.name);
  const positions: Field = (plane) => {
    strength(plane);
    invert(plane);
  };
  const coverage: Field = (plane) => {
    strength(plane);
    ramp(plane, 0, GRADIENT_FADE);
  };
  return [{ ...blending, paint: gradientAlong({ gradient, ...gradientOptions }, positions, layer.document), coverage }];
}

export const outerGlow: Effect<Glow> = {
  key: "OrGl",
  settings: OUTER_GLOW,
  draw(glow, subject) {
    const { coverage, bounds } = falloffOf(glow, subject, { inward: false });
    return { behind: glowCoats(glow, subject, coverage).map((coat) => ({ ...coat, bounds })) };
  },
};

export const innerGlow: Effect<ValueOf<typeof INNER_GLOW>> = {
  key: "IrGl",
  settings: INNER_GLOW,
  draw(glow, subject) {
    const { coverage } = falloffOf(glow, subject, { inward: true, inverted: glow.source === "center" });
    return { interior: glowCoats(glow, subject, coverage) };
  },
};
