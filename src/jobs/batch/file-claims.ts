import { statSync } from "node:fs";
import { JobError } from "../../base/errors.js";
import { existingSpelling } from "../../storage/files.js";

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
  /** What each input is to the batch, such as "the template", and the row that reads it if only one does. */
  private readonly inputs = new Map<string, { role: string; onlyRow?: number }>();
  /** The row that writes each file. Names that differ only in case are one file on most desktops. */
  private readonly writers = new Map<string, number>();

  read(path: string, role: string, row?: number): void {
    const identity = identityOf(path);
    if (!identity) return;
    const earlier = this.inputs.get(identity);
    if (!earlier) this.inputs.set(identity, { role, onlyRow: row });
    else if (earlier.onlyRow !== row) earlier.onlyRow = undefined;
  }

  /** Throws if the row may not write these. One that asks to edit a file `inPlace` may replace what it alone reads. */
  write(paths: readonly string[], row: number, inPlace: boolean): void {
    const keys = paths.map((path) => path.normalize().toLowerCase());
    for (const [i, path] of paths.entries()) {
      if (this.writers.has(keys[i]))
        throw new JobError("upload_error", `${path} is already the output of row ${this.writers.get(keys[i])}`);
      const input = this.inputs.get(identityOf(path) ?? "");
      if (input && !(inPlace && input.onlyRow === row))
        throw new JobError(
          "upload_error",
          `${path} is ${input.role}, so no row may write to it: name the outputs apart`,
        );
    }
    for (const key of keys) this.writers.set(key, row);
  }
}
