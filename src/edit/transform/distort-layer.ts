import { JobError } from "../../base/errors.js";
import { boundsOfPoints, cornersOf, type Matrix, mapPoint, type Point } from "../../base/matrix.js";
import { grow, heightOf, intersect, type Rect, rectAt, roundOut, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf, readChannel, readPixels, writePixelMask, writePixels } from "../../document/pixels.js";
import { readPlacement, setWarp, warpBoxOf, warpOf, writePlacement } from "../../document/placement.js";
import { MaskFlag } from "../../psd/mask-data.js";
import { type Distortion, distortPoint, distortRaster } from "../../raster/distortion.js";
import { flatten } from "../../raster/field.js";
import { faceted, hullOf, singlePatch } from "../../raster/mesh.js";
import { isConvex, type Quad } from "../../raster/perspective.js";
import { cropRaster } from "../../raster/raster.js";
import type { Placing } from "../../raster/warp.js";
import { type Patch, presetPatch, type WarpPreset } from "../../raster/warp-styles.js";
import { MAX_SIDE } from "../../schema/constants.js";
import type { EditContext } from "../context.js";
import { dropRenderedVectorMask } from "../layers/masks.js";
import { redrawFill } from "../shapes/redraw.js";
import { quadPlacing } from "../smart-objects/place.js";
import { isLinked, redrawReshaped } from "../smart-objects/redraw.js";
import { setText, textOf } from "../text/redraw.js";
import { frameOf, transformLayer } from "./transform-layer.js";
import { distortVectors, hasLinkedVectors } from "./vectors.js";

// Free Transform's Distort, Perspective and Warp.

/** One of Photoshop's presets, or control points for which the layer's frame runs from 0 to 1. */
export type Warp = { preset: WarpPreset | undefined } | { points: Patch };

/** A mask is cut this far beyond the frame, since a distortion need not make sense further out. */
const MASK_MARGIN = 2;

function failure(message: string): JobError {
  return new JobError("layer_operation_failed", message);
}

function checkSize(box: Rect, frame: Rect): void {
  if (!(Math.max(widthOf(box), heightOf(box)) <= Math.max(MAX_SIDE, widthOf(frame), heightOf(frame))))
    throw failure(`The transform would make the layer larger than ${MAX_SIDE} pixels a side`);
}

/** The perspective that takes the corners of `frame` to those of `quad`. */
export function perspectiveOf(frame: Rect, quad: Quad): Distortion {
  if (!isConvex(quad)) throw failure("The transform would turn a corner of the layer inwards, or flatten it");
  checkSize(boundsOfPoints(quad), frame);
  return { frame, place: quadPlacing(quad), bends: false };
}

function patchFor(warp: Warp, box: Rect): Patch {
  const inBox = ({ x, y }: Point): Point => ({
    x: box.left + x * widthOf(box),
    y: box.top + y * heightOf(box),
  });
  if ("points" in warp) return warp.points.map((row) => row.map(inBox));
  const [topLeft, topRight, bottomRight, bottomLeft] = cornersOf(box);
  return warp.preset
    ? presetPatch(warp.preset, box)
    : [
        [topLeft, topRight],
        [bottomLeft, bottomRight],
      ];
}

/** The warp of `frame`, and then `matrix`. */
export function bendingOf(frame: Rect, warp: Warp, matrix: Matrix): Distortion {
  const mesh = singlePatch(patchFor(warp, frame).map((row) => row.map((point) => mapPoint(matrix, point))));
  checkSize(hullOf(mesh), frame);
  return { frame, place: faceted(mesh), bends: true };
}

function distortMasks(layer: Layer, distortion: Distortion): void {
  distortVectors(layer, (point) => distortPoint(distortion, point));
  const mask = pixelMaskOf(layer);
  const samples = mask && readChannel(layer, mask.channelId);
  if (!mask || !samples) dropRenderedVectorMask(layer);
  if (!mask || !samples || mask.flags & MaskFlag.unlinked) return;
  const area = intersect(mask.bounds, grow(roundOut(distortion.frame), MASK_MARGIN));
  const moved = distortRaster(cropRaster({ bounds: mask.bounds, colors: [samples] }, area), distortion);
  const { bounds, colors } = flatten(moved, [mask.outside / 255], layer.document.space.depth);
  writePixelMask(layer, { ...mask, bounds, data: colors[0] });
}

