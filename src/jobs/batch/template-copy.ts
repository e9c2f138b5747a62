import { constants, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { LoadedFile } from "../../base/loaded-file.js";
import { openFile } from "../../storage/files.js";
import { digestOf } from "../digest.js";
import type { JobFailure } from "../task.js";

/** The template as it was when the batch began. Columns are bound to its layer ids, which a later save may change. */
export class TemplateCopy {
  readonly path: string;
  readonly digest: string;
  private readonly origin: string;
  private readonly folder = mkdtempSync(join(tmpdir(), "psd-composite-template-"));

  constructor({ data, name, origin }: LoadedFile) {
    this.path = join(this.folder, basename(name ?? "").replace(/[:*?"<>|\p{Cc}]|^\.+$/gu, "_") || "template");
    this.origin = origin;
    process.once("exit", this.remove);
    const onDisk = data.fileVersion?.path;
    if (onDisk) copyFileSync(onDisk, this.path, constants.COPYFILE_FICLONE);
    else writeFileSync(this.path, data.bytes());
    const copy = openFile(this.path);
    this.digest = digestOf(copy.data);
    copy.close();
  }

  /** An error or a warning that names the user's file rather than the copy. */
  readonly asOriginal = <Said extends { message: string }>(said: Said): Said =>
    Object.assign(said, { message: said.message.replaceAll(this.path, this.origin) });

  failureAsOriginal(failure: JobFailure): JobFailure {
    failure.warnings?.forEach(this.asOriginal);
    return this.asOriginal(failure);
  }

  readonly remove = (): void => {
    process.off("exit", this.remove);
    rmSync(this.folder, { recursive: true, force: true });
  };
}
