import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { type Color, colorIn, labColor } from "../color/convert.js";
import { profilePrimaries } from "../color/icc.js";
import { apply3, invert3 } from "../color/oklab.js";
import { SRGB_PRIMARIES } from "../color/standard-profiles.js";
import { kernels } from "../kernels/kernels.js";
import { readBinaryColor, writeBinaryColor } from "../psd/binary-colors.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { readColor } from "../psd/descriptor-colors.js";
import { mixing } from "./channel-mixer.js";
import { type Adjustment, type AdjustmentKind, storeBlock } from "./kind.js";
import { inLinearLight, lumaOf } from "./tones.js";

export interface PhotoFilter {
  type: "photo_filter";
  color: Color;
  /** In percent. */
  density: number;
  preserveLuminosity: boolean;
}

const WARMING_FILTER = labColor(67.06, 32, 120);

const AXES = [0, 1, 2];

/** Multiplies X, Y and Z by the filter's, as shares of white's. */
function prepare(settings: PhotoFilter, space: ColorSpace): Adjustment {
  const rgb = space.model === "rgb" ? space : colorSpace("rgb", space.depth);
  const primaries = (rgb.profile && profilePrimaries(rgb.profile)) || SRGB_PRIMARIES;
  const toXyz = AXES.map((axis) => primaries.map((primary) => primary[axis]));
  const [filter, white] = [colorIn(settings.color, { ...rgb, depth: 32 }), [1, 1, 1]].map((color) =>
    apply3(toXyz, color),
  );
  const passed = AXES.map((axis) => 1 + (settings.density / 100) * (filter[axis] / white[axis] - 1));
  const gain = settings.preserveLuminosity && space.depth === 32 ? 1 / Math.max(1e-6, passed[1]) : 1;
  const rows = invert3(toXyz).map((row) => {
    const filtered = row.map((weight, axis) => weight * passed[axis] * gain);
    return apply3(primaries, filtered);
  });
  const tint = inLinearLight(rgb, mixing(rows, rgb));
  if (!settings.preserveLuminosity || space.depth === 32) return tint;
  return (surface) => {
    const luma = lumaOf(surface, rgb);
    tint(surface);
    kernels.imposeLuma(surface.colors[0].pointer, luma.bytes, luma.pointer);
  };
}

export const photoFilter: AdjustmentKind<PhotoFilter> = {
  classIds: ["photoFilter"],
  fromDescriptor: (descriptor, old) => ({
    type: "photo_filter",
    color: readColor(descriptor.object("Clr ")) ?? old?.color ?? WARMING_FILTER,
    density: descriptor.number("Dnst") ?? old?.density ?? 25,
    preserveLuminosity: descriptor.bool("PrsL") ?? old?.preserveLuminosity ?? true,
  }),
  read(reader) {
    const hundredths = (): number => reader.i32() / 100;
    const color = reader.u16() === 3 ? labColor(hundredths(), hundredths(), hundredths()) : readBinaryColor(reader);
    return { type: "photo_filter", color, density: reader.u32(), preserveLuminosity: reader.u8() !== 0 };
  },
  write(layer, { color, density, preserveLuminosity }) {
    const writer = writeBinaryColor(new ByteWriter().u16(2), color);
    storeBlock(layer, "phfl", writer.u32(density).u8(Number(preserveLuminosity)));
  },
  prepare,
  models: ["rgb"],
  roughly: ["cmyk", "lab"],
};
