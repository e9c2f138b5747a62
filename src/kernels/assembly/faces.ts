// Viola and Jones's detector. A cascade is floats: the number of stages, then for each its number of tests, its
// threshold and the tests. A test is three boxes (left, top, width, height, weight), a limit, and a vote for each side.

const SIDE = 20;
const TEST_BYTES = 18 * 4;

// @inline
function sumIn(table: usize, stride: i32, left: i32, top: i32, width: i32, height: i32): i32 {
  const upper = table + ((top * stride + left) << 2);
  const lower = upper + ((height * stride) << 2);
  return load<i32>(lower + (width << 2)) - load<i32>(lower) - load<i32>(upper + (width << 2)) + load<i32>(upper);
}

// @inline
function weighed(table: usize, stride: i32, box: usize): f32 {
  const sum = sumIn(
    table,
    stride,
    <i32>load<f32>(box),
    <i32>load<f32>(box, 4),
    <i32>load<f32>(box, 8),
    <i32>load<f32>(box, 12),
  );
  return <f32>sum * load<f32>(box, 16);
}

/** `sums` and `squares` start at the window's corner. */
function isFace(cascade: usize, sums: usize, squares: usize, stride: i32): bool {
  const inner = SIDE - 2;
  const sum = <f64>sumIn(sums, stride, 1, 1, inner, inner);
  const contrast = <f32>Math.sqrt(<f64>(inner * inner) * <f64>sumIn(squares, stride, 1, 1, inner, inner) - sum * sum);
  // Nothing with a deviation of under ten levels is a face.
  if (!(contrast > 10 * <f32>inner * <f32>inner)) return false;
  let at = cascade + 4;
  for (let stage = <i32>load<f32>(cascade); stage > 0; stage--) {
    const end = at + 8 + <i32>load<f32>(at) * TEST_BYTES;
    let votes = -load<f32>(at, 4);
    for (at += 8; at < end; at += TEST_BYTES) {
      let value = weighed(sums, stride, at) + weighed(sums, stride, at + 20);
      if (load<f32>(at, 56) !== 0) value += weighed(sums, stride, at + 40);
      votes += value < load<f32>(at, 60) * contrast ? load<f32>(at, 64) : load<f32>(at, 68);
    }
    if (votes < 0) return false;
  }
  return true;
}

/**
 * Writes to `hits`, as i32, the index of the corner of each window of a plane of bytes that holds a face, and gives their
 * number. `sums` and `squares` are zeros, an i32 for each pixel and a row and a column more.
 */
export function findFaces(
  hits: usize,
  cascade: usize,
  gray: usize,
  width: i32,
  height: i32,
  step: i32,
  sums: usize,
  squares: usize,
): i32 {
  const stride = width + 1;
  for (let y = 0; y < height; y++) {
    let sum = 0;
    let square = 0;
    for (let x = 0; x < width; x++) {
      const level: i32 = load<u8>(gray + y * width + x);
      const at = ((y + 1) * stride + x + 1) << 2;
      sum += level;
      square += level * level;
      store<i32>(sums + at, sum + load<i32>(sums + at - (stride << 2)));
      store<i32>(squares + at, square + load<i32>(squares + at - (stride << 2)));
    }
  }
  let count = 0;
  for (let y = 0; y + SIDE <= height; y += step) {
    for (let x = 0; x + SIDE <= width; x += step) {
      const at = (y * stride + x) << 2;
      if (!isFace(cascade, sums + at, squares + at, stride)) continue;
      store<i32>(hits + (count << 2), y * width + x);
      count++;
    }
  }
  return count;
}
