/** In a plane of marks: a pixel that a flood may enter, and one that it has entered. Any other value is a wall. */
const OPEN: u8 = 255;
const FLOODED: u8 = 1;

// @inline
function enter(marks: usize, index: usize, top: usize): usize {
  if (load<u8>(marks + index) !== OPEN) return top;
  store<u8>(marks + index, FLOODED);
  store<usize>(top, index);
  return top + 4;
}

/**
 * Leaves 255 in the bytes that are 255 and are joined by their sides to one of `count` seeds (i32 indices), and 0 in
 * all others. `stack` has room for four bytes a pixel.
 */
export function flood(marks: usize, width: usize, pixels: usize, seeds: usize, count: usize, stack: usize): void {
  let top = stack;
  for (let i: usize = 0; i < count; i++) top = enter(marks, load<usize>(seeds + (i << 2)), top);
  while (top > stack) {
    top -= 4;
    const index = load<usize>(top);
    const column = index % width;
    if (index >= width) top = enter(marks, index - width, top);
    if (index + width < pixels) top = enter(marks, index + width, top);
    if (column > 0) top = enter(marks, index - 1, top);
    if (column + 1 < width) top = enter(marks, index + 1, top);
  }
  for (let at = marks; at < marks + pixels; at += 16) v128.store(at, i8x16.eq(v128.load(at), i8x16.splat(FLOODED)));
}
