import { invalidParameters, JobError } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import type { Point } from "../../base/matrix.js";
import { heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { inLayer, pixelMaskOf } from "../../document/pixels.js";
import { type Placement, readPlacement, warpOf } from "../../document/placement.js";
import { addLinkedFile } from "../../document/smart-lists.js";
import { isAffine } from "../../raster/perspective.js";
import type { LayerEdit } from "../../schema/layers.js";
import type { SmartObjectEdit } from "../../schema/smart-object.js";
import type { EditContext } from "../context.js";
import { formatOf } from "./content.js";
import { entryFor, nested, placeEntry } from "./files.js";
import { boxWithin, designersFrame, fittedBox, nativeBox, rememberFrame, repoint, WHOLE } from "./frames.js";
import { placedSize } from "./place.js";
import { contentOfFile, drawContent, isLinked } from "./redraw.js";

const CENTRED = { mode: "fit", horizontalAlign: "center", verticalAlign: "center" } as const;
/** A nesting PSB gets at least this many pixels along its longer side, if the frame on the canvas has them. */
const LEAST_NESTING_SIDE = 512;

function isWarped(layer: Layer, placement: Placement): boolean {
  return inLayer(layer, () => warpOf(placement)) !== undefined;
}

/** What the cloud's `contentPlacement` cannot do. */
function placementObstacle(layer: Layer, placement: Placement, file: LoadedFile): string | undefined {
  const [origin, right, , below] = placement.quad;
  const [across, down] = [right, below].map(({ x, y }): Point => ({ x: x - origin.x, y: y - origin.y }));
  const slant =
    Math.abs(across.x * down.x + across.y * down.y) / Math.hypot(across.x, across.y) / Math.hypot(down.x, down.y);
  const { name } = formatOf(file.data);
  if (!["jpeg", "png", "psb", "psd", "tiff"].includes(name)) return `${name} content`;
  if (!["rgb", "cmyk", "grayscale", "lab"].includes(layer.document.mode))
    return `a document in ${layer.document.mode} mode`;
  if (isWarped(layer, placement) || !isAffine(placement.quad) || slant > 1e-4)
    return "a warped, skewed or perspective frame";
  if (layer.firstKey(VECTOR_MASK_BLOCKS)) return "a frame with a vector mask";
  const isUpright = across.x > 0 && down.y > 0 && Math.abs(across.y) < 1e-3;
  return !isUpright && pixelMaskOf(layer) ? "a rotated or mirrored frame with a pixel mask" : undefined;
}

function checkReplacement(layer: Layer, edit: SmartObjectEdit, file: LoadedFile, { strict, warn }: EditContext): void {
  // The cloud never embeds a linked object. We do when the request says so in as many words.
  const mayEmbed = !strict && edit.isLinked === false;
  if (isLinked(layer) && !edit.isLinked && !mayEmbed)
    throw new JobError(
      "layer_operation_failed",
      `The linked smart object "${layer.name}" cannot take embedded content: set isLinked`,
    );
  if (edit.isLinked && edit.autoResize !== undefined)
    warn("field_ignored", "smartObject.autoResize has no effect on a linked file", layer.name);
  const obstacle = strict && edit.contentPlacement && placementObstacle(layer, readPlacement(layer), file);
  if (obstacle) throw invalidParameters(`contentPlacement does not support ${obstacle}`);
}

/** Gives new content to the layer, and to every other that shares its old content. */
async function replace(layer: Layer, edit: SmartObjectEdit, file: LoadedFile, context: EditContext): Promise<void> {
  checkReplacement(layer, edit, file, context);
  const { document } = layer;
  const { isLinked: linked = false, autoResize = true, contentPlacement } = edit;
  const old = readPlacement(layer);
  const sharers = document
    .descendants()
    .filter((other) => other.kind === "smartObject" && readPlacement(other).fileId === old.fileId);
  let entry = entryFor(file, layer, linked);
  let content = await contentOfFile(file, 1, context);
  const fits = !linked && (autoResize || formatOf(file.data).name === "svg");
  const frame = fits || contentPlacement ? designersFrame(layer, old) : WHOLE;
  const frameSize = ([width, height]: readonly number[]): number[] => [
    width * widthOf(frame),
    height * heightOf(frame),
  ];
  let box = fits ? fittedBox(content, frameSize([old.width, old.height]), CENTRED) : nativeBox(content, old);
  if (contentPlacement) box = fittedBox(content, frameSize(placedSize(old)), contentPlacement);
  // A warp belongs to the whole frame, so content of another shape is padded to that.
  if (
    contentPlacement ||
    (fits && box !== WHOLE && sharers.some((sharer) => isWarped(sharer, readPlacement(sharer))))
  ) {
    const side = Math.max(1, ...frameSize(placedSize(old)));
    ({ entry, content } = await nested(
      entry,
      content,
      box,
      content.isVector ? side : Math.min(side, LEAST_NESTING_SIDE),
    ));
    box = WHOLE;
  }
  addLinkedFile(document, entry, old.fileId);
  for (const sharer of sharers) {
    repoint(sharer, entry.id, content, boxWithin(frame, box), linked);
    if (fits) rememberFrame(sharer, entry.id, box);
    await drawContent(sharer, content, context);
  }
}

async function add(layer: Layer, edit: SmartObjectEdit, file: LoadedFile, context: EditContext): Promise<void> {
  if (edit.autoResize !== undefined)
    context.warn("field_ignored", "smartObject.autoResize only applies when content is replaced", layer.name);
  const content = await contentOfFile(file, 1, context);
  const entry = entryFor(file, layer, edit.isLinked ?? false);
  // A PDF's size is in points.
  const scale = formatOf(file.data).name === "pdf" ? layer.document.pixelsPerInch / 72 : 1;
  const [width, height] = [content.width, content.height].map((side) => Math.max(1, Math.round(side * scale)));
  addLinkedFile(layer.document, entry);
  placeEntry(layer, entry, content, rectAt(0, 0, width, height));
  await drawContent(layer, content, context);
}

/** Applies an entry's `smartObject` to a new or an existing smart object. */
export async function editSmartObject(
  layer: Layer,
  { smartObject: edit, name }: LayerEdit,
  context: EditContext,
  isNew: boolean,
): Promise<void> {
  if (!edit?.smartObjectFile) {
    if (edit?.isLinked !== undefined && edit.isLinked !== isLinked(layer))
      throw invalidParameters(`smartObject.smartObjectFile is needed to change whether "${layer.name}" is linked`);
    if (edit?.autoResize !== undefined)
      context.warn("field_ignored", "smartObject.autoResize has no effect without smartObjectFile", layer.name);
    return;
  }
  const file = await context.load(edit.smartObjectFile.source);
  if (isNew && !name && file.name) layer.name = file.name.replace(/(?<=.)\.[^.]*$/, "");
  await (isNew ? add : replace)(layer, edit, file, context);
}
