import type { Color } from "../../color/convert.js";
import { Descriptor, type Value, values } from "../../psd/descriptor.js";
import {
  FULL_LOCATION,
  GRADIENT_STYLES,
  type Gradient,
  INTERPOLATION_CODES,
  type Interpolation,
  readGradient,
  type Stop,
} from "../../psd/gradients.js";
import type { GradientSetting } from "../../schema/effect-requests.js";
import { type Codec, choice, color, colorOfJson, degrees, flag, offset, percent, rgbJson } from "../codecs.js";
import { group, type Setting, setting, type ValueOf } from "../settings.js";

// The settings of a gradient in a fill layer, an overlay, a stroke or a glow.

interface Place {
  location: number;
  midpoint?: number;
}

const OPAQUE = [0, 100].map((location) => ({ location, opacity: 100 }));
const BLACK_TO_WHITE: GradientSetting = {
  colorStops: [0, 255].map((level, i) => ({
    color: { rgb: { red: level, green: level, blue: level } },
    location: i * 100,
  })),
};

function stopList<T>(classId: string, stops: readonly Stop<T>[], items: (value: T) => Record<string, Value>): Value {
  const stored = ({ location, midpoint, value }: Stop<T>): Descriptor =>
    new Descriptor(classId, items(value))
      .set("Lctn", values.integer(Math.round(location * FULL_LOCATION)))
      .set("Mdpn", values.integer(Math.round(midpoint * 100)));
  return values.list(stops.toSorted((a, b) => a.location - b.location).map((stop) => values.object(stored(stop))));
}

function stopAt<T>({ location, midpoint = 50 }: Place, value: T): Stop<T> {
  return { location: location / 100, midpoint: midpoint / 100, value };
}

function placeOf({ location, midpoint }: Stop<unknown>): Required<Place> {
  return { location: Math.round(location * 10_000) / 100, midpoint: Math.round(midpoint * 100) };
}

/** A request cannot give a noise gradient, which has no stops. */
const gradient: Codec<Gradient, GradientSetting> = {
  read(descriptor, key) {
    const stored = descriptor.object(key);
    return stored && readGradient(stored);
  },
  write(given) {
    if (given.form === "noise") throw new Error("A noise gradient is only ever read");
    const colorItems = (value: Color): Record<string, Value> => ({
      "Clr ": color.write(value),
      Type: values.enum("Clry", "UsrS"),
    });
    return values.object(
      new Descriptor("Grdn", {
        "Nm  ": values.text(given.name),
        GrdF: values.enum("GrdF", "CstS"),
        Intr: values.double(Math.round(given.smoothness * FULL_LOCATION)),
        Clrs: stopList("Clrt", given.colors, colorItems),
        Trns: stopList("TrnS", given.opacities, (opacity) => ({ Opct: values.percent(Math.round(opacity * 100)) })),
      }),
    );
  },
  fromJson: ({ colorStops, opacityStops = OPAQUE, smoothness = 100 }) => ({
    form: "stops",
    name: "Custom",
    smoothness: smoothness / 100,
    colors: colorStops.map((stop) => stopAt(stop, colorOfJson(stop.color))),
    opacities: opacityStops.map((stop) => stopAt(stop, stop.opacity / 100)),
  }),
  toJson(stored) {
    if (stored.form === "noise") return undefined;
    return {
      colorStops: stored.colors.map((stop) => ({ ...placeOf(stop), color: rgbJson(stop.value) })),
      opacityStops: stored.opacities.map((stop) => ({ ...placeOf(stop), opacity: Math.round(stop.value * 100) })),
      smoothness: Math.round(stored.smoothness * 100),
    };
  },
};

export const GRADIENT = setting("Grad", gradient, gradient.fromJson(BLACK_TO_WHITE));

const METHOD_KEYS = ["gradientsInterpolationMethod", "gs99"] as const;

/** Photoshop has two keys for the method. Either is read, and `key` is written. */
export function methodAt(key: (typeof METHOD_KEYS)[number]): Setting<Interpolation> {
  const codec = choice("gradientInterpolationMethodType", INTERPOLATION_CODES);
  const read = (effect: Descriptor): Interpolation =>
    METHOD_KEYS.map((either) => codec.read(effect, either)).find(Boolean) ?? "classic";
  return { ...setting(key, codec, "classic"), read };
}

const SHAPE = {
  angle: setting("Angl", degrees, 90, 0),
  style: setting("Type", choice("GrdT", { ...GRADIENT_STYLES, shape_burst: "shapeburst" }), "linear"),
  reverse: setting("Rvrs", flag, false),
  dither: setting("Dthr", flag, false),
};
const ALIGNED = setting("Algn", flag, true);
const SCALE = setting("Scl ", percent, 100);
const OFFSET = setting("Ofst", offset(values.percent), { horizontal: 0, vertical: 0 });

export const GRADIENT_FILL = group({
  gradient: GRADIENT,
  ...SHAPE,
  method: methodAt("gs99"),
  alignWithLayer: ALIGNED,
  scale: SCALE,
  offset: OFFSET,
});

export type GradientFill = ValueOf<typeof GRADIENT_FILL>;

/** A stroke stores the same in another order. */
export const STROKE_GRADIENT_FILL: Setting<GradientFill> = group({
  gradient: GRADIENT,
  method: methodAt("gradientsInterpolationMethod"),
  ...SHAPE,
  scale: SCALE,
  alignWithLayer: ALIGNED,
  offset: OFFSET,
});
