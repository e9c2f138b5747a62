import { JobError } from "../base/errors.js";
import { countMemory, enforceLimit } from "../base/limits.js";
import { kernels } from "./kernels.js";

// The kernels' memory, handed out like a stack. It is reused because first touching fresh pages is slow.
// Everything that holds a pointer is synchronous, so jobs on one thread cannot disturb each other.

/** A byte address in the kernels' memory. */
export type Pointer = number;

const PAGE_BYTES = 1 << 16;
const ALIGNMENT = 64;
/** Spare bytes after each allocation, for the kernels that finish a whole vector or run. */
const SLACK = 192;

let top = Math.ceil(kernels.heapStart() / ALIGNMENT) * ALIGNMENT;
let buffer = kernels.memory.buffer;

/** Runs synchronous `work` and then frees whatever it allocated. */
export function scoped<T>(work: () => T): T {
  const mark = top;
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** Uninitialised memory that lasts until the enclosing `scoped` ends. */
export function allocate(bytes: number): Pointer {
  const start = top;
  const end = start + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT + SLACK;
  if (!(end <= buffer.byteLength)) {
    enforceLimit("decodedBytes", end, "The working memory");
    countMemory(end - buffer.byteLength, "the working memory");
    try {
      kernels.memory.grow(Math.ceil((end - buffer.byteLength) / PAGE_BYTES) + 16);
    } catch {
      throw new JobError("limit_exceeded", `The working memory cannot grow to ${end} bytes`);
    }
    buffer = kernels.memory.buffer;
  }
  top = end;
  return start;
}

// A view dies when the memory grows: take it after the last `allocate`, and do not keep it.

export function bytesAt(pointer: Pointer, count: number): Uint8Array {
  return new Uint8Array(buffer, pointer, count);
}

export function floatsAt(pointer: Pointer, count: number): Float32Array {
  return new Float32Array(buffer, pointer, count);
}

/** Allocates a copy of `data`. */
export function upload(data: ArrayBufferView): Pointer {
  const pointer = allocate(data.byteLength);
  bytesAt(pointer, data.byteLength).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  return pointer;
}
