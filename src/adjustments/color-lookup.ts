import { corruptFile } from "../base/errors.js";
import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { convertPlanes } from "../color/convert.js";
import { applyLink } from "../color/engine.js";
import { linkShape } from "../color/icc.js";
import type { Descriptor } from "../psd/descriptor.js";
import { readVersionedDescriptor } from "../psd/descriptor-codec.js";
import { deinterleave, interleave } from "../raster/interleave.js";
import { cubeAdjustment } from "./cube.js";
import type { Adjustment, AdjustmentKind } from "./kind.js";
import { UNCHANGED } from "./tones.js";

export interface ColorLookup {
  type: "color_lookup";
  name: string;
  /** The device link or abstract ICC profile that Photoshop makes of any table. Without it nothing changes. */
  profile?: Uint8Array;
  /** All that is stored, the table's own file included. */
  descriptor: Descriptor;
}

function fromDescriptor(descriptor: Descriptor): ColorLookup {
  return { type: "color_lookup", name: descriptor.text("Nm  ") ?? "", profile: descriptor.data("profile"), descriptor };
}

/** A coarse table is sampled on a multiple of its own grid, so that its nodes stay exact. */
const GRID_SIZES = { least: 17, most: 65 };

function prepare({ name, profile }: ColorLookup, space: ColorSpace): Adjustment {
  if (!profile?.length) return UNCHANGED;
  const link = linkShape(profile);
  if (!link)
    throw corruptFile(`Damaged colour lookup table "${name}": expected a profile from RGB to RGB or Lab to Lab`);
  const cells = Math.max(1, link.gridSize - 1);
  const size = Math.min(GRID_SIZES.most, cells * Math.ceil((GRID_SIZES.least - 1) / cells) + 1);
  const own = { ...space, depth: 16 as const };
  const linked = link.model === space.model ? own : colorSpace(link.model, 16);
  return cubeAdjustment(size, (planes) => {
    const pixels = interleave(convertPlanes(planes, own, linked));
    return convertPlanes(deinterleave(applyLink(pixels, profile, linked), 3), linked, own);
  });
}

export const colorLookup: AdjustmentKind<ColorLookup> = {
  classIds: ["colorLookup"],
  fromDescriptor,
  read(reader) {
    reader.skip(2);
    return fromDescriptor(readVersionedDescriptor(reader));
  },
  write: (layer, { descriptor }) => layer.setDescriptor("clrL", descriptor),
  prepare,
  models: ["rgb", "lab"],
};
