import { invalidParameters, JobError } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { compose, translation } from "../../base/matrix.js";
import { heightOf, rectAt, widthOf } from "../../base/rect.js";
import type { Layer } from "../../document/layer.js";
import { readPlacement, setStackMode } from "../../document/placement.js";
import { findLinkedFile } from "../../document/smart-lists.js";
import { openDocument } from "../../edit/inputs.js";
import {
  convertToLayers,
  convertToSmartObject,
  fileOf,
  formatOf,
  isLinked,
  nameAfterFile,
  openContents,
  placeFile,
  redrawSmartObject,
  replaceContent,
  STACK_MODES,
} from "../../edit/smart-objects/index.js";
import { frameOf, transformLayer } from "../../edit/transform/index.js";
import { codeOf } from "../../psd/terms.js";
import { recordAt } from "../../schema/json.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { outermost, targetLayers } from "../references.js";
import type { Session } from "../session.js";
import { newLayer } from "./make.js";
import { pathAt } from "./saving.js";
import { freeTransform, reshapeLayers } from "./transforms.js";

function fileIn(step: Fields, { files, context }: Session): Promise<LoadedFile> {
  return context.load(files.sourceOf(pathAt(step, step.has("_target") ? "_target" : "null")));
}

/** As File > Place: centred, at its own size on paper, and reduced if the canvas is too small for that. */
const place: Run = async (step, session) => {
  const { document, context } = session;
  const file = await fileIn(step, session);
  const layer = newLayer("Smart Object", session);
  nameAfterFile(layer, file);
  await placeFile(layer, file, step.boolean("linked") ?? false, context);
  const [frame, { canvas }] = [frameOf(layer), document];
  const { width, pixelsPerInch } = readPlacement(layer);
  const onPaper = (width * document.pixelsPerInch) / pixelsPerInch / widthOf(frame);
  const scale = Math.min(onPaper, widthOf(canvas) / widthOf(frame), heightOf(canvas) / heightOf(frame));
  const [across, down] = [widthOf(frame) * scale, heightOf(frame) * scale];
  const [left, top] = [Math.round((canvas.right - across) / 2), Math.round((canvas.bottom - down) / 2)];
  const centred = compose([scale, 0, 0, scale, 0, 0], translation(left, top));
  const reshaping = freeTransform(step, rectAt(left, top, across, down), document);
  const isPlain = "matrix" in reshaping && !reshaping.warp;
  await transformLayer(
    layer,
    { matrix: isPlain ? compose(centred, reshaping.matrix) : centred, resample: "bicubic" },
    context,
  );
  if (!isPlain) await reshapeLayers([layer], reshaping, "bicubic", session);
  session.open.selectedLayers = [layer];
  return { ID: layer.id };
};

const convert: Run = async (step, session) => {
  const layer = await convertToSmartObject(outermost(targetLayers(step, session)), session.context);
  session.open.selectedLayers = [layer];
  return { layerID: layer.id };
};

function asObject(layer: Layer): Layer {
  if (layer.kind === "smartObject") return layer;
  throw new JobError("layer_type_invalid", `Layer "${layer.name}" is no smart object`);
}

const unpack: Run = async (step, session) => {
  const layers = [];
  for (const layer of targetLayers(step, session).map(asObject))
    layers.push(await convertToLayers(layer, session.context));
  session.open.selectedLayers = layers;
};

const replaceContents: Run = async (step, session) => {
  const layer = asObject(session.targets[0]);
  const file = await fileIn(step, session);
  await replaceContent(layer, file, { sizing: "native", linked: isLinked(layer) }, session.context);
};

function showStack(mode: string | undefined, step: Fields, session: Session): Promise<void> {
  const layer = asObject(targetLayers(step, session)[0]);
  setStackMode(layer, mode);
  return redrawSmartObject(layer, session.context);
}

const chooseStackMode: Run = (step, session) => {
  const mode = codeOf(String(recordAt(step.needs("imageStackPlugin", step.raw("imageStackPlugin")))._class));
  // The name is the menu's, in the language of whoever recorded the step.
  const name = step.string("name") ?? mode;
  if (!STACK_MODES.includes(mode)) throw unsupported(`The stack mode ${name}`);
  return showStack(mode, step, session);
};

/** Opens the contents as a document of their own, which `save` puts back. */
const editContents: Run = async (step, session) => {
  const { document, context, open } = session;
  const layer = asObject(targetLayers(step, session)[0]);
  if (isLinked(layer)) throw unsupported("Editing the contents of a linked smart object");
  const entry = findLinkedFile(document, readPlacement(layer).fileId);
  const file = entry && (await fileOf(entry, context));
  if (!file) throw invalidParameters(`The document does not hold the file of "${layer.name}"`);
  const { name: format } = formatOf(file.data);
  if (format === "pdf" || format === "svg") throw unsupported(`Editing ${format} contents`);
  const contents = openContents(layer) ?? (await openDocument(file, session.context));
  contents.title = file.name;
  return { documentID: session.add(contents, { open, layerId: layer.id }).id };
};

export const SMART_OBJECT_COMMANDS: Commands = {
  placeEvent: { needs: "pixels", run: place },
  placedLayerReplaceContents: { needs: "pixels", run: replaceContents },
  applyImageStackPluginRenderer: { needs: "pixels", run: chooseStackMode },
  imageStackConvertSmartObject: { needs: "pixels", run: (step, session) => showStack(undefined, step, session) },
  newPlacedLayer: { needs: "pixels", run: convert },
  placedLayerConvertToLayers: { needs: "pixels", run: unpack },
  placedLayerEditContents: { needs: "pixels", isUndoable: false, run: editContents },
};
