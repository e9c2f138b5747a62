import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { JobError, validationError } from "../../../base/errors.js";
import { unlessRefused } from "../../../base/user-cache.js";
import type { Warning } from "../../../base/warnings.js";
import { isWebUrl } from "../../../storage/access.js";
import { reasonFor } from "../../../storage/files.js";
import { digestOf } from "../../digest.js";
import { unsigned } from "../../locations.js";
import { type Line, linesOf, looksLikeRecord, RecordWriter, type RowLine } from "./file.js";

/** Which batch a record belongs to, and where it is. */
export interface RecordPlace {
  /** The user's own file, which stays for good. */
  kept?: string;
  /** Where hidden records lie. */
  folder: string;
  /** What the batch writes. Batches that agree in it can vouch for each other's files. */
  outputs: string;
  /** What the batch reads. */
  inputs: string;
  /** Whether that tells it from every other batch. It does not if the rows are a program's. */
  isDistinct: boolean;
}

const UPLOAD = "url:";

/** An absolute path stays as it is. A URL may be a secret, so only a digest of it is used. */
function keyOf(place: string): string {
  return isWebUrl(place) ? UPLOAD + digestOf(unsigned(place)) : place;
}

/** Changes whenever the file is written again. Undefined if it is not there. */
function stampOf(key: string): string | undefined {
  if (key.startsWith(UPLOAD)) return "";
  const stats = unlessRefused(() => statSync(key, { throwIfNoEntry: false }));
  return stats && `${stats.size} ${stats.mtimeMs}`;
}

/** What earlier runs have finished, and the file in which this one says what it finishes. */
export class BatchRecord {
  /** Whether there is one to resume from, even an empty one. */
  readonly wasThere: boolean;
  /** Digests of inputs, by their stamps. */
  readonly contents = new Map<string, string>();
  private readonly outputs = new Map<string, { stamp: string; row: RowLine }>();
  /** The name of this batch's hidden record, and all that were found of batches with the same outputs. */
  private readonly hidden: string;
  private readonly found: string[];
  private readonly path: string;
  private writer: RecordWriter | undefined;
  private problem: Warning | undefined;

  constructor(private readonly place: RecordPlace) {
    const { kept, folder, outputs, inputs } = place;
    const family = `.psd-composite-${digestOf(outputs).slice(0, 10)}`;
    const names = unlessRefused(() => readdirSync(folder)) ?? [];
    this.found = names
      .filter((name) => name.startsWith(family) && name.endsWith(".record"))
      .map((name) => join(folder, name));
    this.hidden = join(folder, `${family}${digestOf(inputs).slice(0, 10)}.record`);
    this.path = kept ?? this.hidden;
    this.wasThere = kept !== undefined || this.found.length > 0;
    if (kept !== undefined && existsSync(kept) && !(statSync(kept).isFile() && looksLikeRecord(kept)))
      throw validationError(
        `${kept} exists and is no batch's record, so it is left as it is: give the record another name`,
      );
    for (const path of this.found) if (path !== this.path) this.read(path);
    this.read(this.path);
  }

  private read(path: string): void {
    const keyAt = (name: string): string => (name.startsWith(UPLOAD) ? name : resolve(dirname(path), name));
    for (const line of linesOf(path)) {
      if ("stamp" in line) this.contents.set(line.stamp, line.contents);
      else if ("begun" in line) for (const name of line.begun) this.outputs.delete(keyAt(String(name)));
      else {
        // An upload has no stamp to tell which of two records is the later one.
        const trusted = Object.entries(line.outputs).filter(([name]) => path === this.path || !name.startsWith(UPLOAD));
        for (const [name, stamp] of trusted) this.outputs.set(keyAt(name), { stamp, row: line });
      }
    }
  }

  private nameOf(key: string): string {
    if (key.startsWith(UPLOAD)) return key;
    return `./${relative(dirname(this.path), key).replaceAll(sep, "/")}`;
  }

  /** A record that the user asked for must be kept. A hidden one only helps, so the batch goes on without it. */
  private orDoWithout(write: () => void): void {
    try {
      write();
    } catch (error) {
      const message = `Cannot write the record ${this.path}: ${reasonFor(error)}`;
      if (this.place.kept !== undefined) throw new JobError("upload_error", message);
      this.close();
      this.problem = { code: "not_recorded", message };
    }
  }

  /** Until this is called, nothing is written. */
  start(): void {
    this.orDoWithout(() => {
      this.writer = new RecordWriter(this.path);
    });
  }

  append(line: Line): void {
    this.orDoWithout(() => this.writer?.append(line));
  }

  /** What has gone wrong with the record since this was last asked. */
  takeWarnings(): Warning[] {
    const { problem } = this;
    this.problem = undefined;
    return problem ? [problem] : [];
  }

  /** The row that wrote all of these, if it had this digest and they are as it left them. */
  vouchFor(places: readonly string[], digest: string): RowLine | undefined {
    const keys = places.map(keyOf);
    const row = this.outputs.get(keys[0])?.row;
    const isAsLeft = (key: string): boolean => {
      const output = this.outputs.get(key);
      return output?.row === row && output?.stamp === stampOf(key);
    };
    return row?.digest === digest && keys.every(isAsLeft) ? row : undefined;
  }

  /** Called before a row is drawn, since a kill may come between its outputs and its line. */
  begin(places: readonly string[]): void {
    const known = places.map(keyOf).filter((key) => this.outputs.delete(key));
    if (known.length > 0) this.append({ begun: known.map((key) => this.nameOf(key)) });
  }

  finish(places: readonly string[], row: Omit<RowLine, "outputs">): void {
    const stamps = places.map(keyOf).map((key) => [this.nameOf(key), stampOf(key) ?? "missing"]);
    this.append({ ...row, outputs: Object.fromEntries(stamps) });
  }

  close(): void {
    this.writer?.close();
    this.writer = undefined;
  }

  /** After a run in which every row succeeded: removes the hidden records that no other batch can still need. */
  clear(isWritten: (path: string) => boolean): void {
    for (const path of new Set([this.hidden, ...this.found])) {
      if (path === this.place.kept) continue;
      const isOwn = path === this.hidden;
      if ((isOwn && this.place.isDistinct) || this.isOvertaken(path, isOwn, isWritten))
        unlessRefused(() => rmSync(path));
    }
  }

  /** Whether every file that a record tells of is one of this run's. Another's empty record may be of a batch that has just begun. */
  private isOvertaken(path: string, isOwn: boolean, isWritten: (path: string) => boolean): boolean {
    let hasFiles = false;
    for (const line of linesOf(path)) {
      const names = "outputs" in line ? Object.keys(line.outputs).filter((name) => !name.startsWith(UPLOAD)) : [];
      if (!names.every((name) => isWritten(resolve(dirname(path), name)))) return false;
      hasFiles ||= names.length > 0;
    }
    return hasFiles || isOwn;
  }
}
