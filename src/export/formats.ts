import type { Warn } from "../base/warnings.js";
import { type ColorModel, type ColorSpace, colorSpace, type Picture } from "../color/color-space.js";
import { atDepth, convertPicture, convertPlanes } from "../color/convert.js";
import { cssColor } from "../color/css.js";
import { SRGB, standardProfile } from "../color/standard-profiles.js";
import type { PsdDocument } from "../document/document.js";
import { writeAvif, writeJpeg, writePalettePng, writeTiff, writeWebp } from "../images/encode.js";
import { writePng } from "../images/png.js";
import { ByteWriter } from "../psd/byte-writer.js";
import { ResourceId } from "../psd/resources.js";
import { flatten } from "../raster/field.js";
import { createSamples, type Depth, fullScale } from "../raster/samples.js";
import { factsOf, freshExif, freshXmp } from "../saving/metadata.js";
import { type Encoding, JPEG_QUALITIES, MediaType, PNG_COMPRESSIONS } from "../schema/outputs.js";
import type { OwnOutput } from "../schema/own-outputs.js";
import { type Ladder, withinCap } from "./size-cap.js";

/** What a format can hold. Any other depth becomes 8 bits, and any other model RGB. */
export interface Capacity {
  depths: readonly Depth[];
  models: readonly ColorModel[];
}

type OwnEncoding = Encoding & Pick<OwnOutput, "background" | "maxBytes">;

interface FlatFormat extends Capacity {
  write(picture: Picture, encoding: Encoding, document: PsdDocument, warn: Warn): Promise<Uint8Array>;
  /** Of a lossy format: the one that it has unless another is asked for. */
  quality?: number;
}

/** The number for each of `JPEG_QUALITIES`, which is libjpeg's. */
const NAMED_LEVELS = [10, 25, 40, 60, 80, 92, 98];

function levelOf(quality: Encoding["quality"]): number | undefined {
  return typeof quality === "string" ? NAMED_LEVELS[JPEG_QUALITIES.indexOf(quality)] : quality;
}

/** For formats that get no profile, which viewers then take for sRGB. */
function inSrgb(picture: Picture): Picture {
  return convertPicture(picture, colorSpace("rgb", 8));
}

function jpeg(picture: Picture, { quality, scan = {} }: Encoding, _: PsdDocument, warn: Warn): Promise<Uint8Array> {
  if (scan.scans !== undefined)
    warn("field_ignored", "scan.scans: a progressive JPEG is written with libjpeg's own series of scans");
  return writeJpeg(picture, {
    quality: Number(quality),
    progressive: scan.type === "progressive",
    optimized: scan.optimized,
  });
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
  return writeWebp(inSrgb(picture), {
    quality: Number(encoding.quality),
    lossless: encoding.compression === "lossless",
    chunks,
  });
}

function avif(picture: Picture, { quality }: Encoding): Promise<Uint8Array> {
  return writeAvif(inSrgb(picture), Number(quality));
}

const FLAT_FORMATS: Record<string, FlatFormat> = {
  [MediaType.jpeg]: { depths: [8], models: ["rgb", "grayscale", "cmyk"], write: jpeg, quality: 98 },
  [MediaType.png]: { depths: [8, 16], models: ["rgb", "grayscale"], write: png },
  [MediaType.webp]: { depths: [8], models: ["rgb"], write: webp, quality: 100 },
  [MediaType.avif]: { depths: [8], models: ["rgb"], write: avif, quality: 90 },
  [MediaType.tiff]: { depths: [8, 16, 32], models: ["rgb", "grayscale", "cmyk", "lab"], write: writeTiff },
};

/** The nearest space that a format can hold. */
export function spaceWithin(space: ColorSpace, { depths, models }: Capacity): ColorSpace {
  const depth = depths.includes(space.depth) ? space.depth : 8;
  return models.includes(space.model) ? atDepth(space, depth) : colorSpace("rgb", depth, standardProfile(SRGB));
}

function laidOn(picture: Picture, background: string | undefined): Picture {
  const color = background === undefined ? undefined : cssColor(background);
  if (!color) return picture;
  const { raster, space } = picture;
  const planes = color.rgb.map((value) => createSamples(16, 1, value));
  const backdrop = convertPlanes(planes, colorSpace("rgb", 16), space).map(([level]) => level / fullScale(space.depth));
  return { ...picture, raster: flatten(raster, backdrop, space.depth) };
}

/** Writes a picture as a JPEG, PNG, WebP, AVIF or TIFF. `document` is where its metadata comes from. */
export async function encodePicture(
  given: Picture,
  encoding: OwnEncoding,
  document: PsdDocument,
  warn: Warn,
): Promise<Uint8Array> {
  const { mediaType = MediaType.jpeg, background, maxBytes, compression } = encoding;
  const format = FLAT_FORMATS[mediaType];
  const picture = laidOn(convertPicture(given, spaceWithin(given.space, format)), background);
  const write = (quality?: number): Promise<Uint8Array> =>
    format.write(picture, { ...encoding, quality }, document, warn);
  const wanted = levelOf(encoding.quality) ?? format.quality;
  const whole = await write(wanted);
  if (maxBytes === undefined) return whole;
  const palettes: Ladder = { best: 100, at: (quality) => writePalettePng(inSrgb(picture), quality) };
  const lowered = wanted && compression !== "lossless" ? { best: wanted - 1, at: write } : undefined;
  return withinCap(whole, maxBytes, mediaType === MediaType.png ? palettes : lowered, warn);
}
