import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { JobError, validationError } from "../../base/errors.js";
import { Memo } from "../../base/memo.js";
import { shownUrl } from "../../base/secrets.js";
import { unlessRefused } from "../../base/user-cache.js";
import { isWebUrl, truePath } from "../../storage/access.js";
import { existingSpelling } from "../../storage/files.js";
import { unsigned } from "../locations.js";
import { isFolder, isLink } from "./folders.js";
import { NameTable } from "./name-table.js";

// A place is an absolute path or a URL.

const KEPT_FOLDERS = 64;

/** The same for every name of one file that exists: through links, and in any letter case that the disk ignores. */
function identityOf(place: string): string | undefined {
  if (isWebUrl(place)) return unsigned(place);
  const stats = unlessRefused(() => statSync(existingSpelling(place), { bigint: true, throwIfNoEntry: false }));
  // Some network disks number no files.
  return stats && (stats.ino === 0n ? place : `${stats.dev} ${stats.ino}`);
}

/** The one check on everything that a run writes: nothing may replace an input, or another output. */
export class FileClaims {
  /** What each input of the whole batch is to it, such as "the template". */
  private readonly roles = new Map<string, string>();
  /** The first row that reads each other input. It is negative once another row does too. */
  private readonly readers = new NameTable();
  /** The row that writes each file. */
  private readonly writers = new NameTable();
  /** The files that the run writes besides its rows', by key. A `rival` is a row's claim to the same file. */
  private readonly reserved = new Map<string, { path: string; role: string; rival?: string }>();
  private readonly trueFolders = new Memo<string>(KEPT_FOLDERS);

  /** The same for every name of one file that is to be written. Names that differ only in case are one on most desktops. */
  private keyOf(place: string): string {
    if (isWebUrl(place)) return unsigned(place);
    const resolved = (path: string): string => unlessRefused(() => truePath(path)) ?? path;
    const folder = dirname(place);
    const path = isLink(place)
      ? resolved(place)
      : join(
          this.trueFolders.get(folder, () => resolved(folder)),
          basename(place),
        );
    return path.normalize().toLowerCase();
  }

  read(place: string, role: string): void {
    const identity = identityOf(place);
    if (identity && !this.roles.has(identity)) this.roles.set(identity, role);
  }

  readInRow(place: string, row: number): void {
    const identity = identityOf(place);
    if (!identity) return;
    const first = this.readers.get(identity) ?? row;
    this.readers.set(identity, first === row ? row : -Math.abs(first));
  }

  /** What the file is to the batch, unless it is nothing, or an input of the `spared` row alone. */
  private roleOf(place: string, spared?: number): string | undefined {
    const identity = identityOf(place);
    if (!identity) return undefined;
    const reader = this.readers.get(identity);
    const ofRow = reader === undefined || reader === spared ? undefined : `an input of row ${Math.abs(reader)}`;
    return this.roles.get(identity) ?? ofRow;
  }

  /** Takes a file for the run as a whole. Its `role` is such as "the contact sheet". */
  reserve(path: string, role: string): void {
    const taken = this.reserved.get(this.keyOf(path))?.role ?? (isFolder(path) ? "a folder" : undefined);
    if (taken) throw validationError(`${path} is ${taken}, so it cannot be ${role}: give that another name`);
    this.reserved.set(this.keyOf(path), { path, role });
  }

  get hasReserved(): boolean {
    return this.reserved.size > 0;
  }

  /** Notes what a row is going to write, so that `checkReserved` can refuse the run before any row is drawn. */
  foresee(places: readonly string[], row: number): void {
    for (const place of places) {
      const reserved = this.reserved.get(this.keyOf(place));
      if (reserved) reserved.rival ??= `the output of row ${row}`;
    }
  }

  /** Throws if a reserved file is, as far as is known by now, an input or a row's output. */
  checkReserved(): void {
    for (const { path, role, rival = this.roleOf(path) } of this.reserved.values())
      if (rival) throw validationError(`${path} is ${rival}, so it cannot be ${role}: give that another name`);
  }

  /** Throws if the row may not write these. One that asks to edit a file `inPlace` may replace what it alone reads. */
  write(places: readonly string[], row: number, inPlace: boolean): void {
    const keys = places.map((place) => this.keyOf(place));
    for (const [i, place] of places.entries()) {
      const shown = isWebUrl(place) ? shownUrl(place) : place;
      const writer = keys.indexOf(keys[i]) < i ? row : this.writers.get(keys[i]);
      if (writer) throw new JobError("upload_error", `${shown} is already the output of row ${writer}`);
      const role = this.reserved.get(keys[i])?.role ?? this.roleOf(place, inPlace ? row : undefined);
      if (role)
        throw new JobError("upload_error", `${shown} is ${role}, so no row may write to it: name the outputs apart`);
    }
    for (const key of keys) this.writers.set(key, row);
  }

  isWritten(path: string): boolean {
    return this.writers.get(this.keyOf(path)) !== undefined;
  }
}
