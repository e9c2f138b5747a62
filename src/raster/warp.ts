import { Kept } from "../base/kept.js";
import { boundsOfPoints, type Point } from "../base/matrix.js";
import { oncePer } from "../base/memo.js";
import { areaOf, heightOf, type Rect, rectAt, roundOut, widthOf } from "../base/rect.js";
import { bytesAt, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { rasterize } from "./field.js";
import { checkRasterSize, type Raster } from "./raster.js";
import { remapped, type SourceMap } from "./remap.js";
import { resizeRaster } from "./resample.js";
import { createSamples, depthOf, type Samples } from "./samples.js";

// Photoshop draws warps softly: bilinearly, from copies of the picture that are halved in turn.

/** Where on the canvas a point of the picture goes, `u` across it and `v` down it running from 0 to 1. */
export type Placing = (u: number, v: number) => Point;

/** The side of a grid cell in canvas pixels, unless that would make more than `MOST_CELLS` to a side. */
const CELL = 10;
const MOST_CELLS = 128;
const PROBES = 16;
/** Levels are halved until one would hardly be seen; a mesh that pinches to a point asks for no end of them. */
const MOST_LEVELS = 5;
const STRIP_ROWS = 64;

/** How many canvas pixels the picture's width and its height would come to where it is most and least enlarged. */
export const stretchOf = oncePer((place: Placing): { most: [number, number]; least: [number, number] } => {
  const most: [number, number] = [0, 0];
  const least: [number, number] = [Infinity, Infinity];
  for (let row = 0; row < PROBES; row++) {
    for (let column = 0; column < PROBES; column++) {
      const at = (right: number, down: number): Point => place((column + right) / PROBES, (row + down) / PROBES);
      const from = at(0, 0);
      for (const [axis, { x, y }] of [at(1, 0), at(0, 1)].entries()) {
        const length = Math.hypot(x - from.x, y - from.y) * PROBES;
        [least[axis], most[axis]] = [Math.min(least[axis], length), Math.max(most[axis], length)];
      }
    }
  }
  return { most, least };
});

/** The raster with its last column and row repeated up to a size. */
function padded(raster: Raster, width: number, height: number): Raster {
  const [oldWidth, oldHeight] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  if (width === oldWidth && height === oldHeight) return raster;
  const pad = (samples: Samples): Samples => {
    const grown = createSamples(depthOf(samples), width * height);
    for (let y = 0; y < height; y++) {
      const from = Math.min(y, oldHeight - 1) * oldWidth;
      grown.set(samples.subarray(from, from + oldWidth), y * width);
      grown.fill(samples[from + oldWidth - 1], y * width + oldWidth, (y + 1) * width);
    }
    return grown;
  };
  return {
    bounds: rectAt(0, 0, width, height),
    colors: raster.colors.map(pad),
    alpha: raster.alpha && pad(raster.alpha),
  };
}

/** Averages blocks of pixels. A block that the picture's far edge cuts counts as whole, so the picture grows a little. */
function reduced(raster: Raster, across: number, down: number): Raster {
  if (across === 1 && down === 1) return raster;
  const [width, height] = [widthOf(raster.bounds) / across, heightOf(raster.bounds) / down].map(Math.ceil);
  return resizeRaster(padded(raster, width * across, height * down), rectAt(0, 0, width, height), "bilinear");
}

/** Ever smaller copies of a picture, and the picture's own width and height in pixels of the first. */
interface Levels {
  levels: Raster[];
  size: [number, number];
}

/** The picture at the largest size that any part of it needs, and its halvings down to the smallest. */
function levelsOf(raster: Raster, { most, least }: ReturnType<typeof stretchOf>): Levels {
  const spare = (side: number, needed: number): number =>
    2 ** Math.max(0, Math.floor(Math.log2(side / Math.max(1, needed))));
  const spares = [spare(widthOf(raster.bounds), most[0]), spare(heightOf(raster.bounds), most[1])];
  // Photoshop halves both ways at once, which blurs a picture that is squeezed much more one way than the other.
  const [across, down] = spares.map((factor) => Math.max(Math.min(...spares), factor / 2));
  const levels = [reduced(raster, across, down)];
  const isTooFine = ({ bounds }: Raster): boolean =>
    widthOf(bounds) > 1.5 * least[0] || heightOf(bounds) > 1.5 * least[1];
  for (let last = levels[0]; levels.length < MOST_LEVELS && isTooFine(last); levels.push(last))
    last = reduced(last, 2, 2);
  return { levels, size: [widthOf(raster.bounds) / across, heightOf(raster.bounds) / down] };
}

/** Cuts from 0 to 1, with one more at each end that takes in the picture's fading edge and its padding. */
function cutsFor(extent: number, pixels: number, paddedShare: number): number[] {
  const cells = Math.max(PROBES, Math.min(MOST_CELLS, 2 ** Math.ceil(Math.log2(extent / CELL))));
  const edge = Math.min(0.5, 0.5 / pixels);
  return [-edge, ...Array.from({ length: cells + 1 }, (_, i) => i / cells), paddedShare + edge];
}

/** Where a grid of triangles puts a picture of one size. */
interface Grid {
  /** Names the size. */
  key: string;
  bounds: Rect;
  vertices: Float32Array;
  columns: number;
  rows: number;
  /** The map of each strip, by its top. They are kept once a second picture shows that it is worth it. */
  maps?: Map<number, Uint8Array>;
}

const grids = new Kept<Placing, Grid>();
/** For each pixel: its place in the picture, and the level to read. */
const MAP_BYTES = 12;
/** In pixels. */
const LARGEST_KEPT_MAP = 4e6;

function newGrid(place: Placing, { levels, size }: Levels, key: string): Grid {
  const coarsest = levels[levels.length - 1].bounds;
  const [us, vs] = [widthOf(coarsest), heightOf(coarsest)].map((pixels, axis) =>
    cutsFor(stretchOf(place).most[axis], pixels, (pixels * 2 ** (levels.length - 1)) / size[axis]),
  );
  const points = vs.flatMap((v) => us.map((u) => place(u, v)));
  const vertices = new Float32Array(points.length * 4);
  for (let i = 0; i < points.length; i++) {
    vertices[4 * i] = points[i].x;
    vertices[4 * i + 1] = points[i].y;
    vertices[4 * i + 2] = us[i % us.length] * size[0];
    vertices[4 * i + 3] = vs[Math.floor(i / us.length)] * size[1];
  }
  return { key, bounds: roundOut(boundsOfPoints(points)), vertices, columns: us.length - 1, rows: vs.length - 1 };
}

function gridFor(place: Placing, levels: Levels): Grid {
  const key = JSON.stringify([levels.size, levels.levels.map(({ bounds }) => [widthOf(bounds), heightOf(bounds)])]);
  const last = grids.get(place);
  const grid = last?.key === key ? last : newGrid(place, levels, key);
  if (grid === last && areaOf(grid.bounds) <= LARGEST_KEPT_MAP) grid.maps ??= new Map();
  grids.set(place, grid, grid.vertices.byteLength + (grid.maps ? areaOf(grid.bounds) * MAP_BYTES : 0));
  return grid;
}

/** It lasts until the enclosing `scoped` ends. */
function mapOf({ vertices, columns, rows, maps }: Grid): SourceMap {
  const corners = upload(vertices);
  return ({ area, pointer, bytes }) => {
    const places = bytesAt(pointer, areaOf(area) * MAP_BYTES);
    const known = maps?.get(area.top);
    if (known) return places.set(known);
    kernels.mapGrid(pointer, bytes, area.left, area.top, widthOf(area), heightOf(area), corners, columns, rows);
    maps?.set(area.top, places.slice());
  };
}

/** A raster bent by any smooth map. Where the map folds over, the later rows lie on top. */
export function warpRaster(raster: Raster, place: Placing): Raster {
  const pyramid = levelsOf(raster, stretchOf(place));
  const grid = gridFor(place, pyramid);
  const [bounds, channels, depth] = [grid.bounds, raster.colors.length, depthOf(raster.colors[0])];
  checkRasterSize(bounds, channels + 1, depth);
  return scoped(() => {
    const paint = remapped(pyramid.levels, mapOf(grid), "bilinear");
    return rasterize(paint, bounds, channels, depth, (widthOf(bounds) + 8) * STRIP_ROWS);
  });
}
