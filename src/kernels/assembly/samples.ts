import { add, clamp01, mul, splat } from "./simd";

// Between stored samples and planes. These read up to 16 bytes past their input, which the arena allows for.

// @inline
function loadSamples(at: usize, sampleBytes: usize, bigEndian: bool): v128 {
  if (sampleBytes === 1) {
    const wide = i32x4.extend_low_i16x8_u(v128.load8x8_u(at));
    return mul(f32x4.convert_i32x4_s(wide), splat(<f32>1 / 255));
  }
  let lanes = v128.load(at);
  if (sampleBytes === 2) {
    if (bigEndian) lanes = v128.or(i16x8.shl(lanes, 8), i16x8.shr_u(lanes, 8));
    return mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(lanes)), splat(<f32>1 / 65535));
  }
  if (bigEndian) lanes = i8x16.shuffle(lanes, lanes, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
  return v128.and(lanes, f32x4.eq(lanes, lanes));
}

// @inline
function widenSixteen(to: usize, bytes: v128): void {
  const low = i16x8.extend_low_i8x16_u(bytes);
  const high = i16x8.extend_high_i8x16_u(bytes);
  const step = splat(<f32>1 / 255);
  v128.store(to, mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(low)), step));
  v128.store(to, mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(low)), step), 16);
  v128.store(to, mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(high)), step), 32);
  v128.store(to, mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(high)), step), 48);
}

// @inline
function widenRow(to: usize, from: usize, width: usize, sampleBytes: usize, bigEndian: bool): void {
  let x: usize = 0;
  if (sampleBytes === 1) for (; x + 16 <= width; x += 16) widenSixteen(to + (x << 2), v128.load(from + x));
  for (; x + 4 <= width; x += 4) v128.store(to + (x << 2), loadSamples(from + x * sampleBytes, sampleBytes, bigEndian));
  for (; x < width; x++)
    v128.store32_lane(to + (x << 2), loadSamples(from + x * sampleBytes, sampleBytes, bigEndian), 0);
}

export function widen(
  to: usize,
  toStride: usize,
  from: usize,
  fromStride: usize,
  width: usize,
  rows: usize,
  sampleBytes: usize,
  bigEndian: bool,
): void {
  for (let y: usize = 0; y < rows; y++) {
    if (sampleBytes === 1) widenRow(to + y * toStride, from + y * fromStride, width, 1, false);
    else widenRow(to + y * toStride, from + y * fromStride, width, sampleBytes, bigEndian);
  }
}

/** Adding 2^23 leaves a rounded integer in a float's low bits, which is cheaper than converting. */
// @inline
function roundedBits(at: usize, fullScale: f32): v128 {
  return add(mul(clamp01(v128.load(at)), splat(fullScale)), splat(8388608));
}

// @inline
function roundedByte(at: usize): v128 {
  return v128.xor(roundedBits(at, 255), splat(8388608));
}

/** Reads up to 48 bytes past each row. Writes tightly packed rows, and up to 16 bytes past their end. */
export function narrow(to: usize, from: usize, fromStride: usize, width: usize, rows: usize, sampleBytes: usize): void {
  for (let y: usize = 0; y < rows; y++) {
    const source = from + y * fromStride;
    const target = to + y * width * sampleBytes;
    if (sampleBytes === 4) memory.copy(target, source, width << 2);
    else if (sampleBytes === 2) {
      for (let x: usize = 0; x < width; x += 4) {
        const bits = roundedBits(source + (x << 2), 65535);
        v128.store64_lane(target + (x << 1), v128.shuffle<u16>(bits, bits, 0, 2, 4, 6, 0, 2, 4, 6), 0);
      }
    } else {
      for (let x: usize = 0; x < width; x += 16) {
        const at = source + (x << 2);
        const low = i16x8.narrow_i32x4_s(roundedByte(at), roundedByte(at + 16));
        const high = i16x8.narrow_i32x4_s(roundedByte(at + 32), roundedByte(at + 48));
        v128.store(target + x, i8x16.narrow_i16x8_u(low, high));
      }
    }
  }
}

/** Gives how many bytes it made. */
// @inline
function unpackRow(to: usize, rowBytes: usize, from: usize, packedBytes: usize): usize {
  const end = from + packedBytes;
  let source = from;
  let filled: usize = 0;
  while (source + 1 < end && filled < rowBytes) {
    const header = <usize>load<u8>(source++);
    if (header === 128) continue;
    // Short runs and short stretches of other bytes take turns at random, so both are copied without a branch.
    const isRun = header > 128;
    const count = select<usize>(257 - header, header + 1, isRun);
    const run = v128.load8_splat(source);
    const runMask = i32x4.splat(-(<i32>isRun));
    for (let i: usize = 0; i < count; i += 16)
      v128.store(to + filled + i, v128.bitselect(run, v128.load(source + i), runMask));
    source += select<usize>(1, header + 1, isRun);
    filled += count;
  }
  // The last stretch may claim more bytes than the row has.
  return source > end ? filled - (source - end) : filled;
}

/** How many bytes the last row that `unpackRows` tried has made. */
let lastFilled: usize = 0;

export function lastRowBytes(): usize {
  return lastFilled;
}

