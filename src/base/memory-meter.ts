import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** A job that has allocated less than this is never measured, and after that once for each such amount. */
const MEASURING_STEP = 8 << 20;

/** This thread's buffers, with the garbage among them. */
function bufferBytes(): number {
  return process.memoryUsage().external;
}

let collector: (() => void) | undefined;

/** Node hands out its collector only to a context that is made while the flag is set. */
function exposeCollector(): () => void {
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  setFlagsFromString("--expose-gc");
  return (require("node:vm") as typeof import("node:vm")).runInNewContext("gc");
}

export function collectGarbage(): void {
  collector ??= globalThis.gc ?? exposeCollector();
  // Buffers are freed in the background, and the second collection waits for that.
  collector();
  collector();
}

/**
 * How much memory one job holds. Nothing tells when a buffer dies, so this takes the lower of two upper bounds: all
 * that the job has allocated, and the growth of its thread's buffers since the job became large.
 */
export class MemoryMeter {
  private allocated = 0;
  private unmeasured = 0;
  private baseline: number | undefined;

  /** The job's memory once it has `bytes` more. Garbage is collected rather than counted beyond `limit`. */
  totalWith(bytes: number, limit: number): number | undefined {
    const before = this.allocated;
    this.allocated += bytes;
    this.unmeasured += bytes;
    if (this.unmeasured < Math.min(MEASURING_STEP, limit / 16)) return undefined;
    this.unmeasured = 0;
    this.baseline ??= bufferBytes() - before;
    const { allocated, baseline } = this;
    if (allocated <= limit) return allocated;
    const measure = (): number => Math.min(allocated, Math.max(0, bufferBytes() - baseline) + bytes);
    if (measure() > limit) collectGarbage();
    return measure();
  }
}
