import { heightOf, type Rect, rectAt, translate, widthOf } from "../base/rect.js";
import { pictureDocument } from "../document/blank.js";
import { openPicture } from "../edit/inputs.js";
import { subjectOf } from "../edit/pictures/index.js";
import { formatNameOf } from "../images/formats.js";
import { cropRaster } from "../raster/raster.js";
import { MediaType } from "../schema/outputs.js";
import { autoCropRequest } from "../schema/subjects.js";
import { jsonFile } from "../storage/destinations.js";
import { defineOperation } from "./operation.js";
import { exportOutputs } from "./outputs.js";
import { boxOf, HOSTED, sizedBox } from "./subjects.js";

/** The largest box of that shape in the picture, times `zoom`, and as near to the middle of the subject as it can be. */
function cropAround(subject: Rect, picture: Rect, aspectRatio: string, zoom: number): Rect {
  const [across, down] = aspectRatio.split(":").map(Number);
  const scale = zoom * Math.min(widthOf(picture) / across, heightOf(picture) / down);
  const [width, height] = [across, down].map((side) => Math.max(1, Math.round(side * scale)));
  const start = (middle: number, side: number, room: number): number =>
    Math.max(0, Math.min(room - side, Math.round(middle - side / 2)));
  const left = start((subject.left + subject.right) / 2, width, widthOf(picture));
  return rectAt(left, start((subject.top + subject.bottom) / 2, height, heightOf(picture)), width, height);
}

/** Gives as JSON the boxes of the subject and of the crops, and then with `images` a picture for each crop. */
export const autoCropOperation = defineOperation(autoCropRequest, undefined, async (request, context) => {
  const { image, mode, focus = [], aspectRatio = [], zoom = [], outputType = "images" } = request;
  const file = await context.load(image.source);
  const picture = await openPicture(file, context);
  const subject = boxOf(await subjectOf(picture, context), context);
  if (focus.length > 0)
    context.warn("field_ignored", "focus: the stand-in finds one subject, and cannot tell what it is");
  const [asked, zooms] = [[aspectRatio].flat(), [zoom].flat()];
  const ratios = mode.endsWith("Crop") ? (asked.length > 0 ? asked : ["1:1"]) : [];
  const crops = ratios.map((ratio, i) => cropAround(subject, picture.raster.bounds, ratio, zooms[i] ?? 1));
  const boundingBoxes = [sizedBox(subject)];
  const found = {
    subject: [{ boundingBoxes }],
    objects: [{ objectName: focus[0] ?? "subject", boundingBoxes, confidence: 1 }],
    crops: crops.map((crop) => ({ boundingBoxes: [sizedBox(crop)] })),
  };
  const ownType = { jpeg: MediaType.jpeg, webp: MediaType.webp }[formatNameOf(file.data) as string];
  const output = { destination: HOSTED, mediaType: image.mediaType ?? ownType ?? MediaType.png };
  const pictures = [];
  for (const crop of outputType === "images" ? crops : []) {
    const raster = { ...cropRaster(picture.raster, crop), bounds: translate(crop, -crop.left, -crop.top) };
    pictures.push(...(await exportOutputs(pictureDocument({ ...picture, raster }), [output], context)));
  }
  return [[jsonFile(found), { embedded: "json" }], ...pictures];
});
