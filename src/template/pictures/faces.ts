import { readFileSync } from "node:fs";
import { assetPath } from "../../base/assets.js";
import type { Rect } from "../../base/rect.js";
import { areaOf, heightOf, intersect, rectAt, widthOf } from "../../base/rect.js";
import { allocate, bytesAt, scoped, upload } from "../../kernels/arena.js";
import { kernels } from "../../kernels/kernels.js";
import type { Raster } from "../../raster/raster.js";
import { resizeRaster } from "../../raster/resample.js";

// Faces that look towards the camera, found by OpenCV's trained cascade.

/** The side of the window that the cascade was trained on. */
const WINDOW = 20;
const SIZE_STEP = 1.15;
/** A face is found at several places and sizes next to each other, and a false one seldom. */
const LEAST_HITS = 4;
/** In pixels: a level of this size or more is searched at every other place. */
const LARGE_LEVEL = 140;

let cascade: Uint8Array | undefined;

function hitsIn(gray: Raster, scale: number): Rect[] {
  const [width, height] = [widthOf(gray.bounds), heightOf(gray.bounds)].map((side) => Math.round(side / scale));
  const [samples] = resizeRaster(gray, rectAt(0, 0, width, height), "bilinear").colors;
  const step = Math.max(width, height) >= LARGE_LEVEL ? 2 : 1;
  const indices = scoped(() => {
    cascade ??= readFileSync(assetPath("assets/faces/frontal.bin"));
    const [sums, squares] = [0, 1].map(() => upload(new Int32Array((width + 1) * (height + 1))));
    const hits = allocate(4 * width * height);
    const count = kernels.findFaces(hits, upload(cascade), upload(samples), width, height, step, sums, squares);
    return [...new Int32Array(bytesAt(hits, 4 * count).slice().buffer)];
  });
  return indices.map((index) =>
    rectAt(scale * (index % width), scale * Math.floor(index / width), scale * WINDOW, scale * WINDOW),
  );
}

function isSameFace(first: Rect, second: Rect): boolean {
  return areaOf(intersect(first, second)) > 0.4 * Math.max(areaOf(first), areaOf(second));
}

function meanOf(boxes: readonly Rect[]): Rect {
  const mean = (side: keyof Rect): number => boxes.reduce((sum, box) => sum + box[side], 0) / boxes.length;
  return { left: mean("left"), top: mean("top"), right: mean("right"), bottom: mean("bottom") };
}

/** The faces in a small 8-bit grey picture whose corner is the origin, each from brow to chin. The surest comes first. */
export function facesIn(gray: Raster): Rect[] {
  const groups: Rect[][] = [];
  for (let scale = 1; scale * WINDOW <= Math.min(gray.bounds.right, gray.bounds.bottom); scale *= SIZE_STEP) {
    for (const hit of hitsIn(gray, scale)) {
      const group = groups.find((each) => isSameFace(meanOf(each), hit));
      if (group) group.push(hit);
      else groups.push([hit]);
    }
  }
  const most = Math.max(...groups.map(({ length }) => length));
  const sure = groups.filter(({ length }) => length >= Math.max(LEAST_HITS, most / 4));
  return sure.sort((a, b) => b.length - a.length).map(meanOf);
}
