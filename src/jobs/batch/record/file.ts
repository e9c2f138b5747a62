import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  rmdirSync,
  rmSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { validationError } from "../../../base/errors.js";
import { unlessRefused } from "../../../base/user-cache.js";
import type { Warning } from "../../../base/warnings.js";
import { isRecord, type Json } from "../../../schema/json.js";
import type { Trace } from "../../trace.js";

// A record is lines of JSON: the header, and then those below in any order. A later line overrules an earlier one, and
// one that cannot be read counts for nothing. Users keep these files, so a change needs a new version and a reader for
// this one.

const VERSION = 1;
const HEADER_START = '{"format":"psd-composite batch record","version":';

/** A finished row. */
export interface RowLine {
  /** Of all that its pictures depend on, but for what it downloads. */
  digest: string;
  /** A file by its path from the record's folder, with its size and time; an upload by `url:` and a digest, with "". */
  outputs: Record<string, string>;
  warnings: Warning[];
  trace: Trace;
}

/** These outputs are about to be written again, so what earlier lines say of them no longer holds. */
export interface BegunLine {
  begun: string[];
}

/** The digest of an input, which spares reading it again while it has this stamp. */
export interface InputLine {
  stamp: string;
  contents: string;
}

export type Line = RowLine | BegunLine | InputLine;

function isLine({ digest, outputs, warnings, trace, begun, stamp, contents }: Json): boolean {
  const isRow = typeof digest === "string" && isRecord(outputs) && Array.isArray(warnings) && isRecord(trace);
  return isRow || Array.isArray(begun) || (typeof stamp === "string" && typeof contents === "string");
}

/** Whether it is empty or starts as a record does, even if a kill cut its first line short. */
export function looksLikeRecord(path: string): boolean {
  const [descriptor, start] = [openSync(path, "r"), Buffer.alloc(HEADER_START.length)];
  try {
    const [firstLine] = start.toString("latin1", 0, readSync(descriptor, start)).split("\n");
    return HEADER_START.startsWith(firstLine) && (firstLine !== "" || fstatSync(descriptor).size === 0);
  } finally {
    closeSync(descriptor);
  }
}

/** None if the file is not there. It is read as bytes, since a record may be longer than a string can be. */
export function* linesOf(path: string): Generator<Line> {
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf("\n", start);
    if (end < 0) end = bytes.length;
    const line: unknown = unlessRefused(() => JSON.parse(bytes.toString("utf8", start, end)));
    if (!isRecord(line)) continue;
    if (Number(line.version) > VERSION)
      throw validationError(`${path} is a record in format ${line.version}, which needs a newer psd-composite`);
    if (isLine(line)) yield line as unknown as Line;
  }
}

/** Appends to a record. Each line is one write, so that two batches can share the file. */
export class RecordWriter {
  private descriptor: number;
  /** The outermost folder that was made for it, until a row is finished. */
  private madeFolder: string | undefined;

  constructor(private readonly path: string) {
    this.descriptor = this.open();
  }

  private open(): number {
    this.madeFolder = mkdirSync(dirname(this.path), { recursive: true });
    const descriptor = openSync(this.path, "a+");
    const [{ size }, last] = [fstatSync(descriptor), Buffer.from("\n")];
    if (size > 0) readSync(descriptor, last, 0, 1, size - 1);
    // A line that a kill cut short is ended first. It may have been the header, so each run says that again.
    writeSync(descriptor, `${last.toString() === "\n" ? "" : "\n"}${HEADER_START}${VERSION}}\n`);
    return descriptor;
  }

  append(line: Line): void {
    // Another batch that ended may have cleared the file away.
    if (fstatSync(this.descriptor).nlink === 0) {
      const removed = this.descriptor;
      this.descriptor = this.open();
      closeSync(removed);
    }
    if ("outputs" in line) this.madeFolder = undefined;
    const bytes = Buffer.from(`${JSON.stringify(line)}\n`);
    if (writeSync(this.descriptor, bytes) < bytes.length) throw new Error("the disk is full");
  }

  /** A run that got nothing done leaves no folder behind for the record alone. */
  close(): void {
    closeSync(this.descriptor);
    const { madeFolder, path } = this;
    unlessRefused(() => {
      if (madeFolder === undefined || readdirSync(dirname(path)).length > 1) return;
      rmSync(path);
      for (let folder = dirname(path); folder.length >= madeFolder.length; folder = dirname(folder)) rmdirSync(folder);
    });
  }
}
