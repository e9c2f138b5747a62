import type { ColorSpace } from "../color/color-space.js";
import { rgbColor } from "../color/convert.js";
import { gradientTable } from "../effects/paints/gradient-table.js";
import { readBinaryColor, writeBinaryColor } from "../psd/binary-colors.js";
import type { ByteReader } from "../psd/byte-reader.js";
import { ByteWriter } from "../psd/byte-writer.js";
import {
  FULL_LOCATION,
  type Gradient,
  INTERPOLATION_CODES,
  type Interpolation,
  interpolationOf,
  type NoiseGradient,
  readGradient,
  type Stop,
  type StopGradient,
} from "../psd/gradients.js";
import { lookUp, tabulate } from "../raster/table.js";
import type { AdjustmentsEdit } from "../schema/adjustments.js";
import { FULL_COMPONENT } from "../schema/constants.js";
import { type Adjustment, type AdjustmentKind, storeBlock, writeShorts } from "./kind.js";
import { describeStops, merged } from "./requests.js";
import { lumaOf } from "./tones.js";

export interface GradientMap {
  type: "gradient_map";
  gradient: Gradient;
  interpolation: Interpolation;
  reversed: boolean;
  dithered: boolean;
}

const ends = <T>(first: T, last: T): Stop<T>[] =>
  [first, last].map((value, location) => ({ location, midpoint: 0.5, value }));

const BLACK_TO_WHITE: StopGradient = {
  form: "stops",
  name: "Black, White",
  smoothness: 1,
  colors: ends(rgbColor(0, 0, 0), rgbColor(255, 255, 255)),
  opacities: ends(1, 1),
};

// The block has room for both forms of gradient, and a flag that says which one counts.
const UNUSED_NOISE: NoiseGradient = {
  form: "noise",
  name: "",
  seed: 0,
  roughness: 0.5,
  model: "rgb",
  minimum: [0, 0, 0, 0],
  maximum: [1, 1, 1, 1],
  restrictsColors: true,
  addsTransparency: false,
};
const NOISE_MODELS = { rgb: 3, hsb: 4, lab: 6 } as const;
const FULL_RANGE = 32768;

function readStops<T>(reader: ByteReader, value: () => T): Stop<T>[] {
  return Array.from({ length: reader.u16() }, () => ({
    location: reader.u32() / FULL_LOCATION,
    midpoint: reader.u32() / 100,
    value: value(),
  }));
}

function writeStops<T>(writer: ByteWriter, stops: Stop<T>[], writeValue: (value: T) => void): void {
  writer.u16(stops.length);
  for (const { location, midpoint, value } of stops) {
    writer.u32(Math.round(location * FULL_LOCATION)).u32(Math.round(midpoint * 100));
    writeValue(value);
  }
}

function readNoise(reader: ByteReader, name: string): NoiseGradient {
  const [seed, addsTransparency, restrictsColors] = [reader.u32(), reader.u16() !== 0, reader.u16() !== 0];
  const [roughness, code] = [reader.u32() / FULL_LOCATION, reader.u16()];
  const [minimum, maximum] = [0, 1].map(() => [0, 1, 2, 3].map(() => reader.u16() / FULL_RANGE));
  const model = code === NOISE_MODELS.hsb ? "hsb" : code === NOISE_MODELS.lab ? "lab" : "rgb";
  return { form: "noise", name, seed, roughness, model, minimum, maximum, restrictsColors, addsTransparency };
}

function writeNoise(writer: ByteWriter, noise: NoiseGradient): void {
  writer.u32(noise.seed).u16(Number(noise.addsTransparency)).u16(Number(noise.restrictsColors));
  writer.u32(Math.round(noise.roughness * FULL_LOCATION)).u16(NOISE_MODELS[noise.model]);
  const ranges = [noise.minimum, noise.maximum].flatMap((end) => [0, 1, 2, 3].map((c) => (end[c] ?? 0) * FULL_RANGE));
  writeShorts(writer, [...ranges, 0]);
}

function prepare(settings: GradientMap, space: ColorSpace): Adjustment {
  const { colors } = gradientTable(settings.gradient, space, settings);
  // At 8 bits the luma is a whole level.
  const tables = colors.map((table) =>
    space.depth === 8 ? tabulate(256, (luma) => table[Math.round(luma * (table.length - 1))]) : table,
  );
  return (surface) => {
    const luma = lumaOf(surface, space);
    for (const [c, plane] of surface.colors.entries()) lookUp(plane, luma, tables[c]);
  };
}

