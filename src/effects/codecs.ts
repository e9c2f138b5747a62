import type { BlendMode } from "../base/blend-modes.js";
import { colorSpace } from "../color/color-space.js";
import { type Color, colorIn, rgbColor } from "../color/convert.js";
import { blendEnumOf, blendModeOf } from "../psd/blend-keys.js";
import { Descriptor, type Value, values } from "../psd/descriptor.js";
import { readColor, rgbDescriptor } from "../psd/descriptor-colors.js";
import { clamp01 } from "../raster/table.js";
import type { Rgb } from "../schema/common.js";

/** One type of setting, between a descriptor's value, our own, and the JSON of requests and manifests. */
export interface Codec<Own, Json = Own> {
  read(descriptor: Descriptor, key: string): Own | undefined;
  write(value: Own): Value;
  fromJson(json: Json): Own;
  /** Undefined for a value that a request cannot give. */
  toJson(value: Own): Json | undefined;
  /** Follows a resize, for what is measured in pixels. */
  scale?(descriptor: Descriptor, key: string, factor: number): void;
}

/** The half of a codec whose JSON is our own value. */
export function asItIs<Own>(): Pick<Codec<Own>, "fromJson" | "toJson"> {
  return { fromJson: (json) => json, toJson: (value) => value };
}

function finiteAt(descriptor: Descriptor, key: string): number | undefined {
  const value = descriptor.number(key);
  return value === undefined || Number.isFinite(value) ? value : 0;
}

function amount(unit: string): Codec<number> {
  return { ...asItIs(), read: finiteAt, write: (value) => values.unit(unit, value), toJson: Math.round };
}

export const percent = amount("#Prc");
export const degrees = amount("#Ang");

/** A percentage, which we hold from 0 to 1. */
export const share: Codec<number> = {
  read: (descriptor, key) => (descriptor.has(key) ? clamp01((descriptor.number(key) ?? 0) / 100) : undefined),
  write: (value) => values.percent(Math.round(value * 100)),
  fromJson: (json) => json / 100,
  toJson: (value) => Math.round(value * 100),
};

/** Spread and choke are shares of the size, though Photoshop marks them as pixels. */
export const shareOfSize: Codec<number> = { ...share, write: (value) => values.pixels(Math.round(value * 100)) };

/** A length, which a resize keeps within the range of Photoshop's slider. */
export function pixels(least: number, most: number): Codec<number> {
  return {
    ...amount("#Pxl"),
    scale: (descriptor, key, factor) =>
      descriptor.updateNumber(key, (length) => Math.max(least, Math.min(most, Math.round(length * factor)))),
  };
}

/** A length that is drawn in whole pixels. */
export function wholePixels(least: number, most: number): Codec<number> {
  const read: Codec<number>["read"] = (descriptor, key) =>
    descriptor.has(key) ? Math.max(0, Math.round(descriptor.number(key) || 0)) : undefined;
  return { ...pixels(least, most), read };
}

export const flag: Codec<boolean> = {
  ...asItIs(),
  write: values.bool,
  read: (descriptor, key) => descriptor.bool(key),
};

/** Each choice has the code that we write, and then any long names that files have in its place. */
export function choice<Name extends string>(
  type: string,
  terms: Record<Name, string | readonly string[]>,
): Codec<Name> {
  const spellings = (name: Name): string[] => [terms[name]].flat() as string[];
  const names = Object.keys(terms) as Name[];
  return {
    ...asItIs(),
    write: (name) => values.enum(type, spellings(name)[0]),
    read: (descriptor, key) => names.find((name) => [name, ...spellings(name)].includes(descriptor.enum(key) ?? "")),
  };
}

/** A mode that we do not know keeps its spelling, for the warning. */
export type EffectMode = BlendMode | { unknown: string };

export const mode: Codec<EffectMode, BlendMode> = {
  read(descriptor, key) {
    const spelling = descriptor.enum(key);
    return spelling === undefined ? undefined : (blendModeOf(spelling) ?? { unknown: spelling });
  },
  write: (name) => values.enum("BlnM", typeof name === "string" ? blendEnumOf(name) : name.unknown),
  fromJson: (name) => (name === "pass_through" ? "normal" : name),
  toJson: (name) => (typeof name === "string" ? name : undefined),
};

export function rgbJson(stored: Color): { rgb: Required<Rgb> } {
  const [red, green, blue] = colorIn(stored, colorSpace("rgb", 8)).map((value) => Math.round(value * 255));
  return { rgb: { red, green, blue } };
}

export function colorOfJson({ rgb: { red = 0, green = 0, blue = 0 } }: { rgb: Rgb }): Color {
  return rgbColor(red, green, blue);
}

export const BLACK = rgbColor(0, 0, 0);
export const WHITE = rgbColor(255, 255, 255);

/** Null for a colour book's entry, which holds no components. */
export const color: Codec<Color | null, { rgb: Rgb }> = {
  read: (descriptor, key) => readColor(descriptor.object(key)),
  write(value) {
    const { red = 0, green = 0, blue = 0 } = rgbJson(value ?? BLACK).rgb;
    return values.object(rgbDescriptor(red, green, blue));
  },
  fromJson: colorOfJson,
  toJson: (value) => (value ? rgbJson(value) : undefined),
};

export interface Offset {
  horizontal: number;
  vertical: number;
}

export function offset(coordinate: (value: number) => Value): Codec<Offset> {
  return {
    ...asItIs(),
    write: ({ horizontal, vertical }) =>
      values.object(new Descriptor("Pnt ", { Hrzn: coordinate(horizontal), Vrtc: coordinate(vertical) })),
    read(descriptor, key) {
      const stored = descriptor.object(key);
      return stored && { horizontal: finiteAt(stored, "Hrzn") ?? 0, vertical: finiteAt(stored, "Vrtc") ?? 0 };
    },
  };
}
