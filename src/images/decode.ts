import type { Metadata, SharpOptions } from "sharp";
import { JobError, messageOf } from "../base/errors.js";
import { checkpoint, countMemory, reserveMemory } from "../base/limits.js";
import { rectAt } from "../base/rect.js";
import { Span } from "../base/span.js";
import { type ColorModel, type ColorSpace, colorSpace, type Picture } from "../color/color-space.js";
import { profileModel } from "../color/icc.js";
import { deinterleave } from "../raster/interleave.js";
import { checkRasterSize, type Raster, withoutOpaqueAlpha } from "../raster/raster.js";
import { changeDepth, type Depth, flipSignBit, type Samples } from "../raster/samples.js";
import { askApart } from "./apart/ask.js";
import { NEEDS_PACKAGE, type RgbaPixels } from "./apart/protocol.js";
import { decodeBmp, describeBmp } from "./bmp.js";
import { isCameraRaw } from "./camera-raw.js";
import { formatNameOf, notAPicture, notTaken } from "./formats.js";
import { heifProfile, isHeifSequence } from "./heif.js";
import { loadSharp, runPipeline } from "./sharp.js";
import { type TiffLayout, tiffLayout } from "./tiff-layout.js";

/** What a file says of itself, before it is decoded. The size is the upright one. */
export interface ImageInfo {
  /** Such as `jpeg`, `png`, `tiff`, `webp`, `gif` or `svg`. */
  format: string;
  width: number;
  height: number;
  pixelsPerInch: number;
  xmp?: Uint8Array;
}

// Our own limits are checked instead of sharp's, and the embedded profile is kept rather than applied.
const INPUT: SharpOptions = {
  limitInputPixels: false,
  limitInputChannels: 64,
  ignoreIcc: true,
  autoOrient: true,
  failOn: "error",
};
/** Without `unlimited`, an SVG may not hold a photograph of over 10 MB. */
const SVG_INPUT: SharpOptions = { ...INPUT, unlimited: true };
/** How the libraries say that a sound file uses what they were built without. */
const NOT_BUILT_IN =
  /support is not configured|not implemented|not been built in|Unsupported (JPEG|feature|color)|not compiled|samples out of range/i;
const RAW_DEPTHS = { 8: "uchar", 16: "ushort", 32: "float" } as const;

async function reading<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    checkpoint();
    if (error instanceof JobError) throw error;
    const reason = messageOf(error)
      .trim()
      .split("\n")[0]
      .replace(/[:\s]+$/, "");
    if (Object.values(NEEDS_PACKAGE).includes(reason)) throw new JobError("unsupported_file_type", reason);
    if (/unsupported image format|is empty/i.test(reason))
      throw notAPicture(/empty/i.test(reason) ? "an empty file" : "something else");
    if (NOT_BUILT_IN.test(reason)) throw notTaken(`This file (${reason})`, "save it as an ordinary JPEG, PNG or TIFF");
    throw new JobError("FILE_CORRUPTED", `Damaged image: ${reason}`);
  }
}

function infoOf({ format, autoOrient, density, xmp }: Metadata): ImageInfo {
  // A file that states no resolution reads as one pixel a millimetre.
  return {
    format,
    width: autoOrient.width,
    height: autoOrient.height,
    pixelsPerInch: density && density !== 25 ? density : 72,
    xmp,
  };
}

/** Whatever is no known raster format may be an SVG to libvips, so it is kept out of this process too. */
function isRaster(bytes: Uint8Array): boolean {
  return !["svg", "pdf", "unknown"].includes(formatNameOf(Span.of(bytes)));
}

function metadataOf(bytes: Uint8Array): Promise<Metadata> {
  return reading(async () =>
    isRaster(bytes) ? loadSharp()(bytes, INPUT).metadata() : askApart("describeSvg", bytes, SVG_INPUT),
  );
}

export async function describeImage(bytes: Uint8Array): Promise<ImageInfo> {
  if (formatNameOf(Span.of(bytes)) === "bmp")
    return { format: "bmp", ...(await reading(async () => describeBmp(bytes))) };
  return infoOf(await metadataOf(bytes));
}

function modelOf({ space }: Metadata): ColorModel {
  if (space === "cmyk") return "cmyk";
  return space === "b-w" || space === "grey16" ? "grayscale" : "rgb";
}

function depthIn({ depth }: Metadata): Depth {
  if (depth === "float" || depth === "double") return 32;
  return depth === "ushort" ? 16 : 8;
}

function samplesIn(data: Buffer, depth: Depth): Samples {
  if (depth === 8) return new Uint8Array(data.buffer, data.byteOffset, data.length);
  return new (depth === 16 ? Uint16Array : Float32Array)(
    data.buffer as ArrayBuffer,
    data.byteOffset,
    data.length / (depth / 8),
  );
}

/** A flat file's picture, with the saved selections and spot channels that a TIFF may have beside it. */
export interface FlatPicture extends Picture {
  readonly extraChannels: readonly Samples[];
}

function rasterOf(width: number, height: number, colors: Samples[], alpha: Samples | undefined): Raster {
  return withoutOpaqueAlpha({ bounds: rectAt(0, 0, width, height), colors, alpha });
}

