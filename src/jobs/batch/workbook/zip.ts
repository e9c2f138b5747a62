import zlib from "node:zlib";
import { portableCrc32 } from "../../../../native-free-codecs/png.js";
import { bufferOf } from "../../../base/buffers.js";
import { corruptFile } from "../../../base/errors.js";
import { checkpoint, enforceLimit, reserveMemory } from "../../../base/limits.js";

// The container of xlsx and ods. A changed byte can be a changed price, so nothing is believed without its checksum.

const Signature = { header: 0x04034b50, entry: 0x02014b50, end: "PK\x05\x06", zip64Locator: 0x07064b50 } as const;
const Method = { stored: 0, deflated: 8 } as const;
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
const IN_ZIP64_FIELD = 0xffffffff;
const ENCRYPTED = 1;
/** Photographs may be large, and are unpacked one at a time as their rows run. */
const PICTURE_PART = /(^|\/)(media|pictures)\//i;

interface Entry {
  name: string;
  packed: Buffer;
  method: number;
  size: number;
  checksum: number;
}

/** Node has its own from 20.15 on. */
const crc32 = zlib.crc32 ?? portableCrc32;

function damaged(reason: string): Error {
  return corruptFile(`Damaged workbook: ${reason}`);
}

function endOf(file: Buffer): number {
  const end = file.lastIndexOf(Signature.end, -END_BYTES, "latin1");
  return end >= file.length - END_BYTES - LONGEST_COMMENT ? end : -1;
}

/** Where the list of parts starts, and how many it has. */
function directoryOf(file: Buffer): { start: number; count: number } {
  const end = endOf(file);
  if (end < 0) throw damaged("it is cut short");
  const locator = end - 20;
  if (locator < 0 || file.readUInt32LE(locator) !== Signature.zip64Locator)
    return { start: file.readUInt32LE(end + 16), count: file.readUInt16LE(end + 10) };
  const record = Number(file.readBigUInt64LE(locator + 8));
  return { start: Number(file.readBigUInt64LE(record + 48)), count: Number(file.readBigUInt64LE(record + 32)) };
}

/** `numbers`, with those that did not fit into 32 bits taken from an entry's extra fields. */
function widened(numbers: number[], extra: Buffer): number[] {
  if (!numbers.includes(IN_ZIP64_FIELD)) return numbers;
  let field = 0;
  while (extra.readUInt16LE(field) !== 1) field += 4 + extra.readUInt16LE(field + 2);
  let taken = 0;
  return numbers.map((n) => (n === IN_ZIP64_FIELD ? Number(extra.readBigUInt64LE(field + 4 + 8 * taken++)) : n));
}

/** Throws a RangeError for whatever points out of the file. */
function* entriesOf(file: Buffer): Generator<Entry> {
  const { start, count } = directoryOf(file);
  let at = start;
  for (let index = 0; index < count; index++) {
    if (file.readUInt32LE(at) !== Signature.entry) throw damaged("its list of parts is broken");
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((offset) => file.readUInt16LE(at + offset));
    const nameEnd = at + 46 + nameBytes;
    const name = file.toString("utf8", at + 46, nameEnd);
    const narrow = [24, 20, 42].map((offset) => file.readUInt32LE(at + offset));
    const [size, packedSize, header] = widened(narrow, file.subarray(nameEnd, nameEnd + extraBytes));
    // No checksum covers a name, but it is stored twice.
    const headerNameEnd = header + 30 + file.readUInt16LE(header + 26);
    if (file.readUInt32LE(header) !== Signature.header || file.toString("utf8", header + 30, headerNameEnd) !== name)
      throw damaged("a part is not where its list says");
    if (file.readUInt16LE(at + 8) & ENCRYPTED) throw damaged(`its part ${name} is marked as encrypted`);
    const data = headerNameEnd + file.readUInt16LE(header + 28);
    const packed = file.subarray(data, data + packedSize);
    yield { name, packed, size, method: file.readUInt16LE(at + 10), checksum: file.readUInt32LE(at + 16) };
    at = nameEnd + extraBytes + commentBytes;
  }
  if (file.readUInt32LE(at) === Signature.entry) throw damaged("it has more parts than it says");
}

function inflated({ packed, size, method }: Entry): Buffer | undefined {
  if (method === Method.stored) return packed;
  try {
    // One chunk of the whole size spares a copy.
    const options = { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, zlib.constants.Z_MIN_CHUNK) };
    return method === Method.deflated ? zlib.inflateRawSync(packed, options) : undefined;
  } catch {
    return undefined;
  }
}

function unpack(entry: Entry): Buffer {
  checkpoint();
  const bytes = inflated(entry);
  if (bytes?.length !== entry.size || crc32(bytes) !== entry.checksum)
    throw damaged(`its part ${entry.name} does not match its checksum`);
  return bytes;
}

function keyOf(name: string): string {
  return name.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
}

/** By either end, so that one with a damaged start is still refused as a workbook. */
export function isZip(bytes: Uint8Array): boolean {
  const file = bufferOf(bytes);
  const endsAsZip = file.length >= END_BYTES && endOf(file) === file.length - END_BYTES;
  return file.toString("latin1", 0, 3) === "PK\x03" || endsAsZip;
}

/** A zip file whose parts have all been checked, against their checksums and the job's limits. */
export class Zip {
  private readonly entries: Map<string, Entry>;

  constructor(bytes: Uint8Array) {
    let entries: Entry[];
    try {
      entries = [...entriesOf(bufferOf(bytes))];
    } catch (error) {
      throw (error as Error).name === "RangeError" ? damaged("its list of parts is broken") : error;
    }
    const sizeOf = (parts: Entry[]): number => parts.reduce((sum, { size }) => sum + size, 0);
    const sheetBytes = sizeOf(entries.filter(({ name }) => !PICTURE_PART.test(name)));
    enforceLimit("workbookBytes", sheetBytes, "Its unpacked size without pictures");
    enforceLimit("fileBytes", sizeOf(entries), "Its unpacked size");
    for (const entry of entries) {
      enforceLimit("workbookBytes", entry.size, `The unpacked size of its part ${entry.name}`);
      reserveMemory(entry.size, "a part of it");
      unpack(entry);
    }
    this.entries = new Map(entries.map((entry) => [keyOf(entry.name), entry]));
  }

  has(name: string): boolean {
    return this.entries.has(keyOf(name));
  }

  get hasPictures(): boolean {
    return [...this.entries.keys()].some((name) => PICTURE_PART.test(name));
  }

  read(name: string): Buffer {
    const entry = this.entries.get(keyOf(name));
    if (!entry) throw damaged(`its part ${name} is missing`);
    return unpack(entry);
  }
}
