import { viewOf } from "../../native-free-codecs/bytes.js";
import { latin1Text } from "../base/buffers.js";
import { corruptFile, type JobError } from "../base/errors.js";
import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";

const WINDOW_BYTES = 1 << 15;
/** Up to this length, text is put together sooner than a Buffer is made for it. */
const SHORT_TEXT = 12;

export function utf16Text(bigEndian: Uint8Array): string {
  return Buffer.from(bigEndian.subarray(0, bigEndian.length & ~1))
    .swap16()
    .toString("utf16le");
}

/** Reads big-endian values from a span. Running past its end is an error that names `what` and the byte. */
export class ByteReader {
  position = 0;
  private readonly span: Span;
  private window: DataView = viewOf(new Uint8Array(0));
  private windowStart = 0;

  constructor(
    data: Span | Uint8Array,
    private readonly what: string,
  ) {
    this.span = data instanceof Span ? data : Span.of(data);
  }

  get remaining(): number {
    return this.span.length - this.position;
  }

  error(problem: string): JobError {
    return corruptFile(`Damaged ${this.what} at byte ${this.span.offset + this.position}: ${problem}`);
  }

  skip(length: number): void {
    if (!(length >= 0 && length <= this.remaining))
      throw this.error(`expected ${length} more bytes, got ${this.remaining}`);
    this.position += length;
  }

  /** Skips the padding after `length` bytes; the last item of a section may lack it. */
  skipPadding(length: number, multiple: number): void {
    this.position += Math.min(this.remaining, (multiple - (length % multiple)) % multiple);
  }

  /** Advances by `length` and returns where those bytes are in the window. */
  private take(length: number): number {
    const start = this.position;
    this.skip(length);
    if (start < this.windowStart || this.position > this.windowStart + this.window.byteLength) {
      const end = this.span.inMemory ? this.span.length : start + Math.max(length, WINDOW_BYTES);
      this.window = viewOf(this.span.slice(start, end).bytes());
      this.windowStart = start;
    }
    return start - this.windowStart;
  }

  u8(): number {
    const at = this.take(1);
    return this.window.getUint8(at);
  }

  u16(): number {
    const at = this.take(2);
    return this.window.getUint16(at);
  }

  i16(): number {
    return (this.u16() << 16) >> 16;
  }

  u32(): number {
    const at = this.take(4);
    return this.window.getUint32(at);
  }

  i32(): number {
    return this.u32() | 0;
  }

  u64(): number {
    return this.u32() * 2 ** 32 + this.u32();
  }

  f32(): number {
    const at = this.take(4);
    return this.window.getFloat32(at);
  }

  f64(): number {
    const at = this.take(8);
    return this.window.getFloat64(at);
  }

  length(long: boolean): number {
    return long ? this.u64() : this.u32();
  }

  /** A count of items that each take at least `itemBytes`, checked against what is left. */
  count(itemBytes: number): number {
    const count = this.u32();
    if (count * itemBytes > this.remaining) throw this.error(`${count} items cannot fit in ${this.remaining} bytes`);
    return count;
  }

  bytes(length: number): Uint8Array {
    const at = this.take(length);
    return new Uint8Array(this.window.buffer, this.window.byteOffset + at, length);
  }

  /** The next `length` bytes, unread. */
  slice(length: number): Span {
    this.skip(length);
    return this.span.slice(this.position - length, this.position);
  }

  /** A reader for the next `length` bytes. */
  section(length: number, what: string): ByteReader {
    if (length > this.remaining)
      throw this.error(`expected ${length} bytes of ${what}, got ${this.remaining}; the file may be truncated`);
    const section = new ByteReader(this.slice(length), what);
    section.window = this.window;
    section.windowStart = this.windowStart - (this.position - length);
    return section;
  }

  key(length: number = 4): string {
    if (length > SHORT_TEXT) return latin1Text(this.bytes(length));
    const start = this.take(length);
    let text = "";
    for (let at = start; at < start + length; at++) text += String.fromCharCode(this.window.getUint8(at));
    return text;
  }

  peekKey(): string {
    if (this.remaining < 4) return "";
    const key = this.key();
    this.position -= 4;
    return key;
  }

  /** A length byte and that many characters, padded to a multiple. */
  pascal(multiple: number): string {
    const text = this.key(this.u8());
    this.skipPadding(text.length + 1, multiple);
    return text;
  }

  /** A count and that many UTF-16 units, without the closing NUL that some have. */
  unicode(): string {
    const units = this.u32();
    // Most descriptors have no name but the NUL.
    const text = units === 1 ? String.fromCharCode(this.u16()) : utf16Text(this.bytes(units * 2));
    return text.endsWith("\0") ? text.slice(0, -1) : text;
  }

  rect(): Rect {
    const [top, left, bottom, right] = [this.i32(), this.i32(), this.i32(), this.i32()];
    return { left, top, right, bottom };
  }
}
