import { countMemory } from "./limits.js";

/** Enough for another thread to open a file, and to tell that it is the same one. */
export interface FileVersion {
  path: string;
  size: number;
  stamp: string;
}

/** Bytes that can be read piece by piece, such as an open file. */
export interface ByteSource {
  /** That of the file on the disk, if it is one. */
  version?: FileVersion;
  readInto(target: Uint8Array, offset: number): void;
}

/** The index of the first of some ascending numbers that is greater than `value`. */
function indexAfter(ascending: readonly number[], value: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A run of bytes that stays where it is, in memory or in a file, until it is asked for. Never modified. */
export class Span {
  constructor(
    private readonly source: Uint8Array | ByteSource,
    /** Where the span starts in its source; errors quote it. */
    readonly offset: number,
    private readonly size: number | (() => number),
  ) {}

  static of(bytes: Uint8Array): Span {
    return new Span(bytes, 0, bytes.length);
  }

  /** A span whose bytes are made the first time that they are read. */
  static lazy(length: number, make: () => Uint8Array): Span {
    return new Span(Span.deferred(make).source, 0, length);
  }

  /** A span that is made the first time that its bytes, or even their number, are asked for. */
  static deferred(make: () => Uint8Array): Span {
    let bytes: Uint8Array | undefined;
    const made = (): Uint8Array => {
      bytes ??= make();
      return bytes;
    };
    const readInto = (target: Uint8Array, offset: number): void =>
      target.set(made().subarray(offset, offset + target.length));
    return new Span({ readInto }, 0, () => made().length);
  }

  /** Spans one after the other. */
  static joined(parts: readonly Span[]): Span {
    let length = 0;
    const ends = parts.map((part) => {
      length += part.length;
      return length;
    });
    const readInto = (target: Uint8Array, offset: number): void => {
      for (let index = indexAfter(ends, offset), at = 0; at < target.length; index++) {
        const start = offset + at - (ends[index] - parts[index].length);
        const piece = parts[index].slice(start, start + target.length - at);
        piece.copyTo(target, at);
        at += piece.length;
      }
    };
    return new Span({ readInto }, 0, length);
  }

  get length(): number {
    return typeof this.size === "number" ? this.size : this.size();
  }

  get fileVersion(): FileVersion | undefined {
    return ArrayBuffer.isView(this.source) ? undefined : this.source.version;
  }

  get inMemory(): boolean {
    return ArrayBuffer.isView(this.source);
  }

  slice(start: number, end: number = this.length): Span {
    const from = Math.min(start, this.length);
    return new Span(this.source, this.offset + from, Math.max(0, Math.min(end, this.length) - from));
  }

  /** The bytes, as a view where they are in memory already: do not write to them. */
  bytes(): Uint8Array {
    if (ArrayBuffer.isView(this.source)) {
      return new Uint8Array(this.source.buffer, this.source.byteOffset + this.offset, this.length);
    }
    countMemory(this.length, "a part of a file");
    const bytes = new Uint8Array(this.length);
    this.source.readInto(bytes, this.offset);
    return bytes;
  }

  copyTo(target: Uint8Array, at: number): void {
    if (ArrayBuffer.isView(this.source)) target.set(this.bytes(), at);
    else this.source.readInto(target.subarray(at, at + this.length), this.offset);
  }
}
