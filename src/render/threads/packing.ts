import { DiskFile } from "../../base/disk-file.js";
import { type FileVersion, Span } from "../../base/span.js";
import { PsdDocument } from "../../document/document.js";
import type { PsdFile } from "../../psd/records.js";

// A document as a message to another thread. Spans of a file on the disk stay there.

interface PackedSpan {
  isSpan: true;
  bytes?: Uint8Array;
  fileVersion?: FileVersion;
  offset: number;
  length: number;
}

/** `value` with `swap`'s result in place of each object that it has one for. */
function swapped(value: unknown, swap: (item: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const replacement = swap(value);
  if (replacement !== undefined || ArrayBuffer.isView(value)) return replacement ?? value;
  if (Array.isArray(value)) return value.map((item) => swapped(item, swap));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, swapped(item, swap)]));
}

/** What drawing a document needs, and how many bytes sending it will copy. */
export function packDocument(document: PsdDocument): { packed: unknown; copiedBytes: number } {
  const copied = new Set<ArrayBufferLike>();
  const pack = (item: object): PackedSpan | undefined => {
    if (ArrayBuffer.isView(item)) copied.add(item.buffer);
    if (!(item instanceof Span)) return undefined;
    const { fileVersion, offset, length } = item;
    const bytes = fileVersion === undefined ? item.bytes() : undefined;
    if (bytes) copied.add(bytes.buffer);
    return { isSpan: true, bytes, fileVersion, offset, length };
  };
  const { file } = document;
  const blocks = file.blocks.filter(({ key }) => !key.startsWith("lnk"));
  const packed = swapped({ ...file, blocks, layers: document.records(), merged: Span.of(new Uint8Array(0)) }, pack);
  return { packed, copiedBytes: [...copied].reduce((sum, { byteLength }) => sum + byteLength, 0) };
}

export function unpackDocument(packed: unknown): PsdDocument {
  const files = new Map<string, DiskFile>();
  const unpackSpan = ({ bytes = new Uint8Array(0), fileVersion, offset, length }: PackedSpan): Span => {
    if (!fileVersion) return Span.of(bytes);
    const file = files.get(fileVersion.stamp) ?? new DiskFile(fileVersion);
    files.set(fileVersion.stamp, file);
    return new Span(file, offset, length);
  };
  return PsdDocument.ofRecords(
    swapped(packed, (item) => ("isSpan" in item ? unpackSpan(item as PackedSpan) : undefined)) as PsdFile,
  );
}
