import { concatBytes } from "../../native-free-codecs/bytes.js";
import {
  type ChannelGeometry,
  Compression,
  packedRowOffsets,
  rowBytesOf,
  rowTableBytes,
} from "../../native-free-codecs/channel.js";
import { corruptFile, JobError } from "../base/errors.js";
import { Span } from "../base/span.js";
import { compressionOf, decoding, plainCompression, rawBytes, storePlanes } from "./channels.js";
import type { Header, PsdFile } from "./records.js";

/** The merged image is stored like one tall channel, its planes one below the other. */
function stackedGeometry({ width, height, channels, depth, large }: Header): ChannelGeometry {
  return { width, height: height * channels, depth, large };
}

function asChannel(compression: number, ...parts: Span[]): Span {
  const length = parts.reduce((sum, part) => sum + part.length, 2);
  return Span.lazy(length, () => concatBytes([Uint8Array.of(0, compression), ...parts.map((part) => part.bytes())]));
}

/**
 * Some writers miscount the layer section, so that the merged image seems to begin in its padding and to be raw.
 * Such a file is not truncated, and its layers are whole.
 */
function isMergedImageMisplaced({ header, merged, layers }: PsdFile): boolean {
  const geometry = stackedGeometry(header);
  if (layers.length === 0 || merged.length - 2 >= rowBytesOf(geometry) * geometry.height) return false;
  const head = merged.slice(0, 16).bytes();
  const first = head.findIndex((byte) => byte !== 0);
  return first > 1 && head[first] === Compression.packBits;
}

/** Each plane of the merged image as a stored channel. Checks that they are all there, but decodes none. */
export function mergedPlanes({ header, merged }: PsdFile): Span[] {
  const geometry = stackedGeometry(header);
  const compression = compressionOf(merged);
  const planes = (plane: (index: number) => Span): Span[] =>
    Array.from({ length: header.channels }, (_, index) => plane(index));
  let data = merged.slice(2);
  if (compression === Compression.packBits) {
    const table = data.slice(0, rowTableBytes(geometry));
    const rows = decoding(merged, () => packedRowOffsets(table.bytes(), geometry, data.length));
    const share = table.length / header.channels;
    return planes((i) =>
      asChannel(
        compression,
        table.slice(i * share, (i + 1) * share),
        data.slice(rows[i * header.height], rows[(i + 1) * header.height]),
      ),
    );
  }
  const size = rowBytesOf(geometry) * header.height;
  if (compression !== Compression.raw) data = Span.lazy(size * header.channels, () => rawBytes(merged, geometry));
  if (data.length < size * header.channels) {
    throw corruptFile(
      `Damaged merged image at byte ${merged.offset}: expected ${size * header.channels} bytes, got ${data.length}; the file may be truncated`,
    );
  }
  return planes((i) => asChannel(Compression.raw, data.slice(i * size, (i + 1) * size)));
}

/** Whether a file with layers ends before its merged image does. */
export function isMergedImageCut(file: PsdFile): boolean {
  if (file.layers.length === 0 || isMergedImageMisplaced(file)) return false;
  try {
    mergedPlanes(file);
    return false;
  } catch (error) {
    if (error instanceof JobError && error.errorCode === "FILE_CORRUPTED") return true;
    throw error;
  }
}

/** Without layers the merged image is all that a file has, so it counts as readable and reading it is the error. */
export function hasReadableMergedImage(file: PsdFile): boolean {
  return !isMergedImageMisplaced(file) && !isMergedImageCut(file);
}

/** Stores big-endian planes as a merged image. Photoshop cannot open a ZIP-compressed one. */
export function storeMerged(planes: readonly Uint8Array[], header: Header): Span {
  const geometry = stackedGeometry(header);
  return storePlanes(planes, plainCompression(geometry), geometry).toSpan();
}
