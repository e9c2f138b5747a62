import { invalidParameters } from "../../base/errors.js";
import { heightOf, isEmpty, rectAt, widthOf } from "../../base/rect.js";
import type { ColorSpace } from "../../color/color-space.js";
import { colorIn } from "../../color/convert.js";
import { addBackground, emptyDocument } from "../../document/blank.js";
import type { PsdDocument } from "../../document/document.js";
import { mergeVisible } from "../../edit/layers/index.js";
import { ownPixels } from "../../painting/channel-values.js";
import { solidRaster } from "../../raster/raster.js";
import { MAX_SIDE } from "../../schema/constants.js";
import { openTemplate } from "../../template/open-template.js";
import type { Commands, Run } from "../command.js";
import { colorAt } from "../descriptors.js";
import { type Fields, unsupported } from "../fields.js";
import { documentOf, layersOf, outermost, referenceAt, targetOf } from "../references.js";
import type { Session } from "../session.js";
import { depthAt, modelAt, spaceNamed, workingSpace } from "./color-modes.js";
import { importLayers } from "./layers.js";
import { namedColors } from "./painting.js";
import { pathAt, saveInPlace } from "./saving.js";

// Making, opening, choosing and closing documents.

interface Format {
  width: number;
  height: number;
  space: ColorSpace;
  pixelsPerInch: number;
}

function clipboardFormat({ clipboard, context }: Session): Format {
  const { pixels, layers: [layer] = [] } = clipboard;
  const bounds = pixels?.raster.bounds ?? (layer && ownPixels(layer, context).bounds);
  if (!bounds || isEmpty(bounds)) throw invalidParameters("Nothing has been copied to size the document by");
  const { space, pixelsPerInch } = pixels ?? layer.document;
  return { width: widthOf(bounds), height: heightOf(bounds), space, pixelsPerInch };
}

function spaceIn(fields: Fields, session: Session): ColorSpace {
  const model = modelAt(fields, "mode") ?? "rgb";
  const [depth, profile] = [depthAt(fields, model, 8), fields.string("profile")];
  const working = workingSpace(model, depth);
  if (profile === "none") return { ...working, profile: undefined };
  const space = profile === undefined || profile.startsWith("Working ") ? working : spaceNamed(profile, depth, session);
  if (space.model !== model) throw invalidParameters(`The profile "${profile}" is not for ${model} mode`);
  return space;
}

function formatIn(fields: Fields, session: Session): Format {
  const preset = fields.string("preset");
  if (preset === "Clipboard") return clipboardFormat(session);
  if (preset !== undefined && !fields.has("width")) throw unsupported(`The document preset "${preset}"`);
  const pixelsPerInch = fields.number("resolution", 1, 30_000) ?? 72;
  const [width, height] = ["width", "height"].map((key) => {
    const side = Math.round(fields.needs(key, fields.pixels(key, pixelsPerInch)));
    if (side < 1 || side > MAX_SIDE) throw fields.invalid(key, `1 to ${MAX_SIDE} pixels`);
    return side;
  });
  return { width, height, space: spaceIn(fields, session), pixelsPerInch };
}

function blankDocument(fields: Fields, session: Session): PsdDocument {
  const { width, height, space, pixelsPerInch } = formatIn(fields, session);
  const document = emptyDocument(rectAt(0, 0, width, height), space, pixelsPerInch);
  fields.refuse("artboard");
  fields.accept("autoPromoteBackgroundLayer");
  if (fields.objects("guides").length > 0) fields.refuse("guides");
  if ((fields.number("pixelScaleFactor") ?? 1) !== 1) fields.refuse("pixelScaleFactor");
  document.title = fields.string("name");
  const [fill = "white", colors] = [fields.string("fill"), namedColors(session)];
  if (fill === "transparency") document.insert(document.createLayer("Layer 1"));
  else {
    const color =
      (Object.hasOwn(colors, fill) && colors[fill]) || fields.needs("fillColor", colorAt(fields, "fillColor"));
    addBackground(document, solidRaster(document.canvas, colorIn(color, space), space.depth));
  }
  return document;
}

/** Duplicate Layer into a new document. */
async function documentFromLayers(step: Fields, session: Session): Promise<void> {
  await session.drawTexts();
  const { canvas, space, pixelsPerInch } = session.document;
  const layers = outermost(layersOf(referenceAt(step, "using"), session));
  session.add(Object.assign(emptyDocument(canvas, space, pixelsPerInch), { title: step.string("name") }));
  const copies = await importLayers(layers, session);
  for (const copy of copies) copy.name = step.string("layerName") ?? copy.name;
}

const make: Run = async (step, session) => {
  if (step.has("using")) await documentFromLayers(step, session);
  else session.add(blankDocument(step.needs("new", step.object("new")), session));
  return { documentID: session.open.id };
};

const duplicate: Run = (step, session) => {
  const { open, context } = session;
  const copy = Object.assign(open.document.clone(), { title: step.string("name") ?? `${open.title} copy` });
  if (step.boolean("merged")) {
    const merged = mergeVisible(copy, undefined, context);
    copy.layers.splice(0, copy.layers.length, merged);
  }
  return { documentID: session.add(copy).id };
};

const open: Run = async (step, session) => {
  const { context, files } = session;
  step.accept("template");
  const file = await context.load(files.sourceOf(pathAt(step, step.has("null") ? "null" : "_target")));
  return { documentID: session.add(await openTemplate(file, context)).id };
};

const close: Run = async (step, session) => {
  if (step.choice("saving", { yes: true, no: false, ask: false })) await saveInPlace(session);
  session.close(session.open);
};

export const DOCUMENT_COMMANDS: Commands = {
  "make document": { needs: "nothing", run: make },
  "duplicate document": { needs: "pixels", isUndoable: false, run: duplicate },
  "select document": {
    needs: "nothing",
    run: (step, session) => session.activate(documentOf(targetOf(step), session) ?? session.open),
  },
  open: { needs: "nothing", run: open },
  close: { needs: "pixels", isUndoable: false, run: close },
};
