import {
  type ChannelGeometry,
  Compression,
  packedRowOffsets,
  rowBytesOf,
  rowTableBytes,
} from "../../native-free-codecs/channel.js";
import { corruptFile } from "../base/errors.js";
import { isEmpty, type Rect } from "../base/rect.js";
import { Span } from "../base/span.js";
import type { Layer } from "../document/layer.js";
import { findChannel, inLayer } from "../document/pixels.js";
import { allocate, bytesAt, type Pointer, upload } from "../kernels/arena.js";
import { kernels } from "../kernels/kernels.js";
import { type ChannelFormat, compressionOf, decoding, geometryOf, rawBytes } from "../psd/channels.js";
import { channelBounds } from "../psd/mask-data.js";
import { ChannelId } from "../psd/records.js";
import {
  constantField,
  type Field,
  type Paint,
  rectField,
  type StoredRows,
  samplesField,
  storedField,
} from "../raster/field.js";

function load(data: Span): Pointer {
  const pointer = allocate(data.length);
  data.copyTo(bytesAt(pointer, data.length), 0);
  return pointer;
}

/** Packed rows go from the file straight into the kernels' memory, and only those that are asked for. */
function packedRows(stored: Span, geometry: ChannelGeometry): StoredRows["load"] {
  const data = stored.slice(2);
  const rowBytes = rowBytesOf(geometry);
  const offsets = decoding(stored, () =>
    packedRowOffsets(data.slice(0, rowTableBytes(geometry)).bytes(), geometry, data.length),
  );
  return (first, count) => {
    const rows = allocate(count * rowBytes);
    const packed = load(data.slice(offsets[first], offsets[first + count]));
    const whole = kernels.unpackRows(rows, rowBytes, packed, upload(offsets.subarray(first, first + count + 1)), count);
    if (whole === count) return rows;
    const y = first + whole;
    throw corruptFile(
      `Damaged pixel data at byte ${data.offset + offsets[y]}: expected ${rowBytes} bytes in packed row ${y}, got ${kernels.lastRowBytes()}`,
    );
  };
}

function plainRows(stored: Span, geometry: ChannelGeometry): StoredRows["load"] {
  const rowBytes = rowBytesOf(geometry);
  const isWholeAndRaw = compressionOf(stored) === Compression.raw && stored.length - 2 >= rowBytes * geometry.height;
  const raw = isWholeAndRaw ? stored.slice(2) : Span.of(rawBytes(stored, geometry));
  return (first, count) => load(raw.slice(first * rowBytes, (first + count) * rowBytes));
}

/** A stored channel as a field that decodes nothing until it is read. Errors name `layer`. */
export function spanField(layer: Layer, data: Span, bounds: Rect, format: ChannelFormat, outside: number): Field {
  if (isEmpty(bounds)) return constantField(outside);
  let rows: StoredRows["load"] | undefined;
  const open = (): StoredRows["load"] => {
    const geometry = geometryOf(bounds, format);
    return compressionOf(data) === Compression.packBits ? packedRows(data, geometry) : plainRows(data, geometry);
  };
  const load = (first: number, count: number): Pointer =>
    inLayer(layer, () => {
      rows ??= open();
      return rows(first, count);
    });
  return storedField({ sampleBytes: format.depth / 8, bigEndian: true, load }, bounds, outside);
}

export function channelField(layer: Layer, id: number, outside: number = 0): Field | undefined {
  const data = findChannel(layer, id)?.data;
  if (!data) return undefined;
  const bounds = channelBounds(layer.record, id);
  if (data instanceof Span) return spanField(layer, data, bounds, layer.document.channelFormat, outside);
  return isEmpty(bounds) ? constantField(outside) : samplesField(data, bounds, outside);
}

export function storedAlpha(layer: Layer): Field {
  return channelField(layer, ChannelId.transparency) ?? rectField(layer.bounds);
}

/** The pixels that the layer has stored. */
export function storedPaint(layer: Layer): Paint {
  const colors = Array.from(
    { length: layer.document.space.channels },
    (_, id) => channelField(layer, id) ?? constantField(0),
  );
  const alpha = storedAlpha(layer);
  const paint: Paint = (surface) => {
    alpha(surface.alpha);
    // Where the layer is clear, its colours need no decoding.
    if (surface.alpha.isConstant(0)) surface.clear();
    else for (const [c, color] of colors.entries()) color(surface.colors[c]);
  };
  return Object.assign(paint, { fields: { colors, alpha } });
}
