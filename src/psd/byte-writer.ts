import { latin1Bytes, viewOf } from "../../native-free-codecs/bytes.js";
import { enforceLimit, reserveMemory } from "../base/limits.js";
import type { Rect } from "../base/rect.js";
import { Span } from "../base/span.js";

const CHUNK_BYTES = 512;
/** Up to this many are copied at once. */
const SHORT_BYTES = 64;

export function utf16Bytes(text: string): Uint8Array {
  return Buffer.from(text, "utf16le").swap16();
}

/** Writes big-endian values. Long runs of bytes are only referred to until the end, so a save copies them once. */
export class ByteWriter {
  size = 0;
  private readonly parts: Span[] = [];
  private chunk: Uint8Array = new Uint8Array(CHUNK_BYTES);
  private view: DataView = viewOf(this.chunk);
  private flushed = 0;
  private used = 0;

  private flush(): void {
    if (this.used > this.flushed) this.parts.push(new Span(this.chunk, this.flushed, this.used - this.flushed));
    this.flushed = this.used;
  }

  private put(length: number, write: (view: DataView, at: number) => void): this {
    if (this.used + length > CHUNK_BYTES) {
      this.flush();
      this.chunk = new Uint8Array(CHUNK_BYTES);
      this.view = viewOf(this.chunk);
      this.used = this.flushed = 0;
    }
    write(this.view, this.used);
    this.used += length;
    this.size += length;
    return this;
  }

  u8(value: number): this {
    return this.put(1, (view, at) => view.setUint8(at, value));
  }

  /** Also takes negative values, as does `u32`. */
  u16(value: number): this {
    return this.put(2, (view, at) => view.setUint16(at, value));
  }

  u32(value: number): this {
    return this.put(4, (view, at) => view.setUint32(at, value));
  }

  u64(value: number): this {
    return this.u32(Math.floor(value / 2 ** 32)).u32(value);
  }

  f32(value: number): this {
    return this.put(4, (view, at) => view.setFloat32(at, value));
  }

  f64(value: number): this {
    return this.put(8, (view, at) => view.setFloat64(at, value));
  }

  length(value: number, long: boolean): this {
    return long ? this.u64(value) : this.u32(value);
  }

  bytes(data: Uint8Array | Span): this {
    if (data instanceof Uint8Array && data.length <= SHORT_BYTES)
      return this.put(data.length, (_, at) => this.chunk.set(data, at));
    this.flush();
    this.parts.push(data instanceof Span ? data : Span.of(data));
    this.size += data.length;
    return this;
  }

  zeros(length: number): this {
    return this.bytes(new Uint8Array(length));
  }

  /** Pads `length` bytes, by default everything written so far, to a multiple. */
  pad(multiple: number, length: number = this.size): this {
    return this.zeros((multiple - (length % multiple)) % multiple);
  }

  key(text: string): this {
    if (text.length > SHORT_BYTES) return this.bytes(latin1Bytes(text));
    return this.put(text.length, (view, at) => {
      for (let i = 0; i < text.length; i++) view.setUint8(at + i, text.charCodeAt(i));
    });
  }

  pascal(text: string, multiple: number): this {
    const kept = text.slice(0, 255);
    return this.u8(kept.length)
      .key(kept)
      .pad(multiple, kept.length + 1);
  }

  /** A count and UTF-16 units. Where the format wants a closing NUL, pass it as part of `text`. */
  unicode(text: string): this {
    return this.u32(text.length).bytes(utf16Bytes(text));
  }

  rect({ top, left, bottom, right }: Rect): this {
    return this.u32(top).u32(left).u32(bottom).u32(right);
  }

  append(other: ByteWriter): this {
    other.flush();
    for (const part of other.parts) this.bytes(part);
    return this;
  }

  /** The length of `content`, then `content`. */
  section(content: ByteWriter, long: boolean = false): this {
    return this.length(content.size, long).append(content);
  }

  /** What has been written, with its long runs still where they are. */
  toSpan(): Span {
    this.flush();
    enforceLimit("decodedBytes", this.size, "The size of the written data");
    return Span.joined([...this.parts]);
  }

  toBytes(): Uint8Array {
    this.flush();
    reserveMemory(this.size, "the written data");
    const bytes = new Uint8Array(this.size);
    let at = 0;
    for (const part of this.parts) {
      part.copyTo(bytes, at);
      at += part.length;
    }
    return bytes;
  }
}
