import { heightOf, isEmpty, type Rect, rectAt, widthOf } from "../base/rect.js";
import { colorSpace, type Picture } from "../color/color-space.js";
import { pictureDocument } from "../document/blank.js";
import type { PsdDocument } from "../document/document.js";
import { writePixelMask } from "../document/pixels.js";
import { reframe } from "../edit/canvas/index.js";
import { openDocument, openPicture } from "../edit/inputs.js";
import { addEmptyLayer, convertBackground, setBlending } from "../edit/layers/index.js";
import { subjectOf } from "../edit/pictures/index.js";
import { setFillColor } from "../edit/shapes/index.js";
import { boundsWhere } from "../raster/raster.js";
import { changeDepth, type PlacedBytes } from "../raster/samples.js";
import { renderDocument } from "../render/render.js";
import { rewriteOutputs } from "../schema/aliases.js";
import { MediaType } from "../schema/outputs.js";
import {
  maskObjectsRequest,
  productCropRequest,
  type RemoveBackgroundRequest,
  removeBackgroundRequest,
} from "../schema/subjects.js";
import { jsonFile } from "../storage/destinations.js";
import type { JobContext } from "./job.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";

// The routes for which Adobe has a model, and we have a stand-in.

export const HOSTED = { validityPeriod: 3600 };

/** The whole picture if it has no subject. */
export function boxOf({ bounds, samples }: PlacedBytes, { warn }: JobContext): Rect {
  const box = boundsWhere(bounds, (index) => samples[index] > 0);
  if (!isEmpty(box)) return box;
  warn("empty_output", "No subject was found, so the output has the size of the picture");
  return bounds;
}

export function sizedBox(box: Rect): { x: number; y: number; width: number; height: number } {
  return { x: box.left, y: box.top, width: widthOf(box), height: heightOf(box) };
}

function maskDocument({ bounds, samples }: PlacedBytes, { pixelsPerInch }: Picture): PsdDocument {
  return pictureDocument({ raster: { bounds, colors: [samples] }, space: colorSpace("grayscale", 8), pixelsPerInch });
}

/** The picture under the subject as its layer mask, and on a fill layer if it gets a `backdrop`. */
function cutoutDocument(
  subject: PlacedBytes,
  picture: Picture,
  backdrop: RemoveBackgroundRequest["backgroundColor"],
  context: JobContext,
): PsdDocument {
  const document = pictureDocument(picture);
  const [layer] = document.layers;
  if (layer.isBackground) convertBackground(layer);
  const data = changeDepth(subject.samples, picture.space.depth);
  writePixelMask(layer, { bounds: subject.bounds, outside: 0, flags: 0, data });
  if (!backdrop) return document;
  const { red = 0, green = 0, blue = 0, alpha = 1 } = backdrop;
  const fill = addEmptyLayer(document, "Color Fill 1", "pixel", { type: "bottom" });
  setFillColor(fill, [red, green, blue], context);
  setBlending(fill, { opacity: alpha });
  return document;
}

export const removeBackgroundOperation = defineOperation(
  removeBackgroundRequest,
  undefined,
  async ({ image, mode = "cutout", output = {}, trim, backgroundColor, colorDecontamination }, context) => {
    const {
      mediaType = mode === "psd" ? MediaType.psd : MediaType.png,
      destination = HOSTED,
      shouldOverwrite,
    } = output;
    const picture = await openPicture(await context.load(image.source), context);
    const subject = await subjectOf(picture, context);
    const isHard = output.maskFormat === "binary";
    const mask = isHard ? { ...subject, samples: changeDepth(subject.samples, 8, Math.round) as Uint8Array } : subject;
    if (colorDecontamination)
      context.warn("field_ignored", "colorDecontamination: the subject's colours stay as they are");
    if (backgroundColor && mode === "mask") context.warn("field_ignored", "backgroundColor has no effect on a mask");
    const document =
      mode === "mask" ? maskDocument(mask, picture) : cutoutDocument(mask, picture, backgroundColor, context);
    if (trim) await reframe(document, boxOf(mask, context), context);
    return exportOutputs(document, [{ destination, mediaType, shouldOverwrite }], context);
  },
);

/** Gives the subject's mask, the backdrop's, and as JSON the box of each. */
export const maskObjectsOperation = defineOperation(maskObjectsRequest, undefined, async ({ image }, context) => {
  const picture = await openPicture(await context.load(image.source), context);
  const subject = await subjectOf(picture, context);
  const masks = [subject, { ...subject, samples: changeDepth(subject.samples, 8, (share) => 1 - share) as Uint8Array }];
  const png = { destination: HOSTED, mediaType: MediaType.png };
  const files = await Promise.all(masks.map((mask) => exportOutputs(maskDocument(mask, picture), [png], context)));
  const boxes = masks.map((mask) => sizedBox(boxOf(mask, context)));
  return [...files.flat(), [jsonFile(boxes), { embedded: "json" }]];
});

export const productCropOperation = defineOperation(
  productCropRequest,
  rewriteOutputs,
  async ({ image, padding = { unit: "Pixels", width: 0, height: 0 }, outputs }, context) => {
    const document = await openDocument(await context.load(image.source), context);
    const box = boxOf(await subjectOf(renderDocument(document, context), context), context);
    const added = (amount: number, side: number): number =>
      padding.unit === "Percent" ? Math.round((amount * side) / 100) : amount;
    const [across, down] = [added(padding.width, widthOf(box)), added(padding.height, heightOf(box))];
    const area = rectAt(box.left - (across >> 1), box.top - (down >> 1), widthOf(box) + across, heightOf(box) + down);
    await reframe(document, area, context);
    return exportOutputs(document, outputs, context);
  },
);
