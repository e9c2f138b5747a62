// The value at a rank among those of the square around each pixel. The source is packed integers, and reaches the
// radius beyond the target on every side; `from` is the top left corner of the first square.

// A tally is 16 running totals (u16): how many samples are at most 0, at most 1, and so on.
const TALLY: usize = 32;
/** A column has a tally of its samples' high four bits, and then for each of those a tally of the low four. */
const COLUMN: usize = 17 * TALLY;
/** The tally of a single sample of value v starts at entry 16 - v. */
const STEPS: usize = memory.data<u16>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
]);
/** The square's 16 tallies of low bits, and for each the place of the square when it was last brought up to date. */
const FINE: usize = memory.data(16 * 32, 16);
const FINE_PLACES: usize = memory.data(16 * 4, 16);
/** The square's tally of high bits, after an entry that stays 0. */
const COARSE: usize = memory.data(48, 16) + 16;

// @inline
function changeTally(tally: usize, value: usize, adds: bool): void {
  const step = STEPS + TALLY - (value << 1);
  const low = v128.load(tally);
  const high = v128.load(tally, 16);
  v128.store(tally, adds ? i16x8.add(low, v128.load(step)) : i16x8.sub(low, v128.load(step)));
  v128.store(tally, adds ? i16x8.add(high, v128.load(step, 16)) : i16x8.sub(high, v128.load(step, 16)), 16);
}

// @inline
function tallyRow(columns: usize, row: usize, count: usize, adds: bool): void {
  for (let at = row, column = columns; at < row + count; at++, column += COLUMN) {
    const value = <usize>load<u8>(at);
    changeTally(column, value >> 4, adds);
    changeTally(column + TALLY + (value >> 4) * TALLY, value & 15, adds);
  }
}

/** The first value whose running total is over `wanted`. */
// @inline
function valueAt(low: v128, high: v128, wanted: i32): usize {
  const most = i16x8.splat(<i16>wanted);
  return <usize>popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.le_u(low, most), i16x8.le_u(high, most))));
}

function rankRow(target: usize, width: usize, columns: usize, side: usize, wanted: i32): void {
  let coarseLow = i16x8.splat(0);
  let coarseHigh = i16x8.splat(0);
  for (let column = columns; column < columns + (side - 1) * COLUMN; column += COLUMN) {
    coarseLow = i16x8.add(coarseLow, v128.load(column));
    coarseHigh = i16x8.add(coarseHigh, v128.load(column, 16));
  }
  for (let i: usize = 0; i < 16; i++) store<usize>(FINE_PLACES + (i << 2), <usize>0 - side);
  for (let x: usize = 0; x < width; x++) {
    const first = columns + x * COLUMN;
    const end = first + side * COLUMN;
    coarseLow = i16x8.add(coarseLow, v128.load(end - COLUMN));
    coarseHigh = i16x8.add(coarseHigh, v128.load(end - COLUMN, 16));
    v128.store(COARSE, coarseLow);
    v128.store(COARSE, coarseHigh, 16);
    const upper = valueAt(coarseLow, coarseHigh, wanted);
    coarseLow = i16x8.sub(coarseLow, v128.load(first));
    coarseHigh = i16x8.sub(coarseHigh, v128.load(first, 16));

    // Only the one fine tally that is needed catches up, or is summed anew if that is less work.
    const inColumn = TALLY + upper * TALLY;
    const behind = x - load<usize>(FINE_PLACES + (upper << 2));
    let low = i16x8.splat(0);
    let high = i16x8.splat(0);
    if (behind * 2 > side) {
      for (let at = first + inColumn; at < end + inColumn; at += COLUMN) {
        low = i16x8.add(low, v128.load(at));
        high = i16x8.add(high, v128.load(at, 16));
      }
    } else {
      low = v128.load(FINE + upper * TALLY);
      high = v128.load(FINE + upper * TALLY, 16);
      for (let at = first + inColumn - behind * COLUMN; at < first + inColumn; at += COLUMN) {
        low = i16x8.add(low, i16x8.sub(v128.load(at + side * COLUMN), v128.load(at)));
        high = i16x8.add(high, i16x8.sub(v128.load(at + side * COLUMN, 16), v128.load(at, 16)));
      }
    }
    v128.store(FINE + upper * TALLY, low);
    v128.store(FINE + upper * TALLY, high, 16);
    store<usize>(FINE_PLACES + (upper << 2), x);
    const lower = valueAt(low, high, wanted - load<u16>(COARSE + (upper << 1) - 2));
    store<f32>(target + (x << 2), <f32>(<i32>((upper << 4) + lower)) * (<f32>1 / 255));
  }
}

export function rankScratchBytes(width: usize, side: usize): usize {
  return max<usize>((width + side) * COLUMN, 65536 << 2);
}

/** For bytes, in squares up to 255 wide, at much the same cost for any of them (Perreault and Hébert's method). */
export function rankBytes(
  to: usize,
  width: usize,
  rows: usize,
  from: usize,
  fromStride: usize,
  side: usize,
  wanted: i32,
  columns: usize,
): void {
  const count = width + side - 1;
  memory.fill(columns, 0, count * COLUMN);
  for (let y: usize = 0; y < side - 1; y++) tallyRow(columns, from + y * fromStride, count, true);
  for (let y: usize = 0; y < rows; y++) {
    tallyRow(columns, from + (y + side - 1) * fromStride, count, true);
    rankRow(to + ((y * width) << 2), width, columns, side, wanted);
    tallyRow(columns, from + y * fromStride, count, false);
  }
}

/** Counts a column of 16-bit samples in or out. Gives the change in the number of those under `level`. */
// @inline
function countColumn(counts: usize, top: usize, stride: usize, side: usize, change: i32, level: usize): i32 {
  let under = 0;
  for (let at = top; at < top + side * stride; at += stride) {
    const value = <usize>load<u16>(at);
    store<i32>(counts + (value << 2), load<i32>(counts + (value << 2)) + change);
    under += value < level ? change : 0;
  }
  return under;
}

/** For 16-bit samples. A count of each level slides along the row, and each search starts from the last result. */
export function rankShorts(
  to: usize,
  width: usize,
  rows: usize,
  from: usize,
  fromStride: usize,
  side: usize,
  wanted: i32,
  counts: usize,
): void {
  for (let y: usize = 0; y < rows; y++) {
    const row = from + y * fromStride;
    let level: usize = 0;
    let under = 0;
    memory.fill(counts, 0, 65536 << 2);
    for (let x: usize = 0; x < side - 1; x++) countColumn(counts, row + (x << 1), fromStride, side, 1, 0);
    for (let x: usize = 0; x < width; x++) {
      under += countColumn(counts, row + ((x + side - 1) << 1), fromStride, side, 1, level);
      while (under > wanted) under -= load<i32>(counts + (--level << 2));
      while (under + load<i32>(counts + (level << 2)) <= wanted) under += load<i32>(counts + (level++ << 2));
      store<f32>(to + ((y * width + x) << 2), <f32>level / 65535);
      under += countColumn(counts, row + (x << 1), fromStride, side, -1, level);
    }
  }
}
