import type { ArtworkContext } from "../../artwork/context.js";
import { openPdf } from "../../artwork/pdf.js";
import { latin1Text } from "../../base/buffers.js";
import { JobError } from "../../base/errors.js";
import { Kept } from "../../base/kept.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { heightOf, type Rect, rectAt, widthOf } from "../../base/rect.js";
import type { Span } from "../../base/span.js";
import { type CodedWarning, collectWarnings } from "../../base/warnings.js";
import type { Picture } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import { formatNameOf } from "../../images/formats.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { rasterBytes } from "../../raster/raster.js";
import { swellEdges } from "../../raster/swell.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";
import { artworkContext, inFile, openDocument, openPicture } from "../inputs.js";

const FORMATS = {
  psd: { fileType: "8BPS", mediaType: "image/vnd.adobe.photoshop" },
  png: { fileType: "png ", mediaType: "image/png" },
  jpeg: { fileType: "JPEG", mediaType: "image/jpeg" },
  tiff: { fileType: "TIFF", mediaType: "image/tiff" },
  webp: { fileType: "WEBP", mediaType: "image/webp" },
  gif: { fileType: "GIFf", mediaType: "image/gif" },
  pdf: { fileType: "PDF ", mediaType: "application/pdf" },
  svg: { fileType: "SVG ", mediaType: "image/svg+xml" },
  unknown: { fileType: "    ", mediaType: "application/octet-stream" },
};

const UNREADABLE = [
  "FILE_CORRUPTED",
  "FILE_FORMAT_UNSUPPORTED",
  "invalid_file_type",
  "unsupported_file_type",
  "download_error",
  "url_not_allowed",
];

/** Whether an error only means that a file cannot be shown, as opposed to a job that must stop. */
export function isUnreadable({ errorCode }: JobError): boolean {
  return UNREADABLE.includes(errorCode);
}

export interface Format {
  name: keyof typeof FORMATS | "psb";
  /** The code that a document lists the file under. */
  fileType: string;
  mediaType: string;
}

export function formatOf(data: Span): Format {
  const found = formatNameOf(data);
  const name = found in FORMATS ? (found as keyof typeof FORMATS) : "unknown";
  const isLarge = name === "psd" && data.slice(5, 6).bytes()[0] === 2;
  return isLarge ? { ...FORMATS.psd, name: "psb", fileType: "8BPB" } : { ...FORMATS[name], name };
}

/** What a smart object shows. */
export interface Content {
  /** In pixels; for a vector, in points. */
  readonly width: number;
  readonly height: number;
  readonly pixelsPerInch: number;
  readonly isVector: boolean;
  /** The memory of its decoded pixels. */
  readonly heldBytes: number;
  /** From drawing a nested document or artwork. */
  readonly warnings: readonly CodedWarning[];
  /** If it took fonts or linked files, it holds only for the job that has these fonts. */
  readonly job?: EditContext["fonts"];
  /** Its pixels. A vector is drawn at about the size that is asked for; anything else has its own. */
  picture(width: number, height: number): Promise<Picture>;
  /** Drawn straight onto the canvas's pixels, if it can be, so that it need not be resampled. */
  pictureIn?(frame: Rect): Promise<Picture>;
}

/** Draws the smart objects of a nested document that have no pixels of their own. */
export type Completer = (nested: PsdDocument, context: EditContext) => Promise<void>;

/** Copies of a template share its files, so each is decoded once. */
const contents = new Kept<Span, Map<number, Content>>();

export function pictureContent(picture: Picture, warnings: readonly CodedWarning[] = []): Content {
  const { raster, pixelsPerInch } = picture;
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  return {
    width,
    height,
    pixelsPerInch,
    isVector: false,
    heldBytes: rasterBytes(raster),
    warnings,
    picture: async () => picture,
  };
}

/** Photoshop counts every sixteenth of a pixel that vector content touches, which moves its edges out by half of one. */
const VECTOR_SWELL = 1 / 32;

