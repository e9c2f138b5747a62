import { JobError } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import { heightOf, widthOf } from "../../base/rect.js";
import type { Span } from "../../base/span.js";
import { type CodedWarning, collectWarnings } from "../../base/warnings.js";
import type { Picture } from "../../color/color-space.js";
import type { PsdDocument } from "../../document/document.js";
import { decodeImage, describeImage } from "../../images/decode.js";
import { pdfPageSize, renderPdfPage } from "../../images/pdf.js";
import { latin1Text } from "../../psd/byte-reader.js";
import type { LinkedFile } from "../../psd/linked-files.js";
import { renderDocument } from "../../render/render.js";
import type { EditContext } from "../context.js";
import { inFile, openDocument, openPicture } from "../inputs.js";

const FORMATS = {
  psd: { magic: /^8BPS/, fileType: "8BPS", mediaType: "image/vnd.adobe.photoshop" },
  png: { magic: /^\x89PNG/, fileType: "png ", mediaType: "image/png" },
  jpeg: { magic: /^\xff\xd8\xff/, fileType: "JPEG", mediaType: "image/jpeg" },
  tiff: { magic: /^(II[*+]\0|MM\0[*+])/, fileType: "TIFF", mediaType: "image/tiff" },
  webp: { magic: /^RIFF....WEBP/s, fileType: "WEBP", mediaType: "image/webp" },
  gif: { magic: /^GIF8/, fileType: "GIFf", mediaType: "image/gif" },
  pdf: { magic: /%PDF-/, fileType: "PDF ", mediaType: "application/pdf" },
  svg: { magic: /<svg|^\W*(\?xml|!--|!DOCTYPE svg)/, fileType: "SVG ", mediaType: "image/svg+xml" },
  unknown: { magic: /^/, fileType: "    ", mediaType: "application/octet-stream" },
};

export interface Format {
  name: keyof typeof FORMATS | "psb";
  /** The code that a document lists the file under. */
  fileType: string;
  mediaType: string;
}

export function formatOf(data: Span): Format {
  const start = latin1Text(data.slice(0, 1024).bytes());
  const [name, { fileType, mediaType }] = Object.entries(FORMATS).find(([, { magic }]) => magic.test(start)) ?? [
    "unknown",
    FORMATS.unknown,
  ];
  if (name === "psd" && start.charCodeAt(5) === 2) return { name: "psb", fileType: "8BPB", mediaType };
  return { name: name as Format["name"], fileType, mediaType };
}

/** What a smart object shows. */
export interface Content {
  /** In pixels; for a vector, in points. */
  readonly width: number;
  readonly height: number;
  readonly pixelsPerInch: number;
  readonly isVector: boolean;
  /** From drawing a nested document. */
  readonly warnings: readonly CodedWarning[];
  /** Its pixels. A vector is drawn at about the size that is asked for; anything else has its own. */
  picture(width: number, height: number): Promise<Picture>;
}

/** Draws the smart objects of a nested document that have no pixels of their own. */
export type Completer = (nested: PsdDocument, context: EditContext) => Promise<void>;

/** Copies of a template share its files, so each is decoded once. */
const contents = new WeakMap<Span, Map<number, Content>>();

export function pictureContent(picture: Picture, warnings: readonly CodedWarning[] = []): Content {
  const { raster, pixelsPerInch } = picture;
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  return { width, height, pixelsPerInch, isVector: false, warnings, picture: async () => picture };
}

async function vectorContent(file: LoadedFile, format: "pdf" | "svg", page: number): Promise<Content> {
  const bytes = file.data.bytes();
  const sizeOf = ({ width, height }: { width: number; height: number }): number[] => [width, height];
  const [width, height] = format === "pdf" ? await pdfPageSize(bytes, page) : sizeOf(await describeImage(bytes));
  const picture = (across: number, down: number): Promise<Picture> =>
    inFile(file, () =>
      format === "pdf"
        ? renderPdfPage(bytes, page, Math.max(1, Math.round(across)), Math.max(1, Math.round(down)))
        : decodeImage(bytes, Math.max(across / width, down / height, 1 / Math.min(width, height))),
    );
  return { width, height, pixelsPerInch: 72, isVector: true, warnings: [], picture };
}

async function readContent(
  file: LoadedFile,
  page: number,
  context: EditContext,
  complete: Completer,
): Promise<Content> {
  const { name } = formatOf(file.data);
  if (name === "pdf" || name === "svg") return inFile(file, () => vectorContent(file, name, page));
  if (latin1Text(file.data.slice(0, 4).bytes()) === "%!PS")
    throw new JobError("unsupported_file_type", `${file.origin} is PostScript: save it with PDF compatibility`);
  if (name !== "psd" && name !== "psb") return pictureContent(await openPicture(file, context));
  const { warn, warnings } = collectWarnings();
  const nested = await openDocument(file);
  await complete(nested, { ...context, warn });
  return pictureContent(await inFile(file, () => renderDocument(nested, { ...context, warn })), warnings);
}

export function rememberContent(data: Span, content: Content, page: number = 1): void {
  contents.set(data, (contents.get(data) ?? new Map()).set(page, content));
}

export async function openContent(
  file: LoadedFile,
  page: number,
  context: EditContext,
  complete: Completer,
): Promise<Content> {
  const content = contents.get(file.data)?.get(page) ?? (await readContent(file, page, context, complete));
  // A nested document's picture depends on the job's options, so only one drawn under the usual ones is kept.
  if (context.textGamma === undefined && !context.linkDirs) rememberContent(file.data, content, page);
  return content;
}

/** The bytes behind an entry of the document's list. Undefined for a linked file that is not at hand. */
export async function fileOf(entry: LinkedFile, context: EditContext): Promise<LoadedFile | undefined> {
  if (entry.data) return { data: entry.data, name: entry.name, origin: `The smart object's file "${entry.name}"` };
  return context.loadLinked?.(entry);
}
