import type { ColorSpace } from "../../color/color-space.js";
import type { SettingsOf } from "../../document/adjustments/index.js";
import type { ChannelLevels } from "../../document/adjustments/levels.js";
import { kernels } from "../../kernels/kernels.js";
import type { KernelPlane } from "../../raster/surface.js";
import { clamp01 } from "../../raster/table.js";
import { hermite } from "../paints/ramps.js";
import type { Adjustment } from "../scene.js";
import { chain, entriesFor, type ToneCurve, toneAdjustment } from "./tones.js";

/** A power curve. One that brightens would leave black vertically, so a cubic toe limits its slope to 2 ^ gamma. */
function gammaCurve(gamma: number): ToneCurve {
  const toe = gamma > 1 ? 2 ** (1 - (gamma * gamma) / (gamma - 1)) : 0;
  const height = toe ** (1 / gamma);
  return (value) =>
    value < toe ? hermite(0, height, 2 ** gamma * toe, height / gamma, value / toe) : value ** (1 / gamma);
}

export function levelsCurve({ input, output, gamma }: Omit<ChannelLevels, "channel">, space: ColorSpace): ToneCurve {
  const bend = gammaCurve(gamma);
  const stored = (value: number): number => (space.depth === 8 ? Math.round(value * 255 + 1e-6) / 255 : value);
  return (value) => {
    const stretched = stored(clamp01((value * 255 - input[0]) / Math.max(1e-6, input[1] - input[0])));
    return (output[0] + stored(bend(stretched)) * (output[1] - output[0])) / 255;
  };
}

/** At 32 bits nothing is clipped. */
function levelLight(plane: KernelPlane, { input, output, gamma }: ChannelLevels): void {
  const range = Math.max(1, input[1] - input[0]);
  plane.scaleAndOffset(255 / range, -input[0] / range);
  if (gamma !== 1) kernels.raise(plane.pointer, plane.bytes, 1 / gamma, true);
  plane.scaleAndOffset((output[1] - output[0]) / 255, output[0] / 255);
}

export function levels({ channels }: SettingsOf<"levels">, space: ColorSpace): Adjustment {
  if (space.depth !== 32)
    return toneAdjustment(space, (c) =>
      chain(entriesFor(channels, c, space).map((entry) => levelsCurve(entry, space))),
    );
  return ({ colors }) => {
    for (const [c, plane] of colors.entries())
      for (const entry of entriesFor(channels, c, space)) levelLight(plane, entry);
  };
}
