import { bytesOf, swapBytes } from "../../native-free-codecs/bytes.js";
import { reserveMemory } from "../base/limits.js";
import type { Rect } from "../base/rect.js";

export type Depth = 8 | 16 | 32;

/** The bare values of one channel, row after row: 0 to 255, 0 to 65535, or floats with 1 as full scale. */
export type Samples = Uint8Array | Uint16Array | Float32Array;

/** Samples together with the area that they cover. Unlike a `KernelPlane`, they can be kept. */
export interface PlacedSamples<Kind extends Samples = Samples> {
  readonly bounds: Rect;
  readonly samples: Kind;
}

export type PlacedBytes = PlacedSamples<Uint8Array>;

const ARRAYS = { 8: Uint8Array, 16: Uint16Array, 32: Float32Array };

export function fullScale(depth: Depth): number {
  return depth === 32 ? 1 : 2 ** depth - 1;
}

/** The steps that the kernels round to at a depth; 0 leaves floats alone. */
export function levelsOf(depth: Depth): number {
  return depth === 32 ? 0 : fullScale(depth);
}

export function depthOf(samples: Samples): Depth {
  return (samples.BYTES_PER_ELEMENT * 8) as Depth;
}

/** `count` samples of `value`, which runs from 0 to 1. */
export function createSamples(depth: Depth, count: number, value: number = 0): Samples {
  reserveMemory((count * depth) / 8, "a picture");
  const samples = new ARRAYS[depth](count);
  return value === 0 ? samples : samples.fill(depth === 32 ? value : Math.round(value * fullScale(depth)));
}

/** The same values at another depth, optionally through a `curve` on the scale of 0 to 1. */
export function changeDepth(samples: Samples, depth: Depth, curve?: (value: number) => number): Samples {
  const from = depthOf(samples);
  if (from === depth && !curve) return samples;
  const [scaleIn, scaleOut] = [1 / fullScale(from), fullScale(depth)];
  const convert = (sample: number): number => {
    const value = curve ? curve(sample * scaleIn) : sample * scaleIn;
    return depth === 32 ? value : Math.round(Math.min(1, Math.max(0, value)) * scaleOut);
  };
  const converted = createSamples(depth, samples.length);
  if (from === 32 || samples.length < 2 ** from) {
    for (let i = 0; i < samples.length; i++) converted[i] = convert(samples[i]);
    return converted;
  }
  const table = createSamples(depth, 2 ** from).map((_, sample) => convert(sample));
  for (let i = 0; i < samples.length; i++) converted[i] = table[samples[i]];
  return converted;
}

/** Zeroed samples that other threads can write to. */
export function sharedSamples(depth: Depth, count: number): Samples {
  reserveMemory((count * depth) / 8, "a picture");
  return new ARRAYS[depth](new SharedArrayBuffer((count * depth) / 8) as unknown as ArrayBuffer);
}

/** Turns integer samples that are neutral at half scale into two's complement, or back. */
export function flipSignBit(samples: Samples): Samples {
  const signBit = 1 << (depthOf(samples) - 1);
  return samples.map((sample) => sample ^ signBit);
}

export function bigEndianBytes(samples: Samples): Uint8Array {
  const size = samples.BYTES_PER_ELEMENT;
  return size === 1 ? bytesOf(samples) : swapBytes(bytesOf(samples), size as 2 | 4);
}
