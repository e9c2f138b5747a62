import { attempt, JobError, locate } from "../../base/errors.js";
import { enforceLimit } from "../../base/limits.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { boundsOfPoints, isPixelShift, mapPoint } from "../../base/matrix.js";
import { isEmpty, type Rect } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { inLayer, writePixels } from "../../document/pixels.js";
import { type Placement, readPlacement, warpOf, writePlacement } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import type { Quad } from "../../raster/perspective.js";
import type { EditContext } from "../context.js";
import { type LayerChange, transformPixels } from "../transform/layer-change.js";
import { type Content, fileOf, isUnreadable, openContent, pictureContent } from "./content.js";
import { storeUnfiltered, transformFilterCache } from "./filter-cache.js";
import { filterStackOf } from "./filter-stack.js";
import { placeContent, trimmed } from "./place.js";
import { stackedPicture } from "./stack-modes.js";

/** Opens a file as content. `depth` counts the smart objects that it lies in. */
export function contentOfFile(
  file: LoadedFile,
  page: number,
  context: EditContext,
  depth: number = 1,
): Promise<Content> {
  enforceLimit("smartObjectDepth", depth, "The nesting of smart objects");
  return openContent(file, page, context, async (nested, inner) => {
    for (const layer of nested.descendants())
      if (layer.kind === "smartObject" && isEmpty(layer.bounds)) await redrawSmartObject(layer, inner, depth + 1);
  });
}

/** The layer's content, or why it cannot be had. */
async function contentOf(
  layer: Layer,
  { fileId, page }: Placement,
  context: EditContext,
  depth?: number,
): Promise<Content | string> {
  try {
    const entry = findLinkedFile(layer.document, fileId);
    if (!entry) return "the document does not list its file";
    const file = await fileOf(entry, context);
    return file
      ? await contentOfFile(file, page, context, depth)
      : `its linked file "${entry.name}" is in none of linkDirs`;
  } catch (error) {
    if (error instanceof JobError && isUnreadable(error)) return error.message;
    throw error;
  }
}

export function isLinked(layer: Layer): boolean {
  return layer.block("SoLE") !== undefined;
}

function showsComp({ descriptor }: Placement): boolean {
  return (descriptor.number("comp") ?? -1) !== -1;
}

/** Draws the layer's pixels from `content`, through its placement and its smart filters. */
export async function drawContent(
  layer: Layer,
  content: Content,
  context: EditContext,
  change?: LayerChange,
): Promise<void> {
  const { warn } = context;
  const placement = readPlacement(layer);
  const filters = await filterStackOf(layer, placement, context);
  for (const { code, message, layer: inner } of content.warnings)
    warn(code, `In the smart object's content${inner ? `, layer "${inner}"` : ""}: ${message}`, layer.name);
  for (const { name, reason } of filters.unknown)
    warn("not_rendered", `The smart filter ${name} is not applied${reason ? `: ${reason}` : ""}`, layer.name);
  if (placement.descriptor.object("warp")?.enum("warpStyle") === "warpCylinder")
    warn("approximated", "The cylinder warp is approximated", layer.name);
  if (showsComp(placement))
    warn("approximated", "The content is drawn as it was saved, not in the chosen layer comp", layer.name);
  try {
    const stacked = await stackedPicture(layer, placement, context);
    const placed = await placeContent(stacked ? pictureContent(stacked) : content, placement, layer.document.space);
    if (placement.descriptor.has("filterFX")) storeUnfiltered(layer, placed, change);
    writePixels(layer, trimmed(filters.apply(placed)), false);
  } catch (error) {
    throw locate(error, `Layer "${layer.name}"`);
  }
}

/** Draws a smart object's pixels again from its file. If that cannot be had they stay, with a warning. */
export async function redrawSmartObject(layer: Layer, context: EditContext, depth?: number): Promise<void> {
  const content = await contentOf(layer, readPlacement(layer), context, depth);
  if (typeof content === "string")
    context.warn("not_redrawn", `The smart object keeps its pixels: ${content}`, layer.name);
  else await drawContent(layer, content, context);
}

/** The box around the placed content, clear parts included. A warp's is that of its pixels. */
export function smartObjectFrame(layer: Layer): Rect | undefined {
  return attempt(() => {
    const placement = readPlacement(layer);
    return inLayer(layer, () => warpOf(placement)) ? undefined : boundsOfPoints(placement.quad);
  });
}

/** Why drawing from `content` would not give the look of the layer's stored pixels. */
async function redrawObstacle(
  layer: Layer,
  placement: Placement,
  content: Content,
  context: EditContext,
): Promise<string | undefined> {
  const { steps, unknown } = await filterStackOf(layer, placement, context);
  if (unknown.length > 0) return `the smart filter ${unknown[0].name} cannot be applied`;
  if (steps.some(({ staysOnCanvas }) => staysOnCanvas)) return "a smart filter would not move with it";
  if (steps.some(({ approximation }) => approximation)) return "a smart filter would only be approximated";
  if (showsComp(placement)) return "it shows a layer comp";
  const misfit = Math.abs((content.width * placement.height) / (content.height * placement.width) - 1);
  return content.isVector && misfit > 0.02 ? "it shows only a part of its page" : undefined;
}

/** Moves a smart object. It is drawn again from its content where that can be done, and else resampled. */
export async function transformSmartObject(layer: Layer, change: LayerChange, context: EditContext): Promise<void> {
  const old = readPlacement(layer);
  const moved = (quad: Quad): Quad => quad.map((corner) => mapPoint(change.matrix, corner));
  const placement = { ...old, quad: moved(old.quad), frame: moved(old.frame) };
  writePlacement(layer, placement, isLinked(layer));
  const hasFilters = old.descriptor.has("filterFX");
  if (isPixelShift(change.matrix) && !hasFilters) return transformPixels(layer, change);
  const resample = (): void => {
    transformPixels(layer, change);
    transformFilterCache(layer, change);
  };
  await redrawReshaped(layer, resample, context, change);
}

/** After a change of the placement: draws from the content where that keeps the look, and else calls `resample`. */
export async function redrawReshaped(
  layer: Layer,
  resample: () => void,
  context: EditContext,
  change?: LayerChange,
): Promise<void> {
  const placement = readPlacement(layer);
  const content = await contentOf(layer, placement, context);
  const obstacle = typeof content === "string" ? content : await redrawObstacle(layer, placement, content, context);
  if (typeof content !== "string" && !obstacle) return drawContent(layer, content, context, change);
  resample();
  if (!change || !isPixelShift(change.matrix))
    context.warn("not_redrawn", `The smart object's pixels are resampled: ${obstacle}`, layer.name);
}