/**
 * Unpacks PackBits rows that follow each other from `from` on, and gives how many were whole. `offsets` (f64) are where
 * each starts and the last one ends, counted from anywhere. It may read and write 144 bytes past a row.
 */
export function unpackRows(to: usize, rowBytes: usize, from: usize, offsets: usize, rows: usize): usize {
  let source = from;
  for (let y: usize = 0; y < rows; y++) {
    const packedBytes = <usize>(load<f64>(offsets + (y << 3), 8) - load<f64>(offsets + (y << 3)));
    lastFilled = unpackRow(to + y * rowBytes, rowBytes, source, packedBytes);
    if (lastFilled < rowBytes) return y;
    source += packedBytes;
  }
  return rows;
}

/** Whether every sample of a plane's rows equals `value`. */
export function isConstant(plane: usize, stride: usize, width: usize, rows: usize, value: f32): bool {
  for (let y: usize = 0; y < rows; y++) {
    const row = plane + y * stride;
    let x: usize = 0;
    for (; x + 4 <= width; x += 4) if (v128.any_true(f32x4.ne(v128.load(row + (x << 2)), splat(value)))) return false;
    for (; x < width; x++) if (load<f32>(row + (x << 2)) !== value) return false;
  }
  return true;
}

// For each of three vectors of bytes, three masks that pick its lanes out of three others.
const TO_PIXELS: usize = memory.data(144, 16);
const TO_PLANES: usize = memory.data(144, 16);

function pick(masks: usize, to: usize, from: usize): void {
  store<u8>(masks + (to >> 4) * 48 + (from >> 4) * 16 + (to & 15), from & 15);
}

memory.fill(TO_PIXELS, 0xff, 144);
memory.fill(TO_PLANES, 0xff, 144);
for (let packed: usize = 0; packed < 48; packed++) {
  const planar = (packed % 3) * 16 + packed / 3;
  pick(TO_PIXELS, packed, planar);
  pick(TO_PLANES, planar, packed);
}

// @inline
function gathered(first: v128, second: v128, third: v128, masks: usize): v128 {
  const ofTwo = v128.or(i8x16.swizzle(first, v128.load(masks)), i8x16.swizzle(second, v128.load(masks, 16)));
  return v128.or(ofTwo, i8x16.swizzle(third, v128.load(masks, 32)));
}

/** Interleaves `planes` runs of `count` samples that lie `planeBytes` apart. It may write 48 bytes past the end. */
export function interleave(
  to: usize,
  from: usize,
  planeBytes: usize,
  planes: usize,
  count: usize,
  sampleBytes: usize,
): void {
  if (sampleBytes === 1 && planes === 3) {
    for (let i: usize = 0; i < count; i += 16) {
      const red = v128.load(from + i);
      const green = v128.load(from + planeBytes + i);
      const blue = v128.load(from + 2 * planeBytes + i);
      const at = to + i * 3;
      v128.store(at, gathered(red, green, blue, TO_PIXELS));
      v128.store(at, gathered(red, green, blue, TO_PIXELS + 48), 16);
      v128.store(at, gathered(red, green, blue, TO_PIXELS + 96), 32);
    }
    return;
  }
  for (let plane: usize = 0; plane < planes; plane++) {
    const source = from + plane * planeBytes;
    const target = to + plane * sampleBytes;
    const step = planes * sampleBytes;
    if (sampleBytes === 1) for (let i: usize = 0; i < count; i++) store<u8>(target + i * step, load<u8>(source + i));
    else if (sampleBytes === 2)
      for (let i: usize = 0; i < count; i++) store<u16>(target + i * step, load<u16>(source + (i << 1)));
    else for (let i: usize = 0; i < count; i++) store<u32>(target + i * step, load<u32>(source + (i << 2)));
  }
}

/** The inverse of `interleave`. It may write 16 bytes past each plane's run. */
export function deinterleave(
  to: usize,
  planeBytes: usize,
  from: usize,
  planes: usize,
  count: usize,
  sampleBytes: usize,
): void {
  if (sampleBytes === 1 && planes === 3) {
    for (let i: usize = 0; i < count; i += 16) {
      const first = v128.load(from + i * 3);
      const second = v128.load(from + i * 3, 16);
      const third = v128.load(from + i * 3, 32);
      v128.store(to + i, gathered(first, second, third, TO_PLANES));
      v128.store(to + planeBytes + i, gathered(first, second, third, TO_PLANES + 48));
      v128.store(to + 2 * planeBytes + i, gathered(first, second, third, TO_PLANES + 96));
    }
    return;
  }
  for (let plane: usize = 0; plane < planes; plane++) {
    const source = from + plane * sampleBytes;
    const target = to + plane * planeBytes;
    const step = planes * sampleBytes;
    if (sampleBytes === 1) for (let i: usize = 0; i < count; i++) store<u8>(target + i, load<u8>(source + i * step));
    else if (sampleBytes === 2)
      for (let i: usize = 0; i < count; i++) store<u16>(target + (i << 1), load<u16>(source + i * step));
    else for (let i: usize = 0; i < count; i++) store<u32>(target + (i << 2), load<u32>(source + i * step));
  }
}
