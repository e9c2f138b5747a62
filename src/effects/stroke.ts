import { grow } from "../base/rect.js";
import type { Field, Paint } from "../raster/field.js";
import { addWeighted, copyOf, dilate, distanceTo, FILTER_MARGIN, invert, ramp } from "../raster/matte.js";
import { tiledField } from "../raster/tiled-field.js";
import { choice, flag, wholePixels } from "./codecs.js";
import { blendModeOr, COLOR, opacityOr, SWITCHES } from "./common-settings.js";
import { blendingOf, type Coat, type Effect, type Subject } from "./effect.js";
import { gradientAlong, gradientPaint } from "./paints/gradient.js";
import { STROKE_GRADIENT_FILL } from "./paints/gradient-settings.js";
import { colorPaint } from "./paints/paint.js";
import { patternPaint, STROKE_PATTERN_FILL } from "./paints/pattern.js";
import { group, optional, type Presence, type Setting, setting, unlisted, type ValueOf } from "./settings.js";

const POSITIONS = {
  outside: ["OutF", "outsetFrame"],
  inside: ["InsF", "insetFrame"],
  center: ["CtrF", "centeredFrame"],
};
const PAINTS = { color: ["SClr", "solidColor"], gradient: ["GrFl", "gradientFill"], pattern: "Ptrn" };

/** A request tells a stroke's kind of paint by giving one. */
const PAINT: Setting<keyof typeof PAINTS> = {
  ...unlisted(setting("PntT", choice("FrFl", PAINTS), "color")),
  fromRequest: ({ gradient, pattern }) => (gradient ? "gradient" : pattern ? "pattern" : "color"),
};

function paintedWith(paint: keyof typeof PAINTS): Presence {
  return { inFile: (effect) => PAINT.read(effect) === paint, inRequest: (request) => Boolean(request[paint]) };
}

/** Photoshop stores a colour whatever the paint. */
const STROKE_COLOR: typeof COLOR = {
  ...COLOR,
  toRequest: (color, name, siblings) => (siblings.paint === "color" ? COLOR.toRequest(color, name, siblings) : {}),
};

const STROKE = group({
  ...SWITCHES,
  position: setting("Styl", choice("FStl", POSITIONS), "outside"),
  paint: PAINT,
  blendMode: blendModeOr("normal"),
  opacity: opacityOr(1),
  size: setting("Sz  ", wholePixels(1, 250), 3, 0),
  color: STROKE_COLOR,
  gradientFill: optional(STROKE_GRADIENT_FILL, paintedWith("gradient")),
  patternFill: optional(STROKE_PATTERN_FILL, paintedWith("pattern")),
  overprint: setting("overprint", flag, false),
});

export type Stroke = ValueOf<typeof STROKE>;

/** How far a stroke reaches either side of the shape's edge. */
export function strokeWidths({ size, position }: Stroke): { outer: number; inner: number } {
  const inner = { outside: 0, center: size / 2, inside: size }[position];
  return { outer: size - inner, inner };
}

/** What is within a stroke's width of the edge. */
function band(settings: Stroke, { shape, bounds, depth }: Subject): Pick<Coat, "coverage" | "bounds"> {
  const { outer, inner } = strokeWidths(settings);
  const source: Field = (plane) => {
    shape(plane);
    if (plane.isConstant(0) || plane.isConstant(1)) plane.fill(0);
    else if (inner === 0) dilate(plane, outer);
    else if (outer === 0) dilate(invert(plane), inner);
    else {
      const outward = dilate(copyOf(plane), outer);
      dilate(invert(plane), inner).multiply(outward);
    }
  };
  const margin = Math.ceil(Math.max(outer, inner)) + FILTER_MARGIN;
  const tiling = { bounds: grow(bounds, Math.ceil(outer)), margin, depth };
  return { coverage: tiledField(source, tiling), bounds: tiling.bounds };
}

/** Each pixel's place across the stroke, from 0 at its outer edge to 1 at its inner one. */
function shapeBurst(settings: Stroke, { shape, bounds }: Subject): Field {
  const { outer, inner } = strokeWidths(settings);
  const source: Field = (plane) => {
    shape(plane);
    const depthInside = distanceTo(invert(copyOf(plane)));
    // A centred stroke has its middle on the first pixel inside the edge.
    ramp(depthInside, Number(outer > 0), inner + 1 + Number(outer > 0));
    addWeighted(distanceTo(plane), depthInside, -(inner + 1));
    ramp(plane, outer > 0 ? outer + 1 : 0, inner > 0 ? -inner - 1 : 0);
  };
  const reach = Math.ceil(Math.max(outer, inner)) + 1;
  return tiledField(source, { bounds: grow(bounds, reach), margin: reach + FILTER_MARGIN, depth: 16 });
}

function strokePaint(settings: Stroke, subject: Subject): Paint | undefined {
  const { gradientFill, patternFill } = settings;
  const { document } = subject.layer;
  if (patternFill) return patternPaint(patternFill, subject);
  if (!gradientFill) return colorPaint(settings.color, subject);
  if (gradientFill.style === "shape_burst") return gradientAlong(gradientFill, shapeBurst(settings, subject), document);
  return gradientPaint(gradientFill, () => grow(subject.box(), Math.ceil(strokeWidths(settings).outer)), document);
}

export const stroke: Effect<Stroke> = {
  key: "FrFX",
  listKey: "frameFXMulti",
  settings: STROKE,
  draw(settings, subject) {
    const paint = strokePaint(settings, subject);
    if (!paint) return {};
    const { outer, inner } = strokeWidths(settings);
    const blending = blendingOf(settings, subject);
    const hidesAll = blending.mode === "normal" && blending.opacity === 1 && settings.paint === "color";
    const coats = [{ ...blending, ...band(settings, subject), paint, clears: !hidesAll && !settings.overprint }];
    return { around: outer > 0 ? coats : [], above: inner > 0 ? coats : [] };
  },
};