type Drawing = Pick<Content, "width" | "height" | "picture" | "pictureIn">;

async function svgDrawing(bytes: Uint8Array, context: ArtworkContext): Promise<Drawing> {
  const { openSvg } = await import("../../artwork/svg/artwork.js");
  const { width, height, drawIn } = await openSvg(bytes, true, context);
  return { width, height, picture: (across, down) => drawIn(rectAt(0, 0, across, down)), pictureIn: drawIn };
}

async function vectorContent(
  file: LoadedFile,
  format: "pdf" | "svg",
  page: number,
  context: EditContext,
): Promise<Content> {
  const bytes = file.data.bytes();
  const { warn, warnings } = collectWarnings();
  const given = artworkContext(file, context, warn);
  let job: Content["job"];
  const watched: ArtworkContext = {
    ...given,
    fonts: () => {
      job = context.fonts;
      return given.fonts();
    },
    follow: (link) => {
      if (!/^data:/i.test(link)) job = context.fonts;
      return given.follow(link);
    },
  };
  const drawing: Drawing = await (format === "pdf" ? openPdf(bytes, page, watched) : svgDrawing(bytes, watched));
  const { width, height, picture, pictureIn } = drawing;
  const finish = async (draw: () => Promise<Picture>): Promise<Picture> => {
    const drawn = await inFile(file, draw);
    return { ...drawn, raster: swellEdges(drawn.raster, VECTOR_SWELL) };
  };
  const whole = (side: number): number => Math.max(1, Math.round(side));
  return {
    width,
    height,
    pixelsPerInch: 72,
    isVector: true,
    heldBytes: bytes.length,
    warnings,
    job,
    picture: (across, down) => finish(() => picture(whole(across), whole(down))),
    pictureIn: pictureIn && ((frame) => finish(() => pictureIn(frame))),
  };
}

async function readContent(
  file: LoadedFile,
  page: number,
  context: EditContext,
  complete: Completer,
): Promise<Content> {
  const { name } = formatOf(file.data);
  if (name === "pdf" || name === "svg") return inFile(file, () => vectorContent(file, name, page, context));
  if (latin1Text(file.data.slice(0, 4).bytes()) === "%!PS")
    throw new JobError("unsupported_file_type", `${file.origin} is PostScript: save it with PDF compatibility`);
  if (name !== "psd" && name !== "psb") return pictureContent(await openPicture(file, context));
  const { warn, warnings } = collectWarnings();
  const nested = await openDocument(file, context);
  await complete(nested, { ...context, warn });
  return pictureContent(await inFile(file, () => renderDocument(nested, { ...context, warn })), warnings);
}

export function rememberContent(data: Span, content: Content, page: number = 1): void {
  const pages: Map<number, Content> = (contents.get(data) ?? new Map()).set(page, content);
  const bytes = [...pages.values()].reduce((sum, { heldBytes }) => sum + heldBytes, 0);
  contents.set(data, pages, bytes);
}

export async function openContent(
  file: LoadedFile,
  page: number,
  context: EditContext,
  complete: Completer,
): Promise<Content> {
  const known = contents.get(file.data)?.get(page);
  const holds = known && (known.job ?? context.fonts) === context.fonts;
  const content = holds ? known : await readContent(file, page, context, complete);
  // A nested document's picture depends on the job's options, so only one drawn under the usual ones is kept.
  if (context.textGamma === undefined && !context.linkDirs) rememberContent(file.data, content, page);
  return content;
}

/** The bytes behind an entry of the document's list. Undefined for a linked file that is not at hand. */
export async function fileOf(entry: LinkedFile, context: EditContext): Promise<LoadedFile | undefined> {
  if (entry.data) return { data: entry.data, name: entry.name, origin: `The smart object's file "${entry.name}"` };
  return context.loadLinked?.(entry);
}
