import type { Rect } from "../base/rect.js";
import { areaOf, EMPTY_RECT, heightOf, intersect, isEmpty, rectAt, translate, widthOf } from "../base/rect.js";
import { allocate, bytesAt, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type Field, planeOf, sampleField, samplesField } from "./field.js";
import { flooded } from "./flood.js";
import { invert } from "./matte.js";
import { combine, keepGreater, markOver, product } from "./plane-math.js";
import type { Raster } from "./raster.js";
import type { PlacedBytes } from "./samples.js";
import { alignToLanes, stripsOf } from "./surface.js";

/** A part of a grid: 255 in its cells, and 0 in the others. */
export type Region = PlacedBytes;

const CUBE_BYTES = 4 * 34 ** 3;

export function fieldOf({ samples, bounds }: PlacedBytes): Field {
  return samplesField(samples, bounds);
}

export function bytesOver(field: Field, bounds: Rect): PlacedBytes {
  return { bounds, samples: sampleField(field, bounds, 8) as Uint8Array };
}

/** The cells whose level, of 255, is above `level`. */
export function above(levels: PlacedBytes, level: number): Region {
  return bytesOver(
    combine([fieldOf(levels)], (plane) => markOver(plane, (Math.floor(level) + 0.5) / 255)),
    levels.bounds,
  );
}

export function allBut(region: Region): Region {
  return bytesOver(combine([fieldOf(region)], invert), region.bounds);
}

export function both(first: Region, second: Region): Region {
  return bytesOver(product(fieldOf(first), fieldOf(second)), first.bounds);
}

export function either(first: Region, second: Region): Region {
  return bytesOver(combine([first, second].map(fieldOf), keepGreater), first.bounds);
}

/** The cells of `open` that are joined by their sides to one of `seeds`. */
export function joinedTo(open: Region, seeds: Region): Region {
  const indices: number[] = [];
  // One seed serves a whole run of them, which ends at a 0.
  const { samples } = both(open, seeds);
  const width = widthOf(open.bounds);
  for (let at = samples.indexOf(255); at >= 0; ) {
    indices.push(at);
    const rowEnd = at - (at % width) + width;
    const length = samples.subarray(at, rowEnd).indexOf(0);
    at = samples.indexOf(255, length < 0 ? rowEnd : at + length);
  }
  return flooded(fieldOf(open), open.bounds, indices);
}

/** Says at once how many cells of a region lie in any box. */
export class Tally {
  readonly bounds: Rect;
  private readonly sums: Int32Array;

  constructor({ bounds, samples }: Region) {
    const [width, height] = [widthOf(bounds), heightOf(bounds)];
    const bytes = 4 * (width + 1) * (height + 1);
    this.bounds = bounds;
    this.sums = scoped(() => {
      const table = allocate(bytes);
      kernels.tally(table, upload(samples), width, height);
      return new Int32Array(bytesAt(table, bytes).slice().buffer);
    });
  }

  get bytes(): number {
    return this.sums.byteLength;
  }

  get total(): number {
    return this.sums[this.sums.length - 1];
  }

  /** `box` has whole edges. */
  countIn(box: Rect): number {
    const common = intersect(box, this.bounds);
    if (isEmpty(common)) return 0;
    const { left, top, right, bottom } = translate(common, -this.bounds.left, -this.bounds.top);
    const { sums } = this;
    const stride = widthOf(this.bounds) + 1;
    return (
      sums[bottom * stride + right] -
      sums[top * stride + right] -
      sums[bottom * stride + left] +
      sums[top * stride + left]
    );
  }

  /** The box around the region. */
  extent(): Rect {
    if (this.total === 0) return EMPTY_RECT;
    const box = { ...this.bounds };
    for (const [side, step] of [
      ["left", 1],
      ["top", 1],
      ["right", -1],
      ["bottom", -1],
    ] as const) {
      while (this.countIn({ ...box, [side]: box[side] + step }) === this.total) box[side] += step;
    }
    return box;
  }

  /** The region, and the cells within so many of it. */
  widened(across: number, down: number = across): Region {
    const { bounds } = this;
    return scoped(() => {
      const marks = allocate(areaOf(bounds));
      kernels.markNear(marks, upload(this.sums), widthOf(bounds), heightOf(bounds), across, down);
      return { bounds, samples: bytesAt(marks, areaOf(bounds)).slice() };
    });
  }

  /** Of the boxes of the size of `goal` that keep clear of the region, the nearest to it. */
  nearestFreeBox(goal: Rect): Rect | undefined {
    const { left, top } = this.bounds;
    const [width, height] = [widthOf(this.bounds), heightOf(this.bounds)];
    const [across, down] = [widthOf(goal), heightOf(goal)].map(Math.round);
    const index = scoped(() =>
      kernels.nearestFreeBox(upload(this.sums), width, height, across, down, goal.left - left, goal.top - top),
    );
    return index < 0 ? undefined : rectAt(left + (index % width), top + Math.floor(index / width), across, down);
  }
}

export function widened(region: Region, across: number, down?: number): Region {
  return new Tally(region).widened(across, down);
}

/** The region with its gaps filled, as far as they are no wider than twice `reach`. */
export function withGapsClosed(region: Region, reach: number): Region {
  return allBut(widened(allBut(widened(region, reach)), reach));
}

/** The level that a share of the region's cells do not exceed. */
export function levelAtRank(levels: PlacedBytes, region: Region, rank: number): number {
  const counts = scoped(() => {
    const table = upload(new Float64Array(256));
    for (const strip of stripsOf(alignToLanes(levels.bounds))) {
      scoped(() => {
        const [plane, weights] = [levels, region].map((bytes) => planeOf(fieldOf(bytes), strip));
        kernels.countLevels(table, plane.pointer, weights.pointer, plane.bytes);
      });
    }
    return new Float64Array(bytesAt(table, 8 * 256).slice().buffer);
  });
  let wanted = rank * counts.reduce((sum, count) => sum + count);
  const level = counts.findIndex((count) => {
    wanted -= count;
    return count > 0 && wanted <= 0;
  });
  return Math.max(0, level);
}

/** For each pixel of an 8-bit raster, the widest range of a channel over it and its four neighbours. */
export function stepsIn({ bounds, colors }: Raster): PlacedBytes {
  return scoped(() => {
    const steps = upload(new Uint8Array(areaOf(bounds)));
    for (const plane of colors)
      scoped(() => kernels.widenSteps(steps, upload(plane), widthOf(bounds), heightOf(bounds)));
    return { bounds, samples: bytesAt(steps, areaOf(bounds)).slice() };
  });
}

/** The pixels of an 8-bit RGB raster that are within 8 to 15 levels of at least `least` of the region's. */
export function coloredLike({ bounds, colors }: Raster, region: Region, least: number): Region {
  return scoped(() => {
    const [alike, cube] = [allocate(areaOf(bounds)), upload(new Uint8Array(CUBE_BYTES))];
    const [red, green, blue] = colors.map(upload);
    kernels.markAlike(alike, red, green, blue, upload(region.samples), areaOf(bounds), cube, least);
    return { bounds, samples: bytesAt(alike, areaOf(bounds)).slice() };
  });
}
