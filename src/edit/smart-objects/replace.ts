import type { LoadedFile } from "../../base/loaded-file.js";
import { compose, cornersOf, mapRect, scaling } from "../../base/matrix.js";
import type { Rect } from "../../base/rect.js";
import { contains, grow, heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { readPlacement, warpOf } from "../../document/placement.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import type { EditContext } from "../context.js";
import type { Spot } from "../pictures/spot.js";
import { isUprightSpot, spotIn, WHOLE } from "../pictures/spot.js";
import type { Content } from "./content.js";
import { formatOf } from "./content.js";
import { sharersOf } from "./edit-contents.js";
import { entryFor, placeEntry } from "./files.js";
import type { Fitting } from "./frames.js";
import { boxWithin, designersFrame, fittedBox, nativeBox, rememberFrame, repoint } from "./frames.js";
import { nested } from "./nesting.js";
import { placedSize } from "./place.js";
import { contentOfFile, drawContent } from "./redraw.js";

// Giving a smart object a file to show.

/**
 * How large new content is. `native` is its own size on paper. `within` is as large as fits the designer's frame, in
 * its middle. A fitting leaves the layer that whole frame, with the content placed inside it. A spot does so
 * only if the content reaches beyond the frame, or is turned or cut.
 */
export type Sizing = "native" | "within" | Fitting | Spot;

export interface Replacement {
  sizing: Sizing;
  linked: boolean;
  /** See `Nesting`. */
  isCompact?: boolean;
}

const CENTRED: Fitting = { mode: "fit", across: 0.5, down: 0.5 };

export function isWarped(layer: Layer): boolean {
  return inLayer(layer, () => warpOf(readPlacement(layer))) !== undefined;
}

/** The designer's frame at the size that content is fitted to: in the old content's pixels, or as placed on the canvas. */
export function frameSizeOf(layer: Layer, units: "content" | "canvas"): Rect {
  const [placement, frame] = [readPlacement(layer), designersFrame(layer)];
  const [width, height] = units === "content" ? [placement.width, placement.height] : placedSize(placement);
  return rectAt(0, 0, width * widthOf(frame), height * heightOf(frame));
}

/** Where content goes in the designer's frame, and its box there if the layer can simply shrink to that. */
function fitted(
  layer: Layer,
  content: Content,
  sizing: Exclude<Sizing, "native">,
  isCompact: boolean,
): { spot: Spot; box?: Rect } {
  // A warp belongs to the whole frame.
  const mayShrink = !sharersOf(layer).some(isWarped);
  if (sizing !== "within" && "matrix" in sizing) {
    const box = mapRect(compose(sizing.matrix, scaling(1 / sizing.frame.right, 1 / sizing.frame.bottom)), WHOLE);
    const isPlain = isUprightSpot(sizing) && !sizing.part && contains(grow(WHOLE, 1e-6), box);
    return { spot: sizing, box: isPlain && mayShrink ? box : undefined };
  }
  const frame = frameSizeOf(layer, sizing === "within" ? "content" : "canvas");
  const box = fittedBox(content, [frame.right, frame.bottom], sizing === "within" ? CENTRED : sizing);
  const needsNoNest = sizing === "within" ? mayShrink || box === WHOLE : isCompact && box === WHOLE;
  return { spot: spotIn(frame, box), box: needsNoNest ? box : undefined };
}

/** Gives new content to the layer, and to every other that shares its old content. */
export async function replaceContent(
  layer: Layer,
  file: LoadedFile,
  { sizing: asked, linked, isCompact = false }: Replacement,
  context: EditContext,
): Promise<void> {
  // An SVG has no size of its own.
  const sizing = asked === "native" && !linked && formatOf(file.data).name === "svg" ? "within" : asked;
  const [old, sharers] = [readPlacement(layer), sharersOf(layer)];
  let entry = entryFor(file, layer, linked);
  let content = await contentOfFile(file, 1, context);
  let box = WHOLE;
  if (sizing !== "native") {
    const fit = fitted(layer, content, sizing, isCompact);
    const { right, bottom } = frameSizeOf(layer, "canvas");
    if (fit.box) box = fit.box;
    else
      ({ entry, content } = await nested(entry, content, fit.spot, {
        placedSide: Math.max(1, right, bottom),
        isCompact,
      }));
  }
  const inOld = sizing === "native" ? nativeBox(content, old) : boxWithin(designersFrame(layer), box);
  addLinkedFile(layer.document, entry, old.fileId);
  for (const sharer of sharers) {
    repoint(sharer, entry.id, content, inOld, linked);
    rememberFrame(sharer, box);
    await drawContent(sharer, content, context);
  }
}

/** As Photoshop names a placed layer. */
export function nameAfterFile(layer: Layer, { name }: LoadedFile): void {
  if (name) layer.name = name.replace(/(?<=.)\.[^.]*$/, "");
}

/** Makes an empty layer a smart object that shows a file at its own size, in the corner of the canvas. */
export async function placeFile(layer: Layer, file: LoadedFile, linked: boolean, context: EditContext): Promise<void> {
  const content = await contentOfFile(file, 1, context);
  const entry = entryFor(file, layer, linked);
  // A PDF's size is in points.
  const scale = formatOf(file.data).name === "pdf" ? layer.document.pixelsPerInch / 72 : 1;
  const [width, height] = [content.width, content.height].map((side) => Math.max(1, Math.round(side * scale)));
  addLinkedFile(layer.document, entry);
  placeEntry(layer, entry, content, cornersOf(rectAt(0, 0, width, height)));
  await drawContent(layer, content, context);
}
