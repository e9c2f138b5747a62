import { viewOf } from "../../native-free-codecs/bytes.js";
import { type ChannelGeometry, rowBytesOf, rowTableBytes } from "../../native-free-codecs/channel.js";
import { packedLimit } from "../../native-free-codecs/packbits.js";
import { checkpoint } from "../base/limits.js";
import { allocate, bytesAt, scoped, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { ByteWriter } from "./byte-writer.js";

const BYTES_AT_ONCE = 1 << 18;

/** The table of the rows' lengths, and then the rows in PackBits. Their lengths are known to fit the table. */
export function packPlanes(planes: readonly Uint8Array[], geometry: ChannelGeometry): ByteWriter {
  const rowBytes = rowBytesOf(geometry);
  const step = Math.ceil(BYTES_AT_ONCE / rowBytes) * rowBytes;
  const table = new Uint8Array(rowTableBytes(geometry));
  const [entries, packed] = [viewOf(table), new ByteWriter()];
  let row = 0;
  const pack = (raw: Uint8Array): void => {
    const rows = raw.length / rowBytes;
    const [to, lengths] = [allocate(rows * packedLimit(rowBytes)), allocate(rows * 4)];
    const size = kernels.packRows(to, lengths, upload(raw), rowBytes, rows);
    packed.bytes(bytesAt(to, size).slice());
    for (const length of new Uint32Array(bytesAt(lengths, 0).buffer, lengths, rows)) {
      if (geometry.large) entries.setUint32(4 * row++, length);
      else entries.setUint16(2 * row++, length);
    }
  };
  for (const plane of planes) {
    for (let start = 0; start < plane.length; start += step) {
      checkpoint();
      scoped(() => pack(plane.subarray(start, start + step)));
    }
  }
  return new ByteWriter().bytes(table).append(packed);
}
