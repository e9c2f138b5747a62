import { statSync } from "node:fs";
import { JobError } from "../../base/errors.js";
import { existingSpelling } from "../../storage/files.js";
import { NameTable } from "./name-table.js";

/** The same for every name of one file: through links, and in any letter case that the disk ignores. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(existingSpelling(path), { bigint: true, throwIfNoEntry: false });
    // Some network disks number no files.
    return stats && (stats.ino === 0n ? path : `${stats.dev} ${stats.ino}`);
  } catch {
    return undefined;
  }
}

/** Keeps a batch from writing over its own inputs, and two rows from writing one file. */
export class FileClaims {
  /** What each input of the whole batch is to it, such as "the template". */
  private readonly roles = new Map<string, string>();
  /** The first row that reads each other input. It is negative once another row does too. */
  private readonly readers = new NameTable();
  /** The row that writes each file. Names that differ only in case are one file on most desktops. */
  private readonly writers = new NameTable();

  read(path: string, role: string): void {
    const identity = identityOf(path);
    if (identity && !this.roles.has(identity)) this.roles.set(identity, role);
  }

  readInRow(path: string, row: number): void {
    const identity = identityOf(path);
    if (!identity) return;
    const first = this.readers.get(identity) ?? row;
    this.readers.set(identity, first === row ? row : -Math.abs(first));
  }

  /** What the file is to the batch, unless it is nothing, or an input of the `spared` row alone. */
  private roleOf(path: string, spared?: number): string | undefined {
    const identity = identityOf(path);
    if (!identity) return undefined;
    const reader = this.readers.get(identity);
    const ofRow = reader === undefined || reader === spared ? undefined : `an input of row ${Math.abs(reader)}`;
    return this.roles.get(identity) ?? ofRow;
  }

  /** Throws if the row may not write these. One that asks to edit a file `inPlace` may replace what it alone reads. */
  write(paths: readonly string[], row: number, inPlace: boolean): void {
    const keys = paths.map((path) => path.normalize().toLowerCase());
    for (const [i, path] of paths.entries()) {
      const writer = this.writers.get(keys[i]);
      if (writer) throw new JobError("upload_error", `${path} is already the output of row ${writer}`);
      const role = this.roleOf(path, inPlace ? row : undefined);
      if (role)
        throw new JobError("upload_error", `${path} is ${role}, so no row may write to it: name the outputs apart`);
    }
    for (const key of keys) this.writers.set(key, row);
  }
}
