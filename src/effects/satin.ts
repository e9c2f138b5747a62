import { grow } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, planeOf } from "../raster/field.js";
import { addWeighted, FILTER_MARGIN, invert, tentBlur } from "../raster/matte.js";
import { lookUpSmoothly } from "../raster/table.js";
import { shiftedField, tiledField } from "../raster/tiled-field.js";
import { degrees, flag, pixels } from "./codecs.js";
import { ANTI_ALIASED, blendModeOr, COLOR, opacityOr, SWITCHES, sizeOr } from "./common-settings.js";
import { contourAt, contourTable } from "./contour.js";
import { blendingOf, type Coats, type Effect, offsetOf, type Subject } from "./effect.js";
import { colorPaint } from "./paints/paint.js";
import { group, setting, type ValueOf } from "./settings.js";

const SATIN = group({
  ...SWITCHES,
  blendMode: blendModeOr("multiply"),
  color: COLOR,
  antiAliased: ANTI_ALIASED,
  invert: setting("Invr", flag, true, false),
  opacity: opacityOr(0.5),
  angle: setting("lagl", degrees, 19),
  distance: setting("Dstn", pixels(0, 250), 11, 0),
  size: sizeOr(14),
  contour: contourAt("MpgS"),
});

type Satin = ValueOf<typeof SATIN>;

/** The difference between two blurred copies of the shape that are moved opposite ways. */
function draw(settings: Satin, subject: Subject): Partial<Coats> {
  const { shape, bounds, depth } = subject;
  const paint = colorPaint(settings.color, subject);
  if (!paint) return {};
  const { size } = settings;
  const contour = contourTable(settings.contour);
  const soften: Field = (plane) => {
    shape(plane);
    tentBlur(plane, size === 1 ? 2 : size);
    if (contour) lookUpSmoothly(plane, plane, contour);
  };
  const tiling = { bounds: grow(bounds, size), outside: contour?.[0], margin: size + FILTER_MARGIN, depth };
  const soft = tiledField(soften, tiling);
  const [dx, dy] = offsetOf(settings);
  const coverage: Field = (plane) => {
    shiftedField(soft, dx, dy)(plane);
    scoped(() => addWeighted(plane, planeOf(shiftedField(soft, -dx, -dy), plane.area), -1));
    kernels.magnitude(plane.pointer, plane.bytes);
    if (settings.invert) invert(plane);
  };
  return { interior: [{ ...blendingOf(settings, subject), paint, coverage }] };
}

export const satin: Effect<Satin> = { key: "ChFX", settings: SATIN, draw };
