import type { Warn } from "../base/warnings.js";
import { type ColorModel, type ColorSpace, colorSpace, type Picture } from "../color/color-space.js";
import { atDepth, convertPicture } from "../color/convert.js";
import { SRGB, standardProfile } from "../color/standard-profiles.js";
import type { PsdDocument } from "../document/document.js";
import { writeJpeg, writeTiff, writeWebp } from "../images/encode.js";
import { writePng } from "../images/png.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { ResourceId } from "../psd/resources.js";
import type { Depth } from "../raster/samples.js";
import { factsOf, freshExif, freshXmp } from "../saving/metadata.js";
import { type Encoding, JPEG_QUALITIES, MediaType, PNG_COMPRESSIONS } from "../schema/outputs.js";

/** What a format can hold. Any other depth becomes 8 bits, and any other model RGB. */
export interface Capacity {
  depths: readonly Depth[];
  models: readonly ColorModel[];
}

interface FlatFormat extends Capacity {
  write(picture: Picture, encoding: Encoding, document: PsdDocument, warn: Warn): Promise<Uint8Array>;
}

/** libjpeg's quality for each of `JPEG_QUALITIES`. */
const JPEG_LEVELS = [10, 25, 40, 60, 80, 92, 98];

function jpeg(
  picture: Picture,
  { quality = "photoshop_max", scan = {} }: Encoding,
  _: PsdDocument,
  warn: Warn,
): Promise<Uint8Array> {
  if (scan.scans !== undefined)
    warn("field_ignored", "scan.scans: a progressive JPEG is written with libjpeg's own series of scans");
  const level = JPEG_LEVELS[(JPEG_QUALITIES as readonly unknown[]).indexOf(quality)];
  return writeJpeg(picture, { quality: level, progressive: scan.type === "progressive", optimized: scan.optimized });
}

function png(picture: Picture, { compression = "default" }: Encoding): Promise<Uint8Array> {
  return writePng(picture, (PNG_COMPRESSIONS as readonly string[]).indexOf(compression));
}

/** The guides and the resolution, as image resources. */
function photoshopExtras({ file }: PsdDocument): Uint8Array {
  const writer = new ByteWriter();
  for (const { id, data } of file.resources.filter(
    ({ id }) => id === ResourceId.guides || id === ResourceId.resolution,
  )) {
    writer.key("8BIM").u16(id).u16(0).u32(data.length).bytes(data).pad(2);
  }
  return writer.toBytes();
}

function webp(picture: Picture, encoding: Encoding, document: PsdDocument): Promise<Uint8Array> {
  const facts = factsOf(picture);
  const chunks = {
    EXIF: encoding.includeEXIFData ? freshExif(document, facts) : undefined,
    "XMP ": encoding.includeXMPData ? freshXmp(document, facts) : undefined,
    PSAI: encoding.includePsExtras ? photoshopExtras(document) : undefined,
  };
  // With no profile embedded, viewers take it for sRGB.
  return writeWebp(convertPicture(picture, colorSpace("rgb", 8)), {
    quality: Number(encoding.quality ?? 100),
    lossless: encoding.compression === "lossless",
    chunks,
  });
}

const FLAT_FORMATS: Record<string, FlatFormat> = {
  [MediaType.jpeg]: { depths: [8], models: ["rgb", "grayscale", "cmyk"], write: jpeg },
  [MediaType.png]: { depths: [8, 16], models: ["rgb", "grayscale"], write: png },
  [MediaType.webp]: { depths: [8], models: ["rgb"], write: webp },
  [MediaType.tiff]: { depths: [8, 16, 32], models: ["rgb", "grayscale", "cmyk", "lab"], write: writeTiff },
};

/** The nearest space that a format can hold. */
export function spaceWithin(space: ColorSpace, { depths, models }: Capacity): ColorSpace {
  const depth = depths.includes(space.depth) ? space.depth : 8;
  return models.includes(space.model) ? atDepth(space, depth) : colorSpace("rgb", depth, standardProfile(SRGB));
}

/** Writes a picture as a JPEG, PNG, WebP or TIFF. `document` is where its metadata comes from. */
export function encodePicture(
  picture: Picture,
  encoding: Encoding,
  document: PsdDocument,
  warn: Warn,
): Promise<Uint8Array> {
  const format = FLAT_FORMATS[encoding.mediaType ?? MediaType.jpeg];
  return format.write(convertPicture(picture, spaceWithin(picture.space, format)), encoding, document, warn);
}
