import { rectAt } from "../base/rect.js";
import { type ColorSpace, colorSpace } from "../color/color-space.js";
import { convertPlanes } from "../color/convert.js";
import { upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Paint, rasterize, rasterPaint } from "../raster/field.js";
import { changeDepth, type Samples } from "../raster/samples.js";
import type { Adjustment } from "./kind.js";

/** Samples a change of three 16-bit planes on a grid of `size` points a side, and interpolates between them. */
export function cubeAdjustment(size: number, change: (planes: Samples[]) => readonly Samples[]): Adjustment {
  const nodes = size ** 3;
  const grid = [size * size, size, 1].map((period) =>
    Uint16Array.from({ length: nodes }, (_, i) => Math.round(((Math.floor(i / period) % size) * 65535) / (size - 1))),
  );
  const cubes = new Float32Array(nodes * 3);
  for (const [c, plane] of change(grid).entries()) cubes.set(changeDepth(plane, 32), c * nodes);
  return ({ colors: [{ pointer, bytes }] }) => kernels.lookUpCube(pointer, bytes, upload(cubes), size);
}

const LAB_CUBE_SIZE = 33;

/** An adjustment of Lab colours from one that works on sRGB. */
export function throughRgb(make: (space: ColorSpace) => Adjustment): Adjustment {
  const [lab, rgb] = [colorSpace("lab", 16), colorSpace("rgb", 16)];
  const adjust = make(rgb);
  return cubeAdjustment(LAB_CUBE_SIZE, (planes) => {
    // As one row, the grid would be wider than a modest limit on a picture's side.
    const bounds = rectAt(0, 0, LAB_CUBE_SIZE * 3, planes[0].length / (LAB_CUBE_SIZE * 3));
    const read = rasterPaint({ bounds, colors: convertPlanes(planes, lab, rgb) });
    const adjusted: Paint = (surface) => {
      read(surface);
      adjust(surface);
    };
    return convertPlanes(rasterize(adjusted, bounds, 3, 16).colors, rgb, lab);
  });
}
