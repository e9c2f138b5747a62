import { bytesOf, concatBytes, latin1Bytes, swapBytes, viewOf } from "./bytes.js";
import { CodecError } from "./codec-error.js";
import type { Deflate, FlatImage } from "./flat-image.js";

export interface PngOptions {
  /** zlib level, 0 to 9. */
  level: number;
  deflate: Deflate;
  /** A faster CRC-32 of the host's. */
  crc32?: (data: Uint8Array) => number;
}

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const COLOR_TYPE_BY_CHANNELS = [undefined, 0, 4, 2, 6];
const FILTER_UP = 2;
const INCHES_PER_METRE = 39.3701;
const MAX_CHUNK = 1 << 30;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function portableCrc32(data: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < data.length; i++) crc = CRC_TABLE[(crc ^ data[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function uint32s(...values: number[]): Uint8Array {
  return swapBytes(bytesOf(Uint32Array.from(values)), 4);
}

/** Each row as its difference from the row above: the cheapest filter that suits both photos and flat artwork. */
function filterRows({ samples, height }: FlatImage): Uint8Array {
  const raw = samples instanceof Uint16Array ? swapBytes(bytesOf(samples), 2) : bytesOf(samples);
  const rowBytes = raw.length / height;
  const filtered = new Uint8Array(raw.length + height);
  const [from, to] = [viewOf(raw), viewOf(filtered)];
  filtered.set(raw.subarray(0, rowBytes), 1);
  for (let y = 1; y < height; y++) {
    let at = y * rowBytes;
    const end = at + rowBytes;
    filtered[at + y] = FILTER_UP;
    // Four bytes at a time, with the top bits set aside so that no borrow crosses into the next byte.
    for (; at + 4 <= end; at += 4) {
      const here = from.getInt32(at, true);
      const above = from.getInt32(at - rowBytes, true);
      to.setInt32(at + y + 1, ((here | 0x80808080) - (above & 0x7f7f7f7f)) ^ ((here ^ ~above) & 0x80808080), true);
    }
    for (; at < end; at++) filtered[at + y + 1] = raw[at] - raw[at - rowBytes];
  }
  return filtered;
}

/** All that a PNG says of a picture besides its pixels. */
export interface PngHeader extends Omit<FlatImage, "samples"> {
  depth: number;
}

/** Writes an 8- or 16-bit grey or RGB picture, with or without alpha. */
export function encodePng(image: FlatImage, options: PngOptions): Promise<Uint8Array> {
  const header = { ...image, depth: image.samples.BYTES_PER_ELEMENT * 8 };
  return assemblePng(header, async () => [await options.deflate(filterRows(image), options.level)], options);
}

/** A PNG around what `compress` gives: the zlib stream of its filtered rows, in parts. */
export async function assemblePng(
  image: PngHeader,
  compress: () => Promise<Uint8Array[]>,
  { deflate, crc32 = portableCrc32 }: Omit<PngOptions, "level">,
): Promise<Uint8Array> {
  const colorType = COLOR_TYPE_BY_CHANNELS[image.channels];
  if (colorType === undefined || image.hasAlpha !== (image.channels % 2 === 0) || image.depth > 16)
    throw new CodecError("PNG holds 8- or 16-bit grey or RGB samples only");
  const parts: Uint8Array[] = [SIGNATURE];
  const addChunk = (type: string, ...data: Uint8Array[]): void => {
    const body = concatBytes([latin1Bytes(type), ...data]);
    parts.push(uint32s(body.length - 4), body, uint32s(crc32(body)));
  };
  addChunk("IHDR", uint32s(image.width, image.height), Uint8Array.of(image.depth, colorType, 0, 0, 0));
  if (image.profile) addChunk("iCCP", latin1Bytes("ICC profile\0\0"), await deflate(image.profile, 6));
  if (image.pixelsPerInch) {
    const perMetre = Math.round(image.pixelsPerInch * INCHES_PER_METRE);
    addChunk("pHYs", uint32s(perMetre, perMetre), Uint8Array.of(1));
  }
  for (const part of await compress())
    for (let at = 0; at < part.length; at += MAX_CHUNK) addChunk("IDAT", part.subarray(at, at + MAX_CHUNK));
  addChunk("IEND");
  return concatBytes(parts);
}
