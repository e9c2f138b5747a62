import type { ArtworkContext } from "../artwork/context.js";
import { JobError, locate } from "../base/errors.js";
import { Kept } from "../base/kept.js";
import type { LoadedFile } from "../base/loaded-file.js";
import { oncePer } from "../base/memo.js";
import { type Rect, rectAt } from "../base/rect.js";
import type { Warn } from "../base/warnings.js";
import type { Picture } from "../color/color-space.js";
import { pictureDocument } from "../document/blank.js";
import { PsdDocument } from "../document/document.js";
import { decodeImage, describeImage, type FlatPicture } from "../images/decode.js";
import { maybeSvg } from "../images/formats.js";
import { isPsd } from "../psd/file.js";
import { ResourceId } from "../psd/resources.js";
import { rasterBytes } from "../raster/raster.js";
import { renderDocument } from "../render/render.js";
import type { EditContext } from "./context.js";
import { fontsOf } from "./text/fonts.js";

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

/** What an SVG or a PDF may ask of the job. */
export function artworkContext(file: LoadedFile, context: EditContext, warn: Warn): ArtworkContext {
  const follow = async (link: string): Promise<LoadedFile> => {
    if (/^data:/i.test(link)) return context.load({ url: link });
    // A file from anyone must not make us send requests.
    if (/^(https?:|\/\/)/i.test(link)) throw new JobError("url_not_allowed", "links to the web are not followed");
    const linked = context.followLink?.(link.replace(/[?#].*/s, ""), file);
    if (!linked) throw new JobError("url_not_allowed", "it is not under the SVG's own folder or one of linkDirs");
    return linked;
  };
  return { warn, follow, fonts: () => fontsOf(context) };
}

async function svgPicture(
  file: LoadedFile,
  scaleFor: (nominal: Rect) => number,
  context: EditContext,
): Promise<FlatPicture> {
  const { openSvg } = await import("../artwork/svg/artwork.js");
  const warn: Warn = (code, message) => context.warn(code, `In ${file.origin}: ${message}`);
  return inFile(file, async () => {
    const { width, height, drawIn } = await openSvg(file.data.bytes(), false, artworkContext(file, context, warn));
    const boundsAt = (scale: number): Rect =>
      rectAt(0, 0, Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale)));
    const scale = scaleFor(rectAt(0, 0, width, height));
    return { ...(await drawIn(boundsAt(scale))), pixelsPerInch: 72 * scale, extraChannels: [] };
  });
}

/** An SVG is drawn each time, since it depends on the job's fonts and on other files. */
async function flatPicture(file: LoadedFile, context: EditContext): Promise<FlatPicture> {
  if (maybeSvg(file.data)) return svgPicture(file, () => 1, context);
  const picture = images.get(file) ?? (await inFile(file, () => decodeImage(file.data.bytes())));
  const { raster, extraChannels } = picture;
  images.set(file, picture, rasterBytes({ ...raster, colors: [...raster.colors, ...extraChannels] }));
  return picture;
}

async function flatDocument(file: LoadedFile, context: EditContext): Promise<PsdDocument> {
  const picture = await flatPicture(file, context);
  const document = pictureDocument(picture);
  document.extraChannels = picture.extraChannels;
  if (!maybeSvg(file.data)) document.setResource(ResourceId.xmp, (await describeImage(file.data.bytes())).xmp);
  return document;
}

async function layeredDocument(file: LoadedFile): Promise<PsdDocument> {
  return (await inFile(file, () => parsed(file))).clone();
}

/** A PSD, a PSB or a flat image, as a document of the caller's own. */
export async function openDocument(file: LoadedFile, context: EditContext): Promise<PsdDocument> {
  const document = await (isPsd(file.data) ? layeredDocument(file) : flatDocument(file, context));
  document.title = file.name;
  return document;
}

/** As `openPicture`, but an SVG is drawn at the scale that `scaleFor` gives for its nominal bounds. */
export function openPictureAtScale(
  file: LoadedFile,
  scaleFor: (nominal: Rect) => number,
  context: EditContext,
): Promise<Picture> {
  return maybeSvg(file.data) ? svgPicture(file, scaleFor, context) : openPicture(file, context);
}

/** A flat image, or a PSD drawn from its layers, in its own colour space. */
export async function openPicture(file: LoadedFile, context: EditContext): Promise<Picture> {
  if (!isPsd(file.data)) return flatPicture(file, context);
  const document = await openDocument(file, context);
  return inFile(file, () => renderDocument(document, context));
}
