import { Memo } from "../base/memo.js";
import { srgbToLinear } from "./color-space.js";
import { buildProfile, type Curve, type Xyz } from "./icc.js";

// The cloud's standard profiles, built from their published primaries (adapted to D50) and curves.

export const SRGB_PRIMARIES: Xyz[] = [
  [0.43607, 0.22249, 0.01392],
  [0.38515, 0.71687, 0.09708],
  [0.14307, 0.06061, 0.7141],
];
const ADOBE_PRIMARIES: Xyz[] = [
  [0.60974, 0.31111, 0.01947],
  [0.20528, 0.62567, 0.06087],
  [0.14919, 0.06322, 0.74457],
];
const APPLE_PRIMARIES: Xyz[] = [
  [0.47554, 0.25516, 0.01845],
  [0.33972, 0.67259, 0.11333],
  [0.14896, 0.07225, 0.69312],
];
const COLORMATCH_PRIMARIES: Xyz[] = [
  [0.50934, 0.27489, 0.02426],
  [0.32091, 0.65813, 0.10878],
  [0.13397, 0.06699, 0.69217],
];

/** The power curve on which a 50% dot prints `percent` darker. */
function dotGain(percent: number): Curve {
  return Math.log(0.5 - percent / 100) / Math.log(0.5);
}

const DEFINITIONS = {
  "sRGB IEC61966-2.1": [srgbToLinear, SRGB_PRIMARIES],
  "Adobe RGB (1998)": [563 / 256, ADOBE_PRIMARIES],
  "Apple RGB": [1.8, APPLE_PRIMARIES],
  "ColorMatch RGB": [1.8, COLORMATCH_PRIMARIES],
  "Dot Gain 10%": [dotGain(10)],
  "Dot Gain 15%": [dotGain(15)],
  "Dot Gain 20%": [dotGain(20)],
  "Dot Gain 25%": [dotGain(25)],
  "Dot Gain 30%": [dotGain(30)],
  "Gray Gamma 1.8": [1.8],
  "Gray Gamma 2.2": [563 / 256],
} satisfies Record<string, [Curve, Xyz[]?]>;

export type StandardProfileName = keyof typeof DEFINITIONS;
export const STANDARD_PROFILE_NAMES = Object.keys(DEFINITIONS) as StandardProfileName[];
export const SRGB: StandardProfileName = "sRGB IEC61966-2.1";

const built = new Memo<Uint8Array>(STANDARD_PROFILE_NAMES.length);

export function standardProfile(name: StandardProfileName): Uint8Array {
  const [curve, primaries]: [Curve, Xyz[]?] = DEFINITIONS[name];
  return built.get(name, () => buildProfile(name, curve, primaries));
}

export function standardProfileModel(name: StandardProfileName): "rgb" | "grayscale" {
  return DEFINITIONS[name].length > 1 ? "rgb" : "grayscale";
}
