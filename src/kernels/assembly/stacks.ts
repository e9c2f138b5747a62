// Statistics over a stack of planes. The order is that of STACK_MODES in edit/smart-objects/stack-modes.ts.
enum Statistic {
  Minimum,
  Maximum,
  Range,
  Median,
  Mean,
  Sum,
  Variance,
  Deviation,
  Entropy,
}

// @inline
function valueAt(sorted: usize, index: i32): f32 {
  return load<f32>(sorted + ((<usize>index) << 2));
}

/** Scaled so that values that all differ give 1. */
function entropyOf(sorted: usize, count: i32): f32 {
  let entropy: f32 = 0;
  for (let first = 0, end = 1; first < count; first = end++) {
    while (end < count && valueAt(sorted, end) === valueAt(sorted, first)) end++;
    const share = <f32>(end - first) / <f32>count;
    entropy -= share * Mathf.log2(share);
  }
  return count > 1 ? entropy / Mathf.log2(<f32>count) : 0;
}

function statisticOf(sorted: usize, count: i32, statistic: i32): f32 {
  if (statistic === Statistic.Minimum) return valueAt(sorted, 0);
  if (statistic === Statistic.Maximum) return valueAt(sorted, count - 1);
  if (statistic === Statistic.Range) return valueAt(sorted, count - 1) - valueAt(sorted, 0);
  if (statistic === Statistic.Median) return (valueAt(sorted, (count - 1) >> 1) + valueAt(sorted, count >> 1)) / 2;
  if (statistic === Statistic.Entropy) return entropyOf(sorted, count);
  let sum: f32 = 0;
  for (let i = 0; i < count; i++) sum += valueAt(sorted, i);
  if (statistic === Statistic.Sum) return min<f32>(1, sum);
  const mean = sum / <f32>count;
  if (statistic === Statistic.Mean) return mean;
  let squares: f32 = 0;
  for (let i = 0; i < count; i++) squares += (valueAt(sorted, i) - mean) * (valueAt(sorted, i) - mean);
  const variance = squares / <f32>max(1, count - 1);
  return statistic === Statistic.Variance ? variance : Mathf.sqrt(variance);
}

/** `pairs` has a pointer to each layer's plane and one to its alpha. Clear pixels do not count. `sorted` is scratch. */
export function stackPlanes(
  target: usize,
  bytes: usize,
  pairs: usize,
  layers: i32,
  statistic: i32,
  sorted: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 4) {
    let count = 0;
    for (let pair = pairs; pair < pairs + ((<usize>layers) << 3); pair += 8) {
      if (load<f32>(<usize>load<u32>(pair, 4) + at) <= 0) continue;
      const value = load<f32>(<usize>load<u32>(pair) + at);
      let place = sorted + ((<usize>count) << 2);
      count++;
      for (; place > sorted && load<f32>(place - 4) > value; place -= 4) store<f32>(place, load<f32>(place - 4));
      store<f32>(place, value);
    }
    store<f32>(target + at, count > 0 ? statisticOf(sorted, count, statistic) : 0);
  }
}
