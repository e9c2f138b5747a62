import { promisify } from "node:util";
import { constants, deflate, deflateRaw, deflateRawSync } from "node:zlib";
import { concatBytes } from "../../native-free-codecs/bytes.js";
import { scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";

export const CHUNK_BYTES = 1 << 20;
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c);
const EMPTY_LAST_BLOCK = [3, 0];
const WINDOW_BYTES = 1 << 15;
const PROBE_BYTES = 1 << 15;
/** Higher levels ask for the smallest file, whatever it takes. */
const LAST_HURRIED_LEVEL = 6;
const GRAIN_ALLOWANCE = 1.02;

/** The grain of a photograph has no repeats worth looking for, and the search takes most of the time. */
function strategyFor(chunk: Uint8Array, level: number): number {
  if (level === 0 || level > LAST_HURRIED_LEVEL) return constants.Z_DEFAULT_STRATEGY;
  const start = Math.max(0, (chunk.length - PROBE_BYTES) >> 1);
  const probe = chunk.subarray(start, start + PROBE_BYTES);
  const sizeWith = (strategy: number): number => deflateRawSync(probe, { level, strategy }).length;
  const runsOnly = sizeWith(constants.Z_RLE);
  // Flat colour is searched quickly, and a short probe says little about it.
  const isGrain = runsOnly > probe.length / 8 && runsOnly <= sizeWith(constants.Z_DEFAULT_STRATEGY) * GRAIN_ALLOWANCE;
  return isGrain ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
}

/**
 * One zlib stream, in parts. Each chunk is compressed on Node's thread pool while the next is made, so the bytes depend
 * on the chunks and not on the number of threads.
 */
export async function deflateChunks(chunks: Iterable<Uint8Array>, level: number): Promise<Uint8Array[]> {
  const parts: Promise<Uint8Array>[] = [];
  let dictionary: Uint8Array | undefined;
  let checksum = 1;
  for (const chunk of chunks) {
    const strategy = strategyFor(chunk, level);
    // With room for all its output, a chunk never has to come back to this thread for more.
    const chunkSize = chunk.length + 1024;
    parts.push(
      promisify(deflateRaw)(chunk, { level, strategy, dictionary, finishFlush: constants.Z_SYNC_FLUSH, chunkSize }),
    );
    dictionary = chunk.subarray(-WINDOW_BYTES);
    checksum = scoped(() => kernels.adler32(checksum, upload(chunk), chunk.length));
  }
  const ending = Uint8Array.of(...EMPTY_LAST_BLOCK, checksum >> 24, checksum >> 16, checksum >> 8, checksum);
  return [ZLIB_HEADER, ...(await Promise.all(parts)), ending];
}

function* chunksOf(data: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < data.length; start += CHUNK_BYTES) yield data.subarray(start, start + CHUNK_BYTES);
}

/** One zlib stream. */
export async function parallelDeflate(data: Uint8Array, level: number): Promise<Uint8Array> {
  if (data.length <= CHUNK_BYTES) return promisify(deflate)(data, { level });
  return concatBytes(await deflateChunks(chunksOf(data), level));
}
