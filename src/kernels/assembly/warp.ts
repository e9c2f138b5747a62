import { splat } from "./simd";

// The places that `remap` reads, for a picture that is drawn through triangles. A vertex is four floats: x and y on
// the canvas, then x and y in the picture.

/** What the planes of places hold where no triangle reaches. */
const NOWHERE: f32 = -1e9;
/** Neighbouring triangles overlap by this share of their size, so that rounding leaves no pixel between them. */
const OVERLAP: f32 = 1e-4;

/** The number of halvings that leaves a step across or down the canvas between one and two pixels long. */
// @inline
function levelFor(uAcross: f32, vAcross: f32, uDown: f32, vDown: f32): i32 {
  const squared = max(uAcross * uAcross + vAcross * vAcross, uDown * uDown + vDown * vDown);
  return <i32>max<f32>(0, 0.5 * Mathf.log2(squared) + 1e-3);
}

function mapTriangle(
  places: usize,
  step: usize,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  a: usize,
  b: usize,
  c: usize,
): void {
  const ay = load<f32>(a, 4);
  const firstRow = max(top, <i32>Mathf.ceil(min(ay, min(load<f32>(b, 4), load<f32>(c, 4))) - 0.51));
  const lastRow = min(top + height - 1, <i32>Mathf.floor(max(ay, max(load<f32>(b, 4), load<f32>(c, 4))) - 0.49));
  if (firstRow > lastRow) return;
  const ax = load<f32>(a);
  const first = max(left, <i32>Mathf.ceil(min(ax, min(load<f32>(b), load<f32>(c))) - 0.51));
  const last = min(left + width - 1, <i32>Mathf.floor(max(ax, max(load<f32>(b), load<f32>(c))) - 0.49));
  const bx = load<f32>(b) - ax;
  const by = load<f32>(b, 4) - ay;
  const cx = load<f32>(c) - ax;
  const cy = load<f32>(c, 4) - ay;
  const area = bx * cy - cx * by;
  if (!(Mathf.abs(area) > 1e-9)) return;
  const bu = load<f32>(b, 8) - load<f32>(a, 8);
  const bv = load<f32>(b, 12) - load<f32>(a, 12);
  const cu = load<f32>(c, 8) - load<f32>(a, 8);
  const cv = load<f32>(c, 12) - load<f32>(a, 12);
  const level = levelFor(
    (bu * cy - cu * by) / area,
    (bv * cy - cv * by) / area,
    (cu * bx - bu * cx) / area,
    (cv * bx - bv * cx) / area,
  );
  const inverse: f32 = 1 / area;
  for (let y = firstRow; y <= lastRow; y++) {
    const dy = <f32>y + 0.5 - ay;
    for (let x = first; x <= last; x++) {
      const dx = <f32>x + 0.5 - ax;
      const towardsB = (dx * cy - cx * dy) * inverse;
      const towardsC = (bx * dy - dx * by) * inverse;
      if (towardsB < -OVERLAP || towardsC < -OVERLAP || towardsB + towardsC > 1 + OVERLAP) continue;
      const at = places + ((<usize>((y - top) * width + x - left)) << 2);
      store<f32>(at, load<f32>(a, 8) + towardsB * bu + towardsC * cu);
      store<f32>(at + step, load<f32>(a, 12) + towardsB * bv + towardsC * cv);
      store<i32>(at + 2 * step, level);
    }
  }
}

/**
 * Fills three planes, `step` bytes apart, with each pixel's place in the picture and the level to take it from.
 * The grid's outer ring of cells is only the picture's fading edge, so it is drawn first and covers nothing.
 */
export function mapGrid(
  places: usize,
  step: usize,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  vertices: usize,
  columns: i32,
  rows: i32,
): void {
  for (let at: usize = 0; at < step; at += 16) v128.store(places + at, splat(NOWHERE));
  const below = (<usize>(columns + 1)) << 4;
  for (let pass = 0; pass < 2; pass++) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const isRing = row === 0 || column === 0 || row === rows - 1 || column === columns - 1;
        if (isRing !== (pass === 0)) continue;
        const corner = vertices + <usize>row * below + ((<usize>column) << 4);
        mapTriangle(places, step, left, top, width, height, corner, corner + 16, corner + below + 16);
        mapTriangle(places, step, left, top, width, height, corner, corner + below + 16, corner + below);
      }
    }
  }
}

/** As `mapGrid`, for `count` triangles of three vertices each. The later ones lie on top. */
export function mapTriangles(
  places: usize,
  step: usize,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  vertices: usize,
  count: usize,
): void {
  for (let at: usize = 0; at < step; at += 16) v128.store(places + at, splat(NOWHERE));
  for (let corner = vertices; corner < vertices + count * 48; corner += 48)
    mapTriangle(places, step, left, top, width, height, corner, corner + 16, corner + 32);
}
