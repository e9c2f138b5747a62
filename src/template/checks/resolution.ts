import { heightOf, type Rect, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement } from "../../document/placement.js";
import type { EditContext } from "../../edit/context.js";
import { type Framing, framingScales } from "../../edit/pictures/index.js";
import { contentOfFile, designersFrame, placedSize, sharersOf } from "../../edit/smart-objects/index.js";
import type { Source } from "../../schema/locations.js";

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
  const designers = designersFrame(smartObject);
  const frame = rectAt(0, 0, width * widthOf(designers), height * heightOf(designers));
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

/** Warns if the picture has too few pixels for its frame. */
export async function checkResolution(
  layer: Layer,
  source: Source,
  mode: Framing["mode"],
  { frame, stretch }: ContentFrame,
  context: EditContext,
): Promise<void> {
  if (mode === "native") return;
  const { width, height, isVector } = await contentOfFile(await context.load(source), 1, context);
  const enlargement = stretch * Math.max(...framingScales(mode, rectAt(0, 0, width, height), frame));
  if (isVector || !(enlargement > MOST_ENLARGEMENT + 1e-6)) return;
  const needed = [width, height].map((side) => Math.round(side * enlargement)).join(" x ");
  const message = `The picture has ${width} x ${height} pixels and is enlarged ${enlargement.toFixed(1)} times; ${needed} would be sharp`;
  context.warn("low_resolution", message, layer.name);
}
