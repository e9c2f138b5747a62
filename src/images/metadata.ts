import { concatBytes, latin1Bytes, viewOf } from "../../native-free-codecs/bytes.js";
import type { FlatImage } from "../../native-free-codecs/flat-image.js";

// sharp converts the pixels when it is asked to embed a profile, so metadata is added to its files afterwards.

const JFIF = 0xe0;
const EXIF = 0xe1;
const ICC = 0xe2;
const PROFILE_BYTES_PER_SEGMENT = 65_519;
const WEBP_FLAGS: Record<string, number> = { EXIF: 8, "XMP ": 4 };
const WEBP_ALPHA_FLAG = 16;

function segment(marker: number, ...parts: Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 2);
  return concatBytes([Uint8Array.of(0xff, marker, length >> 8, length), ...parts]);
}

/** An Exif block of the three resolution tags: a big-endian TIFF directory, and then the fraction that two share. */
function exifResolution(density: number): Uint8Array {
  const fractionAt = 50;
  const words = [
    [0x4d4d, 42, 0, 8, 3],
    [282, 5, 0, 1, 0, fractionAt],
    [283, 5, 0, 1, 0, fractionAt],
    [296, 3, 0, 1, 2, 0],
    [0, 0, 0, density, 0, 1],
  ].flat();
  return segment(EXIF, latin1Bytes("Exif\0\0"), Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff])));
}

/** A JPEG with its resolution and profile. JFIF does not allow CMYK, and Java refuses a file that has both. */
export function withJpegMetadata(
  jpeg: Uint8Array,
  {
    pixelsPerInch = 72,
    profile = new Uint8Array(0),
    channels,
  }: Pick<FlatImage, "pixelsPerInch" | "profile" | "channels">,
): Uint8Array {
  const density = Math.min(65_535, Math.max(1, Math.round(pixelsPerInch)));
  const segments = [
    channels === 4
      ? exifResolution(density)
      : segment(
          JFIF,
          latin1Bytes("JFIF\0"),
          Uint8Array.of(1, 1, 1, density >> 8, density, density >> 8, density, 0, 0),
        ),
  ];
  const count = Math.ceil(profile.length / PROFILE_BYTES_PER_SEGMENT);
  for (let i = 0; i < count; i++) {
    const part = profile.subarray(i * PROFILE_BYTES_PER_SEGMENT, (i + 1) * PROFILE_BYTES_PER_SEGMENT);
    segments.push(segment(ICC, latin1Bytes("ICC_PROFILE\0"), Uint8Array.of(i + 1, count), part));
  }
  const rest = jpeg.subarray(jpeg[3] === JFIF ? 4 + viewOf(jpeg).getUint16(4) : 2);
  return concatBytes([jpeg.subarray(0, 2), ...segments, rest]);
}

function littleEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => value >>> (8 * i));
}

function riffChunk(name: string, ...parts: Uint8Array[]): Uint8Array {
  const data = concatBytes(parts);
  return concatBytes([latin1Bytes(name), littleEndian(data.length, 4), data, new Uint8Array(data.length % 2)]);
}

/** A WebP file in its extended form, with more chunks. */
export function withWebpChunks(
  webp: Uint8Array,
  { width, height, hasAlpha }: FlatImage,
  chunks: Record<string, Uint8Array | undefined>,
): Uint8Array {
  const added = Object.entries(chunks).filter((chunk): chunk is [string, Uint8Array] => chunk[1] !== undefined);
  if (added.length === 0) return webp;
  const flags = added.reduce((all, [name]) => all | (WEBP_FLAGS[name] ?? 0), hasAlpha ? WEBP_ALPHA_FLAG : 0);
  const header = riffChunk("VP8X", littleEndian(flags, 4), littleEndian(width - 1, 3), littleEndian(height - 1, 3));
  const isExtended = webp[15] === "X".charCodeAt(0);
  const pixels = webp.subarray(isExtended ? 12 + header.length : 12);
  return riffChunk("RIFF", latin1Bytes("WEBP"), header, pixels, ...added.map(([name, data]) => riffChunk(name, data)));
}
