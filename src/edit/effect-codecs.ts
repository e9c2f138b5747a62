import type { BlendMode } from "../base/blend-modes.js";
import { colorSpace } from "../color/color-space.js";
import { type Color, colorIn } from "../color/convert.js";
import { blendEnumOf, blendModeOf } from "../psd/blend-keys.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { readColor, rgbDescriptor } from "../psd/descriptor-colors.js";
import { FULL_LOCATION, readGradient, type Stop } from "../psd/gradients.js";
import type { Rgb } from "../schema/common.js";
import type { Contour, GradientSetting } from "../schema/effect-requests.js";

/** One kind of setting, between a request's JSON and a descriptor's value. */
export interface Codec<T> {
  write(setting: T): Value;
  read(descriptor: Descriptor, key: string): T | undefined;
}

function amount(unit: string): Codec<number> {
  return {
    write: (value) => values.unit(unit, value),
    read: (descriptor, key) => (descriptor.has(key) ? Math.round(descriptor.number(key) ?? 0) : undefined),
  };
}

export const pixels = amount("#Pxl");
export const percent = amount("#Prc");
export const degrees = amount("#Ang");

export const flag: Codec<boolean> = { write: values.bool, read: (descriptor, key) => descriptor.bool(key) };

export function choice(type: string, codes: Record<string, string>): Codec<string> {
  return {
    write: (name) => values.enum(type, codes[name]),
    read: (descriptor, key) => Object.keys(codes).find((name) => codes[name] === descriptor.enum(key)),
  };
}

export const mode: Codec<BlendMode> = {
  write: (name) => values.enum("BlnM", blendEnumOf(name === "pass_through" ? "normal" : name)),
  read: (descriptor, key) => blendModeOf(descriptor.enum(key) ?? ""),
};

function rgbOf(stored: Color): { rgb: Rgb } {
  const [red, green, blue] = colorIn(stored, colorSpace("rgb", 8)).map((value) => Math.round(value * 255));
  return { rgb: { red, green, blue } };
}

export const color: Codec<{ rgb: Rgb }> = {
  write: ({ rgb: { red = 0, green = 0, blue = 0 } }) => values.object(rgbDescriptor(red, green, blue)),
  read: (descriptor, key) => {
    const stored = readColor(descriptor.object(key));
    return stored && rgbOf(stored);
  },
};

export function point(coordinate: (value: number) => Value): Codec<{ horizontal: number; vertical: number }> {
  return {
    write: ({ horizontal, vertical }) =>
      values.object(new Descriptor("Pnt ", { Hrzn: coordinate(horizontal), Vrtc: coordinate(vertical) })),
    read: (descriptor, key) => {
      const stored = descriptor.object(key);
      return stored && { horizontal: stored.number("Hrzn") ?? 0, vertical: stored.number("Vrtc") ?? 0 };
    },
  };
}

export const LINEAR_CONTOUR: Contour = {
  name: "Linear",
  curve: [0, 255].map((level) => ({ horizontal: level, vertical: level, continuity: true })),
};

export function isUsable({ curve }: Contour): boolean {
  return curve.length >= 2 && curve.length <= 16;
}

export const contour: Codec<Contour> = {
  write: (given) => {
    const { name, curve } = isUsable(given) ? given : LINEAR_CONTOUR;
    const points = curve
      .toSorted((a, b) => a.horizontal - b.horizontal)
      .map(({ horizontal, vertical, continuity }) => {
        const stored = new Descriptor("CrPt", { Hrzn: values.double(horizontal), Vrtc: values.double(vertical) });
        return values.object(curve.length > 2 ? stored.set("Cnty", values.bool(continuity)) : stored);
      });
    return values.object(new Descriptor("ShpC", { "Nm  ": values.text(name), "Crv ": values.list(points) }));
  },
  read: (descriptor, key) => {
    const stored = descriptor.object(key);
    const curve = stored?.objects("Crv ").map((at) => ({
      horizontal: at.number("Hrzn") ?? 0,
      vertical: at.number("Vrtc") ?? 0,
      continuity: at.bool("Cnty") ?? true,
    }));
    // Built-in names are stored as "$$$/key=Name".
    return curve && { name: stored?.text("Nm  ")?.replace(/^\$\$\$.*=/, "") ?? "Custom", curve };
  },
};

const OPAQUE = [0, 100].map((location) => ({ location, opacity: 100 }));

function stopList<T extends { location: number; midpoint?: number }>(
  classId: string,
  stops: readonly T[],
  items: (stop: T) => Record<string, Value>,
): Value {
  const stored = (stop: T): Descriptor =>
    new Descriptor(classId, items(stop))
      .set("Lctn", values.integer(Math.round((stop.location / 100) * FULL_LOCATION)))
      .set("Mdpn", values.integer(stop.midpoint ?? 50));
  return values.list(stops.toSorted((a, b) => a.location - b.location).map((stop) => values.object(stored(stop))));
}

function placeOf({ location, midpoint }: Stop<unknown>): { location: number; midpoint: number } {
  return { location: Math.round(location * 10_000) / 100, midpoint: Math.round(midpoint * 100) };
}

/** A noise gradient has no stops, and so reads as nothing. */
export const gradient: Codec<GradientSetting> = {
  write: ({ colorStops, opacityStops = OPAQUE, smoothness = 100 }) =>
    values.object(
      new Descriptor("Grdn", {
        "Nm  ": values.text("Custom"),
        GrdF: values.enum("GrdF", "CstS"),
        Intr: values.double(Math.round((smoothness / 100) * FULL_LOCATION)),
        Clrs: stopList("Clrt", colorStops, (stop) => ({
          "Clr ": color.write(stop.color),
          Type: values.enum("Clry", "UsrS"),
        })),
        Trns: stopList("TrnS", opacityStops, (stop) => ({ Opct: values.percent(stop.opacity) })),
      }),
    ),
  read: (descriptor, key) => {
    const object = descriptor.object(key);
    const stored = object && readGradient(object);
    if (stored?.form !== "stops") return undefined;
    return {
      colorStops: stored.colors.map((stop) => ({ ...placeOf(stop), color: rgbOf(stop.value) })),
      opacityStops: stored.opacities.map((stop) => ({ ...placeOf(stop), opacity: Math.round(stop.value * 100) })),
      smoothness: Math.round(stored.smoothness * 100),
    };
  },
};

/** A pattern that the file holds. */
export const pattern: Codec<{ id: string }> = {
  write: ({ id }) => values.object(new Descriptor("Ptrn", { "Nm  ": values.text("Pattern"), Idnt: values.text(id) })),
  read: (descriptor, key) => {
    const id = descriptor.object(key)?.text("Idnt");
    return id === undefined ? undefined : { id };
  },
};
