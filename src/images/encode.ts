import type { FlatImage } from "../../native-free-codecs/flat-image.js";
import { encodeTiff, type TiffOptions } from "../../native-free-codecs/tiff.js";
import { invalidParameters } from "../base/errors.js";
import { areaOf, heightOf, rectAt, widthOf } from "../base/rect.js";
import { type Picture, whiteOf } from "../color/color-space.js";
import { profileToEmbed } from "../color/convert.js";
import { flatten } from "../raster/field.js";
import { interleave } from "../raster/interleave.js";
import { changeDepth, createSamples, flipSignBit, type Samples } from "../raster/samples.js";
import { joinSlabs, slabRows } from "./jpeg-slabs.js";
import { withJpegMetadata, withWebpChunks } from "./metadata.js";
import { parallelDeflate } from "./parallel-deflate.js";
import { encodeRawJpeg, type RawJpeg } from "./raw-jpeg.js";
import { loadSharp, rawInput, runPipeline } from "./sharp.js";

// Each writer takes a picture in a model and depth that its format can hold.

export interface JpegOptions {
  /** libjpeg's, 1 to 100. */
  quality: number;
  progressive?: boolean;
  optimized?: boolean;
}

export interface WebpOptions {
  quality: number;
  lossless: boolean;
  /** Metadata, by the name of its RIFF chunk. */
  chunks: Record<string, Uint8Array | undefined>;
}

/** From this quality on colour is kept at full resolution, as Photoshop does from its "high". */
const FULL_CHROMA_QUALITY = 80;

/** In pixels. A larger one is encoded in slabs, on several cores. */
const LARGEST_WHOLE_JPEG = 4e6;
const SLABS_AT_ONCE = 4;

/** The samples of the last few JPEGs. The next often has the same size, and fresh memory is slow to touch and collect. */
const spareRooms: Samples[] = [];
const LARGEST_SPARE_ROOM = 16 << 20;

/** Files count ink where Photoshop counts paper, and sign Lab's a and b. */
function inFileEncoding({ raster: { colors }, space: { model, depth } }: Picture): readonly Samples[] {
  if (model === "cmyk") return colors.map((plane) => changeDepth(plane, depth, (paper) => 1 - paper));
  return model === "lab" ? colors.map((plane, c) => (c === 0 ? plane : flipSignBit(plane))) : colors;
}

/** `room`, if given, is exactly as long as the samples. */
function flatImage(picture: Picture, room?: Samples): FlatImage {
  const { bounds, alpha } = picture.raster;
  const planes = [...inFileEncoding(picture), ...(alpha ? [alpha] : [])];
  return {
    width: widthOf(bounds),
    height: heightOf(bounds),
    channels: planes.length,
    hasAlpha: alpha !== undefined,
    samples: planes.length === 1 ? planes[0] : interleave(planes, room),
    profile: profileToEmbed(picture.space),
    pixelsPerInch: picture.pixelsPerInch,
  };
}

function checkSide({ raster: { bounds } }: Picture, format: string, limit: number): void {
  const [width, height] = [widthOf(bounds), heightOf(bounds)];
  if (Math.max(width, height) > limit)
    throw invalidParameters(`${format} holds at most ${limit} pixels a side, but the picture is ${width} x ${height}`);
}

export function writeTiff(picture: Picture): Promise<Uint8Array> {
  return encodeTiff(flatImage(picture), {
    colorModel: picture.space.model as TiffOptions["colorModel"],
    deflate: parallelDeflate,
  });
}

/** sharp takes raw input as RGB or grey, so CMYK goes in as a TIFF. */
async function encodeCmykJpeg(image: FlatImage, settings: RawJpeg["settings"]): Promise<Uint8Array> {
  const tiff = await encodeTiff({ ...image, profile: undefined }, { colorModel: "cmyk" });
  const input = loadSharp()(tiff, { limitInputPixels: false }).pipelineColourspace("cmyk");
  return (await runPipeline(input.toColourspace("cmyk").jpeg(settings))).data;
}

