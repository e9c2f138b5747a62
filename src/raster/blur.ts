import { areaOf, heightOf, type Rect, widthOf } from "../base/rect.js";
import { allocate, type Pointer, scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { alignToLanes, type KernelPlane } from "./surface.js";

/** A moving average over `radius` pixels either side, and one more either side at `edgeWeight`. */
export interface Box {
  radius: number;
  edgeWeight: number;
}

const GAUSSIAN_PASSES = 4;

/** `rect` grown to multiples of four both ways, as `blur` needs its plane to be. */
export function alignToBlocks(rect: Rect): Rect {
  return { ...alignToLanes(rect), bottom: rect.top + Math.ceil(heightOf(rect) / 4) * 4 };
}

/** Boxes that together approach a Gaussian and have exactly its variance. */
export function gaussianBoxes(sigma: number): Box[] {
  const variance = (sigma * sigma) / GAUSSIAN_PASSES;
  const radius = Math.floor(Math.sqrt(3 * variance + 0.25) - 0.5);
  const edgeWeight =
    ((2 * radius + 1) * (variance - (radius * (radius + 1)) / 3)) / (2 * ((radius + 1) ** 2 - variance));
  return new Array(GAUSSIAN_PASSES).fill({ radius, edgeWeight });
}

/** How far the boxes spread a pixel. */
export function reachOf(boxes: readonly Box[]): number {
  return boxes.reduce((reach, { radius, edgeWeight }) => reach + radius + Math.ceil(edgeWeight), 0);
}

/** Blurs in place, at the same cost for any radius. The plane's edge pixels repeat outwards. */
export function blur(plane: KernelPlane, boxes: readonly Box[]): void {
  scoped(() => {
    let [width, height] = [widthOf(plane.area), heightOf(plane.area)];
    let [from, to]: Pointer[] = [plane.pointer, allocate(areaOf(plane.area) * 4)];
    const sums = allocate(Math.max(width, height) * 4);
    // Both directions take the same number of steps, so the result ends where it began.
    for (let direction = 0; direction < 2; direction++) {
      for (const { radius, edgeWeight } of boxes) {
        kernels.boxBlurColumns(to, from, sums, width * 4, height, radius, edgeWeight);
        [from, to] = [to, from];
      }
      kernels.transpose(to, from, width, height);
      [from, to, width, height] = [to, from, height, width];
    }
  });
}
