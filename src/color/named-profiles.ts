import { srgbToLinear } from "./color-space.js";
import { buildProfile, type Curve, type Xyz } from "./icc.js";
import { STANDARD_PROFILE_NAMES, standardProfile } from "./standard-profiles.js";

/** Profiles that actions name, but that a request cannot. Their primaries are adapted to D50. */
const WIDE_PROFILES: Record<string, [Curve, Xyz[]]> = {
  "Display P3": [
    srgbToLinear,
    [
      [0.51512, 0.2412, -0.00105],
      [0.29198, 0.69225, 0.04189],
      [0.1571, 0.06657, 0.78407],
    ],
  ],
  "ProPhoto RGB": [
    1.8,
    [
      [0.79767, 0.28804, 0],
      [0.13519, 0.71188, 0],
      [0.03134, 0.00009, 0.82491],
    ],
  ],
};

/** The profile that Photoshop lists under a name; undefined if we do not have it. */
export function namedProfile(name: string): Uint8Array | undefined {
  const standard = STANDARD_PROFILE_NAMES.find((own) => own === name);
  if (standard) return standardProfile(standard);
  return Object.hasOwn(WIDE_PROFILES, name) ? buildProfile(name, ...WIDE_PROFILES[name]) : undefined;
}
