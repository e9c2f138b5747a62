import type { Color } from "../../color/convert.js";
import { hsbColor } from "../../psd/descriptor-colors.js";
import type { NoiseGradient } from "../../psd/gradients.js";
import { clamp01 } from "../../raster/table.js";

// Each component is a sum of sine waves whose heights and phases come from the Park-Miller generator.

const WAVES = 51;
const COMPONENTS = [0, 1, 2, 3];
const MODULUS = 2 ** 31 - 1;

/** The colour and opacity of a noise gradient at a position from 0 to 1. */
export function noiseSampler(noise: NoiseGradient): (position: number) => { color: Color; opacity: number } {
  let state = noise.seed % MODULUS;
  const draw = (): number => {
    state = (state * 16807) % MODULUS;
    return state / MODULUS;
  };
  const persistence = (0.2 + 0.7 * clamp01(noise.roughness)) ** 0.15;
  const waves = Array.from({ length: WAVES }, (_, k) => ({
    frequency: 0.12 * 1.18 ** k,
    heights: COMPONENTS.map(() => persistence ** k * (0.5 - draw())),
    phases: COMPONENTS.map(draw),
  }));
  return (position) => {
    const offsets = COMPONENTS.slice(0, noise.addsTransparency ? 4 : 3).map((c) =>
      waves.reduce(
        (sum, { frequency, heights, phases }) =>
          sum + heights[c] * Math.sin(2 * Math.PI * (frequency * position + phases[c])),
        0,
      ),
    );
    const scale = noise.restrictsColors ? Math.min(1, 0.5 / Math.hypot(...offsets)) : 1;
    const [a, b, c, opacity = 1] = offsets.map((offset, i) => {
      const [low, high] = [noise.minimum[i] ?? 0, noise.maximum[i] ?? 1];
      return low + (high - low) * clamp01(0.5 + offset * scale);
    });
    return {
      color: noise.model === "hsb" ? hsbColor(a * 360, b, c) : { model: noise.model, values: [a, b, c] },
      opacity,
    };
  };
}
