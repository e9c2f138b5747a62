import type { ColorSpace } from "../color/color-space.js";
import { kernels } from "../kernels/kernels.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { type Adjustment, type AdjustmentKind, storeBlock } from "./kind.js";
import { merged } from "./requests.js";
import { gammaOf, uniformAdjustment } from "./tones.js";

export interface Exposure {
  type: "exposure";
  /** In stops. */
  exposure: number;
  offset: number;
  gamma: number;
}

function prepare({ exposure, offset, gamma }: Exposure, space: ColorSpace): Adjustment {
  const gain = 2 ** exposure;
  if (space.depth === 32) {
    return ({ colors }) => {
      for (const plane of colors)
        kernels.raise(plane.scaleAndOffset(gain, offset).pointer, plane.bytes, 1 / gamma, false);
    };
  }
  const encoding = gammaOf(space);
  return uniformAdjustment(space, (value) => Math.max(0, value ** encoding * gain + offset) ** (1 / gamma / encoding));
}

export const exposure: AdjustmentKind<Exposure> = {
  classIds: ["Exps", "exposure"],
  fromDescriptor: (descriptor, old) => ({
    type: "exposure",
    exposure: descriptor.number("Exps") ?? old?.exposure ?? 0,
    offset: descriptor.number("Ofst") ?? old?.offset ?? 0,
    gamma: descriptor.number("gammaCorrection") ?? old?.gamma ?? 1,
  }),
  read(reader) {
    reader.skip(2);
    // Six digits give back the decimal that was stored as a single-precision float.
    const decimal = (): number => Number(reader.f32().toPrecision(6));
    return { type: "exposure", exposure: decimal(), offset: decimal(), gamma: decimal() };
  },
  write: (layer, { exposure, offset, gamma }) =>
    storeBlock(layer, "expA", new ByteWriter().u16(1).f32(exposure).f32(offset).f32(gamma)),
  prepare,
  fromRequest: (old, { exposure: { exposureValue, offset, gammaCorrection } = {} }) =>
    merged(old, { exposure: exposureValue, offset, gamma: gammaCorrection }),
  toRequest: ({ exposure, offset, gamma }) => ({
    exposure: { exposureValue: exposure, offset, gammaCorrection: gamma },
  }),
};
