import { describeStops, type ManifestStops, rgbComponents } from "../../adjustments/requests.js";
import type { Layer } from "../../document/layer.js";
import { fillKeyOf } from "../../document/vectors.js";
import type { Descriptor } from "../../psd/descriptor.js";
import { readColor } from "../../psd/descriptor-colors.js";
import {
  type GradientStyle,
  gradientStyleOf,
  type Interpolation,
  interpolationOf,
  type NoiseGradient,
  readGradient,
} from "../../psd/gradients.js";
import type { Rgb } from "../../schema/common.js";

export interface ManifestGradientFill {
  type: GradientStyle;
  align: boolean;
  angle: number;
  dither: boolean;
  reverse: boolean;
  /** In percent, as is `offset`. */
  scale: number;
  gradientAspectRatio: number;
  interpolationMethod: Interpolation;
  noisePreSeed: number;
  offset: { horizontal: number; vertical: number };
  gradient:
    | { type: "customStops"; value: ManifestStops & { gradientName: string } }
    | { type: "colorNoise"; value: Omit<NoiseGradient, "form" | "name"> & { gradientName: string } };
}

export type ManifestFill = { solidColor: { rgb: Rgb } } | ManifestGradientFill;

function describeGradient(stored: Descriptor): ManifestGradientFill["gradient"] {
  const gradient = readGradient(stored);
  // Built-in names are stored as "$$$/key=Name".
  const gradientName = gradient.name.replace(/^\$\$\$.*=/, "");
  if (gradient.form === "stops") return { type: "customStops", value: { gradientName, ...describeStops(gradient) } };
  const { form: _form, name: _name, ...noise } = gradient;
  return { type: "colorNoise", value: { gradientName, ...noise } };
}

export function describeFill(layer: Layer): { fill: ManifestFill } | undefined {
  const paint = layer.descriptor(fillKeyOf(layer) ?? "");
  const [gradient, color] = [paint?.object("Grad"), readColor(paint?.object("Clr "))];
  if (!paint || !gradient) {
    const [red, green, blue] = color ? rgbComponents(color, 255) : [];
    return color && { fill: { solidColor: { rgb: { red, green, blue } } } };
  }
  const offset = paint.object("Ofst");
  const fill = {
    type: gradientStyleOf(paint),
    align: paint.bool("Algn") ?? true,
    angle: paint.number("Angl") ?? 0,
    dither: paint.bool("Dthr") ?? false,
    reverse: paint.bool("Rvrs") ?? false,
    scale: paint.number("Scl ") ?? 100,
    gradientAspectRatio: paint.number("gradientAspectRatio") ?? 1,
    interpolationMethod: interpolationOf(paint.enum("gradientsInterpolationMethod")),
    noisePreSeed: paint.number("noisePreSeed") ?? 0,
    offset: { horizontal: offset?.number("Hrzn") ?? 0, vertical: offset?.number("Vrtc") ?? 0 },
    gradient: describeGradient(gradient),
  };
  return { fill };
}
