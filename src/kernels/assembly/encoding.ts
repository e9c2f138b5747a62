// What files need of their bytes before they are compressed or written. These read up to 18 bytes past their input.

const LONGEST_STRETCH: usize = 128;

/** How many bytes from `at` on equal the first, counted up to `most`. */
// @inline
function runLength(at: usize, most: usize): usize {
  const value = v128.load8_splat(at);
  for (let length: usize = 0; length < most; length += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(at + length), value));
    if (differing) return min(most, length + ctz(differing));
  }
  return most;
}

/** How far from `at` three equal bytes first start, if that is nearer than `most`. */
// @inline
function distanceToRun(at: usize, most: usize): usize {
  for (let distance: usize = 0; distance < most; distance += 16) {
    const middle = v128.load(at + distance, 1);
    const likeFirst = i8x16.eq(v128.load(at + distance), middle);
    const starts = i8x16.bitmask(v128.and(likeFirst, i8x16.eq(v128.load(at + distance, 2), middle)));
    if (starts) return distance + ctz(starts);
  }
  return most;
}

/** Gives where the packed row ends. */
function packRow(to: usize, from: usize, rowBytes: usize): usize {
  const end = from + rowBytes;
  let target = to;
  for (let at = from; at < end; ) {
    const most = min(LONGEST_STRETCH, end - at);
    let length = runLength(at, most);
    if (length >= 3) {
      store<u8>(target, 257 - <i32>length);
      store<u8>(target, load<u8>(at), 1);
      target += 2;
    } else {
      length = min(most, 1 + distanceToRun(at + 1, most - 1));
      // What looks like a run at the row's end goes on into the next row.
      if (at + length + 3 > end) length = most;
      store<u8>(target, length - 1);
      for (let i: usize = 0; i < length; i += 16) v128.store(target + i, v128.load(at + i), 1);
      target += 1 + length;
    }
    at += length;
  }
  return target;
}

/** Packs rows with PackBits, puts the length of each in `lengths` (u32), and gives their sum. It may write 16 bytes more. */
export function packRows(to: usize, lengths: usize, from: usize, rowBytes: usize, rows: usize): usize {
  let target = to;
  for (let y: usize = 0; y < rows; y++) {
    const end = packRow(target, from + y * rowBytes, rowBytes);
    store<u32>(lengths + (y << 2), end - target);
    target = end;
  }
  return target - to;
}

/** PNG's Up filter: each of `rows` rows after the one at `from`, less the row above, behind the filter's code. */
export function subtractRowsAbove(to: usize, from: usize, rowBytes: usize, rows: usize): void {
  const upFilter: u8 = 2;
  for (let y: usize = 0; y < rows; y++) {
    const target = to + y * (rowBytes + 1);
    const above = from + y * rowBytes;
    store<u8>(target, upFilter);
    for (let x: usize = 0; x < rowBytes; x += 16)
      v128.store(target + x, i8x16.sub(v128.load(above + rowBytes + x), v128.load(above + x)), 1);
  }
}

const ADLER_MODULUS: u32 = 65521;
/** The longest run of whole vectors whose sums fit 32 bits. */
const ADLER_RUN: usize = 5552;

// @inline
function sumOfLanes(lanes: v128): u32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** zlib's checksum, going on from `checksum`, which is 1 at first. */
export function adler32(checksum: u32, from: usize, bytes: usize): u32 {
  let low = checksum & 0xffff;
  let high = checksum >>> 16;
  const vectorsEnd = from + (bytes & ~15);
  for (let start = from; start < vectorsEnd; start += ADLER_RUN) {
    const end = min(vectorsEnd, start + ADLER_RUN);
    let sums = i32x4.splat(0);
    let earlierSums = i32x4.splat(0);
    let weighted = i32x4.splat(0);
    for (let at = start; at < end; at += 16) {
      const data = v128.load(at);
      const first = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(data), i16x8(16, 15, 14, 13, 12, 11, 10, 9));
      const second = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(data), i16x8(8, 7, 6, 5, 4, 3, 2, 1));
      weighted = i32x4.add(weighted, i32x4.add(first, second));
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(data)));
    }
    high = (high + low * <u32>(end - start) + (sumOfLanes(earlierSums) << 4) + sumOfLanes(weighted)) % ADLER_MODULUS;
    low = (low + sumOfLanes(sums)) % ADLER_MODULUS;
  }
  for (let at = vectorsEnd; at < from + bytes; at++) {
    low = (low + load<u8>(at)) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return (high << 16) | low;
}
