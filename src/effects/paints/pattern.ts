import type { Point } from "../../base/matrix.js";
import { type ColorSpace, colorSpace } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import { findPattern, type Pattern } from "../../psd/patterns.js";
import type { Paint } from "../../raster/field.js";
import type { Raster } from "../../raster/raster.js";
import { depthOf } from "../../raster/samples.js";
import { tilePaint } from "../../raster/tile.js";
import { type Codec, degrees, flag, type Offset, offset, percent } from "../codecs.js";
import { group, type Setting, setting, type ValueOf } from "../settings.js";
import type { Painted } from "./paint.js";

/** The range of Photoshop's slider, in percent. */
function withinSlider(scale: number): number {
  return Math.max(1, Math.min(1000, scale));
}

/** A pattern that the file holds. */
const pattern: Codec<{ id: string; name?: string }, { id: string }> = {
  read(descriptor, key) {
    const stored = descriptor.object(key);
    return stored && { id: stored.text("Idnt") ?? "", name: stored.text("Nm  ") };
  },
  write: ({ id, name = "Pattern" }) =>
    values.object(new Descriptor("Ptrn", { "Nm  ": values.text(name), Idnt: values.text(id) })),
  fromJson: ({ id }) => ({ id }),
  toJson: ({ id }) => ({ id }),
};

const scale: Codec<number> = {
  ...percent,
  scale: (descriptor, key, factor) => descriptor.updateNumber(key, (old) => withinSlider(old * factor)),
};

const phase: Codec<Offset> = {
  ...offset(values.double),
  scale(descriptor, key, factor) {
    for (const axis of ["Hrzn", "Vrtc"]) descriptor.object(key)?.updateNumber(axis, (old) => old * factor);
  },
};

/** "Link with Layer" has two keys. Either is read, and `key` is written. */
function linkAt(key: "Algn" | "Lnkd"): Setting<boolean> {
  return { ...setting(key, flag, true), read: (effect) => effect.bool("Algn") ?? effect.bool("Lnkd") ?? true };
}

export const PATTERN_PARTS = {
  pattern: setting("Ptrn", pattern, { id: "" }),
  angle: setting("Angl", degrees, 0),
  scale: setting("Scl ", scale, 100),
  alignWithLayer: linkAt("Algn"),
  offset: setting("phase", phase, { horizontal: 0, vertical: 0 }),
};

export const PATTERN_FILL = group(PATTERN_PARTS);
export type PatternFill = ValueOf<typeof PATTERN_FILL>;

/** A stroke stores the same in another order. */
export const STROKE_PATTERN_FILL: Setting<PatternFill> = group({
  pattern: PATTERN_PARTS.pattern,
  scale: PATTERN_PARTS.scale,
  alignWithLayer: linkAt("Lnkd"),
  angle: PATTERN_PARTS.angle,
  offset: PATTERN_PARTS.offset,
});

/** The point that moves with the layer, from which patterns that are linked to it start. */
function referencePoint(layer: Layer): Point {
  const reader = layer.reader("fxrp");
  return { x: reader?.f64() ?? 0, y: reader?.f64() ?? 0 };
}

/** A pattern in the document's own model is taken to be in its profile. */
function tileIn(space: ColorSpace, { model, raster }: Pattern): Raster {
  const profile = model === space.model ? space.profile : undefined;
  return convertRaster(raster, colorSpace(model, depthOf(raster.colors[0]), profile), space);
}

/** Undefined, after a warning, if the file does not hold the pattern. */
export function patternPaint(fill: PatternFill, { layer, warn }: Painted): Paint | undefined {
  const { file, space } = layer.document;
  const decode = findPattern(file, fill.pattern.id);
  if (!decode) return void warn("not_rendered", `The pattern "${fill.pattern.name}" is not in the file`, layer.name);
  const finite = (value: number): number => (Number.isFinite(value) ? value : 0);
  const { x, y } = fill.alignWithLayer ? referencePoint(layer) : { x: 0, y: 0 };
  const tiling = {
    origin: { x: finite(x + fill.offset.horizontal), y: finite(y + fill.offset.vertical) },
    scale: withinSlider(fill.scale || 100) / 100,
    degrees: fill.angle,
  };
  let paint: Paint | undefined;
  return (surface) => {
    paint ??= inLayer(layer, () => tilePaint(tileIn(space, decode()), tiling));
    paint(surface);
  };
}
