import { deinterleave, interleave } from "../raster/interleave.js";
import type { Raster } from "../raster/raster.js";
import { changeDepth, createSamples, type Depth, fullScale, type Samples } from "../raster/samples.js";
import {
  type ColorModel,
  type ColorSpace,
  colorSpace,
  linearToSrgb,
  type Picture,
  srgbToLinear,
} from "./color-space.js";
import { defaultPressProfile, separate } from "./default-press.js";
import { profileDigest, transformPixels } from "./engine.js";
import { buildProfile, profileName, profilePrimaries } from "./icc.js";
import { SRGB, SRGB_PRIMARIES, standardProfile } from "./standard-profiles.js";

/** One colour, its components from 0 to 1 in the encoding of its model's planes (Lab as at 8 bits). */
export interface Color {
  readonly model: Exclude<ColorModel, "multichannel">;
  readonly values: readonly number[];
}

type Planes = readonly Samples[];

let builtGray: Uint8Array | undefined;

function srgbGray(): Uint8Array {
  builtGray ??= buildProfile("Gray with the sRGB curve", srgbToLinear);
  return builtGray;
}

/** Photoshop's 16-bit a and b are neutral at 0x8000, the ICC's at 0x8080. */
const LAB_16_SCALE = 257 / 256;

function hasSrgbCurve({ model, profile, depth }: ColorSpace): boolean {
  if (model !== "rgb" && model !== "grayscale") return false;
  if (!profile || (model === "grayscale" && depth === 32)) return true;
  return model === "rgb" && /^sRGB( IEC ?61966-?2.1| built-in|$)/.test(profileName(profile) ?? "");
}

/** The space that a 32-bit one becomes at a lower depth: the same primaries, on sRGB's curve. */
export function atDepth(space: ColorSpace, depth: Depth): ColorSpace {
  if (space.depth !== 32 || depth === 32 || !space.profile) return { ...space, depth };
  if (hasSrgbCurve(space))
    return { ...space, depth, profile: space.model === "rgb" ? standardProfile(SRGB) : srgbGray() };
  const primaries = profilePrimaries(space.profile) ?? SRGB_PRIMARIES;
  return {
    ...space,
    depth,
    profile: buildProfile(`${profileName(space.profile)} with the sRGB curve`, srgbToLinear, primaries),
  };
}

/** The profile that says truly what the samples mean, to embed in an exported file. */
export function profileToEmbed(space: ColorSpace): Uint8Array | undefined {
  if (space.depth !== 32) return space.profile;
  const primaries =
    space.model === "rgb" ? (space.profile && profilePrimaries(space.profile)) || SRGB_PRIMARIES : undefined;
  return buildProfile("Linear light", 1, primaries);
}

function withProfile(space: ColorSpace): ColorSpace {
  if (space.model === "lab") return { ...space, profile: undefined };
  if (space.profile) return space;
  if (space.model === "cmyk") return { ...space, profile: defaultPressProfile() };
  return { ...space, profile: space.model === "rgb" ? standardProfile(SRGB) : srgbGray() };
}

function sameColors(a: ColorSpace, b: ColorSpace): boolean {
  if (a.model !== b.model) return false;
  if (a.model === "lab" || a.profile === b.profile || (hasSrgbCurve(a) && hasSrgbCurve(b))) return true;
  return Boolean(a.profile && b.profile && profileDigest(a.profile) === profileDigest(b.profile));
}

function rescaleLab(planes: Planes, { model, depth }: ColorSpace, scale: number): Planes {
  if (model !== "lab" || depth !== 16) return planes;
  return planes.map((plane, c) => (c === 0 ? plane : changeDepth(plane, 16, (value) => value * scale)));
}