/** `picture` is opaque. The file has no metadata yet. */
async function encodeJpeg(
  picture: Picture,
  { quality, progressive = false, optimized = false }: JpegOptions,
): Promise<Uint8Array> {
  const { model, channels } = picture.space;
  const length = areaOf(picture.raster.bounds) * channels;
  const spare = spareRooms.findIndex((room) => room.length === length);
  const room = spare < 0 ? createSamples(8, length) : spareRooms.splice(spare, 1)[0];
  const image = flatImage(picture, room);
  const chromaSubsampling = quality >= FULL_CHROMA_QUALITY ? "4:4:4" : "4:2:0";
  const settings = { quality, progressive, chromaSubsampling, optimiseCoding: optimized };
  const jpeg = await (model === "cmyk" ? encodeCmykJpeg(image, settings) : encodeRawJpeg({ image, settings }));
  if (length <= LARGEST_SPARE_ROOM && spareRooms.push(room) > SLABS_AT_ONCE) spareRooms.shift();
  return jpeg;
}

/** From the top down. */
async function encodeSlabs(picture: Picture, options: JpegOptions): Promise<Uint8Array[]> {
  const { bounds, colors } = picture.raster;
  const [width, rows] = [widthOf(bounds), slabRows(widthOf(bounds))];
  const slabs = new Array<Uint8Array>(Math.ceil(heightOf(bounds) / rows));
  const waiting = slabs.keys();
  const work = async (): Promise<void> => {
    for (const index of waiting) {
      const planes = colors.map((plane) => plane.subarray(index * rows * width, (index + 1) * rows * width));
      slabs[index] = await encodeJpeg(
        { ...picture, raster: { bounds: rectAt(0, 0, width, planes[0].length / width), colors: planes } },
        options,
      );
    }
  };
  await Promise.all(Array.from({ length: SLABS_AT_ONCE }, work));
  return slabs;
}

/** Flattens onto white. */
export async function writeJpeg(picture: Picture, options: JpegOptions): Promise<Uint8Array> {
  checkSide(picture, "JPEG", 65_500);
  const { space, pixelsPerInch } = picture;
  const opaque = { ...picture, raster: flatten(picture.raster, whiteOf(space), 8) };
  const isPlain = space.model !== "cmyk" && !options.progressive && !options.optimized;
  const { bounds } = picture.raster;
  const metadata = { pixelsPerInch, profile: profileToEmbed(space), channels: space.channels };
  if (!isPlain || areaOf(bounds) <= LARGEST_WHOLE_JPEG)
    return withJpegMetadata(await encodeJpeg(opaque, options), metadata);
  const [first, ...others] = await encodeSlabs(opaque, options);
  return joinSlabs([withJpegMetadata(first, metadata), ...others], heightOf(bounds));
}

export async function writeWebp(picture: Picture, { quality, lossless, chunks }: WebpOptions): Promise<Uint8Array> {
  checkSide(picture, "WebP", 16_383);
  const image = flatImage(picture);
  const { data } = await runPipeline(rawInput(image).webp({ quality: Math.max(1, quality), lossless }));
  return withWebpChunks(data, image, chunks);
}

/** The encoder's higher efforts take several times as long, for a few percent. */
const AVIF_EFFORT = 2;

export async function writeAvif(picture: Picture, quality: number): Promise<Uint8Array> {
  checkSide(picture, "AVIF", 16_384);
  return (await runPipeline(rawInput(flatImage(picture)).avif({ quality, effort: AVIF_EFFORT }))).data;
}

/** With up to 256 colours. A lower quality, from 1 to 100, takes fewer. */
export async function writePalettePng(picture: Picture, quality: number): Promise<Uint8Array> {
  const settings = { palette: true, quality, effort: 4, compressionLevel: 9 };
  return (await runPipeline(rawInput(flatImage(picture)).png(settings))).data;
}
