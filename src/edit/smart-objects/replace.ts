import type { LoadedFile } from "../../base/loaded-file.js";
import { heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { inLayer } from "../../document/pixels.js";
import { readPlacement, warpOf } from "../../document/placement.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import type { EditContext } from "../context.js";
import type { Content } from "./content.js";
import { formatOf } from "./content.js";
import { sharersOf } from "./edit-contents.js";
import { entryFor, nested, placeEntry } from "./files.js";
import type { Fitting } from "./frames.js";
import { boxWithin, designersFrame, fittedBox, nativeBox, rememberFrame, repoint, WHOLE } from "./frames.js";
import { placedSize } from "./place.js";
import { contentOfFile, drawContent } from "./redraw.js";

// Giving a smart object a file to show.

/**
 * How large new content is. `native` is its own size on paper. `within` is as large as fits the designer's frame, in
 * its middle. A fitting leaves the layer that whole frame, with the content placed inside it.
 */
export type Sizing = "native" | "within" | Fitting;

const CENTRED: Fitting = { mode: "fit", across: 0.5, down: 0.5 };
/** A nesting PSB gets at least this many pixels along its longer side, if the frame on the canvas has them. */
const LEAST_NESTING_SIDE = 512;

export function isWarped(layer: Layer): boolean {
  return inLayer(layer, () => warpOf(readPlacement(layer))) !== undefined;
}

/** Gives new content to the layer, and to every other that shares its old content. */
export async function replaceContent(
  layer: Layer,
  file: LoadedFile,
  { sizing: asked, linked }: { sizing: Sizing; linked: boolean },
  context: EditContext,
): Promise<void> {
  // An SVG has no size of its own.
  const sizing = asked === "native" && !linked && formatOf(file.data).name === "svg" ? "within" : asked;
  const [old, sharers] = [readPlacement(layer), sharersOf(layer)];
  let entry = entryFor(file, layer, linked);
  let content: Content = await contentOfFile(file, 1, context);
  const frame = sizing === "native" ? WHOLE : designersFrame(layer);
  const frameSize = ([width, height]: readonly number[]): number[] => [
    width * widthOf(frame),
    height * heightOf(frame),
  ];
  let box = nativeBox(content, old);
  if (sizing === "within") box = fittedBox(content, frameSize([old.width, old.height]), CENTRED);
  else if (sizing !== "native") box = fittedBox(content, frameSize(placedSize(old)), sizing);
  // A warp belongs to the whole frame, so content of another shape is padded to that.
  const keepsFrame = sizing === "within" ? box !== WHOLE && sharers.some(isWarped) : sizing !== "native";
  if (keepsFrame) {
    const side = Math.max(1, ...frameSize(placedSize(old)));
    const leastSide = content.isVector ? side : Math.min(side, LEAST_NESTING_SIDE);
    ({ entry, content } = await nested(entry, content, box, leastSide));
    box = WHOLE;
  }
  addLinkedFile(layer.document, entry, old.fileId);
  for (const sharer of sharers) {
    repoint(sharer, entry.id, content, boxWithin(frame, box), linked);
    rememberFrame(sharer, sizing === "native" ? WHOLE : box);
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
  placeEntry(layer, entry, content, rectAt(0, 0, width, height));
  await drawContent(layer, content, context);
}
