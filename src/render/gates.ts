import { scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { addWeighted } from "../raster/matte.js";
import { levelsOf } from "../raster/samples.js";
import { KernelPlane, type Surface } from "../raster/surface.js";
import { copyOfTarget, type Target } from "./blend.js";
import type { SceneNode } from "./scene.js";

/** Multiplies coverage by the node's Blend If sliders. `source` has the area of the coverage. */
export function applyGates(coverage: KernelPlane, { gates }: SceneNode, source: Surface, target: Target): KernelPlane {
  if (!gates?.length) return coverage;
  scoped(() => {
    const { area, pointer, bytes } = coverage;
    const backdrop = copyOfTarget(target, area).surface;
    const [tones, opaque] = [new KernelPlane(area), new KernelPlane(area).fill(1)];
    for (const { of, weights, stops } of gates) {
      const { colors } = of === "layer" ? source : backdrop;
      tones.fill(0);
      for (const [c, weight] of weights.entries()) addWeighted(tones, colors[c], weight);
      kernels.gateByTone(pointer, tones.pointer, (of === "layer" ? opaque : backdrop.alpha).pointer, bytes, ...stops);
    }
  });
  return coverage;
}

/** Undoes what was drawn on some channels since `before`, a part of the target, was copied. */
export function restoreChannels(target: Target, before: Surface, channels: readonly number[]): void {
  const after = copyOfTarget(target, before.area).surface;
  const levels = levelsOf(target.space.depth);
  for (const c of channels) {
    const { pointer, bytes } = after.colors[c];
    kernels.restoreChannel(pointer, after.alpha.pointer, before.colors[c].pointer, before.alpha.pointer, bytes, levels);
    target.surface.colors[c].copyFrom(after.colors[c]);
  }
}
