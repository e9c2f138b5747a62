import { intersect, isEmpty, type Rect } from "../base/rect.js";
import type { Coat } from "../effects/effect.js";
import { scoped } from "../kernels/arena.js";
import { isConstantField, planeOf } from "../raster/field.js";
import { alignToLanes, Surface } from "../raster/surface.js";
import { blend, blendFields, copyOfTarget, crossfade, type Target } from "./blend.js";

function blendCoat(target: Target, { paint, coverage, mode, opacity }: Coat, area: Rect): void {
  const covered = coverage && planeOf(coverage, area);
  if (covered?.isConstant(0)) return;
  const { fields } = paint;
  const blending = { mode, opacity, fill: 1, coverageIsFill: true };
  if (covered && fields?.alpha.constant === 1 && fields.colors.every(isConstantField)) {
    blendFields(target, fields.colors, covered, blending);
    return;
  }
  const surface = new Surface(area, target.space.channels);
  paint(surface);
  if (covered) surface.alpha.multiply(covered);
  blend(target, surface, surface.alpha, blending);
}

/** Draws coats on the target within `area`. One that clears goes on `ground`, by default the target as it was. */
export function drawCoats(target: Target, coats: readonly Coat[], area: Rect, ground?: Target): void {
  const cleared = ground ?? (coats.some(({ clears }) => clears) ? copyOfTarget(target, area) : target);
  for (const coat of coats) {
    const part = alignToLanes(intersect(coat.bounds ?? area, area));
    if (isEmpty(part)) continue;
    scoped(() => {
      if (!coat.clears || !coat.coverage) return blendCoat(target, coat, part);
      const alone = copyOfTarget(cleared, part);
      blendCoat(alone, { ...coat, coverage: undefined }, part);
      crossfade(target, alone.surface, planeOf(coat.coverage, part));
    });
  }
}
