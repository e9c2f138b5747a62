import { promisify } from "node:util";
import { constants, deflate, deflateRaw, deflateRawSync } from "node:zlib";
import { concatBytes } from "../../native-free-codecs/bytes.js";

const CHUNK_BYTES = 1 << 20;
const WINDOW_BYTES = 1 << 15;
const PROBE_BYTES = 1 << 15;
/** Higher levels ask for the smallest file, whatever it takes. */
const LAST_HURRIED_LEVEL = 6;
const GRAIN_ALLOWANCE = 1.02;
const ADLER_MODULUS = 65521;
/** The longest run whose sums fit a small integer. */
const ADLER_RUN = 2048;

function adler32(data: Uint8Array): Uint8Array {
  let [low, high] = [1, 0];
  for (let start = 0; start < data.length; start += ADLER_RUN) {
    for (let i = start, end = Math.min(data.length, start + ADLER_RUN); i < end; i++) {
      low += data[i];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return Uint8Array.of(high >> 8, high, low >> 8, low);
}

/** The grain of a photograph has no repeats worth looking for, and the search takes most of the time. */
function strategyFor(chunk: Uint8Array, level: number): number {
  const start = Math.max(0, (chunk.length - PROBE_BYTES) >> 1);
  const probe = chunk.subarray(start, start + PROBE_BYTES);
  const sizeWith = (strategy: number): number => deflateRawSync(probe, { level, strategy }).length;
  if (level === 0 || level > LAST_HURRIED_LEVEL) return constants.Z_DEFAULT_STRATEGY;
  const runsOnly = sizeWith(constants.Z_RLE);
  // Flat colour is searched quickly, and a short probe says little about it.
  const isGrain = runsOnly > probe.length / 8 && runsOnly <= sizeWith(constants.Z_DEFAULT_STRATEGY) * GRAIN_ALLOWANCE;
  return isGrain ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
}

/** One zlib stream, compressed in chunks on Node's thread pool. The bytes do not depend on the number of threads. */
export async function parallelDeflate(data: Uint8Array, level: number): Promise<Uint8Array> {
  if (data.length <= CHUNK_BYTES) return promisify(deflate)(data, { level });
  const chunks: Promise<Uint8Array>[] = [];
  for (let start = 0; start < data.length; start += CHUNK_BYTES) {
    const end = start + CHUNK_BYTES;
    const dictionary = start > 0 ? data.subarray(start - WINDOW_BYTES, start) : undefined;
    const finishFlush = end < data.length ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    // With room for all its output, a chunk never has to come back to this thread for more.
    chunks.push(
      promisify(deflateRaw)(data.subarray(start, end), {
        level,
        strategy: strategyFor(data.subarray(start, end), level),
        dictionary,
        finishFlush,
        chunkSize: CHUNK_BYTES + 1024,
      }),
    );
  }
  const checksum = adler32(data);
  return concatBytes([Uint8Array.of(0x78, 0x9c), ...(await Promise.all(chunks)), checksum]);
}
