import { statSync } from "node:fs";
import type { LoadedFile } from "../base/loaded-file.js";

/** A file's times only tell it from a later version once the clock has moved on; FAT's ticks every two seconds. */
const CLOCK_TICK_MS = 2100;

interface Entry {
  file: LoadedFile;
  /** Absent if only the bytes can tell whether the file has changed. */
  stamp?: string;
  isRepeated: boolean;
}

/** The same for as long as the file is. Undefined if it is too new for that to be sure, or is not there. */
export function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeNs, ctimeNs, ctimeMs } = statSync(path, { bigint: true });
    return Date.now() - Number(ctimeMs) > CLOCK_TICK_MS ? [ino, size, mtimeNs, ctimeNs].join() : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Hands out one object for a file while its bytes stay the same, so that whatever was worked out from it is kept.
 * Files that have been asked for only once get a few places, so a stream of those never displaces a template.
 */
export class FileCache {
  private readonly entries = new Map<string, Entry>();

  constructor(
    readonly maxBytes: number = 256 << 20,
    private readonly maxRepeated: number = 48,
    private readonly maxSingle: number = 8,
  ) {}

  /** `read` is skipped only for a `path` whose stamp shows it unchanged. A template counts as repeated at once. */
  async get(
    key: string,
    read: () => Promise<LoadedFile>,
    path?: string,
    isTemplate: boolean = false,
  ): Promise<LoadedFile> {
    const stamp = path && stampOf(path);
    const old = this.entries.get(key);
    let file = stamp && old?.stamp === stamp ? old.file : await read();
    if (
      old &&
      file !== old.file &&
      file.data.inMemory &&
      Buffer.compare(file.data.bytes(), old.file.data.bytes()) === 0
    )
      file = old.file;
    this.entries.delete(key);
    if (file.data.inMemory) this.entries.set(key, { file, stamp, isRepeated: isTemplate || file === old?.file });
    this.evict();
    return file;
  }

  private evict(): void {
    const room = { bytes: this.maxBytes, repeated: this.maxRepeated, single: this.maxSingle };
    for (const [key, { file, isRepeated }] of [...this.entries].reverse()) {
      const kind = isRepeated ? "repeated" : "single";
      if (room[kind]-- > 0 && room.bytes >= file.data.length) room.bytes -= file.data.length;
      else this.entries.delete(key);
    }
  }
}