function stopOf<T>({ location, midpoint = 50 }: { location: number; midpoint?: number }, value: T): Stop<T> {
  return { location: location / FULL_LOCATION, midpoint: midpoint / 100, value };
}

function fromRequest(old: GradientMap, edit: AdjustmentsEdit): GradientMap {
  const inOrder = <T>(stops: Stop<T>[] | undefined): Stop<T>[] | undefined =>
    stops?.sort((a, b) => a.location - b.location);
  const start = old.gradient.form === "stops" ? old.gradient : BLACK_TO_WHITE;
  const gradient = merged(start, {
    name: "Custom",
    colors: inOrder(
      edit.colorStops?.map((stop) =>
        stopOf(stop, { model: "rgb", values: stop.color.components.map((value) => value / FULL_COMPONENT) } as const),
      ),
    ),
    opacities: inOrder(edit.transparencyStops?.map((stop) => stopOf(stop, stop.opacity / 100))),
    smoothness: edit.interpolation === undefined ? undefined : edit.interpolation / FULL_LOCATION,
  });
  const { interpolationMethod: interpolation, reverse: reversed, dither: dithered } = edit;
  return merged(old, { gradient, interpolation, reversed, dithered });
}

export const gradientMap: AdjustmentKind<GradientMap> = {
  classIds: ["GrMp", "GdMp", "gradientMapEvent", "gradientMapClass"],
  fromDescriptor(descriptor, old) {
    const method = descriptor.enum("gradientsInterpolationMethod");
    const gradient = descriptor.object("Grad");
    return {
      type: "gradient_map",
      gradient: gradient ? readGradient(gradient) : (old?.gradient ?? BLACK_TO_WHITE),
      interpolation: old && !method ? old.interpolation : interpolationOf(method),
      reversed: descriptor.bool("Rvrs") ?? old?.reversed ?? false,
      dithered: descriptor.bool("Dthr") ?? old?.dithered ?? false,
    };
  },
  read(reader) {
    const [version, reversed, dithered] = [reader.u16(), reader.u8() !== 0, reader.u8() !== 0];
    const interpolation = interpolationOf(version >= 3 ? reader.key() : undefined);
    const name = reader.unicode();
    const colors = readStops(reader, () => {
      const color = readBinaryColor(reader);
      reader.skip(2);
      return color;
    });
    const opacities = readStops(reader, () => reader.u16() / 255);
    const [, smoothness, , isNoise] = [reader.u16(), reader.u16() / FULL_LOCATION, reader.u16(), reader.u16()];
    const gradient: Gradient = isNoise
      ? readNoise(reader, name)
      : { form: "stops", name, smoothness, colors, opacities };
    return { type: "gradient_map", gradient, interpolation, reversed, dithered };
  },
  write(layer, { gradient, interpolation, reversed, dithered }) {
    const isNoise = gradient.form === "noise";
    const { colors, opacities, smoothness } = isNoise ? BLACK_TO_WHITE : gradient;
    const writer = new ByteWriter().u16(interpolation === "classic" ? 1 : 3);
    writer.u8(Number(reversed)).u8(Number(dithered));
    if (interpolation !== "classic") writer.key(INTERPOLATION_CODES[interpolation]);
    writer.unicode(`${gradient.name}\0`);
    writeStops(writer, colors, (color) => writeBinaryColor(writer, color).u16(0));
    writeStops(writer, opacities, (opacity) => writer.u16(Math.round(opacity * 255)));
    writeShorts(writer, [2, smoothness * FULL_LOCATION, 32, Number(isNoise)]);
    writeNoise(writer, isNoise ? gradient : UNUSED_NOISE);
    storeBlock(layer, "grdm", writer);
  },
  prepare,
  requestType: "gradient_map_custom_stops",
  fromRequest,
  toRequest({ gradient, interpolation: interpolationMethod, reversed: reverse, dithered: dither }) {
    if (gradient.form === "noise") return {};
    return { type: "gradient_map_custom_stops", ...describeStops(gradient), interpolationMethod, reverse, dither };
  },
};
