import type { Matrix } from "../base/matrix.js";
import { areaOf, heightOf, widthOf } from "../base/rect.js";
import { allocate, type Pointer, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import type { Paint } from "./field.js";
import { fillSloping } from "./plane-math.js";
import type { Raster } from "./raster.js";
import { depthOf } from "./samples.js";
import { KernelPlane } from "./surface.js";
import { drawTriples, prepareTriples, uploadTriple } from "./triples.js";

// The one sampler behind turned layers, warped smart objects and the distorting filters.

/** The first two find the picture clear beyond its edges. The others repeat its edge pixels, or all of it. */
const SAMPLINGS = ["bicubic", "bilinear", "bilinear_repeating", "bilinear_wrapping"] as const;
export type Sampling = (typeof SAMPLINGS)[number];

/**
 * Fills `xs` and `ys` with the place in the picture, from its top left corner, that each pixel's centre shows.
 * The two planes lie in a row with a third, in which a map for several levels puts the one to read.
 */
export type SourceMap = (xs: KernelPlane, ys: KernelPlane) => void;

/** `matrix` leads from the canvas to the picture. */
export function affineMap([xx, xy, yx, yy, tx, ty]: Matrix): SourceMap {
  return (xs, ys) => {
    fillSloping(xs, xx, yx, tx);
    fillSloping(ys, xy, yy, ty);
  };
}

function uploadLevels(levels: readonly Raster[], firstColor: number): Pointer {
  const table = levels.flatMap((level) => [
    uploadTriple(level, firstColor),
    widthOf(level.bounds),
    heightOf(level.bounds),
    0,
  ]);
  return upload(Uint32Array.from(table));
}

/**
 * A picture seen through a map, which is worked out once for all its planes. `levels` are the picture and any reduced
 * copies of it. The paint lasts until the enclosing `scoped` ends.
 */
export function remapped(levels: readonly Raster[], map: SourceMap, sampling: Sampling): Paint {
  const { colors } = levels[0];
  const [sampleBytes, method] = [depthOf(colors[0]) / 8, SAMPLINGS.indexOf(sampling)];
  const isEndless = sampling === "bilinear_repeating" || sampling === "bilinear_wrapping";
  const isFourAtOnce = isEndless && sampleBytes === 1 && levels.length === 1 && colors[0].length > 0;
  const triples = prepareTriples(colors.length, (firstColor) => uploadLevels(levels, firstColor));
  return (surface) =>
    scoped(() => {
      const { area } = surface;
      const bytes = areaOf(area) * 4;
      const places = allocate(3 * bytes);
      map(new KernelPlane(area, places), new KernelPlane(area, places + bytes));
      drawTriples(surface, triples, ({ pointer }, table) =>
        isFourAtOnce
          ? kernels.remapBytes(pointer, bytes, places, table, sampling === "bilinear_wrapping")
          : kernels.remap(pointer, bytes, places, table, levels.length, sampleBytes, method),
      );
    });
}
