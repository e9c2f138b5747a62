import { invalidParameters, JobError, type JobErrorCode } from "../base/errors.js";
import type { LoadedFile } from "../base/loaded-file.js";
import type { PsdDocument } from "../document/document.js";
import type { Layer } from "../document/layer.js";
import { warnOfOpening } from "../document/opening-warnings.js";
import type { EditContext } from "../edit/context.js";
import { openDocument } from "../edit/inputs.js";
import { dropRenderedVectorMask } from "../edit/layers/index.js";
import { redrawFill } from "../edit/shapes/index.js";
import { redrawSmartObject, updateChangedLinks } from "../edit/smart-objects/index.js";
import { drawBlankText, redrawText } from "../edit/text/index.js";
import { REDRAW_KINDS, type RedrawKind } from "../render/context.js";

const STOPS_THE_JOB: JobErrorCode[] = ["limit_exceeded", "JOB_TIMEOUT", "missing_fonts"];

type Redrawer = (layer: Layer, context: EditContext) => void | Promise<void>;

/** Each leaves alone the layers of other kinds. */
const REDRAWERS: Record<RedrawKind, Redrawer> = {
  text: (layer, context) => (layer.kind === "text" ? redrawText(layer, context) : undefined),
  smart_objects: (layer, context) => (layer.kind === "smartObject" ? redrawSmartObject(layer, context) : undefined),
  shapes(layer, context) {
    dropRenderedVectorMask(layer);
    if (layer.kind === "fill") redrawFill(layer, context);
  },
};

function checkedKinds(redraw: unknown = []): RedrawKind[] {
  if (Array.isArray(redraw) && redraw.every((kind) => REDRAW_KINDS.includes(kind))) return [...new Set(redraw)];
  throw invalidParameters(`redraw: expected a list of ${REDRAW_KINDS.join(", ")}, got ${JSON.stringify(redraw)}`);
}

/** A layer that cannot be drawn keeps its pixels. */
async function redrawEach(layers: readonly Layer[], redraw: Redrawer, context: EditContext): Promise<void> {
  for (const layer of layers) {
    const { record } = layer;
    try {
      await redraw(layer, context);
    } catch (error) {
      if (!(error instanceof JobError) || STOPS_THE_JOB.includes(error.errorCode)) throw error;
      layer.record = record;
      context.warn("not_redrawn", error.message, layer.name);
    }
  }
}

/** Draws from their data those of `layers` that the job's `redraw` names. */
export async function refreshLayers(layers: readonly Layer[], context: EditContext): Promise<void> {
  for (const kind of checkedKinds(context.redraw)) await redrawEach(layers, REDRAWERS[kind], context);
}

/** Opens the document that a job works on. */
export async function openTemplate(file: LoadedFile, context: EditContext): Promise<PsdDocument> {
  const document = await openDocument(file, context);
  warnOfOpening(document, context.warn);
  await updateChangedLinks(document, context);
  await refreshLayers(document.descendants(), context);
  await redrawEach(document.descendants(), drawBlankText, context);
  return document;
}
