import { readFileSync } from "node:fs";
import { assetPath } from "../base/assets.js";
import { colorSpace } from "./color-space.js";
import { transformPixels } from "./engine.js";
import { SRGB, standardProfile } from "./standard-profiles.js";

// The profile for untagged CMYK only converts from ink, so the way to ink is found by inverting it on a grid.
// Colours then survive a trip through an untagged document.

const GRID = 17;
const ITERATIONS = 12;
const NUDGE = 0.02;
const DAMPING = 0.002;
const FULL = 65535;

let profile: Uint8Array | undefined;
let table: Float64Array | undefined;

export function defaultPressProfile(): Uint8Array {
  profile ??= readFileSync(assetPath("assets", "profiles", "CGATS001Compat-v2-micro.icc"));
  return profile;
}

function print(inks: Float64Array): Float64Array {
  const press = colorSpace("cmyk", 16, defaultPressProfile());
  const rgb = transformPixels(
    Uint16Array.from(inks, (value) => Math.round(value * FULL)),
    press,
    colorSpace("rgb", 16, standardProfile(SRGB)),
  );
  return Float64Array.from(rgb, (value) => value / FULL);
}

/** Starts from the naive separation, with black from the midtones down, and corrects one ink at a time. */
function buildTable(): Float64Array {
  const nodes = GRID ** 3;
  const wanted = Float64Array.from(
    { length: nodes * 3 },
    (_, i) => (Math.floor(i / 3 / GRID ** (i % 3)) % GRID) / (GRID - 1),
  );
  const inks = new Float64Array(nodes * 4);
  for (let node = 0; node < nodes; node++) {
    const rgb = wanted.subarray(node * 3, node * 3 + 3);
    inks.set([...rgb, 1 - Math.max(0, (0.7 - Math.max(...rgb)) / 0.7) ** 1.3], node * 4);
  }
  for (let step = 0; step < ITERATIONS * 3; step++) {
    const ink = step % 3;
    const nudged = inks.map((value, i) => (i % 4 === ink ? value + (value > 0.5 ? -NUDGE : NUDGE) : value));
    const [before, after] = [print(inks), print(nudged)];
    for (let node = 0; node < nodes; node++) {
      const at = node * 4 + ink;
      let [gain, steepness] = [0, DAMPING];
      for (let i = node * 3; i < node * 3 + 3; i++) {
        const slope = (after[i] - before[i]) / (nudged[at] - inks[at]);
        gain += slope * (wanted[i] - before[i]);
        steepness += slope * slope;
      }
      inks[at] = Math.min(1, Math.max(0, inks[at] + Math.min(0.2, Math.max(-0.2, gain / steepness))));
    }
  }
  return inks;
}

/** Interleaved 16-bit sRGB to the default press's inks. */
export function separate(rgb: ArrayLike<number>): Uint16Array {
  table ??= buildTable();
  const cmyk = new Uint16Array((rgb.length / 3) * 4);
  const [shares, sums] = [new Float64Array(3), new Float64Array(4)];
  for (let pixel = 0; pixel < rgb.length / 3; pixel++) {
    let base = 0;
    for (let c = 0; c < 3; c++) {
      const position = (rgb[pixel * 3 + c] / FULL) * (GRID - 1);
      const cell = Math.min(GRID - 2, Math.floor(position));
      shares[c] = position - cell;
      base += cell * GRID ** c;
    }
    sums.fill(0);
    for (let corner = 0; corner < 8; corner++) {
      const [r, g, b] = [corner & 1, (corner >> 1) & 1, corner >> 2];
      const weight =
        (r ? shares[0] : 1 - shares[0]) * (g ? shares[1] : 1 - shares[1]) * (b ? shares[2] : 1 - shares[2]);
      for (let ink = 0; ink < 4; ink++) sums[ink] += weight * table[(base + r + (g + b * GRID) * GRID) * 4 + ink];
    }
    for (let ink = 0; ink < 4; ink++) cmyk[pixel * 4 + ink] = Math.round(sums[ink] * FULL);
  }
  return cmyk;
}
