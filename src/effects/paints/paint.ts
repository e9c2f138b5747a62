import type { Rect } from "../../base/rect.js";
import { type Color, storedColorIn } from "../../color/convert.js";
import type { Descriptor } from "../../psd/descriptor.js";
import { type Paint, solidPaint } from "../../raster/field.js";
import { COLOR } from "../common-settings.js";
import type { Subject } from "../effect.js";
import { gradientPaint } from "./gradient.js";
import { GRADIENT_FILL } from "./gradient-settings.js";
import { PATTERN_FILL, patternPaint } from "./pattern.js";

/** The layer that a paint is for, and where to say that the file lacks what it needs. */
export type Painted = Pick<Subject, "layer" | "warn">;

/** Undefined, after a warning, for a colour without components. */
export function colorPaint(color: Color | null | undefined, { layer, warn }: Painted): Paint | undefined {
  if (color) return solidPaint(storedColorIn(color, layer.document.space));
  return void warn("not_rendered", "A colour with no components is not drawn", layer.name);
}

/** The gradient, pattern or colour of a fill layer or a shape's stroke. `box` is what a gradient aligns to. */
export function descriptorPaint(descriptor: Descriptor, box: Rect, painted: Painted): Paint | undefined {
  if (descriptor.has("Grad")) return gradientPaint(GRADIENT_FILL.read(descriptor), () => box, painted.layer.document);
  if (descriptor.has("Ptrn")) return patternPaint(PATTERN_FILL.read(descriptor), painted);
  return colorPaint(COLOR.read(descriptor), painted);
}
