import type { Rect } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import type { Raster } from "../../raster/raster.js";
import { boundsWhere, inkBounds, planesOf } from "../../raster/raster.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";

function boundsUnlike(raster: Raster, corner: number): Rect {
  if (raster.alpha?.[corner] === 0) return inkBounds(raster);
  const planes = planesOf(raster);
  return boundsWhere(raster.bounds, (index) => planes.some((plane) => plane[index] !== plane[corner]));
}

/** What a plain border is like. */
export type Border = "clear" | "topLeft" | "bottomRight";

/** What is left of the picture without its plain border. */
export function trimmedArea(document: PsdDocument, border: Border, context: EditContext): Rect {
  const { raster } = renderDocument(document, context);
  if (border === "clear") return inkBounds(raster);
  return boundsUnlike(raster, border === "topLeft" ? 0 : raster.colors[0].length - 1);
}
