import type { Point } from "../../base/matrix.js";
import { heightOf, type Rect, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { kernels } from "../../kernels/kernels.js";
import { GRADIENT_STYLES } from "../../psd/gradients.js";
import { type Field, lazyField, type Paint } from "../../raster/field.js";
import type { GradientFill } from "./gradient-settings.js";
import { type GradientTable, gradientTable, paintFromTable } from "./gradient-table.js";

type GradientColors = Pick<GradientFill, "gradient" | "method" | "reverse">;

/** The length of a gradient at 100%: the chord through the box's centre. */
export function gradientChord(box: Rect, degrees: number): number {
  const radians = (degrees * Math.PI) / 180;
  return Math.min(widthOf(box) / Math.abs(Math.cos(radians)), heightOf(box) / Math.abs(Math.sin(radians)));
}

/** The gradient's line. Only a linear one starts before the centre. */
function gradientLine({ angle, scale, offset, style }: GradientFill, box: Rect): [Point, Point] {
  const radians = (angle * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  const [width, height] = [widthOf(box), heightOf(box)];
  const chord = gradientChord(box, angle);
  const reach = (chord * scale) / 200;
  const x = box.left + width * (0.5 + offset.horizontal / 100);
  const y = box.top + height * (0.5 + offset.vertical / 100);
  // The ends fall on whole pixels, and a scaled line is first cut to a whole length. Paths are stored a little off.
  const step = (delta: number): number => (scale === 100 ? delta : Math.trunc(delta * (1 + 1e-6)));
  const whole = (value: number): number => Math.floor(value + 0.01);
  const along = (distance: number): Point => ({
    x: whole(x + step(distance * cos)),
    y: whole(y - step(distance * sin)),
  });
  return [along(style === "linear" ? -reach : 0), along(reach)];
}

/** Each pixel's place in the gradient, from 0 at its start to 1 at its end. */
function gradientPositions(fill: GradientFill, [start, end]: readonly Point[]): Field {
  const style = Math.max(0, Object.keys(GRADIENT_STYLES).indexOf(fill.style));
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const [axisX, axisY] = [dx, dy].map((delta) => delta / (dx * dx + dy * dy || 1));
  return ({ pointer, area }) => {
    const [width, height] = [widthOf(area), heightOf(area)];
    kernels.gradientPositions(pointer, area.left, area.top, width, height, style, start.x, start.y, axisX, axisY);
  };
}

/** A gradient at the place from 0 to 1 that a field gives each pixel. */
export function gradientAlong(
  { gradient, method, reverse }: GradientColors,
  positions: Field,
  { space }: PsdDocument,
): Paint {
  let table: GradientTable | undefined;
  return (surface) => {
    table ??= gradientTable(gradient, space, { interpolation: method, reversed: reverse });
    positions(surface.alpha);
    paintFromTable(surface, surface.alpha, table);
  };
}

/** `box`, which can be costly to find, is what "Align with layer" aligns to. Without that setting it is the canvas. */
export function gradientPaint(fill: GradientFill, box: () => Rect, document: PsdDocument): Paint {
  return gradientOnLine(fill, () => gradientLine(fill, fill.alignWithLayer ? box() : document.canvas), document);
}

/** A gradient between the two points that `line` gives, as the Gradient tool draws one. */
export function gradientOnLine(fill: GradientFill, line: () => readonly Point[], document: PsdDocument): Paint {
  const positions = lazyField(() => gradientPositions(fill, line()));
  const paint = gradientAlong(fill, positions, document);
  if (!fill.dither || document.space.depth !== 8) return paint;
  return (surface) => {
    paint(surface);
    for (const { pointer, area } of surface.colors)
      kernels.dither(pointer, area.left, area.top, widthOf(area), heightOf(area), 0.49 / 255);
  };
}
