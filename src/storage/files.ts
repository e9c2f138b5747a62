import {
  closeSync,
  existsSync,
  fdatasyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { DiskFile, LARGEST_TRANSFER } from "../base/disk-file.js";
import { JobError, messageOf } from "../base/errors.js";
import { enforceLimit } from "../base/limits.js";
import { withoutQuery, withoutSecrets } from "../base/secrets.js";
import { Span } from "../base/span.js";
import { draftName } from "./leftovers.js";

/** Larger files stay on the disk, and are read piece by piece. */
const WHOLE_READ_BYTES = 16 << 20;

const REASONS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

export function reasonFor(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? withoutSecrets(messageOf(error));
}

/** The path in whichever Unicode normal form the file has; macOS and Windows spell accents differently. */
export function existingSpelling(path: string): string {
  return [path, path.normalize("NFC"), path.normalize("NFD")].find((spelling) => existsSync(spelling)) ?? path;
}

export interface OpenFile {
  data: Span;
  /** Frees the file's descriptor. One that is never closed is closed when it is garbage, or to make room. */
  close(): void;
}

export function openFile(path: string, wholeUpTo: number = WHOLE_READ_BYTES): OpenFile {
  let file: DiskFile | undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? REASONS.EISDIR : "it is not a regular file");
    file = DiskFile.open(path);
    const { size } = file.version;
    enforceLimit("fileBytes", size, `The size of ${path}`);
    const data = new Span(file, 0, size);
    if (size > wholeUpTo) return { data, close: file.close.bind(file) };
    const bytes = data.bytes();
    file.close();
    return { data: Span.of(bytes), close: () => {} };
  } catch (error) {
    file?.close();
    if (error instanceof JobError) throw error;
    throw new JobError("download_error", `Cannot read ${withoutQuery(path)}: ${reasonFor(error)}`);
  }
}

/** A file that is written in full under another name, and takes its own in one step. */
export interface StagedFile {
  commit(): void;
  discard(): void;
}

/** In bytes. Small enough to be in the processor's cache still when it is written. */
const PIECE = 1 << 18;

/** Each lasts until the next is asked for. */
export function* piecesOf(data: Span): Generator<Uint8Array> {
  if (data.inMemory) return yield data.bytes();
  const room = new Uint8Array(Math.min(PIECE, data.length));
  for (let start = 0; start < data.length; start += PIECE) {
    const piece = data.slice(start, start + PIECE);
    piece.copyTo(room, 0);
    yield room.subarray(0, piece.length);
  }
}

function writeNew(path: string, data: Span, old: Stats | undefined): void {
  const descriptor = openSync(path, "wx", old?.mode);
  try {
    for (const bytes of piecesOf(data))
      for (let done = 0; done < bytes.length; )
        done += writeSync(descriptor, bytes, done, Math.min(LARGEST_TRANSFER, bytes.length - done));
    // What is about to replace a file must be on the disk first, or a power cut could lose both.
    if (old?.size) fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Synchronous, since on a busy machine each hand-over to Node's threads takes longer than the write. */
export function stageFile(path: string, data: Span): StagedFile {
  // A link stays a link: the file that it leads to is replaced.
  const target = existsSync(path) ? realpathSync(path) : path;
  const staged = join(dirname(target), draftName());
  const discard = (): void => void (existsSync(staged) && rmSync(staged));
  const orDiscard = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      discard();
      if (error instanceof JobError) throw error;
      throw new JobError("upload_error", `Cannot write ${withoutQuery(path)}: ${reasonFor(error)}`);
    }
  };
  orDiscard(() => {
    const old = statSync(target, { throwIfNoEntry: false });
    if (old && !old.isFile())
      throw new Error(old.isDirectory() ? REASONS.EISDIR : `${basename(target)} is not a regular file`);
    mkdirSync(dirname(target), { recursive: true });
    writeNew(staged, data, old);
  });
  const replace = (): void => {
    if (existsSync(target)) DiskFile.makeWayFor(target);
    renameSync(staged, target);
  };
  return { commit: () => orDiscard(replace), discard };
}

/** Writes a file whole or not at all. */
export function writeWhole(path: string, bytes: Uint8Array): void {
  stageFile(path, Span.of(bytes)).commit();
}
