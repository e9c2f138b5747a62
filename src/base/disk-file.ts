import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { JobError } from "./errors.js";
import type { ByteSource, FileVersion } from "./span.js";

/** Well under the usual limit of 1,024, and macOS's 256. Beyond it the least recently read file is closed. */
const MOST_OPEN_FILES = 100;
/** A larger file is not moved into memory when it is about to be replaced. */
const LARGEST_RESCUE = 1 << 30;
export const LARGEST_TRANSFER = 1 << 30;

/** An open descriptor. It is apart from its file, so that a forgotten file can be collected, and then closed. */
interface Handle {
  descriptor?: number;
  file: WeakRef<DiskFile>;
}

/** Least recently read first. */
const handles = new Set<Handle>();
const forgotten = new FinalizationRegistry<Handle>(release);

function release(handle: Handle): void {
  if (handle.descriptor !== undefined) closeSync(handle.descriptor);
  handle.descriptor = undefined;
  handles.delete(handle);
}

function stampOf(file: number | string): string {
  const stats = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  return [stats.dev, stats.ino, stats.size, stats.mtimeNs].join();
}

/** One version of a file, read piece by piece. Once closed, it opens again when it is read, if it is still the same. */
export class DiskFile implements ByteSource {
  private readonly handle: Handle = { file: new WeakRef(this) };
  /** All of its bytes, once another file has taken its place. */
  private rescued: Uint8Array | undefined;

  constructor(readonly version: FileVersion) {
    forgotten.register(this, this.handle);
  }

  static open(path: string): DiskFile {
    const descriptor = openSync(path, "r");
    const file = new DiskFile({ path, size: fstatSync(descriptor).size, stamp: stampOf(descriptor) });
    file.hold(descriptor);
    return file;
  }

  /** Closes whatever this thread has open at `path`, since Windows replaces no open file. Its bytes stay readable. */
  static makeWayFor(path: string): void {
    const stamp = stampOf(path);
    for (const handle of [...handles]) {
      const file = handle.file.deref();
      if (!file) release(handle);
      else if (file.version.stamp === stamp && file.version.size <= LARGEST_RESCUE) file.rescue();
    }
  }

  readInto(target: Uint8Array, offset: number): void {
    if (this.rescued) {
      target.set(this.rescued.subarray(offset, offset + target.length));
      return;
    }
    const descriptor = this.handle.descriptor ?? this.reopen();
    this.hold(descriptor);
    for (let done = 0; done < target.length; ) {
      const count = readSync(descriptor, target, done, Math.min(LARGEST_TRANSFER, target.length - done), offset + done);
      if (count === 0) throw this.lost("it became shorter while it was in use");
      done += count;
    }
  }

  close(): void {
    release(this.handle);
  }

  private rescue(): void {
    const bytes = new Uint8Array(this.version.size);
    this.readInto(bytes, 0);
    this.rescued = bytes;
    this.close();
  }

  private hold(descriptor: number): void {
    this.handle.descriptor = descriptor;
    handles.delete(this.handle);
    handles.add(this.handle);
    const [oldest] = handles;
    if (handles.size > MOST_OPEN_FILES) release(oldest);
  }

  private reopen(): number {
    const { path, stamp } = this.version;
    if (!statSync(path, { throwIfNoEntry: false })) throw this.lost("it was removed while it was in use");
    const descriptor = openSync(path, "r");
    if (stampOf(descriptor) === stamp) return descriptor;
    closeSync(descriptor);
    throw this.lost("it was changed while it was in use");
  }

  private lost(reason: string): JobError {
    return new JobError("download_error", `Cannot read ${this.version.path}: ${reason}`);
  }
}
