import { constants, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { inJob, type JobSetting } from "../../api/job.js";
import { JobError } from "../../base/errors.js";
import type { LoadedFile } from "../../base/loaded-file.js";
import type { PsdDocument } from "../../document/document.js";
import { warnOfOpening } from "../../document/opening-warnings.js";
import { openDocument } from "../../edit/inputs.js";
import { openFile } from "../../storage/files.js";
import { givenFile } from "../../storage/sources.js";
import { digestOf } from "../digest.js";
import type { Outcome, Runner, RunnerOptions, Task } from "../task.js";

/** Those of the copies that are in use. */
const folders = new Set<string>();

function removeAll(): void {
  for (const folder of folders) removeFolder(folder);
}

function makeFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "psd-composite-template-"));
  if (folders.size === 0) process.once("exit", removeAll);
  folders.add(folder);
  return folder;
}

function removeFolder(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off("exit", removeAll);
  rmSync(folder, { recursive: true, force: true });
}

/**
 * A template as it was when it was loaded, in a copy that threads and workers read. Columns are bound to its layer ids,
 * which a later save may change. A batch and a loaded template both run their rows through this.
 */
export class HeldTemplate {
  readonly path: string;
  /** It only tells what the columns mean. Each row is drawn on a document of its own. */
  document!: PsdDocument;
  digest = "";
  bytes = 0;
  /** Whether a part of the file is cut short or cannot be read. */
  isDamaged = false;
  private readonly folder = makeFolder();

  private constructor(
    name: string | undefined,
    private readonly origin: string,
  ) {
    this.path = join(this.folder, basename(name ?? "").replace(/[:*?"<>|\p{Cc}]|^\.+$/gu, "_") || "template");
  }

  /** `shownAs` is what messages call it, if not what it was loaded from. */
  static open(source: string | Uint8Array, setting: JobSetting, shownAs?: string): Promise<HeldTemplate> {
    return inJob(setting, async ({ load }) => {
      const file = typeof source === "string" ? await load({ url: source }) : givenFile(source);
      const held = new HeldTemplate(file.name, shownAs ?? file.origin);
      try {
        held.copy(file);
        await held.read(setting);
        return held;
      } catch (error) {
        held.remove();
        throw error instanceof JobError ? held.asOriginal(error) : error;
      }
    });
  }

  private copy({ data }: LoadedFile): void {
    const onDisk = data.fileVersion?.path;
    if (onDisk) copyFileSync(onDisk, this.path, constants.COPYFILE_FICLONE);
    else writeFileSync(this.path, data.bytes());
    const copy = openFile(this.path);
    [this.digest, this.bytes] = [digestOf(copy.data), copy.data.length];
    copy.close();
  }

  private read(setting: JobSetting): Promise<void> {
    return inJob({ ...setting, template: this.path }, async (context, warnings) => {
      this.document = await openDocument(await context.load({ url: this.path }), context);
      warnOfOpening(this.document, context.warn);
      this.isDamaged = warnings.some(({ code }) => code === "damaged_file");
    });
  }

  /** An error or a warning that names the user's file rather than the copy. */
  readonly asOriginal = <Said extends { message: string }>(said: Said): Said =>
    Object.assign(said, { message: said.message.replaceAll(this.path, this.origin) });

  /** Runs a task that reads the copy. */
  async run(task: Task, runner: Runner, options: RunnerOptions): Promise<Outcome> {
    const outcome = await runner.run(task, { ...options, template: this.path });
    const { result, error } = outcome;
    for (const said of [...(result?.warnings ?? []), ...(error ? [error, ...(error.warnings ?? [])] : [])])
      this.asOriginal(said);
    return outcome;
  }

  remove(): void {
    removeFolder(this.folder);
  }
}
