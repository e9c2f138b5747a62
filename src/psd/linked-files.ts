import type { Span } from "../base/span.js";
import { ByteReader } from "./byte-reader.js";
import { ByteWriter } from "./byte-writer.js";
import { Descriptor, values } from "./descriptor.js";
import { readVersionedDescriptor, writeVersionedDescriptor } from "./descriptor-codec.js";

// The document's list of the files behind its smart objects.

export const EMBEDDED_BLOCK = "lnk2";
export const EXTERNAL_BLOCK = "lnkE";
export const LINK_BLOCKS = [EMBEDDED_BLOCK, "lnk3", "lnkD", EXTERNAL_BLOCK];

/** Where a linked file was when the document was saved. */
export interface FileLink {
  /** A URL. */
  readonly fullPath?: string;
  readonly originalPath?: string;
  /** From the document's folder. */
  readonly relativePath?: string;
  /** The length in bytes that the file had. */
  readonly size?: number;
}

export interface LinkedFile {
  readonly id: string;
  readonly name: string;
  /** A four-character code, such as "png " or "8BPS". */
  readonly fileType: string;
  /** The file itself, if the document holds it. */
  readonly data?: Span;
  /** Present for a file that lives outside the document. */
  readonly link?: FileLink;
  /** The entry as it was read. */
  readonly stored?: Span;
}

const VERSION = 7;
const DATE_BYTES = 16;

function readEntry(stored: Span): LinkedFile {
  const reader = new ByteReader(stored, "smart object file");
  const [kind, version] = [reader.key(), reader.u32()];
  const file = { id: reader.pascal(1), name: reader.unicode(), fileType: reader.key(), stored };
  reader.skip(4);
  const length = reader.u64();
  if (reader.u8()) readVersionedDescriptor(reader);
  if (kind === "liFD") return { ...file, data: reader.slice(length) };
  if (kind !== "liFE") return { ...file, link: {} };
  const place = readVersionedDescriptor(reader);
  const [fullPath, originalPath, relativePath] = ["fullPath", "originalPath", "relPath"].map((key) => place.text(key));
  const dateBytes = version > 3 ? DATE_BYTES : 0;
  const hasSize = version >= 3 && reader.remaining >= dateBytes + 8;
  if (hasSize) reader.skip(dateBytes);
  const link = { fullPath, originalPath, relativePath, size: hasSize ? reader.u64() : undefined };
  // A linked file may come with a copy of itself.
  return hasSize && length > 0 ? { ...file, link, data: reader.slice(length) } : { ...file, link };
}

export function readLinkedFiles(block: Span): LinkedFile[] {
  const reader = new ByteReader(block, "list of smart object files");
  const files: LinkedFile[] = [];
  while (reader.remaining >= 8) {
    const length = reader.u64();
    if (length > 0) files.push(readEntry(reader.slice(length)));
    reader.skipPadding(length, 4);
  }
  return files;
}

/** No layer comp is chosen. */
export function compInfo(): Descriptor {
  return new Descriptor("null", { compID: values.integer(-1), originalCompID: values.integer(-1) });
}

function writeLink(writer: ByteWriter, name: string, link: FileLink, size: number): void {
  const place = new Descriptor("ExternalFileLink", {
    descVersion: values.integer(2),
    "Nm  ": values.text(name),
    fullPath: values.text(link.fullPath ?? ""),
    originalPath: values.text(link.originalPath ?? ""),
    relPath: values.text(link.relativePath ?? name),
  });
  // With the file's date given as 1 January 1970, Photoshop offers to refresh the layer from it.
  writeVersionedDescriptor(writer, place).u32(1970).u8(0).u8(1).u8(0).u8(0).f64(0).u64(size);
}

function writeEntry({ id, name, fileType, data, link, stored }: LinkedFile): ByteWriter {
  const writer = new ByteWriter();
  if (stored) return writer.bytes(stored);
  const creator = link ? "\0\0\0\0" : fileType.startsWith("8BP") ? "8BIM" : "    ";
  writer.key(link ? "liFE" : "liFD").u32(VERSION);
  writer.pascal(id, 1).unicode(`${name}\0`).key(fileType).key(creator);
  writer.u64(link ? 0 : (data?.length ?? 0)).u8(1);
  writeVersionedDescriptor(writer, new Descriptor("null", { compInfo: values.object(compInfo()) }));
  if (link) writeLink(writer, name, link, data?.length ?? 0);
  else if (data) writer.bytes(data);
  // A library asset's document id, date and lock, none of which a plain file has.
  return writer.unicode("\0").f64(0).u8(0);
}

/** The `data` of a new entry that has a `link` only gives its size. */
export function writeLinkedFiles(files: readonly LinkedFile[]): Uint8Array {
  const writer = new ByteWriter();
  for (const file of files) writer.section(writeEntry(file), true).pad(4);
  return writer.toBytes();
}
