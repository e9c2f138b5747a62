import type { ColorSpace } from "../color/color-space.js";
import { kernels } from "../kernels/kernels.js";
import { Descriptor, values } from "../psd/descriptor.js";
import { readVersionedDescriptor } from "../psd/descriptor-codec.js";
import { mixing } from "./channel-mixer.js";
import type { Adjustment, AdjustmentKind } from "./kind.js";
import { merged } from "./requests.js";
import { inLinearLight, inTurn } from "./tones.js";

export interface Vibrance {
  type: "vibrance";
  /** From -100 to 100, as is `saturation`. */
  vibrance: number;
  saturation: number;
  /** False for "Color and Vibrance", the newer method that shares the block. */
  isLegacy: boolean;
}

function fromDescriptor(descriptor: Descriptor, old?: Vibrance): Vibrance {
  return {
    type: "vibrance",
    vibrance: descriptor.number("vibrance") ?? old?.vibrance ?? 0,
    saturation: descriptor.number("Strt") ?? old?.saturation ?? 0,
    isLegacy: descriptor.bool("useLegacy") ?? old?.isLegacy ?? true,
  };
}

/** The grey that the Saturation slider moves colours to or from, in any profile. */
const GRAY = [0.288, 0.712, 0];

function prepare(settings: Vibrance, space: ColorSpace): Adjustment {
  const [amount, saturation] = [settings.vibrance / 100, settings.saturation / 100];
  const vibrate: Adjustment = ({ colors: [{ pointer, bytes }] }) => {
    if (amount !== 0) kernels.vibrate(pointer, bytes, amount, 0.64 * Math.abs(amount) ** 1.6);
  };
  const rows = GRAY.map((_, c) => GRAY.map((weight, i) => (i === c ? 1 + saturation : 0) - saturation * weight));
  return inLinearLight(space, inTurn(vibrate, mixing(rows, space)));
}

export const vibrance: AdjustmentKind<Vibrance> = {
  classIds: ["vibrance"],
  fromDescriptor,
  read: (reader) => fromDescriptor(readVersionedDescriptor(reader)),
  write(layer, { vibrance, saturation }) {
    const descriptor = layer.descriptor("vibA") ?? new Descriptor();
    descriptor.set("vibrance", values.integer(vibrance)).set("Strt", values.integer(saturation));
    layer.setDescriptor("vibA", descriptor);
  },
  prepare,
  models: ["rgb"],
  roughly: ["cmyk", "lab"],
  caveat: ({ isLegacy }) =>
    isLegacy ? undefined : "Color and Vibrance is drawn as Vibrance, without its temperature and tint",
  fromRequest: (old, { vibrance, saturation }) => merged(old, { vibrance, saturation }),
  toRequest: ({ vibrance, saturation }) => ({ vibrance, saturation }),
};
