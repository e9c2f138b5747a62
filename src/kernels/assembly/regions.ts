// Questions about a grid of marks, a byte each. A tally is its summed-area table: i32, with a row and a column of zeros first.

/** Counts the marks of 128 and more. */
export function tally(table: usize, marks: usize, width: usize, height: usize): void {
  const stride = (width + 1) << 2;
  memory.fill(table, 0, stride);
  for (let y: usize = 0; y < height; y++) {
    const row = table + (y + 1) * stride;
    let sum = 0;
    store<i32>(row, 0);
    for (let x: usize = 0; x < width; x++) {
      sum += load<u8>(marks + y * width + x) >> 7;
      store<i32>(row + ((x + 1) << 2), sum + load<i32>(row - stride + ((x + 1) << 2)));
    }
  }
}

// @inline
function countIn(table: usize, width: i32, left: i32, top: i32, right: i32, bottom: i32): i32 {
  const upper = table + ((top * (width + 1)) << 2);
  const lower = table + ((bottom * (width + 1)) << 2);
  const toRight = load<i32>(lower + (right << 2)) - load<i32>(upper + (right << 2));
  return toRight - load<i32>(lower + (left << 2)) + load<i32>(upper + (left << 2));
}

/** Marks each cell that has a counted one within so many cells `across` and `down`, and clears the others. */
export function markNear(marks: usize, table: usize, width: i32, height: i32, across: i32, down: i32): void {
  for (let y = 0; y < height; y++) {
    const top = max(0, y - down);
    const bottom = min(height, y + down + 1);
    for (let x = 0; x < width; x++) {
      const count = countIn(table, width, max(0, x - across), top, min(width, x + across + 1), bottom);
      store<u8>(marks + y * width + x, count > 0 ? 255 : 0);
    }
  }
}

/** The index of the corner of the box with no counted cell that lies nearest to (`goalX`, `goalY`), or -1. */
export function nearestFreeBox(
  table: usize,
  width: i32,
  height: i32,
  across: i32,
  down: i32,
  goalX: f32,
  goalY: f32,
): i32 {
  let best = -1;
  let least = f32.MAX_VALUE;
  for (let y = 0; y + down <= height; y++) {
    for (let x = 0; x + across <= width; x++) {
      if (countIn(table, width, x, y, x + across, y + down) > 0) continue;
      const dx = <f32>x - goalX;
      const dy = <f32>y - goalY;
      if (dx * dx + dy * dy >= least) continue;
      least = dx * dx + dy * dy;
      best = y * width + x;
    }
  }
  return best;
}

/** Raises each of `steps` to the range of a plane of bytes over that pixel and its four neighbours. */
export function widenSteps(steps: usize, plane: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    const above = y > 0 ? width : 0;
    const below = y < height - 1 ? width : 0;
    for (let x = 0; x < width; x++) {
      const at = plane + y * width + x;
      const own: i32 = load<u8>(at);
      const left: i32 = load<u8>(at - (x > 0 ? 1 : 0));
      const right: i32 = load<u8>(at + (x < width - 1 ? 1 : 0));
      const upper: i32 = load<u8>(at - above);
      const lower: i32 = load<u8>(at + below);
      const range =
        max(max(max(left, right), max(upper, lower)), own) - min(min(min(left, right), min(upper, lower)), own);
      store<u8>(steps + y * width + x, max<i32>(range, load<u8>(steps + y * width + x)));
    }
  }
}

/** Colours fall into a cube of this many bins a side, which has an empty bin more at each end. */
const BINS = 34;

// @inline
function binOf(red: usize, green: usize, blue: usize, i: usize): usize {
  const row = ((<i32>load<u8>(red + i) >> 3) + 1) * BINS + (<i32>load<u8>(green + i) >> 3) + 1;
  return (row * BINS + (<i32>load<u8>(blue + i) >> 3) + 1) << 2;
}

/** Marks in `alike` the pixels whose colour is near that of at least `least` marked pixels. `cube` has 34 cubed i32 of zeros. */
export function markAlike(
  alike: usize,
  red: usize,
  green: usize,
  blue: usize,
  marks: usize,
  pixels: usize,
  cube: usize,
  least: i32,
): void {
  for (let i: usize = 0; i < pixels; i++) {
    if (load<u8>(marks + i) < 128) continue;
    const first = cube + binOf(red, green, blue, i) - ((BINS * BINS + BINS + 1) << 2);
    for (let step = 0; step < 27; step++) {
      const at = first + ((((step / 9) * BINS + ((step / 3) % 3)) * BINS + (step % 3)) << 2);
      store<i32>(at, load<i32>(at) + 1);
    }
  }
  for (let i: usize = 0; i < pixels; i++)
    store<u8>(alike + i, load<i32>(cube + binOf(red, green, blue, i)) >= least ? 255 : 0);
}