/** Of 8-bit pixels with alpha. */
function rgbPicture({ data, width, height }: RgbaPixels, pixelsPerInch: number, profile?: Uint8Array): FlatPicture {
  const [red, green, blue, alpha] = deinterleave(data, 4);
  const raster = rasterOf(width, height, [red, green, blue], alpha);
  return { raster, space: colorSpace("rgb", 8, profile), pixelsPerInch, extraChannels: [] };
}

function makeRoomFor({ width, height }: ImageInfo): void {
  checkRasterSize(rectAt(0, 0, width, height), 4, 8);
  reserveMemory(4 * width * height, "a picture");
}

async function drawSvg(bytes: Uint8Array): Promise<FlatPicture> {
  makeRoomFor(infoOf(await metadataOf(bytes)));
  return rgbPicture(await reading(() => askApart("drawSvg", bytes, SVG_INPUT)), 72);
}

async function heicPicture(bytes: Uint8Array, info: ImageInfo, profile: Uint8Array | undefined): Promise<FlatPicture> {
  makeRoomFor(info);
  return rgbPicture(await reading(() => askApart("decodeHeic", bytes)), info.pixelsPerInch, profile);
}

/** Whether a file's pixels are upright sRGB or grey as they are stored. */
export async function isPlainPicture(bytes: Uint8Array): Promise<boolean> {
  const { width, height, orientation = 1, icc, space } = await metadataOf(bytes);
  checkRasterSize(rectAt(0, 0, width, height), 4, 8);
  return orientation === 1 && !icc && space !== "cmyk";
}

async function bmpPicture(bytes: Uint8Array): Promise<FlatPicture> {
  const raster = withoutOpaqueAlpha(await decodeBmp(bytes));
  return { raster, space: colorSpace("rgb", 8), pixelsPerInch: describeBmp(bytes).pixelsPerInch, extraChannels: [] };
}

/** The file's channels, unconverted. Grey comes three times over, because sharp's raw grey has no alpha. */
async function readPlanes(bytes: Uint8Array, metadata: Metadata): Promise<Samples[]> {
  const [model, depth] = [modelOf(metadata), depthIn(metadata)];
  const bands = model === "grayscale" ? metadata.channels + 2 : metadata.channels;
  checkRasterSize(rectAt(0, 0, metadata.width, metadata.height), metadata.channels, depth);
  countMemory((metadata.width * metadata.height * bands * depth) / 8, "a picture");
  const asRgb = depth === 16 ? "rgb16" : "srgb";
  const decoder = loadSharp()(bytes, INPUT);
  if (model === "cmyk" || depth !== 8)
    decoder.pipelineColourspace(metadata.space).toColourspace(model === "grayscale" ? asRgb : metadata.space);
  const { data, info } = await reading(async () => runPipeline(decoder.raw({ depth: RAW_DEPTHS[depth] })));
  const planes = deinterleave(samplesIn(data, depth), info.channels);
  return model === "grayscale" ? planes.slice(2) : planes;
}

/** Files count ink where Photoshop counts paper, and most sign Lab's a and b. */
function inPhotoshopEncoding(colors: Samples[], { model, depth }: ColorSpace, lab: TiffLayout["lab"]): Samples[] {
  if (model === "cmyk") return colors.map((plane) => changeDepth(plane, depth, (ink) => 1 - ink));
  return lab === "signed" ? colors.map((plane, c) => (c === 0 ? plane : flipSignBit(plane))) : colors;
}

/** Decodes a flat image upright, in its own colour model, depth and profile. An SVG must be a plain one. */
export async function decodeImage(file: Uint8Array): Promise<FlatPicture> {
  if (isCameraRaw(file))
    throw new JobError("unsupported_mimetype", "Camera raw files are not decoded: develop it to a TIFF or JPEG first");
  if (!isRaster(file)) return drawSvg(file);
  const format = formatNameOf(Span.of(file));
  if (format === "bmp") return reading(() => bmpPicture(file));
  if (format === "heif" && isHeifSequence(file)) throw notTaken("An animated AVIF or HEIC", "export one frame");
  const isTiff = format === "tiff";
  const {
    bytes,
    lab,
    isAlpha = [true],
  }: TiffLayout = isTiff ? await reading(async () => tiffLayout(file)) : { bytes: file };
  const metadata = await metadataOf(bytes);
  const { width, height, pixelsPerInch } = infoOf(metadata);
  const model = lab ? "lab" : modelOf(metadata);
  const stated = metadata.icc ?? (format === "heif" ? heifProfile(bytes) : undefined);
  const profile = stated && profileModel(stated) === model ? new Uint8Array(stated) : undefined;
  if (metadata.compression === "hevc")
    return heicPicture(bytes, infoOf(metadata), model === "rgb" ? profile : undefined);
  const space = colorSpace(model, depthIn(metadata), profile);
  const planes = await readPlanes(bytes, metadata);
  const colors = inPhotoshopEncoding(planes.slice(0, space.channels), space, lab);
  const extras = planes.slice(space.channels);
  const alpha = extras.find((_, index) => isAlpha[index]);
  const extraChannels = extras.filter((plane) => plane !== alpha);
  return { raster: rasterOf(width, height, colors, alpha), space, pixelsPerInch, extraChannels };
}
