import { JobError } from "../base/errors.js";
import { checkpoint } from "../base/limits.js";
import type { Warn } from "../base/warnings.js";

/** Under this, a lossy picture shows blocks or bands at a glance. */
const POOR_QUALITY = 20;
/** A file that takes this share of the cap is as good as one that takes it all. */
const FULL_ENOUGH = 0.96;

/** Smaller forms of a file, by a quality from 1 to `best`. */
export interface Ladder {
  best: number;
  at(quality: number): Promise<Uint8Array>;
}

/** The file as it is if that fits, and else the best on the ladder that does. That takes up to seven more encodings. */
export async function withinCap(
  whole: Uint8Array,
  maxBytes: number,
  ladder: Ladder | undefined,
  warn: Warn,
): Promise<Uint8Array> {
  if (whole.length <= maxBytes) return whole;
  let [fits, tooLarge, smallest] = [0, (ladder?.best ?? 0) + 1, whole.length];
  let found: Uint8Array | undefined;
  while (ladder && tooLarge - fits > 1 && (found?.length ?? 0) < FULL_ENOUGH * maxBytes) {
    checkpoint();
    const quality = Math.ceil((fits + tooLarge) / 2);
    const bytes = await ladder.at(quality);
    smallest = Math.min(smallest, bytes.length);
    if (bytes.length <= maxBytes) [fits, found] = [quality, bytes];
    else tooLarge = quality;
  }
  if (!found) {
    const message = `maxBytes: the file got no smaller than ${smallest} bytes, which is over ${maxBytes}. Ask for a smaller picture or another format`;
    throw new JobError("limit_exceeded", message);
  }
  if (fits < POOR_QUALITY) warn("low_quality", `To fit into ${maxBytes} bytes, the quality fell to ${fits} of 100`);
  return found;
}
