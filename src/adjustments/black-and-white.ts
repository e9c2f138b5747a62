import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { type Color, colorIn, rgbColor } from "../color/convert.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { readVersionedDescriptor } from "../psd/descriptor-codec.js";
import { readColor, rgbDescriptor } from "../psd/descriptor-colors.js";
import { KernelPlane } from "../raster/surface.js";
import type { Adjustment, AdjustmentKind } from "./kind.js";

export interface BlackAndWhite {
  type: "black_and_white";
  /** How light reds, yellows, greens, cyans, blues and magentas become, in percent. */
  weights: number[];
  tint?: Color;
}

const DEFAULT_WEIGHTS = { "Rd  ": 40, Yllw: 60, "Grn ": 40, "Cyn ": 60, "Bl  ": 20, Mgnt: 80 };
const DEFAULT_TINT = rgbColor(225, 211, 179);

function fromDescriptor(descriptor: Descriptor, old?: BlackAndWhite): BlackAndWhite {
  const isTinted = descriptor.bool("useTint") ?? old?.tint !== undefined;
  const tint = readColor(descriptor.object("tintColor")) ?? old?.tint ?? DEFAULT_TINT;
  return {
    type: "black_and_white",
    weights: Object.entries(DEFAULT_WEIGHTS).map(
      ([key, usual], i) => descriptor.number(key) ?? old?.weights[i] ?? usual,
    ),
    tint: isTinted ? tint : undefined,
  };
}

function prepare({ weights, tint }: BlackAndWhite, space: ColorSpace): Adjustment {
  const shares = Float32Array.from(weights, (percent) => percent / 100);
  const color = tint && colorIn(tint, space);
  return ({ area, colors }) => {
    const gray = new KernelPlane(area);
    kernels.weighHues(gray.pointer, colors[0].pointer, gray.bytes, upload(shares));
    for (const [c, plane] of colors.slice(0, 3).entries()) {
      if (color) plane.fill(color[c]);
      else plane.copyFrom(gray);
    }
    if (color) kernels.imposeLuma(colors[0].pointer, gray.bytes, gray.pointer);
  };
}

export const blackAndWhite: AdjustmentKind<BlackAndWhite> = {
  classIds: ["BanW", "blackAndWhite"],
  fromDescriptor,
  read: (reader) => fromDescriptor(readVersionedDescriptor(reader)),
  write(layer, { weights, tint }) {
    const [red, green, blue] = colorIn(tint ?? DEFAULT_TINT, colorSpace("rgb", 16)).map((value) => value * 255);
    const items = {
      ...Object.fromEntries(Object.keys(DEFAULT_WEIGHTS).map((key, i) => [key, values.integer(weights[i])])),
      useTint: values.bool(tint !== undefined),
      tintColor: values.object(rgbDescriptor(red, green, blue)),
      bwPresetKind: values.integer(1),
      blackAndWhitePresetFileName: values.text(""),
    };
    layer.setDescriptor("blwh", new Descriptor("null", items));
  },
  prepare,
  models: ["rgb"],
  roughly: ["lab"],
};
