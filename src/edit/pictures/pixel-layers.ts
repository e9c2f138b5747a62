import type { LoadedFile } from "../../base/loaded-file.js";
import { heightOf, intersect, isEmpty, type Rect, rectAt, roundOut, sameRect, widthOf } from "../../base/rect.js";
import { convertRaster } from "../../color/convert.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { writePixels } from "../../document/pixels.js";
import { isFilled } from "../../document/vectors.js";
import type { Raster } from "../../raster/raster.js";
import { cropRaster } from "../../raster/raster.js";
import { resizeRaster } from "../../raster/resample.js";
import type { EditContext } from "../context.js";
import { openPictureAtScale } from "../inputs.js";
import type { Place } from "../layers/arrange.js";
import { addEmptyLayer } from "../layers/arrange.js";
import { convertBackground, setBackground } from "../layers/background.js";
import { contentOfFile } from "../smart-objects/redraw.js";
import { frameOf } from "../transform/transform-layer.js";
import type { Spot } from "./spot.js";
import { drawSpot, pictureFor, spotOn } from "./spot.js";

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
  file: LoadedFile,
  frame: Rect,
  { mode, across, down, overhangs }: Framing,
  document: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const scaleFor = (nominal: Rect): number => Math.max(...framingScales(mode, nominal, frame));
  const picture = await openPictureAtScale(file, scaleFor, context);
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

/** The box that a picture is fitted to: the designer's, also once a picture of another shape has taken its place. */
export function pictureFrameOf(layer: Layer): Rect {
  const { pixelFrame } = layer.notes;
  if (pixelFrame && sameRect(pixelFrame.bounds, layer.bounds)) return pixelFrame.frame;
  return isEmpty(frameOf(layer)) ? layer.document.canvas : roundOut(frameOf(layer));
}

/** Gives a pixel layer a picture that was fitted to `frame`. */
export function setFramedPixels(layer: Layer, raster: Raster, frame: Rect): void {
  writePixels(layer, raster, false);
  layer.note({ pixelFrame: { frame, bounds: raster.bounds } });
}

/** A layer over a shape that shows only inside it. Where clipping would not do that, it has the shape's outline. */
function pictureLayerOf(shape: Layer): Layer {
  const earlier = shape.siblings.find(({ notes }) => notes.pictureOf === shape.id);
  if (earlier) return earlier;
  const isSolid = isFilled(shape) && shape.fillOpacity === 1;
  const isClipped = isSolid || shape.clipped;
  const place: Place = { type: isClipped ? "above" : "below", reference: shape };
  const layer = addEmptyLayer(shape.document, `${shape.name} picture`, "pixel", place);
  layer.clipped = isClipped;
  const outline = shape.firstKey(VECTOR_MASK_BLOCKS);
  if (outline && (!isSolid || shape.clipped)) layer.setBlock(outline, shape.block(outline)?.bytes());
  layer.visible = shape.visible;
  layer.note({ pictureOf: shape.id });
  return layer;
}

async function spottedRaster(
  file: LoadedFile,
  frame: Rect,
  spot: Spot,
  { space }: PsdDocument,
  context: EditContext,
): Promise<Raster> {
  const matrix = spotOn(spot, frame);
  const content = await contentOfFile(file, 1, context);
  for (const { code, message } of content.warnings) context.warn(code, `In ${file.origin}: ${message}`);
  const picture = await pictureFor(content, matrix);
  return convertRaster(drawSpot(picture.raster, matrix, frame, spot.part), picture.space, space);
}

/** Puts a picture into the frame of a pixel layer, the Background or a shape, and gives the layer that shows it. */
export async function putPicture(
  layer: Layer,
  file: LoadedFile,
  placing: Framing | Spot,
  context: EditContext,
): Promise<Layer> {
  const { document, isBackground } = layer;
  const frame = pictureFrameOf(layer);
  const raster =
    "matrix" in placing
      ? await spottedRaster(file, frame, placing, document, context)
      : await framedRaster(
          file,
          frame,
          { ...placing, overhangs: placing.overhangs && !isBackground },
          document,
          context,
        );
  const fillsCanvas = "mode" in placing && (placing.mode === "fill" || placing.mode === "stretch");
  if (isBackground && fillsCanvas) return setBackground(document, raster);
  if (isBackground) convertBackground(layer, layer.name);
  const holder = layer.kind === "fill" ? pictureLayerOf(layer) : layer;
  setFramedPixels(holder, raster, frame);
  return holder;
}