function distortPixels(layer: Layer, distortion: Distortion): void {
  writePixels(layer, distortRaster(readPixels(layer), distortion));
}

/** Puts a layer in perspective: its content, its linked masks and, for a group, everything in it. */
export async function distortLayer(layer: Layer, perspective: Distortion, context: EditContext): Promise<void> {
  if (layer.kind === "text")
    throw failure(
      `As in Photoshop, the text "${layer.name}" must be rasterized or made a smart object to be distorted`,
    );
  distortMasks(layer, perspective);
  for (const child of layer.children) await distortLayer(child, perspective, context);
  if (layer.kind === "pixel") distortPixels(layer, perspective);
  if (layer.kind === "fill") redrawFill(layer, context);
  if (layer.kind !== "smartObject") return;
  const old = readPlacement(layer);
  const quad = old.quad.map((corner) => distortPoint(perspective, corner));
  writePlacement(layer, { ...old, quad, frame: parallelogramLike(quad) }, isLinked(layer));
  await redrawReshaped(layer, () => distortPixels(layer, perspective), context);
}

/** The one with the same middle, and the mean of each pair of sides. */
function parallelogramLike(quad: Quad): Quad {
  const [a, b, c, d] = quad;
  const twist = { x: (a.x - b.x + c.x - d.x) / 4, y: (a.y - b.y + c.y - d.y) / 4 };
  return quad.map(({ x, y }, i) => (i % 2 ? { x: x + twist.x, y: y + twist.y } : { x: x - twist.x, y: y - twist.y }));
}

/** The new warp takes the place of an old one, and bends the content where that would lie without any. */
async function warpSmartObject(layer: Layer, warp: Warp, matrix: Matrix, context: EditContext): Promise<void> {
  const old = readPlacement(layer);
  const [oldMesh, content] = [warpOf(old), rectAt(0, 0, old.width, old.height)];
  const [box, oldHull] = oldMesh ? [warpBoxOf(old), hullOf(oldMesh)] : [content, content];
  const onCanvas = (place: Placing, hull: Rect): Quad =>
    cornersOf(hull).map((corner) => mapPoint(matrix, distortPoint({ frame: oldHull, place, bends: false }, corner)));
  const patch = patchFor(warp, box);
  const quad = onCanvas(quadPlacing(old.quad), hullOf(singlePatch(patch)));
  // These are for what lies on the canvas already, and so follow the warp of its box.
  const bending = bendingOf(frameOf(layer), warp, matrix);
  distortMasks(layer, bending);
  writePlacement(layer, { ...old, quad, frame: parallelogramLike(quad) }, isLinked(layer));
  setWarp(layer, box, "points" in warp ? patch : warp.preset);
  await redrawReshaped(layer, () => distortPixels(layer, bending), context);
}

/** Warps one layer, and then maps it by `matrix`. */
export async function warpLayer(layer: Layer, warp: Warp, matrix: Matrix, context: EditContext): Promise<void> {
  if (layer.kind === "text" && "preset" in warp) {
    await setText(layer, { ...textOf(layer), warp: warp.preset }, context);
    return transformLayer(layer, { matrix, resample: "bicubic" }, context);
  }
  if (!["pixel", "smartObject"].includes(layer.kind) || hasLinkedVectors(layer))
    throw failure(`"${layer.name}" must be rasterized or made a smart object to take this warp`);
  if (layer.kind === "smartObject") return warpSmartObject(layer, warp, matrix, context);
  const bending = bendingOf(layer.bounds, warp, matrix);
  distortMasks(layer, bending);
  distortPixels(layer, bending);
}
