import { heightOf, isEmpty, type Rect, rectAt, widthOf } from "../base/rect.js";
import { Span } from "../base/span.js";
import { checkRasterSize, cropSamples, type Raster } from "../raster/raster.js";
import { bigEndianBytes, changeDepth, type Depth, depthOf, type Samples } from "../raster/samples.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";
import { channelSamples, geometryOf } from "./channels.js";
import { FILE_MODES, type PsdFile } from "./records.js";

export const PATTERN_BLOCKS = ["Patt", "Pat2", "Pat3"];
const COLOR_SLOTS = 24;
/** In a 16-bit pattern white is 32768. */
const SCALE_AT_16_BITS = 32768 / 65535;
const MODELS: Record<number, [Pattern["model"], channels: number]> = {
  [FILE_MODES.rgb]: ["rgb", 3],
  [FILE_MODES.cmyk]: ["cmyk", 4],
  [FILE_MODES.lab]: ["lab", 3],
};

export interface Pattern {
  model: "grayscale" | "rgb" | "cmyk" | "lab";
  /** One tile, at the origin. */
  raster: Raster;
}

function rescaled(samples: Samples, factor: number): Samples {
  return depthOf(samples) === 16 ? changeDepth(samples, 16, (value) => value * factor) : samples;
}

function readPlane(reader: ByteReader, tile: Rect): Samples | undefined {
  const length = reader.remaining >= 8 && reader.u32() !== 0 ? reader.u32() : 0;
  if (length === 0) return undefined;
  const plane = reader.section(length, "pattern channel");
  const [depth, bounds] = [plane.u32(), plane.rect()];
  if (![8, 16, 32].includes(depth)) throw plane.error(`expected a depth of 8, 16 or 32 bits, got ${depth}`);
  plane.skip(2);
  const stored = new ByteWriter().u16(plane.u8()).bytes(plane.slice(plane.remaining)).toBytes();
  const samples = channelSamples(Span.of(stored), geometryOf(bounds, { depth, large: false }));
  return cropSamples(rescaled(samples, 1 / SCALE_AT_16_BITS), bounds, tile);
}

function readTile(reader: ByteReader, mode: number): Pattern {
  const palette = mode === FILE_MODES.indexed ? reader.bytes(256 * 3 + 4) : undefined;
  reader.skip(8);
  const tile = reader.rect();
  const [model, channels] = MODELS[mode] ?? ["grayscale", 1];
  checkRasterSize(tile, channels + 1, 32);
  // The slots for colours are followed by one for a mask and one for transparency.
  const slots = Array.from({ length: reader.count(4) + 2 }, () => readPlane(reader, tile));
  const planes = slots.filter((plane) => plane !== undefined);
  if (isEmpty(tile) || planes.length < channels) throw reader.error(`expected ${channels} channels of pixels`);
  const depth = planes[0].BYTES_PER_ELEMENT * 8;
  const colors = palette
    ? [0, 1, 2].map((c) => changeDepth(planes[0], 8).map((index) => palette[index * 3 + c]))
    : planes.slice(0, channels).map((plane) => changeDepth(plane, depth as 8 | 16 | 32));
  const bounds = rectAt(0, 0, widthOf(tile), heightOf(tile));
  return { model: palette ? "rgb" : model, raster: { bounds, colors, alpha: planes[channels] } };
}

export interface StoredPattern {
  readonly id: string;
  readonly name: string;
  readonly mode: number;
  /** The whole entry, without its length. */
  readonly entry: Span;
  decode(): Pattern;
}

export function* storedPatterns({ blocks }: PsdFile): Generator<StoredPattern> {
  for (const { key, data } of blocks.filter((block) => PATTERN_BLOCKS.includes(block.key))) {
    for (const list = new ByteReader(data, `"${key}" block`); list.remaining >= 8; ) {
      const entry = list.slice(list.u32());
      list.skipPadding(entry.length, 4);
      const reader = new ByteReader(entry, "pattern");
      const [, mode, , name] = [reader.u32(), reader.u32(), reader.u32(), reader.unicode()];
      const id = reader.pascal(1).replace(/\0$/, "");
      yield {
        id,
        name,
        mode,
        entry,
        decode: () => readTile(new ByteReader(entry.slice(reader.position), "pattern"), mode),
      };
    }
  }
}

/** A function that decodes the pattern with this id, if the file holds one. */
export function findPattern(file: PsdFile, id: string): (() => Pattern) | undefined {
  for (const pattern of storedPatterns(file)) if (pattern.id === id) return pattern.decode;
  return undefined;
}

export function patternBlockKey(depth: Depth): string {
  return PATTERN_BLOCKS[Math.log2(depth / 8)];
}

/** Appends one entry of a pattern block, uncompressed. */
export function writePattern(
  block: ByteWriter,
  id: string,
  model: keyof typeof FILE_MODES,
  raster: Raster,
  name: string = "Pattern",
): ByteWriter {
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  const tile = rectAt(0, 0, width, height);
  const planes = new ByteWriter().rect(tile).u32(COLOR_SLOTS);
  for (let slot = 0; slot < COLOR_SLOTS + 2; slot++) {
    const samples = slot > COLOR_SLOTS ? raster.alpha : raster.colors[slot];
    planes.u32(Number(samples !== undefined));
    if (!samples) continue;
    const depth = depthOf(samples);
    planes.section(
      new ByteWriter()
        .u32(depth)
        .rect(tile)
        .u16(depth)
        .u8(0)
        .bytes(bigEndianBytes(rescaled(samples, SCALE_AT_16_BITS))),
    );
  }
  const entry = new ByteWriter().u32(1).u32(FILE_MODES[model]).u16(height).u16(width);
  return block.section(entry.unicode(`${name}\0`).pascal(id, 1).u32(3).section(planes)).pad(4);
}
