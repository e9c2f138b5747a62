import { invalidParameters } from "../../base/errors.js";
import { checkpoint } from "../../base/limits.js";
import { compose, type Matrix, mapPoint, mapRect, rotation, scaling, translation } from "../../base/matrix.js";
import { contains, heightOf, intersect, type Rect, rectAt, roundOut, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import { isSpotChannel } from "../../document/extra-channels.js";
import { readPixels, writePixels } from "../../document/pixels.js";
import { channelSamples, geometryOf } from "../../psd/channels.js";
import { ResourceId } from "../../psd/resources.js";
import { hasOwnSlices } from "../../psd/slices.js";
import { flatten } from "../../raster/field.js";
import { checkRasterSize, cropRaster } from "../../raster/raster.js";
import type { Resampler } from "../../raster/resample.js";
import { transformRaster } from "../../raster/transform.js";
import { MAX_SIDE } from "../../schema/constants.js";
import type { EditContext } from "../context.js";
import { backgroundOf, convertBackground, setBackground } from "../layers/background.js";
import { scaleEffects } from "../layers/effects.js";
import { cropPixelMask } from "../layers/masks.js";
import type { LayerChange } from "../transform/layer-change.js";
import { transformLayer } from "../transform/transform-layer.js";
import { transformDocumentPaths } from "../transform/vectors.js";
import { guidesOf, setGuides } from "./guides.js";

function transformGuides(document: PsdDocument, matrix: Matrix, { warn }: EditContext): void {
  const guides = guidesOf(document);
  if (guides.length === 0) return;
  const swapsAxes = matrix[0] === 0 && matrix[3] === 0;
  if (!swapsAxes && (matrix[1] !== 0 || matrix[2] !== 0)) {
    warn("guides_kept", "Guides cannot be turned by this angle, so they stay where they were");
    return;
  }
  const moved = guides.map((guide) => {
    const isHorizontal = guide.isHorizontal !== swapsAxes;
    const { x, y } = mapPoint(matrix, { x: guide.position, y: guide.position });
    return { isHorizontal, position: isHorizontal ? y : x };
  });
  setGuides(document, moved);
}

/** Every file has one slice for its whole canvas, which Photoshop makes again. */
function dropSlices(document: PsdDocument, { warn }: EditContext): void {
  const slices = document.resource(ResourceId.slices)?.bytes();
  if (!slices) return;
  if (hasOwnSlices(slices)) warn("slices_dropped", "The document's slices do not fit its new canvas, and are dropped");
  document.setResource(ResourceId.slices, undefined);
}

/** A new side of the canvas in whole pixels, in place of `old`. `name` says which, for a message. */
export function checkedSide(pixels: number, old: number, name: string): number {
  const side = Math.max(1, Math.round(pixels));
  if (pixels > 0 && side <= Math.max(MAX_SIDE, old)) return side;
  throw invalidParameters(`${name} comes to ${Math.round(pixels)} pixels; expected 1 to ${MAX_SIDE}`);
}

/** Gives the document a new canvas, and maps everything in it. `paper` fills what the Background does not cover. */
export async function transformCanvas(
  document: PsdDocument,
  canvas: Rect,
  move: LayerChange,
  context: EditContext,
  paper?: readonly number[],
): Promise<void> {
  const { canvas: oldCanvas, space, channelFormat } = document;
  const { matrix, resample } = move;
  checkRasterSize(canvas, space.channels + 1, space.depth);
  const background = backgroundOf(document);
  const backgroundPixels = background && readPixels(background);
  document.extraChannels = document.extraChannels.map((data, index) => {
    const moved = transformRaster(
      { bounds: oldCanvas, colors: [channelSamples(data, geometryOf(oldCanvas, channelFormat))] },
      matrix,
      resample,
    );
    return flatten(cropRaster(moved, canvas), [Number(isSpotChannel(document, index))], space.depth).colors[0];
  });
  document.update({ header: { ...document.header, width: widthOf(canvas), height: heightOf(canvas) } });
  if (backgroundPixels) setBackground(document, transformRaster(backgroundPixels, matrix, resample), paper);
  for (const layer of document.layers.filter((layer) => layer !== background)) {
    checkpoint();
    await transformLayer(layer, { ...move, oldCanvas }, context);
  }
  transformDocumentPaths(document, matrix, oldCanvas);
  transformGuides(document, matrix, context);
  dropSlices(document, context);
}

/** Makes `area`, which may reach beyond the canvas, the new canvas. No layer but the Background loses a pixel. */
export function reframe(
  document: PsdDocument,
  area: Rect,
  context: EditContext,
  paper?: readonly number[],
): Promise<void> {
  const canvas = rectAt(0, 0, widthOf(area), heightOf(area));
  return transformCanvas(
    document,
    canvas,
    { matrix: translation(-area.left, -area.top), resample: "bicubic" },
    context,
    paper,
  );
}

/** With `hide`, the pixels outside stay in their layers. */
export async function cropDocument(
  document: PsdDocument,
  area: Rect,
  hide: boolean,
  context: EditContext,
): Promise<void> {
  const background = backgroundOf(document);
  if (hide && background && !contains(area, document.canvas)) convertBackground(background);
  await reframe(document, area, context);
  const { canvas } = document;
  for (const layer of hide
    ? []
    : document.descendants().filter((layer) => layer.kind === "pixel" && !contains(canvas, layer.bounds))) {
    writePixels(layer, cropRaster(readPixels(layer), intersect(layer.bounds, canvas)));
    cropPixelMask(layer, canvas);
  }
}

export interface ResizeOptions {
  resample: Resampler;
  scaleStyles: boolean;
}

export async function resizeDocument(
  document: PsdDocument,
  width: number,
  height: number,
  { resample, scaleStyles }: ResizeOptions,
  context: EditContext,
): Promise<void> {
  const [across, down] = [width / document.header.width, height / document.header.height];
  if (across === 1 && down === 1) return;
  for (const layer of scaleStyles ? document.descendants() : []) scaleEffects(layer, Math.sqrt(across * down));
  await transformCanvas(document, rectAt(0, 0, width, height), { matrix: scaling(across, down), resample }, context);
}

/** Turns the picture clockwise, on a canvas that just holds it. */
export function rotateDocument(document: PsdDocument, degrees: number, context: EditContext): Promise<void> {
  const box = mapRect(rotation(degrees), document.canvas);
  const canvas = roundOut(rectAt(0, 0, widthOf(box), heightOf(box)));
  const centring = translation(
    (widthOf(canvas) - box.left - box.right) / 2,
    (heightOf(canvas) - box.top - box.bottom) / 2,
  );
  return transformCanvas(
    document,
    canvas,
    { matrix: compose(rotation(degrees), centring), resample: "bicubic" },
    context,
  );
}
