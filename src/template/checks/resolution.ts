import { determinant } from "../../base/matrix.js";
import { areaOf, type Rect, rectAt } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement } from "../../document/placement.js";
import type { EditContext } from "../../edit/context.js";
import type { Spot } from "../../edit/pictures/index.js";
import { type Framing, framingScales } from "../../edit/pictures/index.js";
import type { Content } from "../../edit/smart-objects/index.js";
import { frameSizeOf, placedSize, sharersOf } from "../../edit/smart-objects/index.js";

/** What a picture is fitted to, and how many pixels of the canvas a unit of that takes up. */
export interface ContentFrame {
  frame: Rect;
  stretch: number;
}

const MOST_ENLARGEMENT = 1.5;

function ownFrameOf(smartObject: Layer): ContentFrame {
  const placement = readPlacement(smartObject);
  const { width, height } = placement;
  const [across, down] = placedSize(placement);
  const frame = frameSizeOf(smartObject, "content");
  // A warp stretches one way where it squeezes the other, so the lesser of the two is what is seen.
  return { frame, stretch: Math.min(across / width, down / height) };
}

/** Of the visible smart objects that share the layer's contents, the one that shows them largest counts. */
export function contentFrameOf(smartObject: Layer): ContentFrame {
  const frames = sharersOf(smartObject)
    .filter((layer) => layer === smartObject || layer.isShown)
    .map(ownFrameOf);
  return frames.reduce((largest, frame) => (frame.stretch > largest.stretch ? frame : largest));
}

/** How many pixels of the canvas one of the picture's takes up, when it is fitted to the whole frame. */
export function enlargementIn(
  { width, height }: Content,
  mode: Framing["mode"],
  { frame, stretch }: ContentFrame,
): number {
  return mode === "native" ? 1 : stretch * Math.max(...framingScales(mode, rectAt(0, 0, width, height), frame));
}

/** The same, for a picture in a spot. */
export function enlargementOf({ width, height }: Content, spot: Spot, { frame, stretch }: ContentFrame): number {
  return (
    stretch * Math.sqrt((Math.abs(determinant(spot.matrix)) * areaOf(frame)) / (areaOf(spot.frame) * width * height))
  );
}

/** Warns if the picture has too few pixels for its frame. */
export function checkResolution(
  layer: Layer,
  { width, height, isVector }: Content,
  enlargement: number,
  context: EditContext,
): void {
  if (isVector || !(enlargement > MOST_ENLARGEMENT + 1e-6)) return;
  const needed = [width, height].map((side) => Math.round(side * enlargement)).join(" x ");
  const message = `The picture has ${width} x ${height} pixels and is enlarged ${enlargement.toFixed(1)} times; ${needed} would be sharp`;
  context.warn("low_resolution", message, layer.name);
}
