import { checkpoint } from "../base/limits.js";
import { areaOf, grow, heightOf, intersect, isEmpty, type Rect, rectAt, translate, widthOf } from "../base/rect.js";
import { scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { alignToBlocks } from "./blur.js";
import type { Field } from "./field.js";
import { createSamples, type Depth, type Samples } from "./samples.js";
import { KernelPlane } from "./surface.js";

export interface Tiling {
  /** Beyond these the field is `outside`, which is 0 by default. */
  bounds: Rect;
  outside?: number;
  /** How far from the edge of its plane the source may be wrong. */
  margin: number;
  /** The precision that values are kept at. */
  depth: Depth;
  /** Whether every tile is kept, not just the latest. */
  keepsAll?: boolean;
}

const TILE_WIDTH = 2048;
const TILE_HEIGHT = 128;
/** Strips move down the canvas, so older rows of tiles are seldom read again. */
const KEPT_ROWS = 4;

function copyTile(plane: KernelPlane, tile: Samples, area: Rect): void {
  const part = intersect(area, plane.area);
  const [width, size] = [widthOf(area), tile.BYTES_PER_ELEMENT];
  const first = (part.top - area.top) * width + part.left - area.left;
  scoped(() => {
    const rows = upload(tile.subarray(first, first + (heightOf(part) - 1) * width + widthOf(part)));
    kernels.widen(plane.at(part), plane.stride, rows, width * size, widthOf(part), heightOf(part), size, false);
  });
}

/** A costly field, or one that filters its neighbourhood, worked out a tile at a time as it is read. */
export function tiledField(source: Field, { bounds, outside = 0, margin, depth, keepsAll }: Tiling): Field {
  const [width, height] = [Math.max(TILE_WIDTH, 4 * margin), Math.max(TILE_HEIGHT, 4 * margin)];
  const columns = Math.ceil(widthOf(bounds) / width);
  const tiles = new Map<number, Samples>();
  // A field that is read over and over, as for the rows of a batch, asks again for a tile that it has dropped.
  const dropped = new Set<number>();
  const dropOldest = (): void => {
    const [oldest] = tiles.keys();
    tiles.delete(oldest);
    dropped.add(oldest);
  };
  const compute = (area: Rect): Samples =>
    scoped(() => {
      checkpoint();
      const plane = new KernelPlane(alignToBlocks(grow(area, margin)));
      const tile = createSamples(depth, areaOf(area));
      source(plane);
      plane.storeInto(tile, area);
      return tile;
    });
  return (plane) => {
    plane.fillAround(bounds, outside);
    const wanted = translate(intersect(bounds, plane.area), -bounds.left, -bounds.top);
    if (isEmpty(wanted)) return;
    for (let row = Math.floor(wanted.top / height); row * height < wanted.bottom; row++) {
      for (let column = Math.floor(wanted.left / width); column * width < wanted.right; column++) {
        const area = intersect(bounds, rectAt(bounds.left + column * width, bounds.top + row * height, width, height));
        const key = row * columns + column;
        keepsAll ||= dropped.has(key);
        const tile = tiles.get(key) ?? compute(area);
        tiles.delete(key);
        tiles.set(key, tile);
        if (!keepsAll && tiles.size > KEPT_ROWS * columns) dropOldest();
        copyTile(plane, tile, area);
      }
    }
  };
}

/** `field`, which must not mind planes that start between vectors, moved by whole pixels. */
export function shiftedField(field: Field, dx: number, dy: number): Field {
  return (plane) => field(new KernelPlane(translate(plane.area, -dx, -dy), plane.pointer));
}
