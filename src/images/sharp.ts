import { createRequire } from "node:module";
import type sharp from "sharp";
import type { OutputInfo, Sharp } from "sharp";
import type { FlatImage } from "../../native-free-codecs/flat-image.js";
import { secondsLeft, whileJobLasts } from "../base/limits.js";

let library: typeof sharp | undefined;

/** sharp, loaded on first use since it is slow to load. */
export function loadSharp(): typeof sharp {
  if (!library) {
    library = createRequire(import.meta.url)("sharp") as typeof sharp;
    // Its cache of operations would only hold on to pictures that are never asked for again.
    library.cache(false);
  }
  return library;
}

export function isSharpLoaded(): boolean {
  return library !== undefined;
}

export function rawInput({ samples, width, height, channels }: FlatImage): Sharp {
  return loadSharp()(samples, { raw: { width, height, channels: channels as 1 | 3 | 4 }, limitInputPixels: false });
}

const LONGEST_TIMEOUT_SECONDS = 3600;

/** Runs a pipeline. libvips stops between tiles once the job is out of time, so that its thread is free again. */
export function runPipeline(pipeline: Sharp): Promise<{ data: Buffer; info: OutputInfo }> {
  const seconds = Math.ceil(secondsLeft()) + 1;
  const timed = seconds <= LONGEST_TIMEOUT_SECONDS ? pipeline.timeout({ seconds }) : pipeline;
  return whileJobLasts(timed.toBuffer({ resolveWithObject: true }));
}
