import type { ColorSpace } from "../../color/color-space.js";
import { colorIn } from "../../color/convert.js";
import type { SettingsOf } from "../../document/adjustments/index.js";
import { upload } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import { KernelPlane } from "../../raster/surface.js";
import type { Adjustment } from "../scene.js";

export function blackAndWhite({ weights, tint }: SettingsOf<"black_and_white">, space: ColorSpace): Adjustment {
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
