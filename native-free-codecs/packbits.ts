const MAX_RUN = 128;

/** The most that `packBits` writes for `length` bytes. */
export function packedLimit(length: number): number {
  return length + Math.ceil(length / MAX_RUN) + 1;
}

/** Fewer bytes are copied sooner one by one. */
const LEAST_BLOCK_COPY = 32;

/** Where three equal bytes first start, from `from` on, or else `stop`. */
function nextRunIn(row: Uint8Array, from: number, stop: number): number {
  const last = Math.min(stop, row.length - 2);
  for (let i = from; i < last; ) {
    // If the next two differ, no run starts here or at the next byte.
    if (row[i + 1] !== row[i + 2]) i += 2;
    else if (row[i] === row[i + 1]) return i;
    else i++;
  }
  return stop;
}

/** Packs `row` into `out` from `start` on, and returns where it ends. */
export function packBits(row: Uint8Array, out: Uint8Array, start: number): number {
  let at = start;
  for (let i = 0; i < row.length; ) {
    const stop = Math.min(row.length, i + MAX_RUN);
    const value = row[i];
    let end = i + 1;
    while (end < stop && row[end] === value) end++;
    if (end - i >= 3) {
      out[at++] = 257 - (end - i);
      out[at++] = value;
      i = end;
      continue;
    }
    end = nextRunIn(row, i + 1, stop);
    out[at++] = end - i - 1;
    if (end - i < LEAST_BLOCK_COPY) {
      while (i < end) out[at++] = row[i++];
    } else {
      out.set(row.subarray(i, end), at);
      at += end - i;
      i = end;
    }
  }
  return at;
}

/** Unpacks into `row` and returns how many bytes it filled. Some writers overrun a row; the excess is dropped. */
export function unpackBits(packed: Uint8Array, row: Uint8Array): number {
  let filled = 0;
  for (let at = 0; at + 1 < packed.length && filled < row.length; ) {
    const header = packed[at++];
    if (header < MAX_RUN) {
      const stop = Math.min(row.length, filled + header + 1, filled + packed.length - at);
      while (filled < stop) row[filled++] = packed[at++];
    } else if (header > MAX_RUN) {
      const stop = Math.min(row.length, filled + 257 - header);
      row.fill(packed[at++], filled, stop);
      filled = stop;
    }
  }
  return filled;
}
