import { createHash } from "node:crypto";
import type { Lcms } from "lcms-wasm";
import { bytesOf } from "../../native-free-codecs/bytes.js";
import { JobError } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import { oncePer } from "../base/memo.js";
import { createSamples, type Samples } from "../raster/samples.js";
import type { ColorSpace } from "./color-space.js";
import { profileName } from "./icc.js";

const PIXEL_TYPES = { grayscale: 3, rgb: 4, cmyk: 6, lab: 10, multichannel: 5 };
const FULL_SCALE_IS_NO_INK = 1 << 13;
const RELATIVE_COLORIMETRIC = 1;
const BLACK_POINT_COMPENSATION = 0x2000;
const NO_OPTIMIZATION = 0x0100;
const CHUNK_PIXELS = 1 << 16;
/** Below this, building Little CMS's lookup table costs more than it saves. */
const FEW_PIXELS = 4096;
const CACHED_TRANSFORMS = 32;

let lcms: Lcms | undefined;
let loading: Promise<void> | undefined;
const transforms = new Map<string, number>();

/** Loads Little CMS. Every job awaits this once, so that conversions can be synchronous. */
export function loadColorEngine(): Promise<void> {
  loading ??= import("lcms-wasm").then(async ({ instantiate }) => {
    lcms = await instantiate();
  });
  return loading;
}

export const profileDigest = oncePer((profile: Uint8Array) => createHash("sha256").update(profile).digest("base64"));

function formatOf({ model, channels, depth }: ColorSpace): number {
  return (PIXEL_TYPES[model] << 16) | (model === "cmyk" ? FULL_SCALE_IS_NO_INK : 0) | (channels << 3) | (depth / 8);
}

function openProfile(engine: Lcms, { profile }: ColorSpace): number {
  if (!profile) return engine._cmsCreateLab4Profile(0);
  const pointer = engine._malloc(profile.length);
  engine.HEAPU8.set(profile, pointer);
  const handle = engine._cmsOpenProfileFromMem(pointer, profile.length);
  engine._free(pointer);
  return handle;
}

function createTransform(engine: Lcms, from: ColorSpace, to: ColorSpace, flags: number): number {
  // One space at both ends stands for a profile that is a whole transform by itself.
  const [source, target] = [openProfile(engine, from), to === from ? 0 : openProfile(engine, to)];
  const transform =
    source &&
    (target || to === from) &&
    engine._cmsCreateTransform(source, formatOf(from), target, formatOf(to), RELATIVE_COLORIMETRIC, flags);
  for (const handle of [source, target]) if (handle) engine._cmsCloseProfile(handle);
  if (transform) return transform;
  const [a, b] = [from, to].map(({ profile, model }) => JSON.stringify((profile && profileName(profile)) ?? model));
  throw new JobError(
    "invalid_parameters",
    `Cannot convert colours from ${a} to ${b}: an ICC profile is damaged or works one way only`,
  );
}

function cachedTransform(engine: Lcms, from: ColorSpace, to: ColorSpace, flags: number): number {
  const key = [
    flags,
    ...[from, to].flatMap((space) => [formatOf(space), space.profile && profileDigest(space.profile)]),
  ].join();
  const transform = transforms.get(key) ?? createTransform(engine, from, to, flags);
  transforms.delete(key);
  transforms.set(key, transform);
  if (transforms.size > CACHED_TRANSFORMS) {
    const [[oldestKey, oldest]] = transforms;
    transforms.delete(oldestKey);
    engine._cmsDeleteTransform(oldest);
  }
  return transform;
}

/** Converts between 8- or 16-bit spaces that have profiles (Lab needs none), relative colorimetric. */
export function transformPixels(pixels: Samples, from: ColorSpace, to: ColorSpace): Samples {
  const engine = lcms;
  if (!engine) throw new Error("loadColorEngine() must be awaited before colours are converted");
  const count = pixels.length / from.channels;
  const transform = cachedTransform(
    engine,
    from,
    to,
    from === to ? NO_OPTIMIZATION : BLACK_POINT_COMPENSATION | (count < FEW_PIXELS ? NO_OPTIMIZATION : 0),
  );
  const converted = createSamples(to.depth, count * to.channels);
  const [inSize, outSize] = [from, to].map(({ channels, depth }) => (channels * depth) / 8);
  const [input, output] = [inSize, outSize].map((size) => engine._malloc(size * CHUNK_PIXELS));
  try {
    for (let first = 0; first < count; first += CHUNK_PIXELS) {
      checkpoint();
      const chunk = Math.min(CHUNK_PIXELS, count - first);
      engine.HEAPU8.set(bytesOf(pixels).subarray(first * inSize, (first + chunk) * inSize), input);
      engine._cmsDoTransform(transform, input, output, chunk);
      bytesOf(converted).set(engine.HEAPU8.subarray(output, output + chunk * outSize), first * outSize);
    }
  } finally {
    engine._free(input);
    engine._free(output);
  }
  return converted;
}

/** Sends pixels through a device link or an abstract profile. */
export function applyLink(pixels: Samples, profile: Uint8Array, space: ColorSpace): Samples {
  const link = { ...space, profile };
  return transformPixels(pixels, link, link);
}
