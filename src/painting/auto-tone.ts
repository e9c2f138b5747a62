import type { AdjustmentSettings } from "../adjustments/index.js";
import { allocate, bytesAt, scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { planeOf, rasterPaint } from "../raster/field.js";
import { alignToLanes, Surface, stripsOf } from "../raster/surface.js";
import type { Easel } from "./paint.js";
import { selectionField } from "./selections/selection.js";

// Adjustments whose settings come from the histogram of what they change.

const LEVELS = 256;
/** The share of the pixels that Photoshop lets go black, and again white. */
const CLIPPED = 0.001;

/** For each colour, how many of the selected pixels are at or under each level. */
function runningCounts({ target, selection }: Easel): number[][] {
  const raster = target.read();
  const paint = rasterPaint(raster);
  return scoped(() => {
    const tables = raster.colors.map(() => allocate(LEVELS * 8));
    for (const table of tables) bytesAt(table, LEVELS * 8).fill(0);
    for (const strip of stripsOf(alignToLanes(raster.bounds))) {
      scoped(() => {
        const surface = new Surface(strip, tables.length);
        paint(surface);
        const weights = selection ? surface.alpha.multiply(planeOf(selectionField(selection), strip)) : surface.alpha;
        for (const [c, plane] of surface.colors.entries())
          kernels.countLevels(tables[c], plane.pointer, weights.pointer, plane.bytes);
      });
    }
    return tables.map((table) => {
      let sum = 0;
      return Array.from(new Float64Array(bytesAt(table, 0).buffer, table, LEVELS), (count) => {
        sum += count;
        return sum;
      });
    });
  });
}

/** The darkest and the lightest level, without the few that are clipped. */
function rangeOf(running: readonly number[]): number[] {
  const total = running[LEVELS - 1];
  const black = running.findIndex((count) => count > CLIPPED * total);
  const white = running.findIndex((count) => count >= (1 - CLIPPED) * total);
  return white > black && black >= 0 ? [black, white] : [0, LEVELS - 1];
}

function stretching(
  channel: number,
  input: number[],
): { channel: number; input: number[]; output: number[]; gamma: 1 } {
  return { channel, input, output: [0, LEVELS - 1], gamma: 1 };
}

/** Auto Tone stretches each colour by itself. Auto Contrast stretches them all alike, and so keeps their balance. */
export function autoLevels(easel: Easel, isPerChannel: boolean): AdjustmentSettings {
  const isLab = easel.target.layer.document.space.model === "lab";
  const ranges = runningCounts(easel)
    .slice(0, isLab ? 1 : undefined)
    .map(rangeOf);
  const widest = [Math.min(...ranges.map(([black]) => black)), Math.max(...ranges.map(([, white]) => white))];
  return { type: "levels", channels: ranges.map((range, c) => stretching(c + 1, isPerChannel ? range : widest)) };
}

/** Spreads the levels of all colours together evenly from black to white. */
export function equalizing(easel: Easel): AdjustmentSettings {
  const isLab = easel.target.layer.document.space.model === "lab";
  const counts = runningCounts(easel).slice(0, isLab ? 1 : undefined);
  const together = counts[0].map((_, level) => counts.reduce((sum, running) => sum + running[level], 0));
  const [darkest = 0, total] = [together.find((count) => count > 0), together[LEVELS - 1]];
  const points = together.map((count, x) => ({
    x,
    y: total > darkest ? Math.round((Math.max(0, count - darkest) / (total - darkest)) * (LEVELS - 1)) : x,
  }));
  return { type: "curves", channels: counts.map((_, c) => ({ channel: c + 1, points })) };
}
