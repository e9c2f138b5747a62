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
import { decodeBmp, describeBmp } from "./bmp.js";
import { isCameraRaw } from "./camera-raw.js";
import { formatNameOf } from "./formats.js";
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
    if (!/unsupported image format|is empty/i.test(reason))
      throw new JobError("FILE_CORRUPTED", `Damaged image: ${reason}`);
    throw new JobError(
      "invalid_file_type",
      `Not a picture: expected a PSD, PSB, JPEG, PNG, TIFF, WebP, GIF, BMP or SVG file, got ${/empty/i.test(reason) ? "an empty file" : "something else"}`,
    );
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

function metadataOf(bytes: Uint8Array, options: SharpOptions = INPUT): Promise<Metadata> {
  return reading(async () =>
    isRaster(bytes) ? loadSharp()(bytes, options).metadata() : askApart("describeSvg", bytes, options),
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

async function drawSvg(bytes: Uint8Array, scale: number): Promise<FlatPicture> {
  const options = { ...INPUT, density: Math.min(100_000, Math.max(1, 72 * scale)) };
  const size = infoOf(await metadataOf(bytes, options));
  checkRasterSize(rectAt(0, 0, size.width, size.height), 4, 8);
  reserveMemory(4 * size.width * size.height, "a picture");
  const { data, width, height } = await reading(() => askApart("drawSvg", bytes, options));
  const [red, green, blue, alpha] = deinterleave(data, 4);
  const raster = rasterOf(width, height, [red, green, blue], alpha);
  return { raster, space: colorSpace("rgb", 8), pixelsPerInch: 72 * scale, extraChannels: [] };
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

/** Decodes a flat image upright, in its own colour model, depth and profile. An SVG is drawn `svgScale` times its size. */
export async function decodeImage(file: Uint8Array, svgScale: number = 1): Promise<FlatPicture> {
  if (isCameraRaw(file))
    throw new JobError("unsupported_mimetype", "Camera raw files are not decoded: develop it to a TIFF or JPEG first");
  if (!isRaster(file)) return drawSvg(file, svgScale);
  const format = formatNameOf(Span.of(file));
  if (format === "bmp") return reading(() => bmpPicture(file));
  const isTiff = format === "tiff";
  const {
    bytes,
    lab,
    isAlpha = [true],
  }: TiffLayout = isTiff ? await reading(async () => tiffLayout(file)) : { bytes: file };
  const metadata = await metadataOf(bytes);
  const { width, height, pixelsPerInch } = infoOf(metadata);
  const model = lab ? "lab" : modelOf(metadata);
  const profile = metadata.icc && profileModel(metadata.icc) === model ? new Uint8Array(metadata.icc) : undefined;
  const space = colorSpace(model, depthIn(metadata), profile);
  const planes = await readPlanes(bytes, metadata);
  const colors = inPhotoshopEncoding(planes.slice(0, space.channels), space, lab);
  const extras = planes.slice(space.channels);
  const alpha = extras.find((_, index) => isAlpha[index]);
  const extraChannels = extras.filter((plane) => plane !== alpha);
  return { raster: rasterOf(width, height, colors, alpha), space, pixelsPerInch, extraChannels };
}
