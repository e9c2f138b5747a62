import { concatBytes } from "../../native-free-codecs/bytes.js";
import { Compression, packedRowOffsets } from "../../native-free-codecs/channel.js";
import type { Span } from "../base/span.js";
import { ByteWriter } from "./byte-writer.js";
import { compressionOf, decoding } from "./channels.js";
import { readPsdFile } from "./file.js";

const NO_OPERATION = 128;

/** A packed row of odd length has a literal packet of even length. That one is cut in two, which adds a byte. */
function evenRow(row: Uint8Array): Uint8Array {
  for (let at = 0; row.length % 2 === 1 && at < row.length; ) {
    const head = row[at];
    if (head === NO_OPERATION) return concatBytes([row.subarray(0, at), row.subarray(at + 1)]);
    if (head < NO_OPERATION && head % 2 === 1)
      return concatBytes([row.subarray(0, at), Uint8Array.of(0, row[at + 1], head - 1), row.subarray(at + 2)]);
    at += head < NO_OPERATION ? head + 2 : 2;
  }
  return row;
}

/** A PSD or PSB with the same pixels, whose merged image has no packed row of odd length. Undefined if it has none already. */
export function withEvenRows(file: Span): Uint8Array | undefined {
  const { header, merged } = readPsdFile(file);
  if (compressionOf(merged) !== Compression.packBits) return undefined;
  const packed = merged.slice(2).bytes();
  const height = header.height * header.channels;
  const offsets = decoding(merged, () => packedRowOffsets(packed, { ...header, height }, packed.length));
  const rows = Array.from({ length: height }, (_, y) => packed.subarray(offsets[y], offsets[y + 1]));
  if (rows.every(({ length }) => length % 2 === 0)) return undefined;
  const even = rows.map(evenRow);
  const table = new ByteWriter();
  for (const { length } of even) table[header.large ? "u32" : "u16"](length);
  return concatBytes([file.slice(0, file.length - packed.length).bytes(), table.toBytes(), ...even]);
}
