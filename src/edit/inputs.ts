import { locate } from "../base/errors.js";
import { Kept } from "../base/kept.js";
import type { LoadedFile } from "../base/loaded-file.js";
import { oncePer } from "../base/memo.js";
import { type Rect, rectAt } from "../base/rect.js";
import type { Picture } from "../color/color-space.js";
import { pictureDocument } from "../document/blank.js";
import { PsdDocument } from "../document/document.js";
import { decodeImage, describeImage, type FlatPicture } from "../images/decode.js";
import { formatNameOf } from "../images/formats.js";
import { isPsd } from "../psd/file.js";
import { ResourceId } from "../psd/resources.js";
import { rasterBytes } from "../raster/raster.js";
import { renderDocument } from "../render/render.js";
import type { EditContext } from "./context.js";

const parsed = oncePer((file: LoadedFile) => PsdDocument.open(file.data));
const images = new Kept<LoadedFile, FlatPicture>();

/** Runs `work`, and names the file in any job error that it throws. */
export async function inFile<T>(file: LoadedFile, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw locate(error, file.origin);
  }
}

async function decodeOnce(file: LoadedFile): Promise<FlatPicture> {
  const picture = images.get(file) ?? (await inFile(file, () => decodeImage(file.data.bytes())));
  const { raster, extraChannels } = picture;
  images.set(file, picture, rasterBytes({ ...raster, colors: [...raster.colors, ...extraChannels] }));
  return picture;
}

async function flatDocument(file: LoadedFile): Promise<PsdDocument> {
  const picture = await decodeOnce(file);
  const document = pictureDocument(picture);
  document.extraChannels = picture.extraChannels;
  document.setResource(ResourceId.xmp, (await describeImage(file.data.bytes())).xmp);
  return document;
}

async function layeredDocument(file: LoadedFile): Promise<PsdDocument> {
  return (await inFile(file, () => parsed(file))).clone();
}

/** A PSD, a PSB or a flat image, as a document of the caller's own. */
export async function openDocument(file: LoadedFile): Promise<PsdDocument> {
  const document = await (isPsd(file.data) ? layeredDocument(file) : flatDocument(file));
  document.title = file.name;
  return document;
}

/** As `openPicture`, but an SVG is drawn at the scale that `scaleFor` gives for its nominal bounds. */
export async function openPictureAtScale(
  file: LoadedFile,
  scaleFor: (nominal: Rect) => number,
  context: EditContext,
): Promise<Picture> {
  if (formatNameOf(file.data) !== "svg") return openPicture(file, context);
  return inFile(file, async () => {
    const { width, height } = await describeImage(file.data.bytes());
    const scale = Math.max(scaleFor(rectAt(0, 0, width, height)), 1 / Math.min(width, height));
    return decodeImage(file.data.bytes(), scale);
  });
}

/** A flat image, or a PSD drawn from its layers, in its own colour space. */
export async function openPicture(file: LoadedFile, context: EditContext): Promise<Picture> {
  if (!isPsd(file.data)) return decodeOnce(file);
  const document = await openDocument(file);
  return inFile(file, () => renderDocument(document, context));
}
