import { JobError } from "../../base/errors.js";
import { compose, isPixelShift, type Matrix, type Point, rotation, scaling, translation } from "../../base/matrix.js";
import { heightOf, isEmpty, type Rect, unionOf, widthOf } from "../../base/rect.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { vectorMaskOf } from "../../document/vectors.js";
import { rotateDocument, transformCanvas } from "../../edit/canvas/index.js";
import { leaveCompsBehind } from "../../edit/comps/index.js";
import {
  bendingOf,
  checkedMatrix,
  distortLayer,
  frameOf,
  perspectiveOf,
  transformLayer,
  warpLayer,
} from "../../edit/transform/index.js";
import { ownPixels } from "../../painting/channel-values.js";
import { moveSelected, selectedPart } from "../../painting/paint.js";
import { mapSelection } from "../../painting/selections/modify.js";
import { type Distortion, distortRaster } from "../../raster/distortion.js";
import { inkBounds, type Raster } from "../../raster/raster.js";
import type { Resampler } from "../../raster/resample.js";
import { transformRaster } from "../../raster/transform.js";
import { easelOf, targetsContent } from "../channels.js";
import type { Command, Commands, Run } from "../command.js";
import { type Reshaping, reshapingIn } from "../distortions.js";
import { type Fields, unsupported } from "../fields.js";
import { outermost, targetLayers, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { pointOf } from "../text-commands.js";
import { requireSelection } from "./selections.js";

const RESAMPLERS: Record<string, Resampler> = {
  nearestNeighbor: "nearest_neighbor",
  bilinear: "bilinear",
  bicubic: "bicubic",
  bicubicSmoother: "bicubic_smoother",
  bicubicSharper: "bicubic_sharper",
};
const AUTOMATIC = ["automaticInterpolation", "bicubicAutomatic"];

/** The pivots, as shares of a box. */
const PIVOTS = {
  QCSAverage: [0.5, 0.5],
  QCSCorner0: [0, 0],
  QCSCorner1: [1, 0],
  QCSCorner2: [1, 1],
  QCSCorner3: [0, 1],
  QCSSide0: [0.5, 0],
  QCSSide1: [1, 0.5],
  QCSSide2: [0.5, 1],
  QCSSide3: [0, 0.5],
  QCSIndependent: [0.5, 0.5],
};

const ALIGNMENTS: Record<string, [axis: "x" | "y", share: number]> = {
  ADSLefts: ["x", 0],
  ADSCentersH: ["x", 0.5],
  ADSRights: ["x", 1],
  ADSTops: ["y", 0],
  ADSCentersV: ["y", 0.5],
  ADSBottoms: ["y", 1],
};

/** `automatic` is what Photoshop's Automatic comes to here. */
export function resamplerOf(step: Fields, automatic: Resampler): Resampler {
  const choices = { ...RESAMPLERS, ...Object.fromEntries(AUTOMATIC.map((name) => [name, automatic])) };
  return step.choice("interfaceIconFrameDimmed", choices) ?? step.choice("interpolation", choices) ?? automatic;
}

function about({ x, y }: Point, matrix: Matrix): Matrix {
  return compose(translation(-x, -y), matrix, translation(x, y));
}

function pointIn(frame: Rect, [across, down]: readonly number[]): Point {
  return { x: frame.left + widthOf(frame) * across, y: frame.top + heightOf(frame) * down };
}

function skewIn(step: Fields): Matrix {
  const skew = step.object("skew");
  const [across, down] = ["horizontal", "vertical"].map((key) =>
    Math.tan(((skew?.number(key, -89, 89) ?? 0) * Math.PI) / 180),
  );
  return [1, down, across, 1, 0, 0];
}

/** What Free Transform does to a layer with this frame. */
export function freeTransform(step: Fields, frame: Rect, document: PsdDocument): Reshaping {
  const [position, offset] = [step.object("position"), step.object("offset")];
  const handle = pointIn(frame, step.choice("freeTransformCenterState", PIVOTS) ?? PIVOTS.QCSAverage);
  const [width, height] = ["width", "height"].map((key) => (step.number(key, -1e5, 1e5) ?? 100) / 100);
  const { x, y } = offset ? pointOf(offset, { document }) : { x: 0, y: 0 };
  const linear = compose(scaling(width, height), skewIn(step), rotation(step.number("angle") ?? 0));
  step.accept("linked", "replaceLayer");
  const pivot = position ? pointOf(position, { document }) : handle;
  const reshaping = reshapingIn(step, frame, pivot, compose(about(pivot, linear), translation(x, y)), document);
  if ("matrix" in reshaping) checkedMatrix(reshaping.matrix, frame);
  return reshaping;
}

type ReshapingFor = (frame: Rect) => Reshaping;

/** How pixels that lie in `frame` are mapped. */
function rasterMap(reshaping: Reshaping, frame: Rect, resample: Resampler): (raster: Raster) => Raster {
  const by = (distortion: Distortion) => (raster: Raster) => distortRaster(raster, distortion);
  if ("quad" in reshaping) return by(perspectiveOf(reshaping.frame, reshaping.quad));
  const { matrix, warp } = reshaping;
  return warp ? by(bendingOf(frame, warp, matrix)) : (raster) => transformRaster(raster, matrix, resample);
}

/** Maps the selected pixels of the target channel, and the selection with them. */
function transformSelected(
  reshapingFor: ReshapingFor,
  session: Session,
  resample: Resampler,
  leavesCopy?: boolean,
): void {
  const [easel, selection] = [easelOf(session), requireSelection(session)];
  const { bounds } = selectedPart(easel.target.read(), selection);
  if (isEmpty(bounds)) throw new JobError("layer_operation_failed", "The selected area is empty");
  const reshaping = reshapingFor(bounds);
  moveSelected(easel, rasterMap(reshaping, bounds, resample), leavesCopy);
  session.open.selection = mapSelection(selection, rasterMap(reshaping, bounds, "bilinear"), session.document);
}

/** As in Photoshop, layer comps keep the place from which a layer is moved. */
async function mapLayers(
  layers: readonly Layer[],
  matrix: Matrix,
  resample: Resampler,
  session: Session,
): Promise<void> {
  const { context, open } = session;
  for (const layer of outermost(layers)) {
    await transformLayer(layer, { matrix, resample }, context);
    if (!isPixelShift(matrix)) continue;
    leaveCompsBehind(layer, matrix[4], matrix[5]);
    if (open.recordsFrames) context.warn("approximated", "The layer moves in all frames of the animation", layer.name);
  }
}

export async function reshapeLayers(
  layers: readonly Layer[],
  reshaping: Reshaping,
  resample: Resampler,
  session: Session,
): Promise<void> {
  const { context } = session;
  if ("quad" in reshaping) {
    const perspective = perspectiveOf(reshaping.frame, reshaping.quad);
    for (const layer of outermost(layers)) await distortLayer(layer, perspective, context);
  } else if (!reshaping.warp) await mapLayers(layers, reshaping.matrix, resample, session);
  else if (layers.length === 1) await warpLayer(layers[0], reshaping.warp, reshaping.matrix, context);
  else throw new JobError("layer_operation_failed", `A warp takes one layer, not ${layers.length}`);
}

/** Maps layers together, or the selected pixels of one. `reshapingFor` gets the box around them all. */
async function transformLayers(
  layers: readonly Layer[],
  reshapingFor: ReshapingFor,
  session: Session,
  resample: Resampler = "bicubic",
): Promise<void> {
  const [first] = layers;
  const hasPixels = layers.length === 1 && (first.kind === "pixel" || !targetsContent(first, session));
  if (session.open.selection && hasPixels && session.open.selectedLayers[0] === first)
    return transformSelected(reshapingFor, session, resample);
  const background = layers.find((layer) => layer.isBackground);
  if (background)
    throw new JobError("layer_operation_failed", `"${background.name}" is the background, which cannot move`);
  await reshapeLayers(layers, reshapingFor(unionOf(layers.map(frameOf))), resample, session);
}

function shiftIn(step: Fields, session: Session): Reshaping {
  const { x, y } = pointOf(step.needs("to", step.object("to")), session);
  return { matrix: translation(Math.round(x), Math.round(y)) };
}

export function shiftLayers(layers: readonly Layer[], step: Fields, session: Session): Promise<void> {
  return transformLayers(layers, () => shiftIn(step, session), session);
}

function aboutCentre(matrix: Matrix): (frame: Rect) => { matrix: Matrix } {
  return (frame) => ({ matrix: about(pointIn(frame, PIVOTS.QCSAverage), matrix) });
}

function mirrorIn(step: Fields): (frame: Rect) => { matrix: Matrix } {
  return aboutCentre(step.needs("axis", step.choice("axis", { horizontal: scaling(-1, 1), vertical: scaling(1, -1) })));
}

function angleIn(step: Fields): number {
  return step.number("angle") ?? 0;
}

const transform: Run = (step, session) => {
  const reshapingFor: ReshapingFor = (frame) => freeTransform(step, frame, session.document);
  return transformLayers(targetLayers(step, session), reshapingFor, session, resamplerOf(step, "bicubic"));
};

/** With a shape layer selected, Free Transform is recorded as acting on its path. */
const transformPath: Run = (step, session) => {
  const { targets, document } = session;
  const isSelected = targetOf(step).parts[0]._value === "targetEnum";
  if (!isSelected || !targets.every((layer) => layer.kind === "fill" && vectorMaskOf(layer)))
    throw unsupported("Transforming a path that is no shape layer's");
  const reshaping = freeTransform(step, unionOf(targets.map(frameOf)), document);
  return reshapeLayers(targets, reshaping, "bicubic", session);
};

const flipDocument: Command = {
  needs: "pixels",
  run(step, { document, context, open }) {
    open.forgetSelections();
    const { canvas } = document;
    return transformCanvas(document, canvas, { ...mirrorIn(step)(canvas), resample: "bicubic" }, context);
  },
};

const turnDocument: Command = {
  needs: "pixels",
  run(step, { document, context, open }) {
    open.forgetSelections();
    return rotateDocument(document, angleIn(step), context);
  },
};

/** Moves only the selection's outline. */
function onOutline(reshapingFor: (step: Fields, frame: Rect, session: Session) => Reshaping): Command {
  const run: Run = (step, session) => {
    const selection = requireSelection(session);
    step.accept("interfaceIconFrameDimmed");
    const map = rasterMap(reshapingFor(step, selection.bounds, session), selection.bounds, "bilinear");
    session.open.selection = mapSelection(selection, map, session.document);
  };
  return { needs: "document", run };
}

/** Dragging selected pixels is recorded as a cut, or as a copy, to an offset. */
function dragging(leavesCopy: boolean): Command {
  return {
    needs: "pixels",
    run: (step, session) => transformSelected(() => shiftIn(step, session), session, "bicubic", leavesCopy),
  };
}

/** Lines up the layers' pixels with the selection, with each other, or else with the canvas. */
const align: Run = async (step, session) => {
  const { document, context, open } = session;
  const [axis, share] = step.needs("using", step.choice("using", ALIGNMENTS));
  const layers = outermost(targetLayers(step, session));
  const boxes = layers.map((layer) => inkBounds(ownPixels(layer, context)));
  const isToCanvas = step.boolean("alignToCanvas") || (layers.length === 1 && !open.selection);
  const goal = pointIn(isToCanvas ? document.canvas : (open.selection?.bounds ?? unionOf(boxes)), [share, share]);
  for (const [i, layer] of layers.entries()) {
    if (layer.isBackground || isEmpty(boxes[i])) continue;
    const shift = Math.floor(goal[axis] - pointIn(boxes[i], [share, share])[axis]);
    const matrix = axis === "x" ? translation(shift, 0) : translation(0, shift);
    await mapLayers([layer], matrix, "bicubic", session);
  }
};

export const TRANSFORM_COMMANDS: Commands = {
  transform: { needs: "pixels", run: transform },
  "transform path": { needs: "pixels", run: transformPath },
  flip: {
    needs: "pixels",
    run: (step, session) => transformLayers(targetLayers(step, session), mirrorIn(step), session),
  },
  "flip document": flipDocument,
  "flip nothing": flipDocument,
  rotateEventEnum: {
    needs: "pixels",
    run: (step, session) => transformLayers(targetLayers(step, session), aboutCentre(rotation(angleIn(step))), session),
  },
  "rotateEventEnum document": turnDocument,
  "rotateEventEnum nothing": turnDocument,
  "transform selection": onOutline((step, frame, { document }) => freeTransform(step, frame, document)),
  "move selection": onOutline((step, _, session) => shiftIn(step, session)),
  "cut selection": dragging(false),
  "copyEvent selection": dragging(true),
  align: { needs: "pixels", run: align },
};
