import { invalidParameters } from "../../base/errors.js";
import { heightOf, isEmpty, type Rect, translate, widthOf } from "../../base/rect.js";
import type { Picture } from "../../color/color-space.js";
import { convertRaster } from "../../color/convert.js";
import { findLayer } from "../../document/find.js";
import type { Layer } from "../../document/layer.js";
import { writePixelMask, writePixels } from "../../document/pixels.js";
import { copyLayer, numberedName, rasterizeContent, setMaskFlag } from "../../edit/layers/index.js";
import { ownPixels } from "../../painting/channel-values.js";
import { setMask } from "../../painting/layer-masks.js";
import { blendOnto, clear, PLAIN, selectedPart } from "../../painting/paint.js";
import { layerPixels } from "../../painting/paintable.js";
import { selectionField, selectionFrom } from "../../painting/selections/selection.js";
import { MaskFlag } from "../../psd/mask-data.js";
import { rasterPaint, samplesField } from "../../raster/field.js";
import { alphaOf, type Raster } from "../../raster/raster.js";
import { recordAt } from "../../schema/json.js";
import { channelOf, easelOf, mergedPixels, targetsContent } from "../channels.js";
import type { Commands } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { setLayerFields } from "../layer-fields.js";
import { outermost } from "../references.js";
import type { Session } from "../session.js";
import { duplicateLayers, importLayers } from "./layers.js";
import { makeLayer, newLayer } from "./make.js";
import { requireSelection } from "./selections.js";

/** The selected pixels of the target channel, or of all layers merged. */
function selectedPixels(session: Session, isMerged: boolean): Picture {
  const { document, open, context } = session;
  const [layer] = open.selectedLayers;
  const channel = isMerged || (layer && targetsContent(layer, session)) ? undefined : easelOf(session).target;
  const whole = channel?.read() ?? (isMerged ? mergedPixels(session) : ownPixels(layer, context));
  const raster = selectedPart(whole, open.selection);
  if (isEmpty(raster.bounds)) throw invalidParameters("The selected area is empty");
  return { raster, space: (channel?.layer.document ?? document).space, pixelsPerInch: document.pixelsPerInch };
}

/** Without a selection, Copy takes the selected layers as they are. */
function copy(step: Fields, session: Session, isMerged: boolean = false): void {
  const { clipboard, open, document } = session;
  step.accept("copyHint");
  const takesLayers = !isMerged && !open.selection && targetsContent(session.targets[0], session);
  const frozen = document.clone();
  clipboard.layers = takesLayers ? outermost(session.targets).map(({ id }) => findLayer(frozen, { id })) : undefined;
  const frame = open.selection?.bounds ?? document.canvas;
  clipboard.pixels = takesLayers ? undefined : { ...selectedPixels(session, isMerged), frame };
}

function cut(step: Fields, session: Session): void {
  requireSelection(session);
  copy(step, session);
  clear(easelOf(session));
  session.open.selection = undefined;
}

/** Pixels are centred on the selection, or on the canvas. In a frame like the one they came from, they keep their place. */
function centred(raster: Raster, frame: Rect, on: Rect): Raster {
  const fits = widthOf(frame) === widthOf(on) && heightOf(frame) === heightOf(on);
  const from = fits ? frame : raster.bounds;
  const dx = on.left - from.left + Math.floor((widthOf(on) - widthOf(from)) / 2);
  const dy = on.top - from.top + Math.floor((heightOf(on) - heightOf(from)) / 2);
  return { ...raster, bounds: translate(raster.bounds, dx, dy) };
}

/** An empty pixel layer that is selected takes new pixels itself. */
export async function layerForPixels(session: Session): Promise<Layer> {
  const [selected] = session.open.selectedLayers;
  return selected?.kind === "pixel" && isEmpty(selected.bounds) ? selected : newLayer("Layer", session);
}

async function paste(step: Fields, session: Session, isInto: boolean = false): Promise<void> {
  const { clipboard, document, open } = session;
  step.accept("antiAlias", "as");
  const isInPlace = step.boolean("inPlace");
  if (clipboard.layers && isInto) throw unsupported("Pasting layers into a selection");
  if (clipboard.layers) return void (await importLayers(clipboard.layers, session));
  if (!clipboard.pixels) throw invalidParameters("Nothing has been copied");
  const { raster, space, frame } = clipboard.pixels;
  const placed = isInPlace ? raster : centred(raster, frame, open.selection?.bounds ?? document.canvas);
  const channel = channelOf(open.selectedLayers[0], session);
  // A mask only takes what is pasted while it is shown by itself.
  const goesToChannel = open.quickMask || (channel.kind === "mask" ? channel.isShown : channel.kind !== "composite");
  if (goesToChannel) {
    const easel = { ...easelOf(session), selection: isInto ? open.selection : undefined };
    blendOnto(
      easel,
      rasterPaint(convertRaster(placed, space, easel.target.layer.document.space)),
      placed.bounds,
      PLAIN,
    );
    open.selection = selectionFrom(samplesField(alphaOf(placed), placed.bounds), document);
    return;
  }
  const layer = await layerForPixels(session);
  writePixels(layer, convertRaster(placed, space, document.space), false);
  if (isInto) {
    setMask(layer, selectionField(requireSelection(session)));
    setMaskFlag(layer, MaskFlag.unlinked, true);
  }
  open.selectedLayers = [layer];
  open.selection = undefined;
}

/** Layer Via Copy and Via Cut. The new layer blends as its source does, and has its effects. */
async function layerVia(session: Session, cuts: boolean): Promise<Layer> {
  const { document, context, open } = session;
  const [source] = session.targets;
  const name = numberedName("Layer", document.descendants());
  if (!open.selection && !cuts) {
    const [copied] = await duplicateLayers(session.targets, session);
    if (source.isBackground) copied.name = name;
    return copied;
  }
  const pixels = selectedPart(ownPixels(source, context), requireSelection(session));
  if (isEmpty(pixels.bounds)) throw invalidParameters("The selected area is empty");
  const layer = await copyLayer(source, document, { type: "above", reference: source }, context);
  rasterizeContent(layer, context);
  writePixelMask(layer);
  writePixels(layer, pixels, false);
  layer.name = name;
  if (cuts) clear({ target: layerPixels(source), selection: open.selection, colors: session.colors });
  open.selectedLayers = [layer];
  open.selection = undefined;
  return layer;
}

/** With its dialog, Layer Via Copy is recorded as making a layer from the selection. */
async function makeLayerOrVia(step: Fields, session: Session): Promise<unknown> {
  if (recordAt(step.json.using)._value !== "selectionEnum") return makeLayer.run(step, session);
  step.accept("using");
  const layer = await layerVia(session, !step.boolean("copy"));
  const fields = step.object("new");
  if (fields) setLayerFields(layer, fields, session);
  return { layerID: layer.id };
}

export const CLIPBOARD_COMMANDS: Commands = {
  "copyEvent nothing": { needs: "pixels", isUndoable: false, run: copy },
  copyMerged: { needs: "pixels", isUndoable: false, run: (step, session) => copy(step, session, true) },
  "cut nothing": { needs: "pixels", run: cut },
  paste: { needs: "pixels", run: paste },
  pasteInto: { needs: "pixels", run: (step, session) => paste(step, session, true) },
  copyToLayer: { needs: "pixels", run: async (_, session) => ({ layerID: (await layerVia(session, false)).id }) },
  cutToLayer: { needs: "pixels", run: async (_, session) => ({ layerID: (await layerVia(session, true)).id }) },
  "make layer": { needs: "pixels", run: makeLayerOrVia },
};
