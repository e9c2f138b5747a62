import type { Rect } from "../../base/rect.js";
import { areaOf, roundOut } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import type { Field } from "../../raster/field.js";
import { totalOf } from "../../raster/plane-math.js";
import { masksOf, shownInkOf } from "../sight/coverage.js";
import { reaches } from "../sight/showing.js";
import type { TextSurface, Words } from "./surface.js";
import { sceneryOf } from "./surface.js";

// Which layer makes the wall that text has run into.

/** A layer is in a box if it fills this share of it, and is missing there if it fills less than the rest. */
const NOTICED = 0.03;

function distanceBetween(first: Rect, second: Rect): number {
  return Math.hypot(
    first.left + first.right - second.left - second.right,
    first.top + first.bottom - second.top - second.bottom,
  );
}

/** What the letters in `strays` do, such as `runs into "Icon"`. It goes by the first few that leave the surface. */
export function faultAt(strays: readonly Rect[], { layer, bounds }: Words, { panelId, groundId }: TextSurface): string {
  const nearest = strays.toSorted((a, b) => distanceBetween(a, bounds) - distanceBetween(b, bounds));
  const scenery = sceneryOf(layer);
  const ground = scenery.findIndex(({ id }) => id === groundId);
  const panel = scenery.find(({ id }) => id === panelId);
  for (const box of nearest.slice(0, 3).map(roundOut)) {
    const shareOf = (field: Field | undefined, area: Rect = box): number =>
      field ? totalOf(field, area) / areaOf(area) : 0;
    for (const masked of [layer, ...layer.ancestors()]) {
      if (masksOf(masked, box).some(({ field }) => shareOf(field) < 1 - NOTICED))
        return `is cut by the mask of "${masked.name}"`;
    }
    const gainOf = (each: Layer): number => shareOf(shownInkOf(each, box)) - shareOf(shownInkOf(each, bounds), bounds);
    const met = scenery
      .slice(0, ground < 0 ? undefined : ground)
      .find((each) => reaches(each, box) && gainOf(each) > NOTICED);
    if (panel && gainOf(panel) < -NOTICED && !(met && scenery.indexOf(met) < scenery.indexOf(panel)))
      return `leaves "${panel.name}", which lies behind it`;
    if (met) return `runs into "${met.name}"`;
  }
  return panel ? `leaves its surface in "${panel.name}"` : "leaves the surface that it lies on";
}
