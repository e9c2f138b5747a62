import { checkpoint } from "../base/limits.js";
import { compose, type Matrix, rotation, scaling, translation } from "../base/matrix.js";
import { heightOf, widthOf } from "../base/rect.js";
import { scoped } from "../kernels/arena.js";
import { type Paint, rasterize, rasterPaint } from "../raster/field.js";
import type { Raster } from "../raster/raster.js";
import { affineMap, remapped } from "../raster/remap.js";
import { KernelPlane, Surface } from "../raster/surface.js";
import { crossfade } from "../render/blend.js";
import { defineFilter, type FilterSource, WHOLE_FRAME } from "./parts/filter.js";
import { choice, integer, structure } from "./parts/parameters.js";

// Each pass averages two copies, moved half as far apart as in the pass before, and so doubles the samples on a streak.

const MOST_PASSES = { draft: 4, good: 6, best: 8 };

/** The mean of the raster as two matrices, from the canvas to the canvas, show it. */
function meanOf(raster: Raster, moves: readonly Matrix[], { space }: FilterSource): Raster {
  const { bounds } = raster;
  const maps = moves.map((move) => affineMap(compose(move, translation(-bounds.left, -bounds.top))));
  // The arithmetic is at 16 bits, so that the passes' roundings do not add up.
  const finer = { ...space, depth: space.depth === 32 ? 32 : 16 } as const;
  return scoped(() => {
    let map = maps[0];
    const copy = remapped([raster], (xs, ys) => map(xs, ys), "bilinear_repeating");
    const paint: Paint = (surface) => {
      const other = new Surface(surface.area, space.channels);
      for (const [i, target] of [surface, other].entries()) {
        map = maps[i];
        copy(target);
      }
      crossfade({ surface, space: finer }, other, new KernelPlane(surface.area).fill(0.5));
    };
    return rasterize(paint, bounds, space.channels, finer.depth);
  });
}

export const radialBlur = defineFilter({
  title: "Radial Blur",
  code: "RdlB",
  name: "radialBlur",
  parameters: {
    amount: integer("Amnt", 1, 100),
    blurMethod: choice("BlrM", "BlrM", { spin: "Spn ", zoom: "Zm  " }),
    blurQuality: choice("BlrQ", "BlrQ", { good: "Gd  ", draft: "Drft", best: "Bst " }),
    center: structure("Cntr", "a point, in shares of the frame", ["Objc"], (options) =>
      ["Hrzn", "Vrtc"].map((key) => options.object("Cntr")?.number(key) ?? 0.5),
    ),
  },
  example: { amount: 20 },
  approximation: "Radial Blur has smooth streaks, without Photoshop's grain",
  reach: () => WHOLE_FRAME,
  apply(source, { amount, blurMethod, blurQuality, center }) {
    const { frame } = source;
    const [x, y] = [frame.left + widthOf(frame) * center[0], frame.top + heightOf(frame) * center[1]];
    // A spin covers `amount` degrees, and a zoom `amount` / 200 of the way to the centre.
    const isSpin = blurMethod === "spin";
    const extent = isSpin ? (amount * Math.PI) / 180 : amount / 200;
    const moved = (share: number): Matrix => {
      const move = isSpin ? rotation(amount * share) : scaling(1 + extent * share, 1 + extent * share);
      return compose(translation(-x, -y), move, translation(x, y));
    };
    const longestStreak = (extent * Math.hypot(widthOf(frame), heightOf(frame))) / 2;
    const passes = Math.max(1, Math.min(MOST_PASSES[blurQuality], Math.ceil(Math.log2(longestStreak))));
    let { raster } = source;
    for (let pass = 0, share = 1 / 4; pass < passes; pass++, share /= 2) {
      checkpoint();
      raster = meanOf(raster, [moved(-share), moved(share)], source);
    }
    return rasterPaint(raster);
  },
});
