import { expect, test } from "vitest";
import { HAS_REDIS, sharedQueue } from "../support/queue.js";
import { runSequence } from "./sequences.mjs";

const queue = sharedQueue();

test.each([1, 3])(
  "kills and changes end in the folder of a fresh run, with seed %i",
  async (seed) => {
    expect((await runSequence(seed)).different).toEqual([]);
  },
  120_000,
);

test.skipIf(!HAS_REDIS)(
  "the same on a queue (needs redis-server)",
  async () => {
    expect((await runSequence(2, queue.url)).different).toEqual([]);
  },
  120_000,
);
