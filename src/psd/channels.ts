import { concatBytes, swapBytes } from "../../native-free-codecs/bytes.js";
import {
  type ChannelGeometry,
  Compression,
  canPack,
  decodeChannel,
  encodeChannel,
  rowBytesOf,
  rowTableBytes,
} from "../../native-free-codecs/channel.js";
import { CodecError } from "../../native-free-codecs/codec-error.js";
import { corruptFile } from "../base/errors.js";
import { enforceLimit, reserveMemory } from "../base/limits.js";
import { nodeZlib } from "../base/node-zlib.js";
import { heightOf, type Rect, widthOf } from "../base/rect.js";
import { Span } from "../base/span.js";
import { bigEndianBytes, type Samples } from "../raster/samples.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";
import { packPlanes } from "./pack-planes.js";
import type { Channel } from "./records.js";

/** What is needed besides its bounds to decode a channel. */
export type ChannelFormat = Pick<ChannelGeometry, "depth" | "large">;

export function geometryOf(bounds: Rect, { depth, large }: ChannelFormat): ChannelGeometry {
  enforceLimit("side", Math.max(widthOf(bounds), heightOf(bounds)), "The longer side of a layer or mask");
  return { width: widthOf(bounds), height: heightOf(bounds), depth, large };
}

export function compressionOf(stored: Span): number {
  return new ByteReader(stored.slice(0, 2), "channel").u16();
}

/** Runs a codec, and reports what it refuses as damage at the channel's place in the file. */
export function decoding<T>(stored: Span, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof CodecError
      ? corruptFile(`Damaged pixel data at byte ${stored.offset}: ${error.message}`)
      : error;
  }
}

/** The decompressed big-endian bytes of a stored channel. */
export function rawBytes(stored: Span, geometry: ChannelGeometry): Uint8Array {
  const size = rowBytesOf(geometry) * geometry.height;
  if (size === 0) return new Uint8Array(0);
  reserveMemory(size, "a decoded channel");
  return decoding(stored, () => decodeChannel(stored.slice(2).bytes(), compressionOf(stored), geometry, nodeZlib));
}

/** A channel's samples. They may be shared with the record: do not write to them. */
export function channelSamples(data: Channel["data"], geometry: ChannelGeometry): Samples {
  if (!(data instanceof Span)) return data;
  const raw = rawBytes(data, geometry);
  if (geometry.depth === 16) return new Uint16Array(swapBytes(raw, 2).buffer);
  return geometry.depth === 32 ? new Float32Array(swapBytes(raw, 4).buffer) : raw;
}

/** PackBits where the format can count its rows, else raw: the two that every reader takes. */
export function plainCompression(geometry: ChannelGeometry): number {
  return geometry.depth <= 8 && geometry.width * geometry.height > 0 && canPack(geometry)
    ? Compression.packBits
    : Compression.raw;
}

/** Planes of big-endian rows, one below the other, in their stored form. `geometry` is that of them all. */
export function storePlanes(planes: readonly Uint8Array[], compression: number, geometry: ChannelGeometry): ByteWriter {
  const writer = new ByteWriter().u16(compression);
  if (compression === Compression.packBits) return writer.append(packPlanes(planes, geometry));
  const whole = planes.length === 1 ? planes[0] : concatBytes(planes);
  return writer.bytes(encodeChannel(whole, compression, geometry, nodeZlib));
}

/** A layer channel in its stored form, compressed as Photoshop does for its depth. */
export function storeChannel(samples: Samples, geometry: ChannelGeometry): Span {
  const compression =
    geometry.depth > 8 && samples.length > 0 ? Compression.zipWithPrediction : plainCompression(geometry);
  return Span.of(storePlanes([bigEndianBytes(samples)], compression, geometry).toBytes());
}

/** A stored channel that repeats one row, in a small part of its samples' memory. Undefined if the row does not pack. */
export function storeRepeatedRow(row: Samples, geometry: ChannelGeometry): Span | undefined {
  const oneRow = { ...geometry, height: 1 };
  if (!canPack(geometry)) return undefined;
  const packed = encodeChannel(bigEndianBytes(row), Compression.packBits, oneRow, nodeZlib);
  if (packed.length > row.byteLength / 4) return undefined;
  const [count, runs] = [packed.subarray(0, rowTableBytes(oneRow)), packed.subarray(rowTableBytes(oneRow))];
  const repeated = (bytes: Uint8Array): Uint8Array => Buffer.alloc(bytes.length * geometry.height, bytes);
  return Span.of(new ByteWriter().u16(Compression.packBits).bytes(repeated(count)).bytes(repeated(runs)).toBytes());
}
