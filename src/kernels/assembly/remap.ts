import { loadPixel, storePixel, unitOf } from "./pixels";
import { add, lerp, mul, splat } from "./simd";

// Sampling a picture at arbitrary places. Its pixels are three colours and an alpha, one pixel to a vector.
// A level is the picture at one size: its address, width and height (i32), 16 bytes to the level.
// Each level is half the size of the one before.

/** In the order of SAMPLINGS in raster/remap.ts. */
enum Sampling {
  Bicubic,
  Bilinear,
  BilinearRepeating,
  BilinearWrapping,
}

/** The weights of the four pixels around a place `t` past the second, on Keys' cubic with a = -0.75. */
// @inline
function cubicWeights(t: f32): v128 {
  const squared = add(mul(f32x4(-0.75, 1.25, -1.25, 0.75), splat(t)), f32x4(1.5, -2.25, 1.5, -0.75));
  return add(mul(add(mul(squared, splat(t)), f32x4(-0.75, 0, 0.75, 0)), splat(t)), f32x4(0, 1, 0, 0));
}

const WEIGHTS: usize = memory.data(32, 16);

// @inline
function sampleCubic(source: usize, width: i32, height: i32, sampleBytes: usize, x: f32, y: f32): v128 {
  let sum = splat(0);
  if (!(x > -2 && y > -2 && x < <f32>width + 1 && y < <f32>height + 1)) return sum;
  const left = <i32>Mathf.floor(x) - 1;
  const top = <i32>Mathf.floor(y) - 1;
  v128.store(WEIGHTS, cubicWeights(x - Mathf.floor(x)));
  v128.store(WEIGHTS + 16, cubicWeights(y - Mathf.floor(y)));
  for (let row = max(0, top); row < min(height, top + 4); row++) {
    let across = splat(0);
    for (let column = max(0, left); column < min(width, left + 4); column++) {
      const pixel = loadPixel(source + (<usize>row * width + column) * 4 * sampleBytes, sampleBytes);
      across = add(across, mul(pixel, v128.load32_splat(WEIGHTS + ((column - left) << 2))));
    }
    sum = add(sum, mul(across, v128.load32_splat(WEIGHTS + 16 + ((row - top) << 2))));
  }
  return sum;
}

/** The row or column that stands in for one beyond the picture; -1 where the picture is clear. */
// @inline
function standIn(index: i32, size: i32, sampling: i32): i32 {
  if (index >= 0 && index < size) return index;
  if (sampling === Sampling.BilinearRepeating) return index < 0 ? 0 : size - 1;
  return sampling === Sampling.BilinearWrapping ? ((index % size) + size) % size : -1;
}

function pixelAnywhere(
  source: usize,
  width: i32,
  height: i32,
  sampleBytes: usize,
  sampling: i32,
  x: i32,
  y: i32,
): v128 {
  const column = standIn(x, width, sampling);
  const row = standIn(y, height, sampling);
  if (column < 0 || row < 0) return splat(0);
  return loadPixel(source + (<usize>row * width + column) * 4 * sampleBytes, sampleBytes);
}

// @inline
function sampleLinear(source: usize, width: i32, height: i32, sampleBytes: usize, sampling: i32, x: f32, y: f32): v128 {
  const column = <i32>Mathf.floor(x);
  const row = <i32>Mathf.floor(y);
  const across = splat(x - Mathf.floor(x));
  const down = splat(y - Mathf.floor(y));
  if (<u32>column < <u32>(width - 1) && <u32>row < <u32>(height - 1)) {
    const next = sampleBytes << 2;
    const above = source + (<usize>row * width + column) * next;
    const below = above + <usize>width * next;
    const upper = lerp(loadPixel(above, sampleBytes), loadPixel(above + next, sampleBytes), across);
    return lerp(upper, lerp(loadPixel(below, sampleBytes), loadPixel(below + next, sampleBytes), across), down);
  }
  if (sampling === Sampling.Bilinear && !(x > -1 && y > -1 && x < <f32>width && y < <f32>height)) return splat(0);
  const topLeft = pixelAnywhere(source, width, height, sampleBytes, sampling, column, row);
  const topRight = pixelAnywhere(source, width, height, sampleBytes, sampling, column + 1, row);
  const bottomLeft = pixelAnywhere(source, width, height, sampleBytes, sampling, column, row + 1);
  const bottomRight = pixelAnywhere(source, width, height, sampleBytes, sampling, column + 1, row + 1);
  return lerp(lerp(topLeft, topRight, across), lerp(bottomLeft, bottomRight, across), down);
}

// @inline
function remapRun(
  target: usize,
  step: usize,
  places: usize,
  levels: usize,
  count: i32,
  sampleBytes: usize,
  sampling: i32,
): void {
  const unit = unitOf(sampleBytes);
  for (let at: usize = 0; at < step; at += 4) {
    const index = count > 1 ? min(load<u32>(places + 2 * step + at), <u32>count - 1) : 0;
    const level = levels + ((<usize>index) << 4);
    const source = <usize>load<u32>(level);
    const width = load<i32>(level, 4);
    const height = load<i32>(level, 8);
    const scale: f32 = 1 / <f32>(1 << index);
    const x = load<f32>(places + at) * scale;
    const y = load<f32>(places + step + at) * scale;
    const sum =
      sampling === Sampling.Bicubic
        ? sampleCubic(source, width, height, sampleBytes, x - 0.5, y - 0.5)
        : sampleLinear(source, width, height, sampleBytes, sampling, x - 0.5, y - 0.5);
    storePixel(target + at, step, sum, unit);
  }
}

/**
 * Fills four planes, `step` bytes apart, from three planes of places: x and y in the first level, where a pixel's
 * centre is at one half, and the level to read (i32), which only counts if there are several.
 */
export function remap(
  target: usize,
  step: usize,
  places: usize,
  levels: usize,
  count: i32,
  sampleBytes: usize,
  sampling: i32,
): void {
  if (sampleBytes === 1) remapRun(target, step, places, levels, count, 1, sampling);
  else remapRun(target, step, places, levels, count, sampleBytes, sampling);
}
