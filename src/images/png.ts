import zlib from "node:zlib";
import { assemblePng } from "../../native-free-codecs/png.js";
import { checkpoint } from "../base/limits.js";
import { heightOf, widthOf } from "../base/rect.js";
import type { Picture } from "../color/color-space.js";
import { profileToEmbed } from "../color/convert.js";
import { allocate, bytesAt, scoped } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { interleave } from "../raster/interleave.js";
import { planesOf, type Raster } from "../raster/raster.js";
import { bigEndianBytes, createSamples, depthOf } from "../raster/samples.js";
import { CHUNK_BYTES, deflateChunks, parallelDeflate } from "./parallel-deflate.js";

/** The picture's rows, a few at a time, each as its difference from the row above. */
function* filteredRows(raster: Raster): Generator<Uint8Array> {
  const planes = planesOf(raster);
  const [width, height] = [widthOf(raster.bounds), heightOf(raster.bounds)];
  const rowBytes = width * planes.length * planes[0].BYTES_PER_ELEMENT;
  const rowsAtOnce = Math.min(height, Math.ceil(CHUNK_BYTES / rowBytes));
  const room = createSamples(depthOf(planes[0]), rowsAtOnce * width * planes.length);
  const above = new Uint8Array(rowBytes);
  for (let top = 0; top < height; top += rowsAtOnce) {
    checkpoint();
    const rows = Math.min(rowsAtOnce, height - top);
    const parts = planes.map((plane) => plane.subarray(top * width, (top + rows) * width));
    const pixels = bigEndianBytes(interleave(parts, room.subarray(0, rows * width * planes.length)));
    yield scoped(() => {
      const filteredBytes = rows * (rowBytes + 1);
      const [from, to] = [allocate(rowBytes + pixels.length), allocate(filteredBytes)];
      bytesAt(from, rowBytes).set(above);
      bytesAt(from + rowBytes, pixels.length).set(pixels);
      kernels.subtractRowsAbove(to, from, rowBytes, rows);
      return bytesAt(to, filteredBytes).slice();
    });
    above.set(pixels.subarray(-rowBytes));
  }
}

/** `picture` is grey or RGB, of 8 or 16 bits. */
export function writePng({ raster, space, pixelsPerInch }: Picture, level: number): Promise<Uint8Array> {
  const header = {
    width: widthOf(raster.bounds),
    height: heightOf(raster.bounds),
    channels: planesOf(raster).length,
    hasAlpha: raster.alpha !== undefined,
    depth: depthOf(raster.colors[0]),
    profile: profileToEmbed(space),
    pixelsPerInch,
  };
  const compress = (): Promise<Uint8Array[]> => deflateChunks(filteredRows(raster), level);
  return assemblePng(header, compress, { deflate: parallelDeflate, crc32: zlib.crc32 });
}
