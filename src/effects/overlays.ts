import type { Paint } from "../raster/field.js";
import { blendModeOr, COLOR, opacityOr, SWITCHES } from "./common-settings.js";
import { blendingOf, type Coats, type Effect, type Subject } from "./effect.js";
import { gradientPaint } from "./paints/gradient.js";
import { GRADIENT_FILL } from "./paints/gradient-settings.js";
import { colorPaint } from "./paints/paint.js";
import { PATTERN_FILL, patternPaint } from "./paints/pattern.js";
import { group, type ValueOf } from "./settings.js";

const [blendMode, opacity] = [blendModeOr("normal"), opacityOr(1)] as const;
const COLOR_OVERLAY = group({ ...SWITCHES, blendMode, color: COLOR, opacity });
const GRADIENT_OVERLAY = group({ ...SWITCHES, blendMode, opacity, fill: GRADIENT_FILL });
const PATTERN_OVERLAY = group({ ...SWITCHES, blendMode, opacity, fill: PATTERN_FILL });

function overlay(
  settings: Parameters<typeof blendingOf>[0],
  subject: Subject,
  paint: Paint | undefined,
): Partial<Coats> {
  return paint ? { interior: [{ ...blendingOf(settings, subject), paint }] } : {};
}

export const colorOverlay: Effect<ValueOf<typeof COLOR_OVERLAY>> = {
  key: "SoFi",
  listKey: "solidFillMulti",
  settings: COLOR_OVERLAY,
  draw: (settings, subject) => overlay(settings, subject, colorPaint(settings.color, subject)),
};

export const gradientOverlay: Effect<ValueOf<typeof GRADIENT_OVERLAY>> = {
  key: "GrFl",
  listKey: "gradientFillMulti",
  settings: GRADIENT_OVERLAY,
  draw: (settings, subject) =>
    overlay(settings, subject, gradientPaint(settings.fill, subject.box, subject.layer.document)),
};

export const patternOverlay: Effect<ValueOf<typeof PATTERN_OVERLAY>> = {
  key: "patternFill",
  settings: PATTERN_OVERLAY,
  draw: (settings, subject) => overlay(settings, subject, patternPaint(settings.fill, subject)),
};