function convertIntegers(planes: Planes, from: ColorSpace, to: ColorSpace): Planes {
  if (from.model === "multichannel" && to.model !== "multichannel") {
    // Spot inks have no profile. The first three are taken as cyan, magenta and yellow, the opposites of RGB.
    const count = from.channels >= 3 ? 3 : 1;
    return convertIntegers(planes.slice(0, count), colorSpace(count === 3 ? "rgb" : "grayscale", from.depth), to);
  }
  if (to.model === "multichannel" && from.model !== "multichannel") {
    const inks = convertIntegers(planes, from, colorSpace(to.channels >= 3 ? "rgb" : "grayscale", to.depth));
    return Array.from({ length: to.channels }, (_, c) => inks[c] ?? createSamples(to.depth, planes[0].length, 1));
  }
  if (sameColors(from, to)) {
    const scale = from.model === "lab" && from.depth !== to.depth ? LAB_16_SCALE ** (to.depth === 8 ? 1 : -1) : 1;
    return planes.map((plane, c) =>
      changeDepth(plane, to.depth, c > 0 && scale !== 1 ? (value) => value * scale : undefined),
    );
  }
  if (from.model === "grayscale" && hasSrgbCurve(from) && hasSrgbCurve(to))
    return new Array(3).fill(changeDepth(planes[0], to.depth));
  if (to.model === "cmyk" && !to.profile) {
    const rgb = convertIntegers(planes, from, colorSpace("rgb", 16));
    return deinterleave(changeDepth(separate(interleave(rgb)), to.depth), 4);
  }
  const pixels = transformPixels(
    interleave(rescaleLab(planes, from, LAB_16_SCALE)),
    withProfile(from),
    withProfile(to),
  );
  return rescaleLab(deinterleave(pixels, to.channels), to, 1 / LAB_16_SCALE);
}

/** Converts colour planes. Light above white is clipped unless both spaces are 32-bit with the same colours. */
export function convertPlanes(planes: Planes, from: ColorSpace, to: ColorSpace): Planes {
  if (from.depth === 32 && to.depth === 32 && sameColors(from, to)) return planes;
  const [source, target] = [from, to].map((space) => (space.depth === 32 ? atDepth(space, 16) : space));
  const encoded = from.depth === 32 ? planes.map((plane) => changeDepth(plane, 16, linearToSrgb)) : planes;
  const converted = convertIntegers(encoded, source, target);
  return to.depth === 32 ? converted.map((plane) => changeDepth(plane, 32, srgbToLinear)) : converted;
}

export function convertRaster({ bounds, colors, alpha }: Raster, from: ColorSpace, to: ColorSpace): Raster {
  return { bounds, colors: convertPlanes(colors, from, to), alpha: alpha && changeDepth(alpha, to.depth) };
}

export function convertPicture(picture: Picture, space: ColorSpace): Picture {
  return { ...picture, raster: convertRaster(picture.raster, picture.space, space), space };
}

/** A colour's components in a document's space. One in the document's own model is taken to be in its profile. */
export function colorIn({ model, values }: Color, space: ColorSpace): number[] {
  if (model === space.model && model !== "lab") return space.depth === 32 ? values.map(srgbToLinear) : [...values];
  const scale = (c: number): number => (model === "lab" && c > 0 ? 1 / LAB_16_SCALE : 1);
  const planes = values.map((value, c) => createSamples(16, 1, Math.min(1, Math.max(0, value)) * scale(c)));
  return convertPlanes(planes, colorSpace(model, 16), space).map((plane) => plane[0] / fullScale(space.depth));
}

/** As `colorIn`, for a colour that the file stores: in a 32-bit document that is linear light already. */
export function storedColorIn(color: Color, space: ColorSpace): number[] {
  return color.model === space.model && space.depth === 32 ? [...color.values] : colorIn(color, space);
}

/** From components of 0 to 255. */
export function rgbColor(red: number, green: number, blue: number): Color {
  return { model: "rgb", values: [red / 255, green / 255, blue / 255] };
}

/** From L of 0 to 100, and a and b of -128 to 127. */
export function labColor(l: number, a: number, b: number): Color {
  return { model: "lab", values: [l / 100, (a + 128) / 255, (b + 128) / 255] };
}
