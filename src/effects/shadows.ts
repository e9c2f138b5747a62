import { flag, pixels, shareOfSize } from "./codecs.js";
import { ANTI_ALIASED, blendModeOr, COLOR, LIGHT, NOISE, opacityOr, SWITCHES, sizeOr } from "./common-settings.js";
import { contourAt } from "./contour.js";
import { blendingOf, type Effect, MAX_DISTANCE, offsetOf } from "./effect.js";
import { falloffOf } from "./falloff.js";
import { colorPaint } from "./paints/paint.js";
import { group, listedAs, setting, type ValueOf } from "./settings.js";

const SHADOW = {
  ...SWITCHES,
  blendMode: blendModeOr("multiply"),
  color: COLOR,
  opacity: opacityOr(0.75),
  ...LIGHT,
  distance: setting("Dstn", pixels(0, MAX_DISTANCE), 5, 0),
  spread: setting("Ckmt", shareOfSize, 0),
  size: sizeOr(5),
  noise: NOISE,
  antiAliased: ANTI_ALIASED,
  contour: contourAt("TrnS"),
};
const DROP_SHADOW = group({ ...SHADOW, layerKnocksOut: setting("layerConceals", flag, true) });
const INNER_SHADOW = group({ ...SHADOW, spread: listedAs("choke", SHADOW.spread) });

export const dropShadow: Effect<ValueOf<typeof DROP_SHADOW>> = {
  key: "DrSh",
  listKey: "dropShadowMulti",
  settings: DROP_SHADOW,
  draw(shadow, subject) {
    const paint = colorPaint(shadow.color, subject);
    if (!paint) return {};
    const falloff = falloffOf(shadow, subject, { inward: false, offset: offsetOf(shadow) });
    const coats = [{ ...blendingOf(shadow, subject), ...falloff, paint }];
    return { behind: coats, beneath: shadow.layerKnocksOut ? [] : coats };
  },
};

export const innerShadow: Effect<ValueOf<typeof INNER_SHADOW>> = {
  key: "IrSh",
  listKey: "innerShadowMulti",
  settings: INNER_SHADOW,
  draw(shadow, subject) {
    const paint = colorPaint(shadow.color, subject);
    const { coverage } = falloffOf(shadow, subject, { inward: true, offset: offsetOf(shadow) });
    return paint ? { above: [{ ...blendingOf(shadow, subject), coverage, paint }] } : {};
  },
};
