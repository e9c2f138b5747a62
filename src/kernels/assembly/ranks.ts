// The value at a rank among those of the square around each pixel. The source is packed integers, and reaches the
// radius beyond the target on every side; `from` is the top left corner of the first square.

// A tally is 16 running totals: how many samples are at most 0, at most 1, and so on.
// A column's totals are bytes, and the square's are u16.
const TALLY: usize = 16;
const WIDE_TALLY: usize = 32;
/** A column has a tally of its samples' high four bits, and then for each of those a tally of the low four. */
const COLUMN: usize = 17 * TALLY;
/** The picture is done in upright bands, so that the tallies of their columns stay in the cache. */
const LEAST_BAND: usize = 128;
/** The tally of a single sample of value v starts at entry 16 - v. */
const STEPS: usize = memory.data<u8>([
  0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
]);
/** The square's 16 tallies of low bits, and for each the place of the square when it was last brought up to date. */
const FINE: usize = memory.data(16 * 32, 16);
const FINE_PLACES: usize = memory.data(16 * 4, 16);
/** The square's tally of high bits, after an entry that stays 0. */
const COARSE: usize = memory.data(48, 16) + 16;

// @inline
function tallyOf(value: usize): v128 {
  return v128.load(STEPS + TALLY - value);
}

/** The column's tally for the low bits of samples like this one. */
// @inline
function fineTally(column: usize, value: usize): usize {
  return column + TALLY + (value & 0xf0);
}

function addRow(columns: usize, row: usize, count: usize): void {
  for (let at = row, column = columns; at < row + count; at++, column += COLUMN) {
    const value = <usize>load<u8>(at);
    const fine = fineTally(column, value);
    v128.store(column, i8x16.add(v128.load(column), tallyOf(value >> 4)));
    v128.store(fine, i8x16.add(v128.load(fine), tallyOf(value & 15)));
  }
}

function replaceRow(columns: usize, oldRow: usize, newRow: usize, count: usize): void {
  for (let x: usize = 0, column = columns; x < count; x++, column += COLUMN) {
    const gone = <usize>load<u8>(oldRow + x);
    const come = <usize>load<u8>(newRow + x);
    v128.store(column, i8x16.add(v128.load(column), i8x16.sub(tallyOf(come >> 4), tallyOf(gone >> 4))));
    const losing = fineTally(column, gone);
    v128.store(losing, i8x16.sub(v128.load(losing), tallyOf(gone & 15)));
    const gaining = fineTally(column, come);
    v128.store(gaining, i8x16.add(v128.load(gaining), tallyOf(come & 15)));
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
    coarseLow = i16x8.add(coarseLow, v128.load8x8_u(column));
    coarseHigh = i16x8.add(coarseHigh, v128.load8x8_u(column, 8));
  }
  for (let i: usize = 0; i < 16; i++) store<usize>(FINE_PLACES + (i << 2), <usize>0 - side);
  for (let x: usize = 0; x < width; x++) {
    const first = columns + x * COLUMN;
    const end = first + side * COLUMN;
    coarseLow = i16x8.add(coarseLow, v128.load8x8_u(end - COLUMN));
    coarseHigh = i16x8.add(coarseHigh, v128.load8x8_u(end - COLUMN, 8));
    v128.store(COARSE, coarseLow);
    v128.store(COARSE, coarseHigh, 16);
    const upper = valueAt(coarseLow, coarseHigh, wanted);
    coarseLow = i16x8.sub(coarseLow, v128.load8x8_u(first));
    coarseHigh = i16x8.sub(coarseHigh, v128.load8x8_u(first, 8));

    // Only the one fine tally that is needed catches up, or is summed anew if that is less work.
    const inColumn = TALLY + upper * TALLY;
    const behind = x - load<usize>(FINE_PLACES + (upper << 2));
    let low = i16x8.splat(0);
    let high = i16x8.splat(0);
    if (behind * 2 > side) {
      for (let at = first + inColumn; at < end + inColumn; at += COLUMN) {
        low = i16x8.add(low, v128.load8x8_u(at));
        high = i16x8.add(high, v128.load8x8_u(at, 8));
      }
    } else {
      low = v128.load(FINE + upper * WIDE_TALLY);
      high = v128.load(FINE + upper * WIDE_TALLY, 16);
      for (let at = first + inColumn - behind * COLUMN; at < first + inColumn; at += COLUMN) {
        low = i16x8.add(low, i16x8.sub(v128.load8x8_u(at + side * COLUMN), v128.load8x8_u(at)));
        high = i16x8.add(high, i16x8.sub(v128.load8x8_u(at + side * COLUMN, 8), v128.load8x8_u(at, 8)));
      }
    }
    v128.store(FINE + upper * WIDE_TALLY, low);
    v128.store(FINE + upper * WIDE_TALLY, high, 16);
    store<usize>(FINE_PLACES + (upper << 2), x);
    const lower = valueAt(low, high, wanted - load<u16>(COARSE + (upper << 1) - 2));
    store<f32>(target + (x << 2), <f32>(<i32>((upper << 4) + lower)) * (<f32>1 / 255));
  }
}

/** The same for a square whose totals fit in bytes. Summing a fine tally anew is cheap then, so only one is kept. */
function rankRowInBytes(target: usize, width: usize, columns: usize, side: usize, wanted: i32): void {
  const most = i8x16.splat(<i8>wanted);
  const reach = (side - 1) * COLUMN;
  let coarse = i8x16.splat(0);
  let fine = i8x16.splat(0);
  let lastUpper: usize = 16;
  for (let column = columns; column < columns + reach; column += COLUMN) coarse = i8x16.add(coarse, v128.load(column));
  for (let to = target, first = columns; to < target + (width << 2); to += 4, first += COLUMN) {
    coarse = i8x16.add(coarse, v128.load(first + reach));
    const upper = <usize>popcnt(i8x16.bitmask(i8x16.le_u(coarse, most)));
    const firstFine = first + TALLY + upper * TALLY;
    if (upper !== lastUpper) {
      fine = i8x16.splat(0);
      for (let at = firstFine; at < firstFine + reach; at += COLUMN) fine = i8x16.add(fine, v128.load(at));
      lastUpper = upper;
    }
    fine = i8x16.add(fine, v128.load(firstFine + reach));
    const under = i8x16.swizzle(coarse, i8x16.splat(<i8>(upper - 1)));
    const lower = <usize>popcnt(i8x16.bitmask(i8x16.le_u(i8x16.add(fine, under), most)));
    store<f32>(to, <f32>(<i32>((upper << 4) + lower)) * (<f32>1 / 255));
    coarse = i8x16.sub(coarse, v128.load(first));
    fine = i8x16.sub(fine, v128.load(firstFine));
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
  const band = max<usize>(LEAST_BAND, side << 3);
  for (let left: usize = 0; left < width; left += band) {
    const bandWidth = min(band, width - left);
    const count = bandWidth + side - 1;
    const top = from + left;
    memory.fill(columns, 0, count * COLUMN);
    for (let y: usize = 0; y < side; y++) addRow(columns, top + y * fromStride, count);
    for (let y: usize = 0; y < rows; y++) {
      if (y > 0) replaceRow(columns, top + (y - 1) * fromStride, top + (y + side - 1) * fromStride, count);
      const target = to + ((y * width + left) << 2);
      if (side * side < 256) rankRowInBytes(target, bandWidth, columns, side, wanted);
      else rankRow(target, bandWidth, columns, side, wanted);
    }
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
