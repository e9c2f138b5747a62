import { heightOf, intersect, isEmpty, type Rect, rectAt, widthOf } from "../base/rect.js";
import { convertRaster } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { writePixels } from "../document/pixels.js";
import type { Raster } from "../raster/raster.js";
import { cropRaster } from "../raster/raster.js";
import { resizeRaster } from "../raster/resample.js";
import type { LayerEdit } from "../schema/layers.js";
import type { Source } from "../schema/locations.js";
import type { EditContext } from "./context.js";
import { openPictureAtScale } from "./inputs.js";

/** How a picture takes its place in a frame. `native` leaves its size alone. */
export interface Framing {
  mode: "fit" | "fill" | "stretch" | "native";
  /** The shares of the spare room that lie to its left and above it. */
  across: number;
  down: number;
  /** Whether what lies outside the frame stays. */
  overhangs?: boolean;
}

/** What a picture of `size` is enlarged by, across and down. */
export function framingScales(mode: Framing["mode"], size: Rect, frame: Rect): [number, number] {
  const scales: [number, number] = [widthOf(frame) / widthOf(size), heightOf(frame) / heightOf(size)];
  if (mode === "stretch") return scales;
  const scale = mode === "native" ? 1 : (mode === "fit" ? Math.min : Math.max)(...scales);
  return [scale, scale];
}

/** An image in a document's colours, in its place in `frame`. */
export async function framedRaster(
  source: Source,
  frame: Rect,
  { mode, across, down, overhangs }: Framing,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const scaleFor = (nominal: Rect): number => Math.max(...framingScales(mode, nominal, frame));
  const picture = await openPictureAtScale(await context.load(source), scaleFor, context);
  const raster = convertRaster(picture.raster, picture.space, document.space);
  const [scaleX, scaleY] = framingScales(mode, raster.bounds, frame);
  const [width, height] = [widthOf(raster.bounds) * scaleX, heightOf(raster.bounds) * scaleY].map((side) =>
    Math.max(1, Math.round(side)),
  );
  const left = frame.left + Math.floor((widthOf(frame) - width) * across);
  const top = frame.top + Math.floor((heightOf(frame) - height) * down);
  const bounds = rectAt(left, top, width, height);
  const placed = mode === "native" ? { ...raster, bounds } : resizeRaster(raster, bounds, "bicubic");
  return overhangs ? placed : cropRaster(placed, intersect(bounds, frame));
}

/** A request's image: at its own size in the corner of `frame`, or centred and scaled to it. */
export function loadRaster(
  { source, placement }: NonNullable<LayerEdit["image"]>,
  frame: Rect,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const framing: Framing =
    placement && !isEmpty(frame)
      ? { mode: placement, across: 0.5, down: 0.5 }
      : { mode: "native", across: 0, down: 0, overhangs: true };
  return framedRaster(source, frame, framing, document, context);
}

export async function editPixels(layer: Layer, { image }: LayerEdit, context: EditContext): Promise<void> {
  const frame = image?.placement && isEmpty(layer.bounds) ? layer.document.canvas : layer.bounds;
  if (image) writePixels(layer, await loadRaster(image, frame, layer.document, context), false);
}
